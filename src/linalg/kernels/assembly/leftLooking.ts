// Sparse LU column by column. Column k of the factors holds, from start[k], its entries of U by ascending row, then at
// diagonal[k] the reciprocal of its pivot, then its entries of L. Rows before blockStart[k] belong to earlier diagonal
// blocks: their entries are copied, not eliminated.
import {
  divided,
  integer,
  loadParts,
  magnitude,
  minusProduct,
  place,
  reciprocal,
  setInteger,
  SMALLEST_PIVOT,
  times,
  turned,
  zero,
} from "./shared/interleaved";

// The factors at hand.
let size: i32 = 0;
let start: usize = 0;
let diagonal: usize = 0;
let blockStart: usize = 0;
let rows: usize = 0;
let values: usize = 0;
// The matrix at hand, and its permutations.
let colStart: usize = 0;
let rowIndex: usize = 0;
let matrixRe: usize = 0;
let matrixIm: usize = 0;
let colAt: usize = 0;
let rowAt: usize = 0;
let placeOfRow: usize = 0;
// The rows met in the current column: a heap of the places of pivot rows, and a list of the other rows.
let seenIn: usize = 0;
let heap: usize = 0;
let heapSize: i32 = 0;
let candidates: usize = 0;
let candidateCount: i32 = 0;

export function selectFactors(
  n: i32,
  starts: usize,
  diagonals: usize,
  blocks: usize,
  indices: usize,
  entries: usize,
): void {
  size = n;
  start = starts;
  diagonal = diagonals;
  blockStart = blocks;
  rows = indices;
  values = entries;
}

// prettier-ignore
export function selectMatrix(
  starts: usize, indices: usize, re: usize, im: usize, colOrder: usize, rowOrder: usize, rowPlaces: usize,
): void {
  colStart = starts;
  rowIndex = indices;
  matrixRe = re;
  matrixIm = im;
  colAt = colOrder;
  rowAt = rowOrder;
  placeOfRow = rowPlaces;
}

function push(item: i32): void {
  let hole = heapSize++;
  for (; hole > 0 && integer(heap, (hole - 1) >> 1) > item; hole = (hole - 1) >> 1) {
    setInteger(heap, hole, integer(heap, (hole - 1) >> 1));
  }
  setInteger(heap, hole, item);
}

function pop(): i32 {
  const top = integer(heap, 0);
  const item = integer(heap, --heapSize);
  let hole = 0;
  for (let child = 1; child < heapSize; hole = child, child = 2 * child + 1) {
    if (child + 1 < heapSize && integer(heap, child + 1) < integer(heap, child)) child++;
    if (integer(heap, child) >= item) break;
    setInteger(heap, hole, integer(heap, child));
  }
  setInteger(heap, hole, item);
  return top;
}

function meet(row: i32, k: i32): void {
  setInteger(seenIn, row, k + 1);
  if (integer(placeOfRow, row) < k) push(integer(placeOfRow, row));
  else setInteger(candidates, candidateCount++, row);
}

function take<Entry>(x: usize, index: i32): Entry {
  const value = load<Entry>(place<Entry>(x, index));
  store<Entry>(place<Entry>(x, index), zero<Entry>());
  return value;
}

function append<Entry>(next: i32, row: i32, value: Entry): i32 {
  setInteger(rows, next, row);
  store<Entry>(place<Entry>(values, next), value);
  return next + 1;
}

/** Subtracts from x the multiple of the stored entries from … to − 1. */
function subtractColumn<Entry, Value>(from: i32, to: i32, multiple: Value, x: usize): void {
  const turnedMultiple = turned<Value>(multiple);
  const end = place<i32>(rows, to);
  for (
    let row = place<i32>(rows, from), entry = place<Entry>(values, from);
    row < end;
    row += 4, entry += sizeof<Entry>()
  ) {
    const target = place<Value>(x, load<i32>(row));
    store<Value>(
      target,
      inline.always(minusProduct<Entry, Value>(load<Value>(target), entry, multiple, turnedMultiple)),
    );
  }
}

