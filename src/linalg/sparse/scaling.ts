// Row and column scalings by powers of two, which add no rounding error.
import { sparseProductsKernels } from "../kernels/generated/sparseProducts";
import type { Workspace } from "../kernels/workspace";
import { Sparse } from "./sparse";

/** The scaled matrix is diag(rows) A diag(cols). */
export interface Scaling {
  rows: Float64Array;
  cols: Float64Array;
}

const MAX_SWEEPS = 12;
const LARGEST_EXPONENT = 1000;

export const powerOfTwo = (exponent: number): number =>
  2 ** Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, Math.round(exponent)));

/** |re| + |im| of entry k. */
export const magnitude = ({ re, im }: Sparse, k: number): number => Math.abs(re[k]) + (im ? Math.abs(im[k]) : 0);

function unitScaling(size: number, space: Workspace): Scaling {
  return { rows: space.doubles(size).fill(1), cols: space.doubles(size).fill(1) };
}

function addresses({ cols, colStart, rowIndex, re, im }: Sparse): [number, number, number, number, number] {
  return [cols, colStart.byteOffset, rowIndex.byteOffset, re.byteOffset, im?.byteOffset ?? 0];
}

/** Divides rows and columns by a power of their largest entries, and tells whether any scale changed. */
function sweep(A: Sparse, { rows, cols }: Scaling, rowHalves: number, colHalves: number, scratch: Scaling): boolean {
  const { largestInLines, divideScales } = sparseProductsKernels();
  largestInLines(...addresses(A), rows.byteOffset, cols.byteOffset, scratch.rows.byteOffset, scratch.cols.byteOffset);
  const changedRows = divideScales(A.cols, rows.byteOffset, scratch.rows.byteOffset, rowHalves);
  return changedRows + divideScales(A.cols, cols.byteOffset, scratch.cols.byteOffset, colHalves) > 0;
}

/**
 * Brings the largest entry of every row and column near one, and keeps symmetry (Ruiz, report RAL-TR-2001-034).
 * The matrix and the result lie in kernel memory.
 */
export function equilibrate(A: Sparse, space: Workspace): Scaling {
  const [scaling, scratch] = [unitScaling(A.cols, space), unitScaling(A.cols, space)];
  for (let count = 0; count < MAX_SWEEPS; count++) if (!sweep(A, scaling, 1, 1, scratch)) break;
  return scaling;
}

/** Scales the rows alone. A solve that is stable for the scaled matrix is then stable for A, row by row. */
export function equilibrateRows(A: Sparse, space: Workspace): Scaling {
  const scaling = unitScaling(A.cols, space);
  sweep(A, scaling, 2, 0, unitScaling(A.cols, space));
  return scaling;
}

/** The scaled copy of a matrix in kernel memory. */
export function applyScaling(A: Sparse, scaling: Scaling, space: Workspace): Sparse {
  const [rows, cols] = [space.copyDoubles(scaling.rows), space.copyDoubles(scaling.cols)];
  const [re, im] = A.parts.map((part) => {
    const scaled = space.doubles(part.length);
    // prettier-ignore
    sparseProductsKernels().scaleEntries(
      A.cols, A.colStart.byteOffset, A.rowIndex.byteOffset, part.byteOffset, rows.byteOffset, cols.byteOffset,
      scaled.byteOffset,
    );
    return scaled;
  });
  return new Sparse(A.rows, A.cols, A.colStart, A.rowIndex, re, im);
}

/** Whether in each column the entry in row rowOf[column] is at least `share` of the largest, once rows are scaled. */
export function hasStrongDiagonal(A: Sparse, { rows }: Scaling, rowOf: Int32Array, share: number): boolean {
  for (let j = 0; j < A.cols; j++) {
    let diagonal = 0;
    let largest = 0;
    for (let k = A.colStart[j]; k < A.colStart[j + 1]; k++) {
      const size = magnitude(A, k) * rows[A.rowIndex[k]];
      if (A.rowIndex[k] === rowOf[j]) diagonal = size;
      if (size > largest) largest = size;
    }
    if (diagonal === 0 || diagonal < share * largest) return false;
  }
  return true;
}
