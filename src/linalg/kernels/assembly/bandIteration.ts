// QR iteration on real symmetric tridiagonal and upper bidiagonal matrices with entries up to about 1.
// A block is swept from its larger end towards its smaller one, which keeps graded matrices accurate: `d` and `e`
// then point at the first entries of the sweep, whose index is `first`, and `step` is ±1.
import { logDoubles, logRotation, readColumn, startLog } from "./shared/rotationLog";
import { complex, direction, imagOf, modulus, realOf } from "./shared/scalars";
import { at } from "./shared/simd";

const ROUNDOFF: f64 = f64.EPSILON / 2;
const UNDERFLOW: f64 = 1e-300;
/** After this many sweeps without a deflation, entries are judged against the norm instead of their neighbours. */
const PATIENCE: i32 = 30;
const MAX_SWEEPS: i32 = 300;

export function productDoubles(n: i32): i32 {
  return logDoubles(n);
}

export function productColumn(log: usize, col: i32, factor: f64, target: usize): void {
  readColumn(log, col, factor, target);
}

function get(base: usize, index: i32): f64 {
  return load<f64>(at(base, index));
}

function put(base: usize, index: i32, value: f64): void {
  store<f64>(at(base, index), value);
}

/** Sets the first negligible off-diagonal entry from the far end to zero, if there is one. */
function splitTridiagonal(last: i32, d: usize, e: usize, step: i32, floor: f64): bool {
  for (let k = last - step; k !== -step; k -= step) {
    const size = abs(get(e, k));
    if (size > floor && size > ROUNDOFF * (abs(get(d, k)) + abs(get(d, k + step)))) continue;
    if (size > floor && size > ROUNDOFF * sqrt(abs(get(d, k))) * sqrt(abs(get(d, k + step)))) continue;
    put(e, k, 0);
    return true;
  }
  return false;
}

/** One sweep with Wilkinson's shift, subtracted explicitly: there is no bulge that could underflow. */
function sweepTridiagonal(last: i32, d: usize, e: usize, step: i32, first: i32, log: usize): void {
  const corner = get(e, last - step);
  const half = (get(d, last - step) - get(d, last)) / 2;
  const shift = get(d, last) - corner * (corner / (half + copysign(modulus(complex(half, corner)), half)));
  let pivot = get(d, 0) - shift;
  let cosine: f64 = 1;
  let sine: f64 = 0;
  for (let k = 0; k !== last; k += step) {
    const column = complex(pivot, get(e, k));
    const rotation = direction(column);
    const kept = cosine * pivot;
    const coupling = cosine * get(e, k);
    const next = get(d, k + step) - shift;
    if (k !== 0) put(e, k - step, sine * modulus(column));
    cosine = realOf(rotation);
    sine = imagOf(rotation);
    put(d, k, kept + sine * (cosine * coupling + sine * next) + shift);
    pivot = cosine * next - sine * coupling;
    logRotation(log, first + k, first + k + step, rotation);
  }
  put(d, last, cosine * pivot + shift);
  put(e, last - step, sine * pivot);
}

/** The smaller singular value of [f, g; 0, h], for g ≠ 0. */
function smallerSingularValue(f: f64, g: f64, h: f64): f64 {
  const larger = (modulus(complex(abs(f) + abs(h), g)) + modulus(complex(abs(f) - abs(h), g))) / 2;
  return (abs(f) / larger) * abs(h);
}

/** A sweep without a shift, which keeps every singular value to high relative accuracy. */
function sweepUnshifted(last: i32, d: usize, e: usize, step: i32, first: i32, left: usize, right: usize): void {
  let inner = complex(1, 0);
  let outer = inner;
  for (let k = 0; k !== last; k += step) {
    const row = complex(get(d, k) * realOf(inner), get(e, k));
    inner = direction(row);
    if (k !== 0) put(e, k - step, imagOf(outer) * modulus(row));
    const column = complex(realOf(outer) * modulus(row), get(d, k + step) * imagOf(inner));
    outer = direction(column);
    put(d, k, modulus(column));
    logRotation(right, first + k, first + k + step, inner);
    logRotation(left, first + k, first + k + step, outer);
  }
  const corner = get(d, last) * realOf(inner);
  put(d, last, corner * realOf(outer));
  put(e, last - step, corner * imagOf(outer));
}

