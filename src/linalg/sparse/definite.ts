// A Hermitian matrix is positive definite exactly if elimination on its diagonal meets only positive pivots.
// A sparse one with a pivot below n ε times its diagonal entry counts as semidefinite.
import { cholesky } from "../dense/cholesky";
import { Workspace } from "../kernels/workspace";
import type { Matrix } from "../matrix";
import { SingularMatrixError } from "../operator";
import { isHermitian, norm1 } from "../structure";
import { work } from "../work";
import { FrontalLU } from "./frontalLU";
import { identityPermutation } from "./ordering/graph";
import { ExcessFillError } from "./permutedFactors";
import { Plan } from "./plan";
import { powerOfTwo } from "./scaling";
import { residentSparse } from "./residentFactors";
import type { Sparse } from "./sparse";

function hasPositivePivots(A: Sparse): boolean {
  const diagonal = Float64Array.from({ length: A.cols }, (_, k) => A.get(k, k).re);
  if (!diagonal.every((entry) => entry > 0 && entry < Infinity)) return false;
  const scales = diagonal.map((entry) => powerOfTwo(-Math.log2(entry) / 2));
  const plan = new Plan(A, identityPermutation(A.cols));
  using space = new Workspace();
  work.factorizations++;
  try {
    const pivoting = { threshold: 0, preference: 0, maxGrowth: 1 };
    using factors = new FrontalLU(
      residentSparse(A, space),
      { rows: scales, cols: scales },
      plan.rowOf,
      plan.assemblyTree(),
      pivoting,
    );
    // The diagonal is near one, and a pivot of rounding size has no sign to trust.
    let positive = factors.rowAt.every((row, k) => row === factors.colAt[k]);
    factors.forEachPivot((pivot) => (positive &&= pivot.re > A.cols * Number.EPSILON));
    return positive;
  } catch (error) {
    if (error instanceof SingularMatrixError || error instanceof ExcessFillError) return false;
    throw error;
  }
}

/** Whether A is Hermitian to rounding, and positive definite. */
export function isPositiveDefinite(A: Matrix): boolean {
  if (!isHermitian(A, 1e-14 * norm1(A))) return false;
  return A.storage === "dense" ? cholesky(A) !== undefined : hasPositivePivots(A);
}
