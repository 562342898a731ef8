// Eigenpairs of T(z) = Σ fᵢ(z) Aᵢ with their evidence, recomputed from the matrices. The backward error and the
// condition number are those of Tisseur (Linear Algebra Appl. 309, 2000), for changes of each Aᵢ relative to its norm.
import * as cx from "../../linalg/complex";
import { axpy, dot, norm, normalize, scale } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { absolute, moduli } from "../../linalg/matrix";
import { bestFirst, type Rank, rankOf } from "../eigen/selection";
import type { SplitProblem } from "./problem";

export interface Eigenpair {
  value: cx.Complex;
  /** A unit x with T(λ) x = 0. */
  right: Dense;
  /** A unit y with y* T(λ) = 0. */
  left: Dense;
  /** y* T′(λ) x. */
  slope: cx.Complex;
  /** ‖T(λ) x‖ / Σ |fᵢ(λ)| ‖Aᵢ‖. */
  backwardError: number;
  /** Σ |fᵢ(λ)| ‖Aᵢ‖ / |y* T′(λ) x|: λ moves by about this multiple of a relative change in the matrices. */
  condition: number;
  /** An estimate of the absolute error of the value. */
  uncertainty: number;
  /** Algebraic. A list holds this many copies. */
  multiplicity: number;
  /** The copies lack independent eigenvectors. */
  isDefective: boolean;
}

export interface Spectrum {
  /** Best first. */
  pairs: Eigenpair[];
  /** Whether it was established that no better eigenvalue was missed. */
  verified: boolean;
}

/** `rounding` is the part of the uncertainty that no further iteration removes. */
export type AssessedPair = Eigenpair & { rounding: number };

const SUSPECT_RATIO = 1e4;

/** The unit multiple of x whose largest entry is positive. */
function standardize(x: Dense): Dense {
  const sizes = moduli(x);
  const largest = sizes.reduce((best, size, k) => (size > sizes[best] ? k : best), 0);
  const result = normalize(scale(cx.conj(cx.phase(x.get(largest))), x));
  return result.im?.every((part) => part === 0) ? result.realPart() : result;
}

/** The evidence for values with approximate right and left vectors. */
export function assess(problem: SplitProblem, values: cx.Complex[], right: Dense, left: Dense): AssessedPair[] {
  if (values.length === 0) return [];
  const rights = values.map((_, j) => standardize(right.column(j)));
  const X = sideBySide(rights);
  const images = problem.operators.map((A) => A.apply(X));
  const sizes = absolute(X);
  const absoluteImages = problem.absoluteOperators.map((A) => A.apply(sizes));
  return values.map((value, j) => {
    const sum = (coefficients: cx.Scalar[], blocks: Dense[]): Dense =>
      blocks.reduce((total, block, k) => axpy(coefficients[k], block.column(j), total), Dense.zeros(X.rows));
    const y = standardize(left.column(j));
    const [magnitudes, weights] = [problem.magnitudes(value), absolute(y)];
    const residual = sum(problem.coefficients(value), images);
    const slope = dot(y, sum(problem.coefficients(value, 1), images));
    const overSlope = (size: number): number => (cx.isZero(slope) ? Infinity : size / cx.abs(slope));
    const size = problem.sizeOf(magnitudes);
    const rounding = Number.EPSILON * (overSlope(dot(weights, sum(magnitudes, absoluteImages)).re) + cx.abs(value));
    return {
      value,
      right: rights[j],
      left: y,
      slope,
      backwardError: norm(residual) && norm(residual) / size,
      condition: overSlope(size),
      uncertainty: rounding + overSlope(dot(weights, absolute(residual)).re),
      multiplicity: 1,
      isDefective: false,
      rounding,
    };
  });
}

/** Whether y* T′ x is small beside T′, or beside the change that T″ makes in it within the error of the value. */
export function mayBeDefective(problem: SplitProblem, { value, slope, condition, backwardError }: Eigenpair): boolean {
  const [first, second] = [1, 2].map(
    (derivative) => problem.sizeOf(problem.coefficients(value, derivative)) / cx.abs(slope),
  );
  return !(first < SUSPECT_RATIO && condition * Math.max(backwardError, Number.EPSILON) * second < 1 / SUSPECT_RATIO);
}

export function conjugatePair<Pair extends Eigenpair>(pair: Pair): Pair {
  const { value, right, left, slope } = pair;
  return { ...pair, value: cx.conj(value), right: right.conjugate(), left: left.conjugate(), slope: cx.conj(slope) };
}

export const rightmostFirst = rankOf({ which: "rightmost" });

export function sortPairs<Pair extends Eigenpair>(pairs: readonly Pair[], rank: Rank): Pair[] {
  return bestFirst(
    pairs.map(({ value }) => value),
    rank,
  ).map((index) => pairs[index]);
}
