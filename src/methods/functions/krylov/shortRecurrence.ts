// One pass of Gram–Schmidt against the last two vectors: Lanczos for a Hermitian matrix, and incomplete
// orthogonalization for any other (Gaudreault, Rainwater and Tokman 2018). The Arnoldi relation holds either way.
import * as cx from "../../../linalg/complex";
import { axpy, dot, norm, scaleInPlace } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import type { Basis, Orthogonalized } from "../../../linalg/krylov/basis";

export function shortRecurrence(basis: Basis, vector: Dense): Orthogonalized {
  const index = basis.count;
  basis.push(vector);
  const [target, coefficients] = [basis.column(index), Dense.zeros(index)];
  for (let k = Math.max(0, index - 2); k < index; k++) {
    coefficients.set(k, 0, dot(basis.column(k), target));
    axpy(cx.neg(coefficients.get(k)), basis.column(k), target);
  }
  const length = norm(target);
  if (!Number.isFinite(length)) throw new RangeError("A basis vector overflowed.");
  const isNew = length > 4 * Number.EPSILON * norm(coefficients) && Number.isFinite(1 / length);
  if (isNew) scaleInPlace(1 / length, target);
  else basis.count--;
  return { coefficients, length: isNew ? length : 0 };
}

/** As many vectors as fit into about 130 MB, within the given limits. */
export const affordableBasis = (size: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, Math.floor(1.6e7 / size)));
