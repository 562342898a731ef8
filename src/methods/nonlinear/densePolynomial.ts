// All finite eigenvalues of a matrix polynomial, by the QZ algorithm on its scaled companion pencil. One scaling cannot
// suit eigenvalues of all sizes, so others are tried where the norms call for them, and Newton's method mends the rest.
import * as cx from "../../linalg/complex";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import { singularValues } from "../../linalg/dense/svd";
import type { Matrix } from "../../linalg/matrix";
import type { Progress } from "../../report/types";
import type { Rank } from "../eigen/selection";
import { assess, type AssessedPair, conjugatePair, type Eigenpair, sortPairs } from "./eigenpair";
import { balancingUnit, fromLinearization, linearize, tropicalUnits } from "./linearization";
import { newton } from "./newton";
import type { SplitProblem } from "./problem";

/** A pair is refined if its residual makes it this many times as uncertain as rounding errors must. */
const REFINE_ABOVE = 100;
const POOR_BACKWARD_ERROR = 1e-14;
/** Scalings closer than this factor give much the same accuracy. */
const DISTINCT_UNITS = 100;

/** Refines a pair unless that would lead it to one of its neighbours. */
export function polish(
  problem: SplitProblem,
  pair: AssessedPair,
  values: cx.Complex[],
  progress?: Progress,
): AssessedPair {
  if (pair.uncertainty <= REFINE_ABOVE * pair.rounding && pair.backwardError < POOR_BACKWARD_ERROR) return pair;
  if (problem.isReal && pair.value.im < 0)
    return conjugatePair(polish(problem, conjugatePair(pair), values.map(cx.conj), progress));
  const refined = newton(problem, pair, { maxSteps: 6, progress });
  const gap = values.map((value) => cx.distance(value, pair.value)).sort((a, b) => a - b)[1] ?? Infinity;
  // Inverse iteration could also merge the vectors of a multiple eigenvalue.
  const isSafe = cx.distance(refined.value, pair.value) < gap / 3 && gap > 10 * refined.rounding;
  return refined.converged && isSafe ? refined : pair;
}

/** First-order estimates mean nothing in a defective cluster. Rounding errors scatter its values by about their error. */
function clusterUncertainty(problem: SplitProblem, pair: Eigenpair, values: cx.Complex[]): number {
  const distances = values.map((value) => cx.distance(value, pair.value)).sort((a, b) => a - b);
  if (!(pair.uncertainty > distances[1] / 4)) return pair.uncertainty;
  const length = Math.max(problem.lengthScale(pair.value), cx.abs(pair.value));
  let spread = Math.max(distances[1], length * Math.sqrt(Math.max(pair.backwardError, Number.EPSILON)));
  for (const distance of distances) if (distance < 3 * spread) spread = Math.max(spread, distance);
  return Math.min(pair.uncertainty, spread);
}

/** Values that cannot be told apart, directly or through others, count as one multiple eigenvalue. */
export function withMultiplicities(problem: SplitProblem, given: Eigenpair[]): Eigenpair[] {
  const values = given.map(({ value }) => value);
  const pairs = given.map((pair) => ({ ...pair, uncertainty: clusterUncertainty(problem, pair, values) }));
  const unplaced = new Set(pairs);
  for (const first of unplaced) {
    const cluster = new Set([first]);
    for (const { value, uncertainty } of cluster) {
      for (const other of unplaced) {
        if (cx.distance(value, other.value) <= 4 * Math.min(uncertainty, other.uncertainty) + 1e-14 * cx.abs(value)) {
          cluster.add(other);
          unplaced.delete(other);
        }
      }
    }
    const isDefective = cluster.size > 1 && !areIndependent([...cluster].map(({ right }) => right));
    for (const pair of cluster) Object.assign(pair, { multiplicity: cluster.size, isDefective });
  }
  return pairs;
}

function areIndependent(vectors: Dense[]): boolean {
  return singularValues(sideBySide(vectors))[vectors.length - 1] > 1e-5;
}

/** Smallest modulus first. */
function solveScaled(problem: SplitProblem, coefficients: readonly Matrix[], unit: number): AssessedPair[] {
  const pencil = linearize(coefficients, unit);
  const solution = generalizedEigen(pencil.A.toDense(), pencil.E.toDense(), { right: true, left: true });
  const { values, right, left } = fromLinearization(pencil, problem.order, solution);
  return sortPairs(assess(problem, values, right, left), cx.abs);
}

const worstOf = (pairs: AssessedPair[]): number =>
  pairs.reduce((worst, pair) => Math.max(worst, pair.backwardError), 0);

/** Cuts two lists of one spectrum where both have a gap in modulus, and takes each stretch from the better list. */
function mergeByModulus(first: AssessedPair[], second: AssessedPair[]): AssessedPair[] {
  const moduliAt = (k: number): number[] => [first, second].map((list) => cx.abs(list[k]?.value ?? Infinity));
  const merged: AssessedPair[] = [];
  for (let start = 0, end = 1; end <= Math.max(first.length, second.length); end++) {
    const finiteBelow = moduliAt(end - 1).filter(Number.isFinite);
    if (!(1.01 * Math.max(...finiteBelow) < Math.min(...moduliAt(end)))) continue;
    const stretches = [first, second].map((list) => list.slice(start, end));
    const [better] = stretches.sort((a, b) => b.length - a.length || worstOf(a) - worstOf(b));
    merged.push(...better);
    start = end;
  }
  return merged;
}

/** Best first. Only the first `count` are refined. */
export function polynomialEigenpairs(
  problem: SplitProblem,
  coefficients: readonly Matrix[],
  { rank, count = Infinity, progress }: { rank: Rank; count?: number; progress?: Progress },
): Eigenpair[] {
  if (coefficients.length === 1) return [];
  progress?.("Solving the linearized problem");
  const balancing = balancingUnit(coefficients);
  let pairs = solveScaled(problem, coefficients, balancing);
  for (const unit of tropicalUnits(coefficients)) {
    const isWanting = worstOf(pairs) > POOR_BACKWARD_ERROR || pairs.length < problem.order * (coefficients.length - 1);
    if (!isWanting || Math.max(unit / balancing, balancing / unit) < DISTINCT_UNITS) continue;
    progress?.("Solving the linearized problem at another scale");
    pairs = mergeByModulus(pairs, solveScaled(problem, coefficients, unit));
  }
  const values = pairs.map(({ value }) => value);
  pairs = sortPairs(pairs, rank);
  // Refinement changes the order, and may bring rough pairs forward.
  const refined = new Set<AssessedPair>();
  while (pairs.slice(0, count).some((pair) => !refined.has(pair))) {
    pairs = pairs.map((pair, k) => {
      if (k > count || refined.has(pair)) return pair;
      const better = polish(problem, pair, values, progress);
      refined.add(better);
      return better;
    });
    pairs = sortPairs(pairs, rank);
  }
  return withMultiplicities(problem, pairs);
}
