// Diagonal blocks of order two: their eigenvalues, and their reduction to triangular or standard real form.
import { rotateComplex, rotateReal } from "../planes";
import { conjugate, imaginary, magnitude, quotient, real, scaled } from "./scalars";
import { squaredModulus, squareRoot, times, unitFactor } from "./scalars";
import { Similarity } from "./similarity";

function rotateLines(count: i32, x: usize, distance: usize, gap: usize, stride: i32, cosine: f64, sine: v128): void {
  const y = x + distance;
  if (gap) rotateComplex(count, x, x + gap, y, y + gap, stride, cosine, real(sine), imaginary(sine));
  else rotateReal(count, x, y, stride, cosine, real(sine));
}

/** The similarity in the plane (k, k + 1) that makes (x, y) the first direction. T is zero left of and below the block. */
export function rotatePlane(form: Similarity, k: i32, x: v128, y: v128): void {
  if (magnitude(y) === 0) return;
  const factor = unitFactor(magnitude(x) + magnitude(y));
  x = scaled(x, factor);
  y = scaled(y, factor);
  const length = sqrt(squaredModulus(x) + squaredModulus(y));
  const head = squaredModulus(x) > 1e-290 ? sqrt(squaredModulus(x)) : 0;
  const phase = head > 0 ? f64x2.div(x, f64x2.splat(head)) : f64x2(1, 0);
  const cosine = head / length;
  const sine = f64x2.div(times(phase, conjugate(y)), f64x2.splat(length));
  const step = (form.stride as usize) << 3;
  const top = form.q ? 0 : k;
  rotateLines(form.q ? form.order - k : 2, form.entry(k, k), 8, form.gap, form.stride, cosine, sine);
  rotateLines(k + 2 - top, form.entry(top, k), step, form.gap, 1, cosine, conjugate(sine));
  if (form.q) rotateLines(form.order, form.basisEntry(0, k), step, form.qGap, 1, cosine, conjugate(sine));
}

/** For the block [a b; c d] at k, the root z of larger modulus of z² − (a − d) z − b c. (z, c) is an eigenvector. */
export function largerRoot(form: Similarity, k: i32): v128 {
  const b = form.get(k, k + 1);
  const c = form.get(k + 1, k);
  let half = scaled(f64x2.sub(form.get(k, k), form.get(k + 1, k + 1)), 0.5);
  if (magnitude(b) === 0 || magnitude(c) === 0) return scaled(half, 2);
  const factor = unitFactor(max(magnitude(half), sqrt(magnitude(b)) * sqrt(magnitude(c))));
  half = scaled(half, factor);
  const root = squareRoot(f64x2.add(times(half, half), times(scaled(b, factor), scaled(c, factor))));
  const aligned = real(half) * real(root) + imaginary(half) * imaginary(root) >= 0;
  return scaled(aligned ? f64x2.add(half, root) : f64x2.sub(half, root), 1 / factor);
}

/** b c / z: the eigenvalues of the block are a plus this, and d minus this. */
export function diagonalChange(form: Similarity, k: i32, root: v128): v128 {
  return magnitude(root) === 0 ? root : times(quotient(form.get(k, k + 1), root), form.get(k + 1, k));
}

function equalizeDiagonal(form: Similarity, k: i32): void {
  const a = real(form.get(k, k));
  const d = real(form.get(k + 1, k + 1));
  if (a === d) return;
  const sum = real(form.get(k, k + 1)) + real(form.get(k + 1, k));
  // The angle has tan 2θ = (d − a)/(b + c).
  const doubled = scaled(f64x2(sum, d - a), copysign(unitFactor(abs(sum) + abs(d - a)), sum));
  rotatePlane(form, k, f64x2(real(doubled) + sqrt(squaredModulus(doubled)), 0), f64x2(imaginary(doubled), 0));
  form.set(k, k, f64x2(0.5 * (a + d), 0));
  form.set(k + 1, k + 1, form.get(k, k));
}

/** Makes the block at k triangular, or for a conjugate pair of a real matrix [a b; c a] with b c < 0. */
export function standardizeBlock(form: Similarity, k: i32): void {
  if (!form.gap && imaginary(largerRoot(form, k)) !== 0) equalizeDiagonal(form, k);
  const root = largerRoot(form, k);
  if (magnitude(form.get(k + 1, k)) === 0 || (!form.gap && imaginary(root) !== 0)) return;
  const change = diagonalChange(form, k, root);
  const first = f64x2.add(form.get(k, k), change);
  const second = f64x2.sub(form.get(k + 1, k + 1), change);
  rotatePlane(form, k, root, form.get(k + 1, k));
  form.set(k, k, first);
  form.set(k + 1, k + 1, second);
  form.clear(k + 1, k);
}
