// Eigenvalues and eigenvectors of a general matrix, through the Schur form of the balanced matrix. Balancing can spoil
// eigenvectors (Watkins 2006), so their residuals are checked against A, and it is left out if they are poor.
import * as cx from "../complex";
import { Workspace } from "../kernels/workspace";
import { adjointTimes, axpy, multiply, norm, scaleInPlace } from "./arithmetic";
import { balance, isolateEigenvalues, principalSubmatrix } from "./balance";
import type { Dense } from "./dense";
import { rightEigenvectors } from "./eigenvectors";
import { reduceToHessenberg } from "./hessenberg";
import { iterateToSchur } from "./qrIteration";
import { adjointSchur, diagonalEigenvalues, schur, type SchurForm } from "./schur";
import { finiteSize } from "./range";
import { Similarity } from "./similarity";

/** Unit columns with A x = λ x and y* A = λ y*. For a real matrix they are real or in exactly conjugate pairs. */
export interface Eigensystem {
  values: cx.Complex[];
  right: Dense;
  left?: Dense;
}

/** In no particular order. A real matrix gives adjacent, exactly conjugate pairs. */
export function eigenvalues(A: Dense): cx.Complex[] {
  finiteSize(A);
  const { order, start, end } = isolateEigenvalues(A);
  using space = new Workspace();
  const form = Similarity.of(space, balance(principalSubmatrix(A, order.subarray(start, end))).balanced, false);
  reduceToHessenberg(form);
  iterateToSchur(form);
  const core = diagonalEigenvalues(form.T.columns(0, form.order)).map((value) => cx.div(value, form.factor));
  return Array.from(order, (index, k) => (k >= start && k < end ? core[k - start] : A.get(index, index)));
}

/** The eigenvectors of Q T Q* for the diagonal positions in `indices` (all by default). Q may have any number of rows. */
export function schurEigenvectors(
  form: SchurForm,
  { left = false, indices }: { left?: boolean; indices?: ArrayLike<number> } = {},
): Eigensystem {
  const wanted = indices ? Array.from(indices) : form.values.map((_, k) => k);
  const system: Eigensystem = { values: wanted.map((k) => form.values[k]), right: rightEigenvectors(form, wanted) };
  if (!left) return system;
  const mirrored = wanted.map((k) => form.T.rows - 1 - k);
  return { ...system, left: rightEigenvectors(adjointSchur(form), mirrored) };
}

/** X ← diag(scales) X, with unit columns. */
function rescale(X: Dense, scales: Float64Array): void {
  for (let j = 0; j < X.cols; j++) {
    const column = X.column(j);
    for (const part of column.parts) for (let i = 0; i < X.rows; i++) part[i] *= scales[i];
    scaleInPlace(1 / norm(column), column);
  }
}

function hasSmallResiduals(A: Dense, { values, right, left }: Eigensystem): boolean {
  const tolerance = (20 + A.rows) * Number.EPSILON * norm(A);
  const fits = (images: Dense, X: Dense, factors: cx.Complex[]): boolean =>
    factors.every((factor, j) => norm(axpy(cx.neg(factor), X.column(j), images.column(j))) <= tolerance);
  return fits(multiply(A, right), right, values) && (!left || fits(adjointTimes(A, left), left, values.map(cx.conj)));
}

/** Undefined if the matrix needs no balancing. */
function balancedEigen(A: Dense, left: boolean): Eigensystem | undefined {
  const { order, start, end } = isolateEigenvalues(A);
  const core = order.subarray(start, end);
  const coreScales = balance(principalSubmatrix(A, core)).scales;
  if (coreScales.every((scale) => scale === 1)) return undefined;
  const scales = new Float64Array(A.rows).fill(1);
  core.forEach((index, k) => (scales[index] = coreScales[k]));
  const balanced = A.clone();
  for (const part of balanced.parts) {
    for (let j = 0; j < A.rows; j++) for (let i = 0; i < A.rows; i++) part[i + j * A.rows] *= scales[j] / scales[i];
  }
  if (!Number.isFinite(norm(balanced))) return undefined;
  const system = schurEigenvectors(schur(balanced), { left });
  const inverseScales = scales.map((scale) => 1 / scale);
  rescale(system.right, scales);
  if (system.left) rescale(system.left, inverseScales);
  return system;
}

export function eigen(A: Dense, { left = false }: { left?: boolean } = {}): Eigensystem {
  const system = balancedEigen(A, left);
  return system && hasSmallResiduals(A, system) ? system : schurEigenvectors(schur(A), { left });
}
