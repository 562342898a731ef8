// The dense work of the multifrontal LU. A front is an m × m column-major block whose first `summed` rows and columns
// are complete. With k pivots it leaves a record: its first k columns, then the transpose of the rest of its first k rows.
// Complex data has its imaginary parts `gap` bytes after the real parts; a gap of 0 means real data.
import { solveTriangle, subtractProduct } from "./shared/blockSolves";
import { divideColumn, exchange, largestIndex } from "./shared/columns";
import { integer, place, setInteger, SMALLEST_PIVOT } from "./shared/interleaved";
import { complex, magnitude, quotient, read } from "./shared/scalars";
import { at, madd, msub } from "./shared/simd";

/** Clears one part of a front, and puts in the matrix entries from … to − 1. */
// prettier-ignore
export function startFront(
  m: i32, front: usize, from: i32, to: i32, entryIndex: usize, entryRow: usize, entryCol: usize, values: usize,
  rowPlace: usize, colPlace: usize,
): void {
  for (let i = 0; i < m * m; i += 2) v128.store(at(front, i), f64x2.splat(0));
  for (let e = from; e < to; e++) {
    const index = integer(rowPlace, integer(entryRow, e)) + m * integer(colPlace, integer(entryCol, e));
    store<f64>(at(front, index), load<f64>(at(values, integer(entryIndex, e))));
  }
}

/** Adds one part of a child's block, whose rows and then columns are listed in `nodes`. */
// prettier-ignore
export function addChild(
  m: i32, front: usize, size: i32, block: usize, nodes: usize, rowPlace: usize, colPlace: usize, offsets: usize,
): void {
  for (let i = 0; i < size; i++) setInteger(offsets, i, integer(rowPlace, integer(nodes, i)) << 3);
  const end = place<i32>(offsets, size);
  for (let j = 0; j < size; j++) {
    const column = at(front, m * integer(colPlace, integer(nodes, size + j)));
    for (let offset = offsets; offset < end; offset += 4, block += 8) {
      const target = column + load<u32>(offset);
      store<f64>(target, load<f64>(target) + load<f64>(block));
    }
  }
}

function copy(count: i32, source: usize, target: usize): void {
  for (const end = at(source, count & ~1); source < end; source += 16, target += 16)
    v128.store(target, v128.load(source));
  if (count & 1) store<f64>(target, load<f64>(source));
}

function copyColumn(count: i32, source: usize, sourceGap: usize, target: usize, targetGap: usize): void {
  copy(count, source, target);
  if (sourceGap) copy(count, source + sourceGap, target + targetGap);
}

function exchangeLines(m: i32, first: usize, second: usize, gap: usize, stride: i32): void {
  exchange(m, first, second, stride);
  if (gap) exchange(m, first + gap, second + gap, stride);
}

function exchangeIntegers(list: usize, i: i32, j: i32): void {
  const kept = integer(list, i);
  setInteger(list, i, integer(list, j));
  setInteger(list, j, kept);
}

function divideBelow(count: i32, pivot: v128, x: usize, gap: usize): void {
  if (!gap) return divideColumn(count, pivot, x, 0);
  const inverse = quotient(complex(1, 0), pivot);
  const re = f64x2.shuffle(inverse, inverse, 0, 0);
  const im = f64x2.shuffle(inverse, inverse, 1, 1);
  for (const end = at(x, count & ~1); x < end; x += 16) {
    const xRe = v128.load(x);
    const xIm = v128.load(x + gap);
    v128.store(x, msub(xIm, im, f64x2.mul(xRe, re)));
    v128.store(x + gap, madd(xRe, im, f64x2.mul(xIm, re)));
  }
  divideColumn(count & 1, pivot, x, gap);
}

/**
 * Takes up to `width` pivots after the first `done`, and returns the new count, or −1 at a zero column. A pivot must
 * reach `threshold` times the largest entry of its column; the diagonal entry is kept if it reaches `preference` times
 * the best. Each column is tried on a copy in `trial` (2 m doubles), so that a failure leaves it as it was.
 */
