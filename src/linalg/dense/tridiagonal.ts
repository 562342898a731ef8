// Eigenvalues and eigenvectors of a real symmetric tridiagonal matrix, by QR iteration with Wilkinson's shift.
import { bandIterationKernels } from "../kernels/generated/bandIteration";
import { Workspace } from "../kernels/workspace";
import { NoConvergenceError } from "../operator";
import type { Dense } from "./dense";
import { scaleToUnit } from "./range";

/** Room for a kernel to gather a product of rotations of order n. */
export const rotationProduct = (space: Workspace, n: number): number =>
  space.doubles(bandIterationKernels().productDoubles(n)).byteOffset;

/** The eigenvalues, ascending. The eigenvectors overwrite the real part of `vectors`, which is in kernel memory. */
export function solveTridiagonal(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  vectors?: Dense,
): Float64Array {
  const n = diagonal.length;
  using space = new Workspace();
  const bands = space.zeros(n, 2);
  const values = bands.re.subarray(0, n);
  values.set(diagonal);
  for (let k = 0; k < n - 1; k++) bands.re[n + k] = offDiagonal[k];
  const unit = scaleToUnit(bands);
  const product = vectors ? rotationProduct(space, n) : 0;
  const { diagonalize, productColumn } = bandIterationKernels();
  if (!diagonalize(n, values.byteOffset, values.byteOffset + 8 * n, 0, product, 0)) {
    throw new NoConvergenceError("The tridiagonal QR iteration did not converge.");
  }
  if (vectors) {
    const order = Array.from(values.keys()).sort((i, j) => values[i] - values[j]);
    order.forEach((col, k) => productColumn(product, col, 1, vectors.re.byteOffset + 8 * k * n));
  }
  return values.map((value) => value * unit).sort();
}

/** The values ascend. Only the first n − 1 entries of `offDiagonal` are read. */
export function tridiagonalEigen(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  { vectors = false } = {},
): { values: Float64Array; vectors?: Dense } {
  if (!vectors) return { values: solveTridiagonal(diagonal, offDiagonal) };
  using space = new Workspace();
  const V = space.zeros(diagonal.length, diagonal.length);
  return { values: solveTridiagonal(diagonal, offDiagonal, V), vectors: V.clone() };
}
