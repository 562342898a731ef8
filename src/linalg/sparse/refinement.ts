// Threshold pivoting does not guarantee a stable solve, so sparse factors are tested on one system with a known
// solution, and those that fall short refine their solves (Skeel, Math. Comp. 35, 1980).
import { axpy, norm, subtract } from "../dense/arithmetic";
import type { Dense } from "../dense/dense";
import { sparseProductsKernels } from "../kernels/generated/sparseProducts";
import { Workspace } from "../kernels/workspace";
import { apply, applyAdjoint } from "../matrix";
import type { LU, ResidentFactors } from "./residentFactors";
import { Sparse } from "./sparse";

const MAX_STEPS = 3;

/** The backward error, row by row, in solving A x = A `solution`. All lie in kernel memory. NaN on overflow. */
export function probeError(A: Sparse, factors: ResidentFactors, solution: Float64Array): number {
  const { addColumnProducts, rowwiseError } = sparseProductsKernels();
  using space = new Workspace();
  const [residual, rowSums] = [space.zeros(A.rows, 1, A.isComplex), space.doubles(A.rows).byteOffset];
  const parts = ({ re, im }: Dense | Sparse): [number, number] => [re.byteOffset, im?.byteOffset ?? 0];
  const matrix = [A.cols, A.colStart.byteOffset, A.rowIndex.byteOffset, ...parts(A)] as const;
  addColumnProducts(...matrix, 1, solution.byteOffset, solution.byteOffset, ...parts(residual), rowSums);
  const x = space.copy(residual);
  factors.solveInPlace(x, false);
  addColumnProducts(...matrix, -1, ...parts(x), ...parts(residual), 0);
  return rowwiseError(A.rows, ...parts(residual), ...parts(x), rowSums);
}

/** Factors whose solves are corrected by their residuals for as long as that halves ‖r‖/‖x‖. It takes over `factors`. */
export function withRefinement(matrix: Sparse, factors: LU): LU {
  const { rows, cols, colStart, rowIndex, re, im } = matrix;
  const A = new Sparse(rows, cols, colStart.slice(), rowIndex.slice(), re.slice(), im?.slice());
  const refine = (b: Dense, solve: (b: Dense) => Dense, multiply: typeof apply): Dense => {
    const x = solve(b);
    const residual = subtract(b, multiply(A, x));
    let errors = Array.from({ length: b.cols }, (_, col) => norm(residual.column(col)) / norm(x.column(col)));
    const floor = (Number.EPSILON * norm(A)) / Math.sqrt(rows);
    for (let step = 0; step < MAX_STEPS && errors.some((error) => error > floor); step++) {
      const corrected = axpy(1, x, solve(residual));
      const left = subtract(b, multiply(A, corrected));
      errors = errors.map((before, col) => {
        const error = norm(left.column(col)) / norm(corrected.column(col));
        if (!(error < before)) return 0;
        x.setBlock(0, col, corrected.column(col));
        residual.setBlock(0, col, left.column(col));
        return error < before / 2 ? error : 0;
      });
    }
    return x;
  };
  return {
    size: factors.size,
    isComplex: factors.isComplex,
    entries: factors.entries,
    solve: (b) => refine(b, (r) => factors.solve(r), apply),
    solveAdjoint: (b) => refine(b, (r) => factors.solveAdjoint(r), applyAdjoint),
    logDeterminant: () => factors.logDeterminant(),
    [Symbol.dispose]: () => factors[Symbol.dispose](),
  };
}
