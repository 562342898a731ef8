// The eigenproblem A x = λ B x, y* A = λ y* B, by balancing, the QZ algorithm and back substitution.
// An eigenvalue is infinite if a change of the balanced B at the level of rounding errors makes it so.
import * as cx from "../complex";
import { multiply, norm } from "./arithmetic";
import { balancePencil } from "./balancePencil";
import { requireSquare } from "./blocks";
import type { Dense } from "./dense";
import {
  leftTriangularEigenvectors,
  pairConjugates,
  repairEigenvectors,
  triangularEigenvectors,
  unbalance,
} from "./pencilEigenvectors";
import { diagonalPairs, generalizedSchur, toTriangular } from "./qz";
import { scaleToUnit } from "./range";

/** A pencil is singular if alpha and beta are both this small, relative to A and B. */
const SINGULAR_LEVEL = 1e-13;

/** For real data, values and vectors are real or in adjacent, exactly conjugate pairs. The vectors have unit length. */
export interface GeneralizedEigensystem {
  /** alpha / beta, with re = Infinity where beta is zero. */
  values: cx.Complex[];
  alpha: cx.Complex[];
  /** Real and not negative. */
  beta: cx.Complex[];
  right?: Dense;
  left?: Dense;
  /** det(A − λ B) vanishes for every λ, to working accuracy; any of the values may then be arbitrary. */
  singularPencil: boolean;
}

/** Without `repair`, which is slow on badly scaled pencils, residuals are small for the balanced pencil only. */
export function generalizedEigen(
  A: Dense,
  B: Dense,
  { right = false, left = false, repair = true } = {},
): GeneralizedEigensystem {
  requireSquare(A);
  requireSquare(B, A.rows);
  const [unitA, unitB] = [A.clone(), B.clone()];
  const [aUnit, bUnit] = [scaleToUnit(unitA), scaleToUnit(unitB)];
  const balanced = balancePencil(unitA.clone(), unitB.clone());
  const form = generalizedSchur(balanced.A, balanced.B, { left, right });
  const triangular = toTriangular(form);
  const pairs = diagonalPairs(form, triangular);

  const vectors = (isLeft: boolean): Dense => {
    const { S, T, Q, Z } = triangular;
    const X = isLeft ? multiply(Q!, leftTriangularEigenvectors(S, T)) : multiply(Z!, triangularEigenvectors(S, T));
    if (triangular !== form) pairConjugates(X, form, triangular);
    unbalance(X, isLeft ? balanced.rowScales : balanced.colScales);
    if (!repair || [...balanced.rowScales, ...balanced.colScales].every((scale) => scale === 1)) return X;
    if (!isLeft) return repairEigenvectors(unitA, unitB, pairs, X);
    const conjugates = pairs.map(({ alpha, beta }) => ({ alpha: cx.conj(alpha), beta }));
    return repairEigenvectors(unitA.adjoint(), unitB.adjoint(), conjugates, X);
  };

  const [aLevel, bLevel] = [SINGULAR_LEVEL * norm(balanced.A), SINGULAR_LEVEL * norm(balanced.B)];
  const values = pairs.map(({ alpha, beta }) =>
    cx.isZero(alpha) && beta.re > 0 ? alpha : cx.mul(cx.div(alpha, beta), aUnit / bUnit),
  );
  return {
    values: values.map((value) => (cx.isFinite(value) ? value : cx.complex(Infinity))),
    alpha: pairs.map(({ alpha }) => cx.mul(alpha, aUnit)),
    beta: pairs.map(({ beta }) => cx.mul(beta, bUnit)),
    right: right ? vectors(false) : undefined,
    left: left ? vectors(true) : undefined,
    singularPencil: pairs.some(({ alpha, beta }) => cx.abs(alpha) <= aLevel && beta.re <= bLevel),
  };
}
