// What a result leaves of its equation, from the original matrices and without forming anything of full size.
import * as cx from "../../linalg/complex";
import { adjointTimes, multiply, norm, scale, subtract, weightedSum } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { orthonormalBasis } from "../../linalg/dense/qr";
import { radiusOf } from "../functions/krylov/enclosure";
import { poleRule } from "../functions/krylov/poles";
import { RationalSpace } from "../functions/krylov/rationalSpace";
import type { Resolvents } from "../functions/krylov/resolvents";
import { scalarFunction } from "../functions/scalar/scalarFunction";
import { normOfSum } from "./factored";
import { powers } from "./polynomialEquation";
import type { Equation, Factored, SourceFactor } from "./types";

const SOURCE_TOLERANCE = 1e-11;
const ROUNDING_ALLOWANCE = 100 * Number.EPSILON;

export interface Residual {
  /** Frobenius norms: of the residual, of the right-hand side, and of what rounding X alone may cause. */
  size: number;
  source: number;
  floor: number;
}

/** Σ |p(i, j)| aⁱ bʲ times the rounding error of X. */
export function roundingFloor(P: Dense, a: number, b: number, X: Dense): number {
  const gain = P.entries().reduce(
    (sum, p, k) => (cx.isZero(p) ? sum : sum + cx.abs(p) * a ** (k % P.rows) * b ** Math.floor(k / P.rows)),
    0,
  );
  return ROUNDING_ALLOWANCE * gain * norm(X);
}

/** Σ p(i, j) Aⁱ U Y (Bʲ V)ᵀ, as a sum of products of two factors. */
export function equationTerms(
  P: Dense,
  timesA: (X: Dense) => Dense,
  timesB: (X: Dense) => Dense,
  { left, core, right }: Required<Factored>,
): { left: Dense; right: Dense }[] {
  const rights = powers(timesB, right, P.cols);
  return powers(timesA, multiply(left, core), P.rows).map((block, i) => ({
    left: block,
    right: weightedSum(P.block(i, 0, 1, P.cols).entries(), rights),
  }));
}

/** factor(A) X, on a rational space of its own. */
function applyFactor(factor: SourceFactor | undefined, A: Resolvents, X: Dense): Dense {
  if (!factor) return X;
  const start = orthonormalBasis(X);
  if (start.cols === 0) return X;
  const poles = poleRule("rational", A, { f: scalarFunction("1/z"), times: [1], isAlone: false });
  using space = new RationalSpace(A, start, poles, {});
  let previous = Dense.zeros(0, X.cols);
  for (let steps = 8; ; steps = Math.ceil(1.4 * steps)) {
    space.grow(Math.min(steps, space.stepLimit));
    const Y = multiply(factor.at(space.projection()).columns(0, start.cols), adjointTimes(start, X));
    const change = norm(subtract(Y, Dense.zeros(Y.rows, Y.cols).setBlock(0, 0, previous)));
    if (change < SOURCE_TOLERANCE * norm(Y) || space.isInvariant || steps >= space.stepLimit) return space.combine(Y);
    previous = Y;
  }
}

/** The right-hand side is computed once, apart from the spaces that give X. */
export function residualMeter(
  { coefficients, sources }: Equation,
  A: Resolvents,
  B: Resolvents,
  C: Required<Factored>,
): (X: Required<Factored>) => Residual {
  const negated = sources.map(({ sign, left, right }) => ({
    left: scale(-sign, applyFactor(left, A, multiply(C.left, C.core))),
    right: applyFactor(right, B, C.right),
  }));
  const source = normOfSum(negated);
  return (X) => ({
    size: normOfSum([
      ...equationTerms(
        coefficients,
        (Z) => A.operator.apply(Z),
        (Z) => B.operator.apply(Z),
        X,
      ),
      ...negated,
    ]),
    source,
    floor: roundingFloor(coefficients, radiusOf(A.enclosure), radiusOf(B.enclosure), X.core),
  });
}
