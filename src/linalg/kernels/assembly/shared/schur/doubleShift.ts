// The implicit double-shift QR iteration (Francis), for real and complex Hessenberg matrices alike.
// The active block is rows and columns low … high, both included.
import { complex, imagOf, magnitude, realOf, scaled, times } from "../scalars";
import { diagonalChange, largerRoot, standardizeBlock } from "./blocks";
import { EPSILON, NEGLIGIBLE, unitFactor } from "./scaling";
import { makeShortReflector, reflectColumns, reflectRows, ShortReflector } from "./shortReflectors";
import { Similarity } from "./similarity";

const EXCEPTIONAL_PERIOD: i32 = 10;
/** After this many steps without a deflation, an entry need only be small beside the whole block. */
const PATIENCE: i32 = 40;
const STEP_LIMIT: i32 = 1000;

/** The test of Ahues and Tisseur (1997) on T(k, k − 1), which keeps small eigenvalues of graded matrices. */
function isNegligible(form: Similarity, k: i32, high: i32): bool {
  const below = magnitude(form.get(k, k - 1));
  if (below <= NEGLIGIBLE) return true;
  const last = magnitude(form.get(k, k));
  let neighbours = magnitude(form.get(k - 1, k - 1)) + last;
  if (neighbours === 0) {
    if (k > 1) neighbours += magnitude(form.get(k - 1, k - 2));
    if (k < high) neighbours += magnitude(form.get(k + 1, k));
  }
  if (below > EPSILON * neighbours) return false;
  const above = magnitude(form.get(k - 1, k));
  const separation = magnitude(f64x2.sub(form.get(k - 1, k - 1), form.get(k, k)));
  const size = max(below, above) + max(last, separation);
  return (below / size) * above <= max(NEGLIGIBLE, EPSILON * (last / size) * separation);
}

/** The first row of the unreduced block that ends at `high`. Entries up to `tolerance` always count as zero. */
export function splitAbove(form: Similarity, high: i32, tolerance: f64): i32 {
  let low = high;
  while (low > 0 && magnitude(form.get(low, low - 1)) > tolerance && !isNegligible(form, low, high)) low--;
  if (low > 0) form.clear(low, low - 1);
  return low;
}

/** The size of rounding errors in the block. */
export function roundingLevel(form: Similarity, low: i32, high: i32): f64 {
  let largest: f64 = 0;
  for (let j = low; j <= high; j++) {
    for (let i = low; i <= min(high, j + 1); i++) largest = max(largest, magnitude(form.get(i, j)));
  }
  return EPSILON * largest;
}

/** The reflector for the first column of (T − σ₁)(T − σ₂). For real T the shifts are real or conjugate. */
export function startBulge(form: Similarity, reflector: ShortReflector, low: i32, shift1: v128, shift2: v128): void {
  const first = f64x2.sub(form.get(low, low), shift1);
  const second = f64x2.sub(form.get(low, low), shift2);
  const factor = unitFactor(magnitude(second) + magnitude(form.get(low + 1, low)));
  const below = scaled(factor, form.get(low + 1, low));
  const x0 = f64x2.add(times(first, scaled(factor, second)), times(form.get(low, low + 1), below));
  const x1 = times(below, f64x2.add(first, f64x2.sub(form.get(low + 1, low + 1), shift2)));
  const x2 = times(below, form.get(low + 2, low + 1));
  if (form.gap) makeShortReflector(reflector, x0, x1, x2);
  else makeShortReflector(reflector, complex(realOf(x0), 0), complex(realOf(x1), 0), x2);
}

/** The reflector that clears column k − 1 below row k; that column is updated. */
export function advanceBulge(form: Similarity, reflector: ShortReflector, k: i32, high: i32): void {
  const third = k + 2 <= high ? form.get(k + 2, k - 1) : f64x2.splat(0);
  form.set(k, k - 1, makeShortReflector(reflector, form.get(k, k - 1), form.get(k + 1, k - 1), third));
  form.clear(k + 1, k - 1);
  form.clear(k + 2, k - 1);
}

/** Applies the reflector at k to both sides of T: in columns before `end`, and in rows from `top` on. */
export function reflectNearby(
  form: Similarity,
  reflector: ShortReflector,
  k: i32,
  high: i32,
  top: i32,
  end: i32,
): void {
  const step = (form.stride as usize) << 3;
  reflectRows(reflector, end - k, form.entry(k, k), step, form.gap);
  reflectColumns(reflector, min(k + 3, high) + 1 - top, form.entry(top, k), step, form.gap);
}

function chaseBulge(form: Similarity, low: i32, high: i32, shift1: v128, shift2: v128): void {
  const reflector = changetype<ShortReflector>(form.scratch);
  for (let k = low; k < high; k++) {
    if (k === low) startBulge(form, reflector, low, shift1, shift2);
    else advanceBulge(form, reflector, k, high);
    reflectNearby(form, reflector, k, high, form.q ? 0 : low & ~1, form.q ? form.order : high + 1);
    if (form.q) reflectColumns(reflector, form.order, form.basisEntry(0, k), (form.stride as usize) << 3, form.qGap);
  }
}

/** A shift off any symmetry of the spectrum, at the distance of the subdiagonal; `variant` changes its direction. */
export function exceptionalShift(form: Similarity, k: i32, variant: i32): v128 {
  const size = magnitude(form.get(k, k - 1)) + magnitude(form.get(k - 1, k - 2));
  const turn = (variant as f64) * 0.6180339887;
  return f64x2.add(form.get(k, k), scaled(size, complex(0.75 - 1.5 * (turn - floor(turn)), 0.66)));
}

function step(form: Similarity, low: i32, high: i32, stalled: i32): void {
  if (stalled % EXCEPTIONAL_PERIOD === 0) {
    const variant = stalled / EXCEPTIONAL_PERIOD - 1;
    const shift = exceptionalShift(form, variant & 1 ? low + 2 : high, variant);
    chaseBulge(form, low, high, shift, form.gap ? shift : complex(realOf(shift), -imagOf(shift)));
    return;
  }
  const change = diagonalChange(form, high - 1, largerRoot(form, high - 1));
  const nearer = f64x2.sub(form.get(high, high), change);
  const other = f64x2.add(form.get(high - 1, high - 1), change);
  // Two different shifts can straddle two clusters for ever; the nearer one twice cannot.
  const useBoth = form.gap ? stalled < 5 : imagOf(change) !== 0;
  chaseBulge(form, low, high, useBoth ? other : nearer, nearer);
}

/** Reduces the Hessenberg T to Schur form. False if an eigenvalue did not converge. */
export function iterateDoubleShift(form: Similarity): bool {
  let tolerance: f64 = 0;
  for (let high = form.order - 1, stalled = 0; high > 0;) {
    const low = splitAbove(form, high, tolerance);
    if (low >= high - 1) {
      if (low < high) standardizeBlock(form, low);
      high = low - 1;
      stalled = 0;
      tolerance = 0;
      continue;
    }
    if (++stalled > STEP_LIMIT) return false;
    step(form, low, high, stalled);
    if (stalled >= PATIENCE) tolerance = roundingLevel(form, low, high);
  }
  return true;
}
