// What a portrait of the pseudospectra shows, in words, and how far to trust it.
import * as cx from "../../linalg/complex";
import { largest, smallest } from "../../linalg/extremes";
import type { Portrait } from "../../methods/pseudospectra";
import { GRID_RISK, GRID_TOLERANCE } from "../../methods/pseudospectra/grid/ritzMonitor";
import { PROJECTION_TOLERANCE } from "../../methods/pseudospectra/portrait";
import { type Problem, sizeOf, weightOf } from "../../methods/pseudospectra/problem";
import { formatNumber } from "../../report/numbers";
import type { ErrorStatement } from "../../report/types";
import { coefficientsAt } from "../../systems/splitForm";
import { unstableRegion } from "../stabilityEdge";
import { describeProjection } from "./planeChart";

function roundingLevel(problem: Problem, { x, y }: Portrait): number {
  const coefficients = coefficientsAt(problem.terms, cx.complex((x[0] + x.at(-1)!) / 2, (y[0] + y.at(-1)!) / 2));
  return (Number.EPSILON * sizeOf(problem, coefficients)) / weightOf(problem, coefficients);
}

export function errorStatements(problem: Problem, portrait: Portrait): ErrorStatement[] {
  const { method, projection } = portrait;
  if (projection) {
    const side =
      method === "two-sided"
        ? "It may err either way."
        : "The values are upper bounds, so the true contours lie outside those drawn.";
    const note = `The greatest relative difference from exact values at ${projection.checks} points. ${side}`;
    return [{ of: "sigma", kind: "estimate", value: projection.miss, note }];
  }
  const rounding = roundingLevel(problem, portrait);
  const note = `Relative: no value is too large by more, but for a chance below ${formatNumber(GRID_RISK)} in the random start.`;
  return [
    { of: "sigma", kind: "estimate", value: GRID_TOLERANCE, note },
    ...(rounding < Infinity
      ? [
          {
            of: "sigma",
            kind: "estimate",
            value: rounding,
            note: "Absolute: the effect of rounding errors. Values below it may be noise.",
          } as const,
        ]
      : []),
  ];
}

/** The least level at a grid point beyond the edge of stability, unless an eigenvalue is known to lie there. */
function destabilisingLevel(
  { frontier }: Problem,
  { x, y, sigma }: Portrait,
  eigenvalues: readonly cx.Complex[],
): number {
  const isBeyond = (z: cx.Complex): boolean => frontier.out(z) >= frontier.limit;
  if (eigenvalues.length === 0 || eigenvalues.some(isBeyond)) return Infinity;
  return smallest(sigma.flatMap((row, j) => row.filter((_, i) => isBeyond(cx.complex(x[i], y[j])))));
}

export function summarize(problem: Problem, portrait: Portrait, eigenvalues: readonly cx.Complex[]): string {
  const { x, sigma, projection } = portrait;
  const levels = sigma.flat();
  // A few huge entries can lift the rounding level above the whole picture, which they seldom harm.
  const noise = Math.min(roundingLevel(problem, portrait), 1e-10 * largest(levels));
  const named = (level: number): string =>
    level < noise && noise < Infinity ? "rounding level" : formatNumber(level, 3);
  const range = `perturbations from ${named(smallest(levels))} to ${named(largest(levels))} put an eigenvalue on the points of this ${x.length} × ${x.length} grid`;
  if (projection) {
    const how = describeProjection(projection);
    return projection.miss > PROJECTION_TOLERANCE
      ? `Incomplete: only a rough picture, from ${how}; zoom in, or use method sparse.`
      : `Approximate, from ${how}: ${range}.`;
  }
  const enough = destabilisingLevel(problem, portrait, eigenvalues);
  const where = unstableRegion(problem.frontier.isDiscrete);
  return `P${range.slice(1)}${enough < Infinity ? `; ${named(enough)} is enough to put one ${where}` : ""}.`;
}
