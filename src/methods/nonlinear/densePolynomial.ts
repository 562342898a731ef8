// All finite eigenvalues of a matrix polynomial, by the QZ algorithm on its scaled companion pencil. One scaling cannot
// suit eigenvalues of all sizes, so those with poor residuals are refined by Newton's method on the polynomial itself.
import * as cx from "../../linalg/complex";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import type { Matrix } from "../../linalg/matrix";
import type { Progress } from "../../report/types";
import { assess, type AssessedPair, conjugatePair, type Eigenpair, type Rank, sortPairs } from "./eigenpair";
import { fromLinearization, linearize } from "./linearization";
import { newton } from "./newton";
import type { SplitProblem } from "./problem";

/** A pair is refined if its residual makes it this many times as uncertain as rounding errors must. */
const REFINE_ABOVE = 100;

/** Refines a pair unless that would lead it to one of its neighbours. */
export function polish(
  problem: SplitProblem,
  pair: AssessedPair,
  values: cx.Complex[],
  progress?: Progress,
): AssessedPair {
  if (pair.uncertainty <= REFINE_ABOVE * pair.rounding && pair.backwardError < 1e-14) return pair;
  if (problem.isReal && pair.value.im < 0)
    return conjugatePair(polish(problem, conjugatePair(pair), values.map(cx.conj), progress));
  const refined = newton(problem, pair, { maxSteps: 6, progress });
  const gap = values.map((value) => cx.distance(value, pair.value)).sort((a, b) => a - b)[1] ?? Infinity;
  // Inverse iteration could also merge the vectors of a multiple eigenvalue.
  const isSafe = cx.distance(refined.value, pair.value) < gap / 3 && gap > 10 * refined.rounding;
  return refined.converged && isSafe ? refined : pair;
}

/** First-order estimates mean nothing in a defective cluster: m values then move by the m-th root of the error. */
function clusterUncertainty(problem: SplitProblem, pair: Eigenpair, distances: number[]): number {
  if (!(pair.uncertainty > distances[1] / 4)) return pair.uncertainty;
  const length = Math.max(problem.lengthScale(pair.value), cx.abs(pair.value));
  const spreadOf = (size: number): number => length * Math.max(pair.backwardError, Number.EPSILON) ** (1 / size);
  let size = 2;
  while (size < distances.length && distances[size] < spreadOf(size) && distances[size] < pair.uncertainty) size++;
  return Math.min(pair.uncertainty, Math.max(distances[size - 1], spreadOf(size)));
}

/** Values that cannot be told apart count as one multiple eigenvalue. */
export function withMultiplicities(problem: SplitProblem, pairs: Eigenpair[]): Eigenpair[] {
  const distancesFrom = ({ value }: Eigenpair): number[] => pairs.map((other) => cx.distance(other.value, value));
  const uncertainties = pairs.map((pair) =>
    clusterUncertainty(
      problem,
      pair,
      distancesFrom(pair).sort((a, b) => a - b),
    ),
  );
  return pairs.map((pair, k) => ({
    ...pair,
    uncertainty: uncertainties[k],
    multiplicity: distancesFrom(pair).filter(
      (distance, j) => distance <= 4 * Math.min(uncertainties[k], uncertainties[j]),
    ).length,
  }));
}

/** Best first. Only the first `count` are refined. */
export function polynomialEigenpairs(
  problem: SplitProblem,
  coefficients: readonly Matrix[],
  { rank, count = Infinity, progress }: { rank: Rank; count?: number; progress?: Progress },
): Eigenpair[] {
  if (coefficients.length === 1) return [];
  progress?.("Solving the linearized problem");
  const pencil = linearize(coefficients);
  const solution = generalizedEigen(pencil.A.toDense(), pencil.E.toDense(), { right: true, left: true });
  const { values, right, left } = fromLinearization(pencil, problem.order, solution);
  let pairs = sortPairs(assess(problem, values, right, left), rank);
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