function sweepShifted(last: i32, d: usize, e: usize, step: i32, first: i32, left: usize, right: usize): void {
  const shift = smallerSingularValue(get(d, last - step), get(e, last - step), get(d, last));
  let lead = (abs(get(d, 0)) - shift) * (copysign(1.0, get(d, 0)) + shift / get(d, 0));
  let bulge = get(e, 0);
  for (let k = 0; k !== last; k += step) {
    const inner = direction(complex(lead, bulge));
    let c = realOf(inner);
    let s = imagOf(inner);
    if (k !== 0) put(e, k - step, c * lead + s * bulge);
    lead = c * get(d, k) + s * get(e, k);
    bulge = s * get(d, k + step);
    const coupling = c * get(e, k) - s * get(d, k);
    const next = c * get(d, k + step);
    const outer = direction(complex(lead, bulge));
    c = realOf(outer);
    s = imagOf(outer);
    put(d, k, c * lead + s * bulge);
    put(d, k + step, c * next - s * coupling);
    lead = c * coupling + s * next;
    if (k + step !== last) {
      bulge = s * get(e, k + step);
      put(e, k + step, c * get(e, k + step));
    }
    logRotation(right, first + k, first + k + step, inner);
    logRotation(left, first + k, first + k + step, outer);
  }
  put(e, last - step, lead);
}

/** Deflates or sweeps, by the relative criteria of Demmel and Kahan, SIAM J. Sci. Stat. Comput. 11, 1990. */
function advanceBidiagonal(
  last: i32,
  d: usize,
  e: usize,
  step: i32,
  first: i32,
  left: usize,
  right: usize,
  floor: f64,
): void {
  const tolerance = 4 * ROUNDOFF;
  if (abs(get(e, last - step)) <= tolerance * abs(get(d, last))) return put(e, last - step, 0);
  let estimate = abs(get(d, 0));
  let smallest = estimate;
  let largest = estimate;
  for (let k = 0; k !== last; k += step) {
    const size = abs(get(e, k));
    if (size <= max(floor, tolerance * estimate)) return put(e, k, 0);
    estimate = abs(get(d, k + step)) * (estimate / (estimate + size));
    smallest = min(smallest, estimate);
    largest = max(largest, max(size, abs(get(d, k + step))));
  }
  if (100 * (abs(last) + 1) * smallest <= largest) sweepUnshifted(last, d, e, step, first, left, right);
  else sweepShifted(last, d, e, step, first, left, right);
}

/**
 * Leaves the eigenvalues, or the signed singular values, on the diagonal. The rotations go to the logs `left` and
 * (for a bidiagonal matrix) `right`. The result is 0 if the iteration does not converge.
 */
export function diagonalize(
  n: i32,
  diagonal: usize,
  offDiagonal: usize,
  bidiagonal: i32,
  left: usize,
  right: usize,
): i32 {
  startLog(left, n);
  startLog(right, n);
  let previousLow = n;
  let previousHigh = n;
  let sweeps = 0;
  let step = 1;
  for (let high = n - 1; high > 0;) {
    let low = high;
    while (low > 0 && get(offDiagonal, low - 1) !== 0) low--;
    if (low === high) {
      high--;
      continue;
    }
    if (high < previousLow) step = abs(get(diagonal, low)) >= abs(get(diagonal, high)) ? 1 : -1;
    sweeps = low === previousLow && high === previousHigh ? sweeps + 1 : 0;
    if (sweeps > MAX_SWEEPS) return 0;
    previousLow = low;
    previousHigh = high;
    const first = step > 0 ? low : high;
    const last = step * (high - low);
    const d = at(diagonal, first);
    const e = at(offDiagonal, step > 0 ? low : high - 1);
    const floor = sweeps < PATIENCE ? UNDERFLOW : ROUNDOFF * (1 + sweeps - PATIENCE);
    if (bidiagonal) advanceBidiagonal(last, d, e, step, first, step > 0 ? left : right, step > 0 ? right : left, floor);
    else if (!splitTridiagonal(last, d, e, step, floor)) sweepTridiagonal(last, d, e, step, first, left);
  }
  return 1;
}
