// Sums, products and norms of dense matrices and vectors. A result is complex only if an operand is.
import * as cx from "../complex";
import { adjointPanel, gemm, panel } from "../kernels/gemm";
import { blasKernels } from "../kernels/generated/blas";
import { isResident } from "../kernels/heap";
import { Workspace } from "../kernels/workspace";
import { Dense } from "./dense";
import { addProduct } from "./tiledProduct";

/** Shorter loops are quicker in place than through a call to a kernel. */
const KERNEL_LENGTH = 64;
const inKernel = (x: Float64Array, y: Float64Array): boolean =>
  x.length > KERNEL_LENGTH && isResident(x) && isResident(y);

function realDot(x: Float64Array, y: Float64Array): number {
  if (inKernel(x, y)) return blasKernels().dot(x.length, x.byteOffset, y.byteOffset);
  let sum = 0;
  for (let k = 0; k < x.length; k++) sum += x[k] * y[k];
  return sum;
}

function realAxpy(alpha: number, x: Float64Array, y: Float64Array): void {
  if (inKernel(x, y)) return blasKernels().axpy(x.length, alpha, x.byteOffset, y.byteOffset);
  for (let k = 0; k < x.length; k++) y[k] += alpha * x[k];
}

function requireSameShape(x: Dense, y: Dense): void {
  if (x.rows !== y.rows || x.cols !== y.cols)
    throw new RangeError(`${x.rows} × ${x.cols} is not ${y.rows} × ${y.cols}`);
}

/** x* y; for matrices, the Frobenius inner product. */
export function dot(x: Dense, y: Dense): cx.Complex {
  requireSameShape(x, y);
  const re = realDot(x.re, y.re) + (x.im && y.im ? realDot(x.im, y.im) : 0);
  return { re, im: (y.im ? realDot(x.re, y.im) : 0) - (x.im ? realDot(x.im, y.re) : 0) };
}

/** The largest real or imaginary part in absolute value; NaN if there is a NaN. */
export function largestPart({ parts }: { parts: Float64Array[] }): number {
  let largest = 0;
  for (const part of parts) for (let k = 0; k < part.length; k++) largest = Math.max(largest, Math.abs(part[k]));
  return largest;
}

/** The 2-norm of a vector, the Frobenius norm of a dense or sparse matrix; safe from overflow and underflow. */
export function norm({ parts }: { parts: Float64Array[] }): number {
  const squares = parts.reduce((sum, part) => sum + realDot(part, part), 0);
  if (squares > 1e-280 && squares < Infinity) return Math.sqrt(squares);
  const largest = largestPart({ parts });
  if (largest === 0 || !Number.isFinite(largest)) return largest;
  return largest * Math.sqrt(parts.reduce((sum, part) => part.reduce((s, x) => s + (x / largest) ** 2, sum), 0));
}

/** y += alpha x, in place; y turns complex if it must. */
export function axpy(alpha: cx.Scalar, x: Dense, y: Dense): Dense {
  requireSameShape(x, y);
  const { re, im } = cx.from(alpha);
  realAxpy(re, x.re, y.re);
  if (x.im) realAxpy(re, x.im, y.makeComplex());
  if (im !== 0) realAxpy(im, x.re, y.makeComplex());
  if (im !== 0 && x.im) realAxpy(-im, x.im, y.re);
  return y;
}

export function scaleInPlace(alpha: number, x: Dense): Dense {
  for (const part of x.parts) {
    if (inKernel(part, part)) blasKernels().scaleInto(part.length, alpha, part.byteOffset, part.byteOffset);
    else for (let k = 0; k < part.length; k++) part[k] *= alpha;
  }
  return x;
}

export const scale = (alpha: cx.Scalar, x: Dense): Dense => axpy(alpha, x, Dense.zeros(x.rows, x.cols));
/** x + beta y. */
export const add = (x: Dense, y: Dense, beta: cx.Scalar = 1): Dense => axpy(beta, y, x.clone());
export const subtract = (x: Dense, y: Dense): Dense => add(x, y, -1);

export const hermitianPart = (A: Dense): Dense => scale(0.5, add(A, A.adjoint()));

/** Σ wᵢ Xᵢ. */
export const weightedSum = (weights: readonly cx.Scalar[], terms: readonly Dense[]): Dense =>
  weights.reduce<Dense>(
    (sum, weight, k) => (cx.isZero(weight) ? sum : axpy(weight, terms[k], sum)),
    Dense.zeros(terms[0].rows, terms[0].cols),
  );

/** x/‖x‖; a zero vector stays zero. */
export function normalize(x: Dense): Dense {
  const length = norm(x) || 1;
  const result = x.clone();
  for (const part of result.parts) for (let k = 0; k < part.length; k++) part[k] /= length;
  return result;
}

/** A + alpha I. */
export function addIdentity(A: Dense, alpha: cx.Scalar): Dense {
  const result = A.clone();
  for (let k = 0; k < Math.min(A.rows, A.cols); k++) result.set(k, k, cx.add(A.get(k, k), alpha));
  return result;
}

/** A diag(factors). */
export function scaleColumns(A: Dense, factors: ArrayLike<cx.Scalar>): Dense {
  const result = Dense.zeros(A.rows, A.cols, A.isComplex || Array.from(factors).some((z) => cx.im(z) !== 0));
  for (let j = 0; j < A.cols; j++) axpy(factors[j], A.column(j), result.column(j));
  return result;
}

function product(A: Dense, B: Dense, adjoint: "left" | "right" | "none"): Dense {
  using space = new Workspace();
  const [left, right] = [space.resident(A), space.resident(B)];
  const a = adjoint === "left" ? adjointPanel(panel(left)) : panel(left);
  const b = adjoint === "right" ? adjointPanel(panel(right)) : panel(right);
  const result = space.zeros(a.rows, b.cols, A.isComplex || B.isComplex);
  if (adjoint === "none") addProduct(left, right, result);
  else gemm(1, a, b, panel(result));
  return result.clone();
}

/** A B, or A B C … from the left. */
export const multiply = (A: Dense, ...others: Dense[]): Dense => others.reduce((X, B) => product(X, B, "none"), A);
/** A* B. */
export const adjointTimes = (A: Dense, B: Dense): Dense => product(A, B, "left");
/** A B*. */
export const timesAdjoint = (A: Dense, B: Dense): Dense => product(A, B, "right");
