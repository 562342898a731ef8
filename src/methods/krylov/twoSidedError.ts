// A perturbation E that makes two subspaces exact Krylov spaces: (A + E) V_m = V H and (A + E)* W_m = W K, where V_m
// is V less its last column. After Wang and Wu, Numer. Linear Algebra Appl. 27 (2020), e2324, with adjoints for
// transposes. Each E is an upper bound on the least one, which is not known.
import * as cx from "../../linalg/complex";
import { add, adjointTimes, multiply, norm, scale, subtract, timesAdjoint } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { solve } from "../../linalg/dense/lu";
import { qr } from "../../linalg/dense/qr";
import { singularValues, svd } from "../../linalg/dense/svd";
import { apply, applyAdjoint, type Matrix } from "../../linalg/matrix";
import { extremesOf } from "./leading";
import type { BasisPair } from "./twoSidedBases";

/** One of the two relations: image = basis · small + residual. */
interface Side {
  basis: Dense;
  small: Dense;
  residual: Dense;
}

export interface TwoSidedPerturbation extends BasisPair {
  /** ‖E‖_F. */
  norm: number;
  /** The defect in condition (5), which is what E leaves of the two relations. */
  defect: number;
  H: Dense;
  K: Dense;
  /** E = left · right*. */
  left: Dense;
  right: Dense;
}

export interface TwoSidedError {
  /** Theorem 2; Algorithm 1; Algorithm 2; and Theorem 4 on the bases as given. */
  perturbations: Record<"given" | "rotated" | "optimal" | "optimalGiven", TwoSidedPerturbation>;
  /** Stewart's least one-sided error, of the worse side. */
  lowerBound: number;
  /** κ₁ = cond(W* V), and κ₂, that of Algorithm 2's equations. */
  basisCondition: number;
  systemCondition: number;
  residualValues: { right: Float64Array; left: Float64Array };
}

const allButLast = (X: Dense): Dense => X.columns(0, X.cols - 1);
const outside = (Q: Dense, X: Dense): Dense => subtract(X, multiply(Q, adjointTimes(Q, X)));

/** (23) and (24): the oblique projection of the image along the other basis. */
function project(basis: Dense, image: Dense, other: Dense): Side {
  const small = solve(adjointTimes(other, basis), adjointTimes(other, image));
  return { basis, small, residual: subtract(image, multiply(basis, small)) };
}

const truncate = ({ basis, small, residual }: Side): Side => ({
  basis,
  small: allButLast(small),
  residual: allButLast(residual),
});

/** Moves the direction of the largest residual to the last place, where it costs nothing. */
function rotate({ basis, small, residual }: Side): Side {
  const P = svd(residual).V.selectColumns(Array.from({ length: basis.cols }, (_, k) => (k + 1) % basis.cols));
  return { basis: multiply(basis, P), small: adjointTimes(P, multiply(small, P)), residual: multiply(residual, P) };
}

/** (42), solved for the correction to `small`: that form has no rounding floor. Swapping the sides gives (43). */
function improve(own: Side, other: Side): Side & { condition: number } {
  const [V, W] = [own.basis, other.basis];
  const [B1, B2] = [adjointTimes(allButLast(W), V), adjointTimes(W, allButLast(V))];
  const C = add(timesAdjoint(adjointTimes(V, own.residual), B2), adjointTimes(B1, adjointTimes(other.residual, W)));
  const [first, second] = [svd(Dense.zeros(V.cols, V.cols).setBlock(0, 0, B1)), svd(B2)];
  const divisors = Dense.from(
    V.cols,
    B2.cols,
    (i, j) => first.values[i] ** 2 + second.values[j] ** 2 * (1 - first.values[i] ** 2),
  );
  const target = adjointTimes(first.V, multiply(C, B2, second.V));
  const quotients = Dense.from(V.cols, B2.cols, (i, j) =>
    divisors.get(i, j).re > 0 ? cx.div(target.get(i, j), divisors.get(i, j)) : 0,
  );
  const correction = timesAdjoint(multiply(first.V, quotients), second.V);
  const condition = B2.cols > 0 ? divisors.re[0] / divisors.re.at(-1)! : 1;
  return {
    basis: V,
    small: add(own.small, correction),
    residual: subtract(own.residual, multiply(V, correction)),
    condition,
  };
}

/** (44): E = −R V_m* − W_m S* (I − V_m V_m*). */
function assemble(right: Side, left: Side): TwoSidedPerturbation {
  const [V, W] = [allButLast(right.basis), allButLast(left.basis)];
  const rest = outside(V, left.residual);
  return {
    norm: Math.hypot(norm(right.residual), norm(rest)),
    defect: norm(subtract(adjointTimes(W, right.residual), adjointTimes(left.residual, V))),
    V: right.basis,
    W: left.basis,
    H: right.small,
    K: left.small,
    left: scale(-1, Dense.fromBlocks([[right.residual, W]])),
    right: Dense.fromBlocks([[V, rest]]),
  };
}

/** The bases need full rank; they are orthonormalized first. Throws SingularMatrixError if W* V is singular. */
export function twoSidedBackwardError(A: Matrix, bases: BasisPair): TwoSidedError {
  const [V, W] = [qr(bases.V).Q, qr(bases.W).Q];
  const [AV, AW] = [apply(A, V), applyAdjoint(A, W)];
  const sides = [project(V, AV, W), project(W, AW, V)];
  const [given, rotated] = [sides.map(truncate), sides.map(rotate).map(truncate)];
  const improved = ([right, left]: Side[]): ReturnType<typeof improve>[] => [
    improve(right, left),
    improve(left, right),
  ];
  const pair = ([right, left]: Side[]): TwoSidedPerturbation => assemble(right, left);
  const optimal = improved(rotated);
  const oneSided = (basis: Dense, image: Dense): number =>
    Math.hypot(...singularValues(outside(basis, image)).slice(1));
  return {
    perturbations: {
      given: pair(given),
      rotated: pair(rotated),
      optimal: pair(optimal),
      optimalGiven: pair(improved(given)),
    },
    lowerBound: Math.max(oneSided(V, AV), oneSided(W, AW)),
    basisCondition: extremesOf(adjointTimes(W, V)).condition,
    systemCondition: Math.max(...optimal.map(({ condition }) => condition)),
    residualValues: { right: singularValues(sides[0].residual), left: singularValues(sides[1].residual) },
  };
}

/** What is left of the two relations with A + E, recomputed from A. */
export function relationResidual(A: Matrix, { V, W, H, K, left, right }: TwoSidedPerturbation): number {
  const forward = add(apply(A, allButLast(V)), multiply(left, adjointTimes(right, allButLast(V))));
  const backward = add(applyAdjoint(A, allButLast(W)), multiply(right, adjointTimes(left, allButLast(W))));
  return Math.hypot(norm(subtract(forward, multiply(V, H))), norm(subtract(backward, multiply(W, K))));
}