/** Solves with the columns of L so far, and stores column k of U. */
function eliminateColumn<Entry>(k: i32, drop: f64, x: usize): void {
  let next = integer(start, k);
  while (heapSize > 0) {
    const pivot = pop();
    const value = take<Entry>(x, integer(rowAt, pivot));
    if (magnitude<Entry>(value) < drop) continue;
    next = append<Entry>(next, pivot, value);
    if (pivot < integer(blockStart, k)) continue;
    const from = integer(diagonal, pivot) + 1;
    const to = integer(start, pivot + 1);
    for (let p = from; p < to; p++) if (integer(seenIn, integer(rows, p)) <= k) meet(integer(rows, p), k);
    inline.always(subtractColumn<Entry, Entry>(from, to, value, x));
  }
  setInteger(diagonal, k, next);
}

/** Moves the pivot row to place k: the row there stays if it reaches `threshold` times the largest candidate. */
function choosePivot<Entry>(k: i32, threshold: f64, x: usize): void {
  const planned = integer(rowAt, k);
  let best = planned;
  let largest = magnitude<Entry>(load<Entry>(place<Entry>(x, planned))) / threshold;
  for (let c = 0; c < candidateCount; c++) {
    const candidate = magnitude<Entry>(load<Entry>(place<Entry>(x, integer(candidates, c))));
    if (candidate <= largest) continue;
    largest = candidate;
    best = integer(candidates, c);
  }
  setInteger(rowAt, integer(placeOfRow, best), planned);
  setInteger(placeOfRow, planned, integer(placeOfRow, best));
  setInteger(rowAt, k, best);
  setInteger(placeOfRow, best, k);
}

function factor<Entry>(first: i32, capacity: i32, threshold: f64, drop: f64, x: usize): i32 {
  for (let k = first; k < size; k++) {
    if (integer(start, k) + size > capacity) return k;
    heapSize = candidateCount = 0;
    const col = integer(colAt, k);
    for (let p = integer(colStart, col); p < integer(colStart, col + 1); p++) {
      store<Entry>(place<Entry>(x, integer(rowIndex, p)), loadParts<Entry>(matrixRe, matrixIm, p, 1));
      meet(integer(rowIndex, p), k);
    }
    eliminateColumn<Entry>(k, drop, x);
    choosePivot<Entry>(k, threshold, x);
    const pivotRow = integer(rowAt, k);
    const pivotPlace = place<Entry>(x, pivotRow);
    // Dropping can leave a regular matrix without a pivot.
    if (magnitude<Entry>(load<Entry>(pivotPlace)) < drop * drop) store<f64>(pivotPlace, drop);
    const pivot = take<Entry>(x, pivotRow);
    if (magnitude<Entry>(pivot) < SMALLEST_PIVOT) return -1;
    const inverse = reciprocal<Entry>(pivot);
    const smallest = drop * min(1, magnitude<Entry>(pivot));
    let next = append<Entry>(integer(diagonal, k), k, inverse);
    for (let c = 0; c < candidateCount; c++) {
      const row = integer(candidates, c);
      const value = take<Entry>(x, row);
      if (row === pivotRow || magnitude<Entry>(value) < smallest) continue;
      next = append<Entry>(next, row, divided<Entry>(value, pivot, inverse));
    }
    setInteger(start, k + 1, next);
  }
  for (let k = 0; k < size; k++) {
    for (let p = integer(diagonal, k) + 1; p < integer(start, k + 1); p++) {
      setInteger(rows, p, integer(placeOfRow, integer(rows, p)));
    }
  }
  return size;
}

/**
 * Factorizes from column `first` on, dropping entries below `drop`. Returns the column at which room ran out, the order
 * when done, or −1 at a zero pivot. `x` (n entries) and `integers` (3 n) are scratch that starts as zero.
 */
export function factorColumns(first: i32, capacity: i32, threshold: f64, drop: f64, x: usize, integers: usize): i32 {
  seenIn = integers;
  heap = place<i32>(integers, size);
  candidates = place<i32>(heap, size);
  return matrixIm
    ? factor<v128>(first, capacity, threshold, drop, x)
    : factor<f64>(first, capacity, threshold, drop, x);
}

