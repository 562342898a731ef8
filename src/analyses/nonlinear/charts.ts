// The charts and tables of a nonlinear eigenvalue search.
import * as cx from "../../linalg/complex";
import type { Eigenpair as ListedPair } from "../../methods/eigen/quality";
import { targetOf } from "../../methods/eigen/selection";
import type { PartialSchur } from "../../methods/nonlinear";
import { isDisc, outlineOf, type Region } from "../../methods/nonlinear/regions";
import type { Chart, CurvesChart, PlaneChart, PointSet, Series } from "../../report/charts";
import type { Table } from "../../report/types";
import { eigenvalueCharts } from "../eigen/charts";
import type { Study } from "./study";

const MOST_CURVES = 12;

function outline(label: string, region: Region): PointSet {
  const points = outlineOf(region, 128);
  return { label, style: "outline", points: [...points, points[0]] };
}

/** The region that was asked for or counted, the disc in which the Taylor series hold, and what ends it. */
function boundaries({ problem, request, spectrum }: Study): PointSet[] {
  const { census, run, pairs } = spectrum;
  const sets: PointSet[] = [];
  if (census && (request.region || isDisc(census.region))) sets.push(outline("counted region", census.region));
  if (!run || request.region || !targetOf(request)) return sets;
  const { shift, radius } = run.expansion;
  const reach = Math.max(0, ...pairs.map(({ value }) => cx.distance(value, shift)));
  if (radius > 3 * reach) return sets;
  const points = problem.singularities(shift, reach).map(({ point }) => point);
  return [
    ...sets,
    outline("disc of analyticity", { centre: shift, radius }),
    {
      label: "poles and branch points",
      style: "cross",
      points: points.filter((point) => cx.distance(point, shift) <= 3 * reach),
    },
  ];
}

function framing(sets: PointSet[]): number[] {
  const points = sets.flatMap((set) => set.points);
  const [x, y] = [points.map(cx.re), points.map(cx.im)].map((all) => [Math.min(...all), Math.max(...all)]);
  return [x, y].flatMap(([low, high]) => [low - 0.08 * (high - low), high + 0.08 * (high - low)]);
}

/** The k-th curve follows the k-th Ritz value to be locked, and ends there. */
function historyChart({ history, cycles }: PartialSchur): CurvesChart {
  const curves = Math.max(0, ...history.map(({ locked, residuals }) => locked + residuals.length));
  const series = Array.from({ length: Math.min(curves, MOST_CURVES) }, (_, k): Series => {
    const end = cycles.find(({ locked }) => locked > k)?.steps;
    const y = history.slice(0, end).map(({ locked, residuals }) => Math.max(residuals[k - locked], 1e-18));
    // The first curve that is still running carries the mark of a restart.
    const restarts = cycles.slice(0, -1).filter(({ locked }) => locked === k);
    const marks = restarts.map(({ steps }) => ({ index: steps, label: "restart" }));
    if (end) marks.push({ index: end - 1, label: "locked" });
    return { label: "Ritz pairs", group: "ritz", style: "line", x: y.map((_, step) => step + 1), y, marks };
  });
  return {
    kind: "history",
    id: "history",
    title: "Convergence",
    caption:
      "The residuals of the wanted Ritz pairs of the infinite Arnoldi method, nearest first. A curve ends where its pair is locked.",
    x: { label: "Arnoldi step" },
    y: { label: "residual", log: true },
    series,
  };
}

function cycleCharts({ cycles }: PartialSchur): CurvesChart[] {
  if (cycles.length < 3) return [];
  const x = cycles.map((_, k) => k + 1);
  const common = { kind: "history", x: { label: "cycle" } } as const;
  const [locked, gamma] = [cycles.map((cycle) => cycle.locked), cycles.map((cycle) => cycle.gamma ?? NaN)];
  return [
    {
      ...common,
      id: "locked",
      title: "Locked eigenvalues",
      y: { label: "number", min: 0 },
      series: [{ label: "locked", x, y: locked }],
    },
    {
      ...common,
      id: "gamma",
      title: "Quality of the locked pair",
      y: { label: "γ", log: true },
      series: [{ label: "γ", x, y: gamma }],
    },
  ];
}

export function nonlinearCharts(study: Study, pairs: ListedPair[]): Chart[] {
  const { system, request, spectrum } = study;
  const { known, isWhole, run, method, converged, verified } = spectrum;
  const values = known.map(({ value }) => value);
  const solution = { pairs, method, converged, verified, hasSingularE: false, isHermitian: false };
  const others = isWhole ? { spectrum: values } : { others: values };
  const shared = eigenvalueCharts(
    system,
    { ...solution, ...others },
    system.type === "linear" && !!system.discrete,
    request.near,
  );
  const isPlane = (chart: Chart): chart is PlaneChart => chart.kind === "plane";
  const [plane = { kind: "plane", id: "spectrum", title: "Eigenvalues", sets: [] }, ...wider] = shared.filter(isPlane);
  const extra = boundaries(study);
  const sets = [
    ...plane.sets.map((set) => (set.style === "ring" ? { ...set, label: "other eigenvalues" } : set)),
    ...extra,
  ];
  const isRound = extra.length > 0 && !(request.region && !isDisc(request.region));
  const spectrumChart = { ...plane, sets, ...(extra.length ? { region: framing(extra), freeAspect: !isRound } : {}) };
  return [
    ...(sets.length ? [spectrumChart, ...wider] : []),
    ...(run?.history.length ? [historyChart(run), ...cycleCharts(run)] : []),
    ...shared.filter((chart) => !isPlane(chart)),
  ];
}

export function runTables({ cycles, cost, dimension }: PartialSchur): Table[] {
  return [
    {
      id: "cycles",
      title: "Cycles of the infinite Arnoldi method",
      columns: ["Cycle", "Steps so far", "Locked", "γ"],
      rows: cycles.map(({ steps, locked, gamma }, k) => [k + 1, steps, locked, gamma ?? null]),
    },
    {
      id: "cost",
      title: "Cost of the run about the first shift",
      columns: ["Basis size", "Restarts", "LU (s)", "Orthogonalization (s)", "Products and solves (s)", "Basis (MB)"],
      rows: [
        [
          dimension,
          cycles.length - 1,
          ...[cost.factorizationSeconds, cost.orthogonalizationSeconds, cost.operatorSeconds, cost.bytes / 1e6].map(
            (x) => Number(x.toPrecision(2)),
          ),
        ],
      ],
    },
  ];
}
