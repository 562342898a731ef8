// The Schur or QZ form of a linear system: Q* T(z) Z is (quasi-)triangular and has the singular values of T(z).
import type { Complex } from "../../linalg/complex";
import type { Dense } from "../../linalg/dense/dense";
import { qz, realQz } from "../../linalg/dense/qz";
import { schur } from "../../linalg/dense/schur";
import type { Matrix } from "../../linalg/matrix";
import type { Problem } from "./problem";

const MAX_MATRIX_ORDER = 2500;
const MAX_PENCIL_ORDER = 700;

export interface TriangularForm {
  /** The terms in the new coordinates. */
  matrices: Matrix[];
  Q: Dense;
  Z: Dense;
  /** The eigenvalues, of a matrix. */
  values?: Complex[];
}

/** The nominal time of the reduction; infinite where there is none, or it is out of reach. */
export function reductionSeconds({ system, isMatrix, isReal, order }: Problem): number {
  if (system.type !== "linear" || order > (isMatrix ? MAX_MATRIX_ORDER : MAX_PENCIL_ORDER)) return Infinity;
  return order ** 3 * (isMatrix ? 1.2e-9 : 1e-8) * (isReal ? 1 : 3);
}

export function triangularForm({ terms, isMatrix, isReal, cached, progress }: Problem): TriangularForm {
  return cached("pseudospectra.triangularForm", () => {
    progress("Computing the Schur form");
    const A = terms[0].matrix.toDense();
    if (isMatrix) {
      const { T, Q, values } = schur(A);
      return { matrices: [T, terms[1].matrix], Q, Z: Q, values };
    }
    const { S, T, Q, Z } = (isReal ? realQz : qz)(A, terms[1].matrix.toDense());
    return { matrices: [S, T], Q, Z };
  });
}
