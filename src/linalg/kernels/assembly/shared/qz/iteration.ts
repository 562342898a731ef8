// The QZ iteration of Moler and Stewart (SIAM J. Numer. Anal. 10, 1973) on a Hessenberg-triangular pencil whose
// entries are up to about 1. A real pencil takes complex shifts in pairs, and keeps a block for each complex pair.
import { complex, direction, imagOf, magnitude, modulus, quotient, realOf, scaled, times } from "../scalars";
import { aim, catchUp, clear, clearBelow, clearInT, get, Pencil, reach, rotateRows } from "./pencil";

const WINDOW: i32 = 32;
/** After this many sweeps without a deflation, entries are judged against the norm instead of their neighbours. */
const PATIENCE: i32 = 35;
const MAX_SWEEPS: i32 = 300;

function squareRoot(z: v128): v128 {
  if (magnitude(z) === 0) return z;
  const larger = sqrt((modulus(z) + abs(realOf(z))) / 2);
  const smaller = imagOf(z) / (2 * larger);
  return realOf(z) >= 0 ? complex(larger, smaller) : complex(smaller, larger);
}

/** The eigenvalue of the 2 × 2 pencil at k that is nearer to its last Rayleigh quotient, by Van Loan's formula. */
function wilkinsonShift(p: Pencil, k: i32): v128 {
  const t11 = get(p, p.t, k, k);
  const t12 = get(p, p.t, k, k + 1);
  const t22 = get(p, p.t, k + 1, k + 1);
  const first = quotient(get(p, p.s, k, k), t11);
  const second = quotient(get(p, p.s, k + 1, k + 1), t22);
  const below = quotient(get(p, p.s, k + 1, k), times(t11, t22));
  const origin = magnitude(first) <= magnitude(second) ? first : second;
  const above = f64x2.sub(get(p, p.s, k, k + 1), times(origin, t12));
  const corner = f64x2.sub(f64x2.sub(second, origin), times(below, t12));
  // The eigenvalues are origin + x, where x² − 2 half x = below · above.
  const half = scaled(0.5, f64x2.add(f64x2.sub(first, origin), corner));
  const size = max(1e-300, magnitude(half) + sqrt(magnitude(below)) * sqrt(magnitude(above)));
  const middle = scaled(1 / size, half);
  const product = times(scaled(1 / size, above), direction(below));
  const constant = scaled(modulus(below), scaled(1 / size, product));
  const root = squareRoot(f64x2.add(times(middle, middle), constant));
  const aligned = realOf(root) * realOf(middle) + imagOf(root) * imagOf(middle) >= 0;
  const larger = aligned ? f64x2.add(middle, root) : f64x2.sub(middle, root);
  if (magnitude(larger) === 0) return origin;
  const far = scaled(size, larger);
  const near = scaled(-size, quotient(constant, larger));
  return f64x2.add(origin, modulus(f64x2.sub(far, corner)) < modulus(f64x2.sub(near, corner)) ? far : near);
}

/** A shift that breaks the symmetry of a stalled iteration. */
function exceptionalShift(p: Pencil, high: i32, sweeps: i32): v128 {
  const size = modulus(quotient(get(p, p.s, high, high - 1), get(p, p.t, high - 1, high - 1)));
  const offset = complex(sweeps % 20 ? 0.75 : -0.6, p.gap || sweeps % 20 ? 0.4 + sweeps / 100.0 : 0);
  return f64x2.add(quotient(get(p, p.s, high, high), get(p, p.t, high, high)), scaled(size, offset));
}

function startSingleShift(p: Pencil, low: i32, high: i32, shift: v128): void {
  aim(f64x2.sub(get(p, p.s, low, low), times(shift, get(p, p.t, low, low))), get(p, p.s, low + 1, low));
  rotateRows(p, low, low, low);
  clearInT(p, low + 1, low, min(low + 3, high + 1));
}

