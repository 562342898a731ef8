// How the condition number of a basis grows with its columns, and the bounds of §4 of Güttel and Simunec.
import { addIdentity, adjointTimes, norm, scaleColumns } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { qr } from "../../linalg/dense/qr";
import { norm2, singularValues } from "../../linalg/dense/svd";
import { leadingExtremes, sampledSteps } from "./leading";

const MAX_SAMPLES = 100;

const withUnitColumns = (X: Dense): Dense =>
  scaleColumns(
    X,
    Array.from({ length: X.cols }, (_, j) => 1 / (norm(X.column(j)) || 1)),
  );

export interface ConditionHistory {
  dimensions: number[];
  conditions: number[];
  /** The most columns whose condition number is within the limit. */
  reached: number;
  /** Of those columns. */
  condition: number;
  singularValues: Float64Array;
  /** ‖I − V* V‖₂, with the columns scaled to unit length. */
  orthogonalityLoss: number;
}

export function conditionHistory(V: Dense, limit: number): ConditionHistory {
  const { R } = qr(V);
  const conditionOf = (count: number): number => leadingExtremes(R, count).condition;
  // The condition number never falls as columns are added.
  let [reached, beyond] = [1, V.cols + 1];
  while (beyond - reached > 1) {
    const middle = (reached + beyond) >> 1;
    if (conditionOf(middle) <= limit) reached = middle;
    else beyond = middle;
  }
  const dimensions = sampledSteps(V.cols, Math.min(MAX_SAMPLES, Math.ceil(1e4 / V.cols)));
  const unit = withUnitColumns(R.columns(0, reached));
  const orthogonalityLoss = norm2(addIdentity(adjointTimes(unit, unit), -1));
  return {
    dimensions,
    conditions: dimensions.map(conditionOf),
    reached,
    condition: conditionOf(reached),
    singularValues: singularValues(R),
    orthogonalityLoss,
  };
}

/** What the first columns and the next one's inner products with them say about the longer basis. */
export interface GrowthBound {
  dimension: number;
  actual: number;
  /** cond(V) √((1 + η)/(1 − η)), with η the length of the new column's projection. */
  byAngle: number;
  /** Corollary 4.2; Infinity unless ‖V* v‖ < σ_min(V). */
  byCorrelation: number;
  /** Theorem 4.1, a lower bound on the new σ_min; zero under the same proviso. */
  smallestAtLeast: number;
}

/** For the basis scaled to unit columns, at each of the dimensions from 2 on. */
export function growthBounds(basis: Dense, dimensions: number[]): GrowthBound[] {
  const { R } = qr(withUnitColumns(basis));
  return dimensions
    .filter((dimension) => dimension >= 2 && dimension <= R.rows)
    .map((dimension) => {
      const count = dimension - 1;
      const { largest, smallest, condition } = leadingExtremes(R, count);
      const projection = R.block(0, count, count, 1);
      const correlation = norm(adjointTimes(R.block(0, 0, count, count), projection));
      const widened = (value: number): number => 1 + value ** 2 + Math.hypot(1 - value ** 2, 2 * correlation);
      // 1 + σ² − D(σ) and 1 − η² are formed without their cancellation.
      const narrowed = Math.max(0, (4 * (smallest - correlation) * (smallest + correlation)) / widened(smallest));
      return {
        dimension,
        actual: leadingExtremes(R, dimension).condition,
        byAngle: (condition * (1 + norm(projection))) / norm(R.block(count, count, 1, 1)),
        byCorrelation: Math.sqrt(widened(largest) / narrowed),
        smallestAtLeast: Math.sqrt(narrowed / 2),
      };
    });
}

/** For each method, the share of the trials in which it came within each ratio of the best dimension (Dolan and Moré). */
export function performanceProfiles(reachedByTrial: number[][]): { ratios: number[]; shares: number[][] } {
  const behind = reachedByTrial.map((trial) => trial.map((reached) => Math.max(...trial) / reached));
  const ratios = [...new Set([1, ...behind.flat()])].sort((a, b) => a - b);
  const shareWithin = (method: number, ratio: number): number =>
    behind.filter((trial) => trial[method] <= ratio).length / behind.length;
  return { ratios, shares: reachedByTrial[0].map((_, method) => ratios.map((ratio) => shareWithin(method, ratio))) };
}
