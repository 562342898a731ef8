// The charts and the table of the eigenvalues analysis. Points and rows are linked by their keys.
import * as cx from "../../linalg/complex";
import { boundingBox } from "../../linalg/extremes";
import type { EigenSolution } from "../../methods/eigen";
import type { Eigenpair } from "../../methods/eigen/quality";
import type { Trace } from "../../methods/eigen/types";
import type { Chart, CurvesChart, PlaneChart, PointSet } from "../../report/charts";
import { formatComplex } from "../../report/numbers";
import type { Table } from "../../report/types";
import type { System } from "../../systems/types";
import { fieldChart, spread } from "../fieldCharts";
import { edgeGuides, edgeSets } from "../stabilityEdge";

const [MAX_POINTS, MAX_MODES, MAX_HISTORY] = [4000, 6, 500];
/** A spectrum that is this many times wider than the selection gets a chart of its own. */
const CLOSE_UP_FROM = 12;
const BANDS = [
  { below: 1e2, label: "selected, κ < 100", style: "dot" },
  { below: 1e6, label: "selected, κ < 10⁶", style: "dot" },
  { below: Infinity, label: "selected, κ ≥ 10⁶", style: "star" },
] as const;

const keyOf = (index: number): string => `eigenvalue-${index + 1}`;
const thinned = <Item>(items: Item[], most: number): Item[] => spread(items.length, most).map((k) => items[k]);

export function eigenvalueTable(pairs: Eigenpair[], discrete: boolean): Table {
  const damping = ({ value, error }: Eigenpair): number | null =>
    cx.abs(value) <= error ? null : -value.re / cx.abs(value);
  return {
    id: "eigenvalues",
    title: "Eigenvalues, best first",
    columns: [
      "Eigenvalue",
      discrete ? "Modulus" : "Damping ratio",
      "Multiplicity",
      "Condition number",
      "Error estimate",
      "Backward error",
    ],
    rows: pairs.map((pair) => [
      pair.value,
      discrete ? cx.abs(pair.value) : damping(pair),
      pair.multiplicity,
      pair.condition,
      pair.error,
      pair.backwardError,
    ]),
    keys: pairs.map((_, k) => keyOf(k)),
  };
}

function selectedSets(pairs: Eigenpair[]): PointSet[] {
  const bandOf = ({ condition }: Eigenpair): (typeof BANDS)[number] =>
    BANDS.find(({ below }) => condition < below) ?? BANDS[2];
  return BANDS.map((band) => {
    const members = pairs.flatMap((pair, k) => (bandOf(pair) === band ? [{ ...pair, key: keyOf(k) }] : []));
    return {
      label: band.label,
      style: band.style,
      points: members.map(({ value }) => value),
      radii: members.map(({ error, value, localScale }) => Math.min(error, cx.abs(value) + localScale)),
      keys: members.map(({ key }) => key),
    };
  });
}

function boxOf(points: cx.Complex[], margin: number): number[] {
  const [left, right, bottom, top] = boundingBox(points);
  const size = Math.max(right - left, top - bottom) || Math.hypot(left, top) || 1;
  const [across, up] = [right - left, top - bottom].map((side) => margin * Math.max(side, size / 4));
  return [left - across, right + across, bottom - up, top + up];
}

const extentOf = ([left, right, bottom, top]: number[]): number => Math.max(right - left, top - bottom);