/** Rotates the first column of (M − shift)(M − conjugate shift), M = S T⁻¹, onto the first axis. */
function startDoubleShift(p: Pencil, low: i32, high: i32, shift: v128): void {
  const t11 = realOf(get(p, p.t, low, low));
  const t12 = realOf(get(p, p.t, low, low + 1));
  const t22 = realOf(get(p, p.t, low + 1, low + 1));
  const m11 = realOf(get(p, p.s, low, low)) / t11;
  const m21 = realOf(get(p, p.s, low + 1, low)) / t11;
  const m12 = (realOf(get(p, p.s, low, low + 1)) - m11 * t12) / t22;
  const m22 = (realOf(get(p, p.s, low + 1, low + 1)) - m21 * t12) / t22;
  const m32 = realOf(get(p, p.s, low + 2, low + 1)) / t22;
  const offset = m11 - realOf(shift);
  const size = abs(offset) + abs(imagOf(shift)) + abs(m21);
  const weight = m21 / size;
  const first = weight * m12 + offset * (offset / size) + imagOf(shift) * (imagOf(shift) / size);
  const second = aim(complex(weight * (offset + (m22 - realOf(shift))), 0), complex(weight * m32, 0));
  const sEnd = min(low + 4, high + 1);
  rotateRows(p, low + 1, low, low + 1);
  clearInT(p, low + 2, low + 1, sEnd);
  aim(complex(first, 0), second);
  rotateRows(p, low, low, low);
  clearInT(p, low + 1, low, sEnd);
}

function sweep(p: Pencil, low: i32, high: i32, shift: v128): void {
  const width = !p.gap && imagOf(shift) !== 0 && high > low + 1 ? 2 : 1;
  catchUp(p, low + WINDOW);
  if (width === 2) startDoubleShift(p, low, high, shift);
  else startSingleShift(p, low, high, p.gap ? shift : complex(realOf(shift), 0));
  for (let k = low + 1; k < high; k++) {
    if (k + width >= p.frontier) catchUp(p, k + WINDOW);
    for (let row = min(k + width, high) - 1; row >= k; row--) {
      clearBelow(p, row, k - 1);
      clearInT(p, row + 1, row, min(k + width + 2, high + 1));
    }
  }
  catchUp(p, p.colEnd);
}

/** If T has a negligible diagonal entry, moves it to the top of the block and splits off an infinite eigenvalue. */
function deflateInfinite(p: Pencil, low: i32, high: i32, negligible: f64): bool {
  let k = low;
  while (k <= high && magnitude(get(p, p.t, k, k)) > negligible) k++;
  if (k > high) return false;
  clear(p, p.t, k, k);
  for (; k > low; k--) {
    clearInT(p, k - 1, k - 1, min(k + 2, high + 1));
    if (k < high) clearBelow(p, k, k - 1);
  }
  if (low < high) clearBelow(p, low, low);
  return true;
}

/** The first row of the unreduced block that ends in row `high`. */
function blockStart(p: Pencil, high: i32, floor: f64): i32 {
  for (let k = high; k > 0; k--) {
    const neighbours = magnitude(get(p, p.s, k, k)) + magnitude(get(p, p.s, k - 1, k - 1));
    if (magnitude(get(p, p.s, k, k - 1)) > max(floor, f64.EPSILON * neighbours)) continue;
    clear(p, p.s, k, k - 1);
    return k;
  }
  return 0;
}

/** Diagonal entries of T up to `negligible` count as zero. The result is false if the iteration does not converge. */
export function iterate(p: Pencil, negligible: f64): bool {
  let previousLow = -1;
  let previousHigh = -1;
  let sweeps = 0;
  for (let high = p.order - 1; high >= 0;) {
    const low = blockStart(p, high, sweeps < PATIENCE ? 1e-290 : f64.EPSILON * (1 + (sweeps - PATIENCE) / 4));
    sweeps = low === previousLow && high === previousHigh ? sweeps + 1 : 1;
    if (sweeps > MAX_SWEEPS) return false;
    previousLow = low;
    previousHigh = high;
    if (p.q || p.z) reach(p, 0, p.order);
    else reach(p, low, high + 1);
    if (deflateInfinite(p, low, high, negligible) && low < high) continue;
    const shift = low < high ? wilkinsonShift(p, high - 1) : f64x2.splat(0);
    if (low === high || (!p.gap && low === high - 1 && imagOf(shift) !== 0)) {
      high = low - 1;
      sweeps = 0;
    } else {
      sweep(p, low, high, sweeps % 10 ? shift : exceptionalShift(p, high, sweeps));
    }
  }
  return true;
}
