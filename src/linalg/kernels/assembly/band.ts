// Band LU with partial pivoting. Entry (i, j) lies at row lower + upper + i − j of column j, and columns are
// 2 lower + upper + 1 entries long. Each pivot is replaced by its reciprocal.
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
  storeParts,
  times,
  turned,
} from "./shared/interleaved";

function subtractMultiple<Entry, Value>(count: i32, a: usize, x: Value, y: usize): void {
  const turnedX = turned<Value>(x);
  for (const end = place<Value>(y, count); y < end; y += sizeof<Value>(), a += sizeof<Entry>()) {
    store<Value>(y, inline.always(minusProduct<Entry, Value>(load<Value>(y), a, x, turnedX)));
  }
}

function factor<Entry>(n: i32, lower: i32, upper: i32, band: usize, pivots: usize): i32 {
  const height = 2 * lower + upper + 1;
  let reach = 0;
  let last = 0;
  for (let j = 0; j < n; j++) {
    const diagonal = place<Entry>(band, j * height + lower + upper);
    const below = min(lower, n - 1 - j);
    let best = 0;
    let largest = magnitude<Entry>(load<Entry>(diagonal));
    for (let i = 1; i <= below; i++) {
      const size = magnitude<Entry>(load<Entry>(place<Entry>(diagonal, i)));
      best = select(i, best, size > largest);
      if (size > largest) largest = size;
    }
    if (largest < SMALLEST_PIVOT) return -1;
    setInteger(pivots, j, j + best);
    last = max(last, min(j + best + upper, n - 1));
    reach = max(reach, last - j);
    const pivot = load<Entry>(place<Entry>(diagonal, best));
    const inverse = inline.always(reciprocal<Entry>(pivot));
    store<Entry>(place<Entry>(diagonal, best), load<Entry>(diagonal));
    store<Entry>(diagonal, inverse);
    for (let i = 1; i <= below; i++) {
      const entry = place<Entry>(diagonal, i);
      store<Entry>(entry, inline.always(divided<Entry>(load<Entry>(entry), pivot, inverse)));
    }
    for (let k = 1; k <= last - j; k++) {
      const top = place<Entry>(diagonal, k * (height - 1));
      const head = load<Entry>(place<Entry>(top, best));
      store<Entry>(place<Entry>(top, best), load<Entry>(top));
      store<Entry>(top, head);
      inline.always(subtractMultiple<Entry, Entry>(below, place<Entry>(diagonal, 1), head, place<Entry>(top, 1)));
    }
  }
  return reach;
}

/** Returns the upper bandwidth of U, or −1 at a zero pivot. */
export function factorBand(isComplex: i32, n: i32, lower: i32, upper: i32, band: usize, pivots: usize): i32 {
  return isComplex ? factor<v128>(n, lower, upper, band, pivots) : factor<f64>(n, lower, upper, band, pivots);
}

// prettier-ignore
function substitute<Entry, Value>(
  n: i32, lower: i32, reach: i32, height: i32, diagonal: usize, pivots: usize, x: usize,
): void {
  for (let j = 0; j < n; j++) {
    const other = place<Value>(x, integer(pivots, j));
    const value = load<Value>(other);
    store<Value>(other, load<Value>(place<Value>(x, j)));
    store<Value>(place<Value>(x, j), value);
    const column = place<Entry>(diagonal, j * height + 1);
    inline.always(subtractMultiple<Entry, Value>(min(lower, n - 1 - j), column, value, place<Value>(x, j + 1)));
  }
  for (let j = n - 1; j >= 0; j--) {
    const value = inline.always(times<Entry, Value>(place<Entry>(diagonal, j * height), load<Value>(place<Value>(x, j))));
    store<Value>(place<Value>(x, j), value);
    const above = min(reach, j);
    const column = place<Entry>(diagonal, j * height - above);
    inline.always(subtractMultiple<Entry, Value>(above, column, value, place<Value>(x, j - above)));
  }
}

// prettier-ignore
function substituteTransposed<Entry, Value>(
  n: i32, lower: i32, reach: i32, height: i32, diagonal: usize, pivots: usize, x: usize,
): void {
  for (let j = 0; j < n; j++) {
    let sum = load<Value>(place<Value>(x, j));
    for (let i = min(reach, j); i > 0; i--) {
      const known = load<Value>(place<Value>(x, j - i));
      const entry = place<Entry>(diagonal, j * height - i);
      sum = inline.always(minusProduct<Entry, Value>(sum, entry, known, turned<Value>(known)));
    }
    store<Value>(place<Value>(x, j), inline.always(times<Entry, Value>(place<Entry>(diagonal, j * height), sum)));
  }
  for (let j = n - 1; j >= 0; j--) {
    let sum = load<Value>(place<Value>(x, j));
    for (let i = min(lower, n - 1 - j); i > 0; i--) {
      const known = load<Value>(place<Value>(x, j + i));
      const entry = place<Entry>(diagonal, j * height + i);
      sum = inline.always(minusProduct<Entry, Value>(sum, entry, known, turned<Value>(known)));
    }
    const other = place<Value>(x, integer(pivots, j));
    store<Value>(place<Value>(x, j), load<Value>(other));
    store<Value>(other, sum);
  }
}

// prettier-ignore
function solve<Entry, Value>(
  adjoint: i32, n: i32, lower: i32, upper: i32, reach: i32, band: usize, pivots: usize, re: usize, im: usize, x: usize,
): void {
  const sign: f64 = adjoint ? -1 : 1;
  const diagonal = place<Entry>(band, lower + upper);
  for (let i = 0; i < n; i++) store<Value>(place<Value>(x, i), inline.always(loadParts<Value>(re, im, i, sign)));
  if (adjoint) substituteTransposed<Entry, Value>(n, lower, reach, 2 * lower + upper + 1, diagonal, pivots, x);
  else substitute<Entry, Value>(n, lower, reach, 2 * lower + upper + 1, diagonal, pivots, x);
  for (let i = 0; i < n; i++) inline.always(storeParts<Value>(re, im, i, sign, load<Value>(place<Value>(x, i))));
}

/** Overwrites the vector (re, im); `im` is 0 for a real one. */
// prettier-ignore
export function solveBand(
  isComplex: i32, adjoint: i32, n: i32, lower: i32, upper: i32, reach: i32, band: usize, pivots: usize,
  re: usize, im: usize, scratch: usize,
): void {
  if (isComplex) solve<v128, v128>(adjoint, n, lower, upper, reach, band, pivots, re, im, scratch);
  else if (im) solve<f64, v128>(adjoint, n, lower, upper, reach, band, pivots, re, im, scratch);
  else solve<f64, f64>(adjoint, n, lower, upper, reach, band, pivots, re, im, scratch);
}