// prettier-ignore
export function takePivots(
  m: i32, front: usize, gap: usize, summed: i32, done: i32, width: i32, threshold: f64, preference: f64,
  rows: usize, cols: usize, trial: usize,
): i32 {
  const trialGap = gap ? at(0, m) : 0;
  const panel = at(front, done * m);
  const top = at(trial, done);
  let k = done;
  for (let limit = summed; k < limit && k < done + width;) {
    const column = at(front, k * m);
    const rest = at(trial, k);
    copyColumn(m - done, at(column, done), gap, top, trialGap);
    solveTriangle(k - done, 1, true, true, at(panel, done), gap, 1, m, top, trialGap, m, 0);
    subtractProduct(m - k, 1, k - done, at(panel, k), gap, 1, m, top, trialGap, m, rest, trialGap, m, 0);
    let best = k + largestIndex(summed - k, rest, trialGap);
    const inside = magnitude(read(at(trial, best), trialGap));
    const border = at(trial, summed);
    const outside = m > summed ? magnitude(read(at(border, largestIndex(m - summed, border, trialGap)), trialGap)) : 0;
    if (max(inside, outside) < SMALLEST_PIVOT) return -1;
    const least = max(threshold * outside, SMALLEST_PIVOT);
    if (inside < least) {
      exchangeLines(m, column, at(front, --limit * m), gap, 1);
      exchangeIntegers(cols, k, limit);
      continue;
    }
    copyColumn(m - done, top, trialGap, at(column, done), gap);
    if (magnitude(read(rest, trialGap)) >= max(least, preference * inside)) best = k;
    if (best !== k) exchangeLines(m, at(front, k), at(front, best), gap, m);
    exchangeIntegers(rows, k, best);
    divideBelow(m - k - 1, read(at(column, k), gap), at(column, k + 1), gap);
    k++;
  }
  return k;
}

/** Applies the pivots from … to − 1 to `count` columns from `col` on. */
// prettier-ignore
export function updateColumns(
  m: i32, front: usize, gap: usize, from: i32, to: i32, col: i32, count: i32, scratch: usize,
): void {
  const panel = at(front, from * m);
  const upper = at(front, from + col * m);
  if (to - from > 1) solveTriangle(to - from, count, true, true, at(panel, from), gap, 1, m, upper, gap, m, scratch);
  const lower = at(upper, to - from);
  subtractProduct(m - to, count, to - from, at(panel, to), gap, 1, m, upper, gap, m, lower, gap, m, scratch);
}

/** Splits one part of a front with k pivots into its record and the block for its parent. */
export function storeFront(m: i32, front: usize, k: i32, record: usize, block: usize): void {
  const rest = m - k;
  copy(m * k, front, record);
  for (let j = 0; j < rest; j++) {
    const column = at(front, (k + j) * m);
    const row = at(record, m * k + j);
    for (let i = 0; i < k; i++) store<f64>(at(row, i * rest), load<f64>(at(column, i)));
    inline.always(copy(rest, at(column, k), at(block, j * rest)));
  }
}

/**
 * One sweep over the listed fronts of the solve with L U or (L U)ᵀ, on X, which is n × count and in the order of the
 * pivots. `list` has two integers a front: its number and its first step. For complex factors a further
 * `count` columns hold the imaginary parts. `table` has four integers a front: its pivots, its order, the address of
 * its record, and the place in `borders` of its other rows, which its other columns follow.
 */
// prettier-ignore
export function sweepFronts(
  listCount: i32, list: usize, isForward: i32, table: usize, borders: usize, isComplex: i32, transposed: i32, n: i32,
  count: i32, x: usize, buffer: usize, scratch: usize,
): void {
  const xGap = isComplex ? at(0, n * count) : 0;
  const realColumns = isComplex ? 2 * count : count;
  const forward = isForward !== 0;
  const usesL = forward !== (transposed !== 0);
  for (let step = 0; step < listCount; step++) {
    const entry = 2 * (forward ? step : listCount - 1 - step);
    const front = place<v128>(table, integer(list, entry));
    const k = integer(front, 0);
    const m = integer(front, 1);
    const rest = m - k;
    const record = integer(front, 2) as usize;
    const gap = isComplex ? at(0, k * (m + rest)) : 0;
    const bufferGap = isComplex ? at(0, rest * count) : 0;
    const border = place<i32>(borders, integer(front, 3) + (usesL ? 0 : rest));
    const block = at(record, usesL ? k : m * k);
    const stride = usesL ? m : rest;
    const own = at(x, integer(list, entry + 1));
    if (!forward) {
      for (let j = 0; j < realColumns; j++) gather(rest, border, at(x, j * n), at(buffer, j * rest));
      subtractProduct(k, count, rest, block, gap, stride, 1, buffer, bufferGap, rest, own, xGap, n, scratch);
    }
    solveTriangle(k, count, forward, usesL, record, gap, transposed ? m : 1, transposed ? 1 : m, own, xGap, n, scratch);
    if (forward) {
      subtractProduct(rest, count, k, block, gap, 1, stride, own, xGap, n, buffer, bufferGap, rest, scratch);
      for (let j = 0; j < realColumns; j++) drain(rest, border, at(buffer, j * rest), at(x, j * n));
      
    }
  }
}

function gather(count: i32, indices: usize, x: usize, target: usize): void {
  for (let i = 0; i < count; i++) store<f64>(at(target, i), load<f64>(at(x, integer(indices, i))));
}

/** Adds the source to the listed entries of x, and clears it. */
function drain(count: i32, indices: usize, source: usize, x: usize): void {
  for (let i = 0; i < count; i++) {
    const target = at(x, integer(indices, i));
    store<f64>(target, load<f64>(target) + load<f64>(at(source, i)));
    store<f64>(at(source, i), 0);
  }
}
