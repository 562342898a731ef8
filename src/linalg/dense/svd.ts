// The singular value decomposition: blocked Householder reduction to real bidiagonal form (after a QR factorization
// if the matrix is tall), then the QR iteration of Demmel and Kahan. Errors are of the size of rounding times ‖A‖.
import { adjointPanel, gemm, panel } from "../kernels/gemm";
import { bandIterationKernels } from "../kernels/generated/bandIteration";
import { reductionsKernels } from "../kernels/generated/reductions";
import { Workspace } from "../kernels/workspace";
import { NoConvergenceError } from "../operator";
import { fromPairs, gapOf, upperTriangle, zerosWithCommonGap } from "./blocks";
import type { Dense } from "./dense";
import { applyReflectors, type Reflectors } from "./householder";
import { qrInPlace } from "./qr";
import { scaleToUnit } from "./range";
import { rotationProduct } from "./tridiagonal";

const PANEL_WIDTH = 24;

/** A = U diag(values) V*, with min(rows, cols) values in descending order. */
export interface Svd {
  U: Dense;
  values: Float64Array;
  V: Dense;
}

/** A = unit Q B P*, where Q is `left`, preceded by `compression` if there is one, and P is `right`. */
interface BidiagonalForm {
  diagonal: Float64Array;
  offDiagonal: Float64Array;
  unit: number;
  left: Reflectors;
  right: Reflectors;
  compression?: Reflectors;
}

function bidiagonalize(space: Workspace, A: Dense): BidiagonalForm {
  const [m, n, width] = [A.rows, A.cols, Math.min(A.cols, PANEL_WIDTH)];
  // prettier-ignore
  const [U, V, X, Y, scratch] = zerosWithCommonGap(space, A.isComplex, [[m, n], [n, n], [m, width], [n, width], [n, 1]]);
  const unit = scaleToUnit(U.setBlock(0, 0, A));
  const [diagonal, offDiagonal] = [space.doubles(n), space.doubles(n)];
  const [leftTaus, rightTaus] = [space.doubles(2 * n), space.doubles(2 * Math.max(0, n - 1))];
  for (let start = 0; start < n; start += width) {
    const end = Math.min(n, start + width);
    // prettier-ignore
    reductionsKernels().bidiagonalPanel(
      m, n, start, end, U.re.byteOffset, V.re.byteOffset, X.re.byteOffset, Y.re.byteOffset, scratch.re.byteOffset,
      gapOf(panel(U)), diagonal.byteOffset, offDiagonal.byteOffset, leftTaus.byteOffset, rightTaus.byteOffset,
    );
    if (end === n) break;
    gemm(-1, panel(U, end, start, m - end, width), adjointPanel(panel(Y, end)), panel(U, end, end));
    gemm(-1, panel(X, end), adjointPanel(panel(V, end, start, n - end, width)), panel(U, end, end));
  }
  const left = { storage: U, taus: fromPairs(leftTaus), offset: 0 };
  return { diagonal, offDiagonal, unit, left, right: { storage: V, taus: fromPairs(rightTaus), offset: 1 } };
}

/** For rows ≥ cols. */
function reduce(space: Workspace, A: Dense): BidiagonalForm {
  if (A.rows < 2 * A.cols + 32) return bidiagonalize(space, A);
  const storage = space.copy(A);
  const unit = scaleToUnit(storage);
  const compression = qrInPlace(storage);
  const form = bidiagonalize(space, upperTriangle(storage, A.cols));
  form.diagonal.forEach((_, k) => {
    form.diagonal[k] *= form.unit;
    form.offDiagonal[k] *= form.unit;
  });
  return { ...form, unit, compression };
}

/** Returns the singular values, and leaves them unsorted, unscaled and signed on the diagonal. */
function diagonalize({ diagonal, offDiagonal, unit }: BidiagonalForm, left = 0, right = 0): Float64Array {
  if (
    !bandIterationKernels().diagonalize(diagonal.length, diagonal.byteOffset, offDiagonal.byteOffset, 1, left, right)
  ) {
    throw new NoConvergenceError("The bidiagonal QR iteration did not converge.");
  }
  return diagonal
    .map((value) => Math.abs(value) * unit)
    .sort()
    .reverse();
}

export function svd(A: Dense): Svd {
  if (A.rows < A.cols) {
    const { U, values, V } = svd(A.adjoint());
    return { U: V, values, V: U };
  }
  using space = new Workspace();
  const form = reduce(space, A);
  const { diagonal, compression } = form;
  const n = A.cols;
  const [left, right] = [rotationProduct(space, n), rotationProduct(space, n)];
  const values = diagonalize(form, left, right);
  const [U, V] = [space.zeros(form.left.storage.rows, n, A.isComplex), space.zeros(n, n, A.isComplex)];
  const { productColumn } = bandIterationKernels();
  const order = Array.from(diagonal.keys()).sort((i, j) => Math.abs(diagonal[j]) - Math.abs(diagonal[i]));
  order.forEach((col, k) => {
    productColumn(left, col, 1, U.re.byteOffset + 8 * k * U.rows);
    productColumn(right, col, diagonal[col] < 0 ? -1 : 1, V.re.byteOffset + 8 * k * n);
  });
  applyReflectors(form.left, U);
  applyReflectors(form.right, V);
  if (!compression) return { U: U.clone(), values, V: V.clone() };
  const tall = space.zeros(A.rows, n, A.isComplex).setBlock(0, 0, U);
  applyReflectors(compression, tall);
  return { U: tall.clone(), values, V: V.clone() };
}

/** In descending order. */
export function singularValues(A: Dense): Float64Array {
  using space = new Workspace();
  return diagonalize(reduce(space, A.rows < A.cols ? A.transpose() : A));
}

export const norm2 = (A: Dense): number => singularValues(A)[0] ?? 0;
