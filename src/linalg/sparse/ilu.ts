// Incomplete LU with a drop tolerance and threshold pivoting, after a matching and its scaling have put large entries
// on the diagonal (Benzi, Haws and Tůma, SIAM J. Sci. Comput. 22, 2000). On indefinite matrices it can be a poor
// preconditioner: lower the tolerance then.
import { Workspace } from "../kernels/workspace";
import { work } from "../work";
import { ColumnLU } from "./columnLU";
import { matchRows } from "./matching";
import { ExcessFillError } from "./permutedFactors";
import { Plan } from "./plan";
import { type LU, residentSparse } from "./residentFactors";
import { equilibrate } from "./scaling";
import type { Sparse } from "./sparse";

export interface IncompleteOptions {
  /** Entries of the factors are dropped below this, on a scale where the matched entries of A are near one. */
  dropTolerance?: number;
  /** The most entries in the factors for each of A. The tolerance is raised until they fit. */
  maxFill?: number;
}

const PIVOT_THRESHOLD = 0.05;

/** Throws SingularMatrixError only if A is singular whatever its values, or if nothing is dropped. */
export function incompleteLU(matrix: Sparse, { dropTolerance = 1e-3, maxFill = 20 }: IncompleteOptions = {}): LU {
  work.factorizations++;
  using space = new Workspace();
  const A = residentSparse(matrix, space);
  const { rowOf, scaling } = matchRows(A, equilibrate(A, space));
  const order = new Plan(A, rowOf, { dissect: false }).columnOrder();
  for (let drop = dropTolerance; ; drop = Math.max(4 * drop, 1e-8)) {
    const maxEntries = drop < 1 ? Math.max(1, maxFill) * A.re.length : Infinity;
    try {
      return ColumnLU.factorize(A, scaling, order, { threshold: PIVOT_THRESHOLD, drop, maxEntries });
    } catch (error) {
      if (!(error instanceof ExcessFillError)) throw error;
    }
  }
}
