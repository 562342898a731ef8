// The charts of a reduction: the responses and their difference, the error against the order, and its explanation.
import * as cx from "../../linalg/complex";
import type { Interpolation, Problem, Reduced, Remainder, Trial } from "../../methods/reduction";
import { logWeight } from "../../methods/reduction/remainder";
import { locate, pickSamples, type Samples } from "../../methods/response/grid";
import { highest } from "../../methods/response/peak";
import { inHalfPlane } from "../../methods/response/stateSpace";
import type { CurvesChart, Guide, PlaneChart, PointSet, Series } from "../../report/charts";
import { edgeGuides, edgeSets } from "../stabilityEdge";
import { bodeChart } from "./bodeChart";
import { phasesOf, strongestChannels } from "./responseCharts";

const CONTOUR_POINTS = 70;

/** The result within the band, and as far beyond it as its largest error lies: the rest would only squeeze the curves. */
export function withinBand(result: Reduced, band: readonly number[]): Reduced {
  const worst = Math.abs(highest(result.error).frequency) || band[0];
  const [low, high] = [Math.min(band[0], worst), Math.max(band[1], worst)];
  const kept = result.error.frequencies.flatMap((x, k) =>
    x === 0 || (Math.abs(x) >= low && Math.abs(x) <= high) ? [k] : [],
  );
  const [full, reduced, error] = [result.full, result.reduced, result.error].map((all) => pickSamples(all, kept));
  return { ...result, full, reduced, error };
}

export function errorChart(
  { full, reduced, error, reduction }: Reduced,
  discrete: boolean,
  guides: Guide[],
): CurvesChart {
  const x = full.frequencies;
  const onAxis = (reduction.interpolation?.right ?? [])
    .map((s) => inHalfPlane(s, discrete))
    .filter(({ re }) => Math.abs(re) < 1e-12);
  const places = new Set(onAxis.map(({ im }) => locate(x, x[0] < 0 ? im : Math.abs(im))));
  const marks = [...places].filter((index) => index >= 0).map((index) => ({ index, label: "shift" }));
  const floor = Math.min(
    1e-5 * Math.max(...error.gains),
    1e-3 * Math.min(...full.gains.filter((gain, k) => x[k] && gain)),
  );
  const curves: Series[] = [
    { label: "full", x, y: full.gains },
    { label: `order ${reduction.order}`, x, y: reduced.gains, style: "dashed" },
    { label: "error", x, y: error.gains.map((gain) => Math.max(gain, floor)), marks },
  ];
  const caption = `${full.values[0].re.length > 1 ? "Each curve is the largest singular value. " : ""}The deepest dips of the error are cut off.`;
  return bodeChart(curves, discrete, { title: "Full, reduced and error", caption, guides });
}

export function phaseChart({ full, reduced, reduction }: Reduced, discrete: boolean): CurvesChart {
  const [{ index, label }] = strongestChannels(full, 1);
  const phases = phasesOf(full, index);
  const nearest = phasesOf(reduced, index).map((phase, k) => phase - 360 * Math.round((phase - phases[k]) / 360));
  const curves: Series[] = [
    { label: "full", x: full.frequencies, y: phases },
    { label: `order ${reduction.order}`, x: full.frequencies, y: nearest, style: "dashed" },
  ];
  const title = label === "H" ? "Bode phase" : `Bode phase, ${label}`;
  return bodeChart(curves, discrete, { id: "phase", title, y: { label: "phase (degrees)" } });
}

export function trialsChart(
  byMethod: Record<string, Trial[]>,
  along: "order" | "solves",
  extra: Series[] = [],
): CurvesChart {
  const series = Object.entries(byMethod).map(([label, all]): Series => {
    const trials = all.filter((trial) => trial[along] > 0).sort((a, b) => a[along] - b[along]);
    const marks = trials.flatMap(({ stable }, index) => (stable ? [] : [{ index, label: "unstable" }]));
    return { label, x: trials.map((trial) => trial[along]), y: trials.map(({ error }) => error), marks };
  });
  return {
    kind: "history",
    id: `error-by-${along}`,
    title: along === "order" ? "Error against order" : "Error against solves",
    x: { label: along === "order" ? "order" : "solves with the large matrix", log: along === "solves" },
    y: { label: "largest sampled error", log: true },
    series: [...series.filter(({ x }) => x.length > 0), ...extra],
  };
}