function refactor<Entry>(largestMultiplier: f64, x: usize): i32 {
  for (let k = 0; k < size; k++) {
    const col = integer(colAt, k);
    for (let p = integer(colStart, col), end = integer(colStart, col + 1); p < end; p++) {
      const value = inline.always(loadParts<Entry>(matrixRe, matrixIm, p, 1));
      store<Entry>(place<Entry>(x, integer(placeOfRow, integer(rowIndex, p))), value);
    }
    const middle = integer(diagonal, k);
    const firstInBlock = integer(blockStart, k);
    for (let p = integer(start, k); p < middle; p++) {
      const row = integer(rows, p);
      const value = inline.always(take<Entry>(x, row));
      store<Entry>(place<Entry>(values, p), value);
      if (row < firstInBlock) continue;
      inline.always(subtractColumn<Entry, Entry>(integer(diagonal, row) + 1, integer(start, row + 1), value, x));
    }
    const pivot = inline.always(take<Entry>(x, k));
    if (!(magnitude<Entry>(pivot) >= SMALLEST_PIVOT)) return 0;
    const inverse = inline.always(reciprocal<Entry>(pivot));
    store<Entry>(place<Entry>(values, middle), inverse);
    for (let p = middle + 1, end = integer(start, k + 1); p < end; p++) {
      const multiplier = inline.always(divided<Entry>(take<Entry>(x, integer(rows, p)), pivot, inverse));
      if (!(magnitude<Entry>(multiplier) <= largestMultiplier)) return 0;
      store<Entry>(place<Entry>(values, p), multiplier);
    }
  }
  return 1;
}

/** New values for factors of known structure. Returns 0 if a pivot has become too small. */
export function refactorColumns(largestMultiplier: f64, x: usize): i32 {
  return matrixIm ? refactor<v128>(largestMultiplier, x) : refactor<f64>(largestMultiplier, x);
}

function substitute<Entry, Value>(x: usize): void {
  for (let end = size; end > 0; end = integer(blockStart, end - 1)) {
    const first = integer(blockStart, end - 1);
    for (let k = first; k < end; k++) {
      const value = load<Value>(place<Value>(x, k));
      // Input matrices of systems are sparse, and stay so through much of L.
      if (inline.always(magnitude<Value>(value)) === 0) continue;
      inline.always(subtractColumn<Entry, Value>(integer(diagonal, k) + 1, integer(start, k + 1), value, x));
    }
    for (let k = end - 1; k >= first; k--) {
      const middle = integer(diagonal, k);
      const value = inline.always(times<Entry, Value>(place<Entry>(values, middle), load<Value>(place<Value>(x, k))));
      store<Value>(place<Value>(x, k), value);
      inline.always(subtractColumn<Entry, Value>(integer(start, k), middle, value, x));
    }
  }
}

/** x[k] minus the products of the stored entries from … to − 1 with their rows of x. */
function minusDot<Entry, Value>(k: i32, from: i32, to: i32, x: usize): Value {
  let sum = load<Value>(place<Value>(x, k));
  for (let p = from; p < to; p++) {
    const known = load<Value>(place<Value>(x, integer(rows, p)));
    sum = inline.always(minusProduct<Entry, Value>(sum, place<Entry>(values, p), known, turned<Value>(known)));
  }
  return sum;
}

function substituteTransposed<Entry, Value>(x: usize): void {
  for (let first = 0, end = 0; first < size; first = end) {
    for (; end < size && integer(blockStart, end) === first; end++) {
      const middle = integer(diagonal, end);
      const sum = inline.always(minusDot<Entry, Value>(end, integer(start, end), middle, x));
      store<Value>(place<Value>(x, end), inline.always(times<Entry, Value>(place<Entry>(values, middle), sum)));
    }
    for (let k = end - 1; k >= first; k--) {
      const sum = inline.always(minusDot<Entry, Value>(k, integer(diagonal, k) + 1, integer(start, k + 1), x));
      store<Value>(place<Value>(x, k), sum);
    }
  }
}

function solve<Entry, Value>(transposed: i32, x: usize): void {
  if (transposed) substituteTransposed<Entry, Value>(x);
  else substitute<Entry, Value>(x);
}

/** Overwrites x, which is in the order of the pivots and holds one real vector or an interleaved pair. */
export function solveColumns(isComplex: i32, isPair: i32, transposed: i32, x: usize): void {
  if (isComplex) solve<v128, v128>(transposed, x);
  else if (isPair) solve<f64, v128>(transposed, x);
  else solve<f64, f64>(transposed, x);
}
