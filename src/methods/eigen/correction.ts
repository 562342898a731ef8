// The correction equation of Jacobi–Davidson, (I − Z Z*)(A − θE)(I − Q Q*) t = −r, solved roughly by GMRES with the
// projected preconditioner (I − Y H⁻¹ Q*) K⁻¹, where Y = K⁻¹ Z and H = Q* Y (Rommes 2007, (7.4.4)).
import * as cx from "../../linalg/complex";
import { add, adjointTimes, multiply, norm, scale, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { gmres } from "../../linalg/krylov/gmres";
import { combine, toSparse } from "../../linalg/matrix";
import type { Factorization } from "../../linalg/operator";
import { incompleteLU } from "../../linalg/sparse/ilu";
import { Sparse } from "../../linalg/sparse/sparse";
import type { Pencil } from "./pencil";
import { solveProjected, unlessSingular } from "./singularity";
import type { Settings } from "./types";

/** K ≈ A − τE. */
export interface Preconditioner extends Disposable {
  solve(x: Dense, adjoint: boolean): Dense;
  /** τ, if K is exact. */
  exactAt?: cx.Complex;
}

const around = (factors?: Factorization, exactAt?: cx.Complex): Preconditioner => ({
  exactAt,
  solve: (x, adjoint) => (!factors ? x : adjoint ? factors.solveAdjoint(x) : factors.solve(x)),
  [Symbol.dispose]: () => factors?.[Symbol.dispose](),
});

export function preconditionerAt(pencil: Pencil, target: cx.Complex, kind: Settings["preconditioner"]): Preconditioner {
  if (kind === "none") return around();
  if (kind === "ilu") {
    const shifted = toSparse(combine([1, cx.neg(target)], [pencil.A, pencil.E ?? Sparse.identity(pencil.size)]));
    const factors = unlessSingular(() => incompleteLU(shifted));
    if (factors) return around(factors);
  }
  const { factors, shift } = pencil.inverted(target);
  return around(factors, shift);
}

/** The pencil or its adjoint, with the preconditioner to match. */
export interface Problem {
  size: number;
  timesA(x: Dense): Dense;
  timesE(x: Dense): Dense;
  precondition(x: Dense): Dense;
  exactAt?: cx.Complex;
}

export interface Correction {
  shift: cx.Complex;
  residual: Dense;
  Q: Dense;
  /** K⁻¹ Z. */
  Y: Dense;
  steps: number;
  tolerance: number;
}

export function solveCorrection(problem: Problem, { shift, residual, Q, Y, steps, tolerance }: Correction): Dense {
  const { size, timesA, timesE, precondition, exactAt } = problem;
  const inverse = solveProjected(adjointTimes(Q, Y), Dense.identity(Q.cols));
  const directions = inverse ? multiply(Y, inverse) : Q;
  const project = (x: Dense): Dense => subtract(x, multiply(directions, adjointTimes(Q, x)));
  // With exact factors, K⁻¹ (A − θE) = I + (τ − θ) K⁻¹ E saves the product with A (Lemma 7.6.1).
  const apply = (t: Dense): Dense =>
    project(
      exactAt
        ? add(t, precondition(timesE(t)), cx.sub(exactAt, shift))
        : precondition(add(timesA(t), timesE(t), cx.neg(shift))),
    );
  const b = project(scale(-1, precondition(residual)));
  const isComplex = b.isComplex || shift.im !== 0;
  const { x } = gmres({ size, isComplex, apply, applyAdjoint: apply }, b, { tolerance, maxSteps: steps });
  return norm(x) > 0 ? x : b;
}
