// Diagonal blocks of order two: their eigenvalues, and their reduction to triangular or standard real form.
import { rotateComplex, rotateReal } from "../planes";
import { complex, conjugate, imagOf, magnitude, quotient, realOf, scaled, times } from "../scalars";
import { squaredModulus, squareRoot, unitFactor } from "./scaling";
import { Similarity } from "./similarity";

function rotateLines(count: i32, x: usize, distance: usize, gap: usize, stride: i32, cosine: f64, sine: v128): void {
  const y = x + distance;
  if (gap) rotateComplex(count, x, x + gap, y, y + gap, stride, cosine, realOf(sine), imagOf(sine));
  else rotateReal(count, x, y, stride, cosine, realOf(sine));
}

/** The similarity in the plane (k, k + 1) that makes (x, y) the first direction. T is zero left of and below the block. */
export function rotatePlane(form: Similarity, k: i32, x: v128, y: v128): void {
  if (magnitude(y) === 0) return;
  const factor = unitFactor(magnitude(x) + magnitude(y));
  x = scaled(factor, x);
  y = scaled(factor, y);
  const length = sqrt(squaredModulus(x) + squaredModulus(y));
  const head = squaredModulus(x) > 1e-290 ? sqrt(squaredModulus(x)) : 0;
  const phase = head > 0 ? f64x2.div(x, f64x2.splat(head)) : complex(1, 0);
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
  let half = scaled(0.5, f64x2.sub(form.get(k, k), form.get(k + 1, k + 1)));
  if (magnitude(b) === 0 || magnitude(c) === 0) return scaled(2, half);
  const factor = unitFactor(max(magnitude(half), sqrt(magnitude(b)) * sqrt(magnitude(c))));
  half = scaled(factor, half);
  const root = squareRoot(f64x2.add(times(half, half), times(scaled(factor, b), scaled(factor, c))));
  const aligned = realOf(half) * realOf(root) + imagOf(half) * imagOf(root) >= 0;
  return scaled(1 / factor, aligned ? f64x2.add(half, root) : f64x2.sub(half, root));
}

/** b c / z: the eigenvalues of the block are a plus this, and d minus this. */
export function diagonalChange(form: Similarity, k: i32, root: v128): v128 {
  return magnitude(root) === 0 ? root : times(quotient(form.get(k, k + 1), root), form.get(k + 1, k));
}

function equalizeDiagonal(form: Similarity, k: i32): void {
  const a = realOf(form.get(k, k));
  const d = realOf(form.get(k + 1, k + 1));
  if (a === d) return;
  const sum = realOf(form.get(k, k + 1)) + realOf(form.get(k + 1, k));
  // The angle has tan 2θ = (d − a)/(b + c).
  const doubled = scaled(copysign(unitFactor(abs(sum) + abs(d - a)), sum), complex(sum, d - a));
  rotatePlane(form, k, complex(realOf(doubled) + sqrt(squaredModulus(doubled)), 0), complex(imagOf(doubled), 0));
  form.set(k, k, complex(0.5 * (a + d), 0));
  form.set(k + 1, k + 1, form.get(k, k));
}

/** Makes the block at k triangular, or for a conjugate pair of a real matrix [a b; c a] with b c < 0. */
export function standardizeBlock(form: Similarity, k: i32): void {
  if (!form.gap && imagOf(largerRoot(form, k)) !== 0) equalizeDiagonal(form, k);
  const root = largerRoot(form, k);
  if (magnitude(form.get(k + 1, k)) === 0 || (!form.gap && imagOf(root) !== 0)) return;
  const change = diagonalChange(form, k, root);
  const first = f64x2.add(form.get(k, k), change);
  const second = f64x2.sub(form.get(k + 1, k + 1), change);
  rotatePlane(form, k, root, form.get(k + 1, k));
  form.set(k, k, first);
  form.set(k + 1, k + 1, second);
  form.clear(k + 1, k);
}
