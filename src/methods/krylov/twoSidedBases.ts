// Bases of the Krylov spaces of A and A*, by two Arnoldi processes or by the two-sided Lanczos recurrence.
import * as cx from "../../linalg/complex";
import { axpy, dot, norm, normalize } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { Arnoldi } from "../../linalg/krylov/arnoldi";
import { adjointOperator, type Operator } from "../../linalg/operator";

const NEGLIGIBLE = 64 * Number.EPSILON;

/** Of equal width: steps + 1 columns, or fewer after a breakdown. */
export interface BasisPair {
  V: Dense;
  W: Dense;
}

export function twoSidedArnoldi(A: Operator, start: Dense, steps: number): BasisPair {
  using right = new Arnoldi(A, start, { capacity: steps });
  using left = new Arnoldi(adjointOperator(A), start, { capacity: steps });
  right.expand(steps);
  left.expand(steps);
  const count = Math.min(right.basis.count, left.basis.count);
  return { V: right.basis.columns(0, count).clone(), W: left.basis.columns(0, count).clone() };
}

/** Without rebiorthogonalization, so that its rounding errors show. The columns have unit length. */
export function twoSidedLanczos(A: Operator, start: Dense, steps: number): BasisPair {
  const [right, left] = [[normalize(start)], [normalize(start)]];
  function next(image: Dense, own: Dense[], other: Dense[]): Dense | undefined {
    const size = norm(image);
    for (let k = Math.max(0, own.length - 2); k < own.length; k++) {
      axpy(cx.neg(cx.div(dot(other[k], image), dot(other[k], own[k]))), own[k], image);
    }
    return norm(image) > NEGLIGIBLE * size ? normalize(image) : undefined;
  }
  while (right.length <= steps && right.length < A.size) {
    const [v, w] = [next(A.apply(right.at(-1)!), right, left), next(A.applyAdjoint(left.at(-1)!), left, right)];
    if (!v || !w || cx.abs(dot(w, v)) <= NEGLIGIBLE) break;
    right.push(v);
    left.push(w);
  }
  return { V: sideBySide(right), W: sideBySide(left) };
}
