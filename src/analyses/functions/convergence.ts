// The history of a Krylov method with the a priori bounds that apply to it: as values, and as a chart.
import { type Checkpoint, farthest } from "../../methods/functions/action";
import {
  aPrioriBounds,
  type Bound,
  commonInterval,
  extendedRate,
  hasBounds,
  type Interval,
  spectralInterval,
} from "../../methods/functions/bounds";
import type { Chart, Series } from "../../report/charts";
import { formatNumber } from "../../report/numbers";
import type { Value } from "../../report/types";
import { spread } from "../fieldCharts";
import { normsOf } from "./plan";
import type { Problem, Solution } from "./problem";

const MOST_POINTS = 400;

/** One for each matrix that has a Krylov space, if all are Hermitian and start from one vector. */
function intervalsOf(problem: Problem, { method }: Solution): Interval[] | undefined {
  const isTensor = method.startsWith("tensor");
  if (problem.E || !hasBounds(problem.f) || (isTensor && problem.lowRank.core.entries.rows > 1)) return undefined;
  const intervals: Interval[] = [];
  for (const M of isTensor ? problem.factors! : [problem.A]) {
    const interval = spectralInterval(M);
    if (!interval) return undefined;
    intervals.push(interval);
  }
  return intervals;
}

/** On the absolute error at the t farthest from zero, in exact arithmetic. */
export function boundsOf(problem: Problem, solution: Solution): Bound[] {
  const intervals =
    solution.method.endsWith("polynomial") && solution.history.length > 0 && intervalsOf(problem, solution);
  const { f, times, normB } = problem;
  const bounds = intervals ? aPrioriBounds(f, times[farthest(times)], intervals) : [];
  return bounds.map(({ label, at }) => ({ label, at: (steps) => normB * at(steps) }));
}

const shownHistory = ({ history }: Solution): Checkpoint[] =>
  spread(history.length, MOST_POINTS).map((k) => history[k]);

export function historyValue(solution: Solution, bounds: Bound[] = []): Value | undefined {
  const history = shownHistory(solution);
  if (history.length === 0) return undefined;
  const column = (key: keyof Checkpoint): number[] | undefined =>
    history[0][key] === undefined ? undefined : history.map((point) => point[key]!);
  return {
    steps: column("steps"),
    estimates: column("estimate"),
    errors: column("distance"),
    differences: column("difference"),
    bounds: bounds.map(({ label, at }) => ({ label, values: history.map(({ steps }) => at(steps)) })),
  };
}

function rateSeries(problem: Problem, solution: Solution): Series[] {
  const { f, times } = problem;
  const intervals = solution.method.endsWith("extended") && f.form?.kind !== "phi" && intervalsOf(problem, solution);
  const common = intervals && commonInterval(f, times[farthest(times)], intervals);
  if (!common || !(common.lowest > 0)) return [];
  const [x, { steps, distance = NaN }] = [solution.history.map((point) => point.steps), solution.history[0]];
  return [
    { label: "asymptotic rate", x, y: x.map((m) => distance * extendedRate(common) ** (m - steps)), style: "dotted" },
  ];
}

function measuredSeries(solution: Solution, prefix: string): Series[] {
  const history = shownHistory(solution);
  const [x, group] = [history.map(({ steps }) => steps), solution.method];
  const estimate: Series = {
    label: `${prefix}estimate`,
    x,
    y: history.map((point) => point.estimate),
    style: "dotted",
    group,
  };
  if (history[0]?.distance === undefined) return history.length > 0 ? [estimate] : [];
  const error: Series = { label: `${prefix}error`, x, y: history.map((point) => point.distance!), group };
  return prefix ? [error] : [error, estimate];
}

export function convergenceChart(problem: Problem, solution: Solution, bounds: Bound[], baseline?: Solution): Chart[] {
  if (solution.history.length < 2) return [];
  const { times, settings } = problem;
  const size = normsOf(solution)[farthest(times)];
  const x = shownHistory(solution).map(({ steps }) => steps);
  const series: Series[] = [
    ...measuredSeries(solution, ""),
    ...(baseline ? measuredSeries(baseline, "unstructured ") : []),
    ...bounds.map(({ label, at }): Series => ({ label: `bound: ${label}`, x, y: x.map(at), style: "dashed" })),
    ...rateSeries(problem, solution),
  ];
  // Values far outside the range of the errors would flatten the curves.
  const visible = (y: number): number => (y < 1e12 * size && y > 1e-20 * size ? y : NaN);
  const meaning =
    solution.history[0].distance === undefined
      ? "The estimate integrates the residual up to t."
      : "The error of a step is its distance from the last.";
  return [
    {
      kind: "history",
      id: "convergence",
      title: times.length > 1 ? `Convergence at t = ${formatNumber(times[farthest(times)])}` : "Convergence",
      caption:
        bounds.length > 0 ? `${meaning} The bounds are those of Benzi and Simoncini, for exact arithmetic.` : meaning,
      x: { label: "Krylov steps" },
      y: { label: "absolute error", log: true },
      series: series.map((line) => ({ ...line, y: line.y.map(visible) })),
      guides: [{ axis: "y", value: settings.tolerance * size, label: "tolerance" }],
    },
  ];
}
