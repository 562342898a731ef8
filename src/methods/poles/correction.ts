// The correction equations of two-sided Jacobi–Davidson (Rommes 2007, §3.4.1 and §3.6), and solves by a few GMRES steps:
// (I − P′x y*/(y* P′x)) P(θ) f = −P(θ) x with f ⊥ P′*y, and its adjoint.
import * as cx from "../../linalg/complex";
import { adjointTimes, axpy, dot, multiply, scale, subtract } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import type { Dense } from "../../linalg/dense/dense";
import { DenseLU } from "../../linalg/dense/lu";
import { gmres } from "../../linalg/krylov/gmres";
import { combine, toSparse } from "../../linalg/matrix";
import { adjointOperator, type Factorization, inverseOperator, type Operator } from "../../linalg/operator";
import { incompleteLU } from "../../linalg/sparse/ilu";
import type { Deflated, Deflation } from "./deflation";
import type { Model } from "./model";
import type { Settings, Triplet } from "./types";

const INNER_TOLERANCE = 1e-13;

/** With exact solves, f = ε P(θ)⁻¹ P′x − x, where ε makes it orthogonal to P′*y. */
export function exactCorrection(model: Model, factors: Factorization, { value, right, left }: Triplet): Triplet {
  const slopes = model.divided(value);
  const [image, coimage] = [model.times(slopes, right), model.times(slopes, left, true)];
  const correct = (x: Dense, solved: Dense, normal: Dense): Dense =>
    axpy(cx.div(dot(normal, x), dot(normal, solved)), solved, scale(-1, x));
  return {
    value,
    right: correct(right, factors.solve(image), coimage),
    left: correct(left, factors.solveAdjoint(coimage), image),
  };
}

/** Holds one factorization K of P at the first shift, complete or not, as the preconditioner of every solve. */
export class InexactSolver implements Disposable {
  private readonly factors: Factorization;
  /** K⁻¹ E x and K⁻* E* y for the found modes. */
  private readonly preconditioned = new Map<Deflated, Dense[]>();

  constructor(
    private readonly model: Model,
    shift: cx.Complex,
    private readonly settings: Pick<Settings, "innerSteps" | "preconditioner">,
  ) {
    this.factors =
      settings.preconditioner === "ilu"
        ? incompleteLU(toSparse(combine(model.at(shift), model.plant.coefficients)))
        : model.factorize(shift);
  }

  private operatorAt(s: cx.Complex): Operator {
    const { model } = this;
    const weights = model.at(s);
    return {
      size: model.order,
      isComplex: true,
      apply: (x) => model.times(weights, x),
      applyAdjoint: (x) => model.times(weights, x, true),
    };
  }

  private approximate(A: Operator, b: Dense, preconditioner?: Operator): Dense {
    const complexValued: Operator = { ...A, apply: (x) => madeComplex(A.apply(x)) };
    return gmres(complexValued, b, { tolerance: INNER_TOLERANCE, maxSteps: this.settings.innerSteps!, preconditioner })
      .x;
  }

  /** Stands in for the factors of P(s). */
  solverAt(s: cx.Complex): Pick<Factorization, "solve" | "solveAdjoint"> {
    const [A, K] = [this.operatorAt(s), inverseOperator(this.factors)];
    const byColumns = (operator: Operator, preconditioner: Operator) => (b: Dense) =>
      sideBySide(Array.from({ length: b.cols }, (_, k) => this.approximate(operator, b.column(k), preconditioner)));
    return { solve: byColumns(A, K), solveAdjoint: byColumns(adjointOperator(A), adjointOperator(K)) };
  }

  /** Solves (I − Y H⁻¹ Q*) K⁻¹ A f = −(I − Y H⁻¹ Q*) K⁻¹ A x, where H = Q* Y: equation (3.6.1). */
  private correctionOf(A: Operator, K: Operator, x: Dense, Y: Dense, Q: Dense): Dense {
    using H = new DenseLU(adjointTimes(Q, Y), { perturbZeroPivots: true });
    const apply = (z: Dense): Dense => {
      const solved = K.apply(A.apply(z));
      return subtract(solved, multiply(Y, H.solve(adjointTimes(Q, solved))));
    };
    return this.approximate({ ...A, apply }, scale(-1, apply(x)));
  }

  correction({ value, right, left }: Triplet, deflation: Deflation): Triplet {
    const { model, factors, preconditioned } = this;
    // The eigenvectors of a polynomial need not be independent, so only a pencil's join the projectors.
    const found = model.degree === 1 ? deflation.deflated : [];
    for (const mode of found.filter((mode) => !preconditioned.has(mode)))
      preconditioned.set(mode, [factors.solve(mode.images[0]), factors.solveAdjoint(mode.coimages[0])]);
    const slopes = model.divided(value);
    const [image, coimage] = [model.times(slopes, right), model.times(slopes, left, true)];
    const gather = (column: (mode: Deflated) => Dense, last: Dense): Dense => sideBySide([...found.map(column), last]);
    const [A, K] = [this.operatorAt(value), inverseOperator(factors)];
    const solved = gather((mode) => preconditioned.get(mode)![0], factors.solve(image));
    const cosolved = gather((mode) => preconditioned.get(mode)![1], factors.solveAdjoint(coimage));
    return {
      value,
      right: this.correctionOf(
        A,
        K,
        right,
        solved,
        gather((mode) => mode.coimages[0], coimage),
      ),
      left: this.correctionOf(
        adjointOperator(A),
        adjointOperator(K),
        left,
        cosolved,
        gather((mode) => mode.images[0], image),
      ),
    };
  }

  [Symbol.dispose](): void {
    this.factors[Symbol.dispose]();
  }
}

function madeComplex(x: Dense): Dense {
  x.makeComplex();
  return x;
}
