// The pseudospectra far from the origin: the level that they tend to, and how high they can reach on a vertical line.
import * as cx from "../../linalg/complex";
import { factorize } from "../../linalg/factorize";
import { smallestSingularTriplet } from "../../linalg/krylov/norms";
import { combine } from "../../linalg/matrix";
import { SingularMatrixError } from "../../linalg/operator";
import { norm2Bound } from "../../linalg/structure";
import { coefficientsAt } from "../../systems/splitForm";
import { Levels } from "./levels";
import { type Problem, sizeOf, weightOf } from "./problem";

export interface FarField {
  /** For a greater ε the pseudospectrum is unbounded. */
  level: number;
  /** Whether that follows from Proposition 2.2, rather than from samples far out. */
  isExact: boolean;
  /** σ_min of the coefficient of the highest power of z; zero if it is singular or there is none. */
  leading: number;
  /** A modulus beyond which little is expected to happen. */
  radius: number;
}

function leadingSingularValue({ system, terms, norms, isMatrix }: Problem): number {
  if (isMatrix || system.type === "delay") return 1;
  if (system.type === "nonlinear") return 0;
  try {
    using factors = factorize(terms.at(-1)!.matrix);
    const { value } = smallestSingularTriplet(factors, { tolerance: 1e-10, maxSteps: 200 });
    return value > 8 * Number.EPSILON * norms.at(-1)! ? value : 0;
  } catch (error) {
    if (error instanceof SingularMatrixError) return 0;
    throw error;
  }
}

/** Where the highest nonzero power of z takes over, by the norms. */
function balanceRadius({ system, norms }: Problem): number {
  if (system.type === "delay" || system.type === "nonlinear") return 0;
  const degree = norms.findLastIndex((size) => size > 0);
  return Math.max(
    0,
    ...norms.slice(0, Math.max(0, degree)).map((size, k) => (size / norms[degree]) ** (1 / (degree - k))),
  );
}

/** The limit along the positive real axis, from two samples as far out as the formulas allow. */
function sampledLimit(problem: Problem, radius: number): number {
  const isInRange = (out: number): boolean => sizeOf(problem, coefficientsAt(problem.terms, out)) < 1e280;
  const far = Array.from({ length: 24 }, (_, k) => radius * 2 ** (24 - k)).find(isInRange);
  if (far === undefined) return Infinity;
  using levels = new Levels(problem, false);
  const [nearer, further] = [Math.max(far / 16, Math.min(far / 2, 4 * radius)), far].map((out) => levels.at(out, 0));
  if (further.level <= 16 * levels.noise(further) || further.level < nearer.level / 2) return 0;
  return further.level > 2 * nearer.level ? Infinity : further.level;
}

export function farField(problem: Problem, eigenvalues: readonly cx.Complex[]): FarField {
  const radius = eigenvalues.reduce((most, z) => Math.max(most, cx.abs(z)), balanceRadius(problem)) || 1;
  const leading = leadingSingularValue(problem);
  const weight = problem.weights.at(-1)!;
  const isExact = problem.system.type !== "nonlinear" && (leading > 0 || weight < Infinity);
  return { level: isExact ? leading * weight : sampledLimit(problem, radius), isExact, leading, radius };
}

/** A bound on |Im z| over the pseudospectrum on the line Re z = x, if there is one. */
export function heightBound(problem: Problem, { leading }: FarField, x: number, epsilon: number): number | undefined {
  const { system, terms, norms, weights } = problem;
  if (system.type === "delay" || (problem.isMatrix && weights[1] === Infinity)) {
    // z = v* (A + the other terms + the perturbation) v, and the Hermitian part of A adds nothing to Im z.
    const A = terms[0].matrix;
    const skew = problem.cached("pseudospectra.skew", () => norm2Bound(combine([0.5, -0.5], [A, A.adjoint()])));
    const coefficients = coefficientsAt(terms, x);
    const delayed = coefficients.slice(1, -1).reduce((sum, p, k) => sum + cx.abs(p) * norms[k + 1], 0);
    const height = skew + delayed + epsilon * weightOf(problem, coefficients);
    return height < Infinity ? height : undefined;
  }
  const degree = terms.length - 1;
  const top = leading - epsilon / weights[degree];
  if (!(top > 0)) return undefined;
  // Fujiwara's bound on the roots of top rᵐ − Σ (‖Aᵢ‖ + ε/wᵢ) rⁱ.
  const roots = norms.slice(0, -1).map((size, k) => ((size + epsilon / weights[k]) / top) ** (1 / (degree - k)));
  return 2 * Math.max(0, ...roots);
}