/** `measured` is the error at the frequencies of the remainder. */
export function remainderChart(remainder: Remainder, measured: Samples, discrete: boolean): CurvesChart {
  const { frequencies: x, gains } = measured;
  const top = gains.indexOf(Math.max(...gains));
  const shown = (y: number[]): number[] =>
    y.map((value) => (value > 1e-12 * gains[top] && value < 1e8 * gains[top] ? value : NaN));
  const estimates = remainder.logEstimates.map((logs, k): Series => ({
    label: `estimate ${k + 1}`,
    x,
    y: shown(logs.map((log) => gains[top] * Math.exp(log - logs[top]))),
    style: "dotted",
  }));
  const curves: Series[] = [
    { label: "measured", x, y: shown(gains) },
    { label: "formula", x, y: shown(remainder.errors.map(cx.abs)), style: "points" },
    ...estimates,
    { label: "bound", x, y: shown(remainder.bounds), style: "dashed" },
  ];
  return bodeChart(curves, discrete, {
    id: "remainder",
    title: "The error and its remainder formula",
    y: { label: "error", log: true },
    caption:
      "The error is an interpolation remainder in s, zero at the shifts, and a Gauss quadrature remainder with the Ritz values as nodes. The estimates give its shape only, and are scaled to its largest value.",
  });
}

/** The poles of the model, with the shifts and the level lines of 1/|G| where there are any. */
export function polesChart(
  poles: cx.Complex[],
  discrete: boolean,
  interpolation?: Interpolation,
  remainder?: Remainder,
): PlaneChart {
  const shifts = [...(interpolation?.right ?? []), ...(interpolation?.left ?? [])].filter(cx.isFinite);
  const sets: PointSet[] = [{ label: "poles of the model", points: poles, style: "cross" }];
  if (shifts.length) sets.push({ label: "shifts", points: shifts, style: "ring" });
  sets.push(...edgeSets(discrete));
  const guides = edgeGuides(discrete);
  const chart: PlaneChart = {
    kind: "plane",
    id: "model-poles",
    title: "Poles of the reduced model",
    sets,
    guides,
    freeAspect: !discrete,
  };
  if (!remainder) return chart;
  const all = sets.flatMap(({ points }) => points);
  const reach = Math.max(...all.map(cx.abs)) || 1;
  const [x, y] = [cx.re, cx.im].map((part) => {
    const [low, high] = [Math.min(0, ...all.map(part)), Math.max(0, ...all.map(part))];
    const margin = (high - low) / 8 || reach / 4;
    return Array.from(
      { length: CONTOUR_POINTS },
      (_, k) => low - margin + (k * (high - low + 2 * margin)) / (CONTOUR_POINTS - 1),
    );
  });
  const clamp = (log: number): number => Math.exp(Math.max(-300, Math.min(300, log)));
  const values = y.map((im) => x.map((re) => clamp(logWeight(remainder.nodes, { re, im }))));
  return { ...chart, contours: { x, y, values, label: "1/|G|" }, caption: "The error is small where 1/|G| is." };
}

/** The error after each step of a nested method, under a slider. */
export function stepsChart({ steps }: Reduced, { samples, band, study }: Problem): CurvesChart {
  const isShown = (_: number, k: number): boolean => Math.abs(samples.frequencies[k]) <= band[1];
  const chartOf = (errors: number[]): CurvesChart =>
    bodeChart(
      [{ label: "error", x: samples.frequencies.filter(isShown), y: errors.filter(isShown) }],
      study.transfer.discrete,
    );
  const stride = Math.ceil(steps.length / 24);
  const shown = steps.filter((_, k) => (steps.length - 1 - k) % stride === 0);
  const frames = shown.map(({ order, errors }) => ({ label: `order ${order}`, series: chartOf(errors).series }));
  const top = Math.max(...shown.map(({ errors }) => Math.max(...errors)));
  const y = { label: "error", log: true, max: 2 * top, min: Math.max(...shown.at(-1)!.errors) / 1e4 || undefined };
  return { ...chartOf(shown.at(-1)!.errors), id: "steps", title: "The error, step by step", y, frames };
}
