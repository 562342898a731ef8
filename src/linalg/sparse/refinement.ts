// Threshold pivoting does not guarantee a stable solve, so sparse factors are tested on one system with a known
// solution, and those that fall short refine their solves (Skeel, Math. Comp. 35, 1980).
import { axpy, largestPart, subtract } from "../dense/arithmetic";
import type { Dense } from "../dense/dense";
import { sparseProductsKernels } from "../kernels/generated/sparseProducts";
import { Workspace } from "../kernels/workspace";
import { apply, applyAdjoint } from "../matrix";
import type { LU } from "./residentFactors";
import { magnitude } from "./scaling";
import { Sparse } from "./sparse";

const MAX_STEPS = 4;
const GOOD_ENOUGH = 2e-14;

/** The backward error, row by row, in solving A x = A `solution`. All lie in kernel memory. NaN on overflow. */
export function probeError(A: Sparse, solution: Float64Array, solveInPlace: (x: Dense) => void): number {
  const { addColumnProducts, rowwiseError } = sparseProductsKernels();
  using space = new Workspace();
  const [residual, rowSums] = [space.zeros(A.rows, 1, A.isComplex), space.doubles(A.rows).byteOffset];
  const parts = ({ re, im }: Dense | Sparse): [number, number] => [re.byteOffset, im?.byteOffset ?? 0];
  const matrix = [A.cols, A.colStart.byteOffset, A.rowIndex.byteOffset, ...parts(A)] as const;
  addColumnProducts(...matrix, 1, solution.byteOffset, solution.byteOffset, ...parts(residual), rowSums);
  const x = space.copy(residual);
  solveInPlace(x);
  addColumnProducts(...matrix, -1, ...parts(x), ...parts(residual), 0);
  return rowwiseError(A.rows, ...parts(residual), ...parts(x), rowSums);
}

/** maxᵢ |rᵢ| / (sumsᵢ ‖x‖∞) for each column. */
function backwardErrors(residual: Dense, x: Dense, sums: Float64Array): number[] {
  return Array.from({ length: x.cols }, (_, col) => {
    let largest = 0;
    for (const part of residual.column(col).parts) {
      for (let i = 0; i < part.length; i++) largest = Math.max(largest, Math.abs(part[i]) / sums[i]);
    }
    return largest / largestPart(x.column(col));
  });
}

/** Corrects each column by its residual, for as long as that halves its backward error. */
function refine(b: Dense, solve: (b: Dense) => Dense, multiply: (x: Dense) => Dense, sums: Float64Array): Dense {
  const x = solve(b);
  const residual = subtract(b, multiply(x));
  let errors = backwardErrors(residual, x, sums);
  for (let step = 0; step < MAX_STEPS && errors.some((error) => error > GOOD_ENOUGH); step++) {
    const corrected = axpy(1, x, solve(residual));
    const left = subtract(b, multiply(corrected));
    errors = backwardErrors(left, corrected, sums).map((error, col) => {
      if (!(error < errors[col])) return 0;
      x.setBlock(0, col, corrected.column(col));
      residual.setBlock(0, col, left.column(col));
      return error < errors[col] / 2 ? error : 0;
    });
  }
  return x;
}

/** Factors that refine their solves. Disposing of them disposes of `factors`. */
export function withRefinement({ rows, cols, colStart, rowIndex, re, im }: Sparse, factors: LU): LU {
  const A = new Sparse(rows, cols, colStart.slice(), rowIndex.slice(), re.slice(), im?.slice());
  const [rowSums, colSums] = [new Float64Array(rows), new Float64Array(cols)];
  for (let j = 0; j < cols; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++) {
      rowSums[rowIndex[k]] += magnitude(A, k);
      colSums[j] += magnitude(A, k);
    }
  }
  return {
    size: factors.size,
    isComplex: factors.isComplex,
    entries: factors.entries,
    solve: (b) =>
      refine(
        b,
        (r) => factors.solve(r),
        (x) => apply(A, x),
        rowSums,
      ),
    solveAdjoint: (b) =>
      refine(
        b,
        (r) => factors.solveAdjoint(r),
        (x) => applyAdjoint(A, x),
        colSums,
      ),
    logDeterminant: () => factors.logDeterminant(),
    [Symbol.dispose]: () => factors[Symbol.dispose](),
  };
}
