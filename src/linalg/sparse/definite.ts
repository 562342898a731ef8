import { cholesky } from "../dense/cholesky";
import type { Matrix } from "../matrix";
import { isHermitian, norm1 } from "../structure";

export function isPositiveDefinite(A: Matrix): boolean {
  return isHermitian(A, 1e-14 * norm1(A)) && cholesky(A.toDense()) !== undefined;
}
