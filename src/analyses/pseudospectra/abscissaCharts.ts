// The charts and tables of the pseudospectral abscissa.
import * as cx from "../../linalg/complex";
import type { Abscissa } from "../../methods/pseudospectra";
import type { Run } from "../../methods/pseudospectra/abscissa";
import type { Problem } from "../../methods/pseudospectra/problem";
import type { CurvesChart, PointSet, Series } from "../../report/charts";
import type { Table } from "../../report/types";

const MAX_DRAWN_RUNS = 8;
const MARKS = { backtracked: "backtracking", accelerated: "Newton step" } as Record<string, string | undefined>;

export const extentName = ({ frontier }: Problem): string => (frontier.isDiscrete ? "radius" : "abscissa");

function labelled(runs: readonly Run[]): { run: Run; label: string }[] {
  const starts = runs.filter(({ origin }) => origin === "eigenvalue").length;
  return runs.map((run, k) => ({ run, label: k < starts ? `start ${k + 1}` : `restart ${k - starts + 1}` }));
}

/** The first runs and the last, which holds the result after a restart. */
const drawn = (runs: readonly Run[]): ReturnType<typeof labelled> =>
  labelled(runs).filter((_, k) => k < MAX_DRAWN_RUNS - 1 || k === runs.length - 1);

/** Each run's path; a real system's is mirrored to end in the upper half-plane, like the point reported. */
export function pathSets(problem: Problem, runs: readonly Run[]): PointSet[] {
  return drawn(runs).map(({ run, label }) => {
    const points = run.iterates.map(({ z }) => z);
    return { label, style: "path", points: problem.isReal && points.at(-1)!.im < 0 ? points.map(cx.conj) : points };
  });
}

export function historyChart(problem: Problem, { value, runs }: Abscissa): CurvesChart {
  const { out, isDiscrete } = problem.frontier;
  const series = drawn(runs).map(({ run, label }): Series => {
    const rounding = Number.EPSILON * Math.max(Math.abs(value), Math.abs(value - out(run.iterates[0].z)));
    return {
      label,
      x: run.iterates.map((_, step) => step),
      y: run.iterates.map(({ z }) => Math.max(rounding, Math.abs(value - out(z)))),
      marks: run.iterates.flatMap(({ kind }, index) => (MARKS[kind] ? [{ index, label: MARKS[kind] }] : [])),
    };
  });
  return {
    kind: "history",
    id: "convergence",
    title: "Convergence",
    series,
    caption: `The distance of each iterate from the ${extentName(problem)}. A run that levels off has found only a local maximum.`,
    x: { label: "step" },
    y: { label: isDiscrete ? "radius − |λ|" : "abscissa − Re λ", log: true },
  };
}

export function sweepChart(problem: Problem, epsilons: readonly number[], results: readonly Abscissa[]): CurvesChart {
  const name = extentName(problem);
  const order = epsilons.map((_, k) => k).sort((a, b) => epsilons[a] - epsilons[b]);
  const [x, y] = [
    order.map((k) => epsilons[k]),
    order.map((k) => (Number.isFinite(results[k].value) ? results[k].value : NaN)),
  ];
  return {
    kind: "curves",
    id: "sweep",
    title: `The ${name} against ε`,
    caption: y.some(Number.isNaN) ? `Where the curve ends, the ${name} is infinite.` : undefined,
    x: { label: "ε", log: true },
    y: { label: name },
    series: [
      { label: name, x, y, group: name },
      { label: "computed", x, y, group: name, style: "points", keys: order.map((k) => `epsilon ${k}`) },
    ],
    guides: [{ axis: "y", value: problem.frontier.limit, label: "edge of stability" }],
  };
}

export function sweepTable(problem: Problem, epsilons: readonly number[], results: readonly Abscissa[]): Table {
  return {
    id: "sweep",
    title: "Each ε",
    columns: ["ε", extentName(problem), "point", "error estimate", "converged", "proved global"],
    rows: results.map(({ value, point, error, converged, proved }, k) => [
      epsilons[k],
      value,
      point ?? null,
      error,
      converged,
      proved,
    ]),
    keys: results.map((_, k) => `epsilon ${k}`),
  };
}

export function runsTable(problem: Problem, runs: readonly Run[]): Table {
  return {
    id: "runs",
    title: "Runs, from eigenvalues and from points that the global test found",
    columns: ["run", "from", "to", "steps", "backtracked", "fixed-point rate", "converged"],
    rows: labelled(runs).map(({ run: { iterates, end, rate, converged }, label }) => [
      label,
      iterates[0].z,
      end ? (problem.isReal && end.z.im < 0 ? cx.conj(end.z) : end.z) : null,
      iterates.length - 1,
      iterates.filter(({ kind }) => kind === "backtracked").length,
      rate ?? null,
      converged,
    ]),
  };
}