function planeCharts(solution: EigenSolution, discrete: boolean, target?: cx.Complex): PlaneChart[] {
  const { pairs, spectrum, others = [], discarded = [], cayley } = solution;
  const chosen = pairs.map(({ value }) => value);
  const isListed = (z: cx.Complex): boolean =>
    pairs.some(({ value, error }) => cx.distance(value, z) <= 4 * Math.min(error, 1e-8 * cx.abs(z)));
  const rest = (spectrum ?? others).filter((z) => !isListed(z));
  const focus = [...chosen, ...(target ? [target] : [])];
  const close = boxOf(focus, 0.6);
  const isInside = ({ re, im }: cx.Complex): boolean =>
    re >= close[0] && re <= close[1] && im >= close[2] && im <= close[3];
  const [near, far] = [
    thinned(rest.filter(isInside), MAX_POINTS),
    thinned(
      rest.filter((z) => !isInside(z)),
      MAX_POINTS,
    ),
  ];
  const isExact = spectrum !== undefined || solution.method === "kronecker";
  const sets: PointSet[] = [
    ...selectedSets(pairs),
    { label: isExact ? "other eigenvalues" : "other approximations", style: "ring", points: [...near, ...far] },
    { label: "found by the Cayley search", style: "cross", points: cayley?.recovered ?? [] },
    { label: "discarded as infinite", style: "cross", points: discarded },
    { label: "target", style: "cross", points: target ? [target] : [] },
    ...edgeSets(discrete),
  ];
  const guides = edgeGuides(discrete);
  if (cayley) guides.push({ axis: "x", value: cayley.boundary, label: "searched beyond" });
  const chart: PlaneChart = {
    kind: "plane",
    id: "spectrum",
    title: "Eigenvalues",
    caption:
      "Each selected eigenvalue has a disc of its estimated error, too small to see when it is accurate. κ is the condition number.",
    freeAspect: !discrete,
    sets: sets.filter(({ points }) => points.length > 0),
    guides,
  };
  if (extentOf(boxOf([...focus, ...far, ...discarded], 0)) <= CLOSE_UP_FROM * extentOf(close)) return [chart];
  const whole = { ...chart, id: "whole-spectrum", title: "The whole spectrum", caption: undefined };
  return [{ ...chart, region: close }, ...(spectrum ? [whole] : [])];
}

function cayleyChart(images: cx.Complex[]): PlaneChart {
  return {
    kind: "plane",
    id: "cayley",
    title: "The Cayley transform",
    caption: "Eigenvalues beyond the line that was searched map to μ outside the unit circle.",
    sets: [{ label: "μ", points: images }, ...edgeSets(true)],
  };
}

function historyChart(traces: Trace[], kind: Trace["kind"]): CurvesChart[] {
  const series = traces
    .filter((trace) => trace.kind === kind && trace.steps.length > 1)
    .map(({ label, steps, values }) => ({ label, x: thinned(steps, MAX_HISTORY), y: thinned(values, MAX_HISTORY) }));
  const heading =
    kind === "residual"
      ? {
          id: "history",
          title: "Convergence",
          y: { label: "relative residual", log: true },
          caption: "The worst of the eigenvalues being sought. It rises when the search turns to new ones.",
        }
      : { id: "conditioning", title: "Conditioning along the run", y: { label: "size", log: true } };
  return series.length ? [{ kind: "history", ...heading, x: { label: "applications of the operator" }, series }] : [];
}

function modeChart(system: System, pairs: Eigenpair[]): Chart[] {
  const modes = pairs.filter(
    ({ value, right }, k) => right.rows > 1 && !(k > 0 && value.im < 0 && pairs[k - 1].value.im === -value.im),
  );
  // The slider opens on the last frame, so the best eigenvalue goes there.
  const frames = modes
    .slice(0, MAX_MODES)
    .map(({ value, right }) => ({ label: `λ = ${formatComplex(value, 4)}`, vector: right }))
    .reverse();
  return frames.length
    ? [fieldChart({ id: "modes", title: "Right eigenvectors", valueLabel: "entry" }, system, frames)]
    : [];
}

export function eigenvalueCharts(
  system: System,
  solution: EigenSolution,
  discrete: boolean,
  target?: cx.Complex,
): Chart[] {
  const { pairs, traces = [], cayley } = solution;
  return [
    ...(pairs.length ? planeCharts(solution, discrete, target) : []),
    ...historyChart(traces, "residual"),
    ...historyChart(traces, "condition"),
    ...(cayley ? [cayleyChart(cayley.images)] : []),
    ...modeChart(system, pairs),
  ];
}
