// Levels at the points of a region. A real system is computed on one side of the real axis only.
import * as cx from "../../../linalg/complex";
import { InputError } from "../../../report/inputError";
import { formatComplex } from "../../../report/numbers";
import { coefficientsAt } from "../../../systems/splitForm";
import { type Problem, sizeOf, weightOf } from "../problem";
import { type Engine, smallestSingularValues } from "./singularValues";

export interface Grid {
  x: number[];
  y: number[];
  /** A row for each y. */
  sigma: number[][];
}

const evenly = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => (from * (count - 1 - k) + to * k) / (count - 1));

/** The heights to compute, and which of them each row takes. */
function distinctHeights({ isReal }: Problem, y: readonly number[]): { heights: number[]; rowOf: number[] } {
  const heights: number[] = [];
  const rowOf = y.map((given) => {
    const height = isReal ? Math.abs(given) : given;
    const known = heights.findIndex((other) => Math.abs(other - height) < 1e-12 * (y[1] - y[0]));
    return known >= 0 ? known : heights.push(height) - 1;
  });
  return { heights, rowOf };
}

/** A point that falls on a pole moves off it by a trifle. */
export function finiteCoefficients(problem: Problem, z: cx.Complex, spacing: number): cx.Complex[] {
  for (const offset of [0, 1e-6 * spacing]) {
    const coefficients = coefficientsAt(problem.terms, cx.add(z, offset));
    if (Number.isFinite(sizeOf(problem, coefficients))) return coefficients;
  }
  throw new InputError(`The system overflows at z = ${formatComplex(z, 3)}. Choose a smaller region.`, {
    option: "region",
  });
}

/** The least of the engines' values. */
export function sigmasAt(problem: Problem, engines: readonly Engine[], points: readonly cx.Complex[][]): number[] {
  const values = engines.map((engine) => smallestSingularValues(engine, points, problem.seed, problem.progress));
  return values.reduce((least, other) => least.map((value, k) => Math.min(value, other[k])));
}

export function onGrid(problem: Problem, engines: readonly Engine[], region: readonly number[], points: number): Grid {
  const [x, y] = [evenly(region[0], region[1], points), evenly(region[2], region[3], points)];
  const { heights, rowOf } = distinctHeights(problem, y);
  const lists = heights.flatMap((im) => x.map((re) => finiteCoefficients(problem, { re, im }, x[1] - x[0])));
  const levels = sigmasAt(problem, engines, lists).map((sigma, k) => sigma && sigma / weightOf(problem, lists[k]));
  return { x, y, sigma: rowOf.map((row) => levels.slice(row * points, (row + 1) * points)) };
}

/** The share of the rows that symmetry leaves. */
export const shareToCompute = ({ isReal }: Problem, [, , low, high]: readonly number[]): number =>
  isReal && Math.abs(low + high) < 1e-12 * (high - low) ? 0.5 : 1;

/** Points of a low-discrepancy sequence (Roberts' R₂), in the upper half-plane if symmetry gives the rest. */
export function scattered(
  { isReal }: Problem,
  [left, right, low, high]: readonly number[],
  first: number,
  count: number,
): cx.Complex[] {
  const [bottom, top] = isReal && high * low < 0 ? [0, Math.max(high, -low)] : [low, high];
  return Array.from({ length: count }, (_, k) => {
    const [s, t] = [0.7548776662466927, 0.5698402909980532].map((step) => (0.5 + step * (first + k)) % 1);
    const im = bottom + t * (top - bottom);
    return cx.complex(left + s * (right - left), isReal ? Math.abs(im) : im);
  });
}
