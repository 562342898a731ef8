// The pole–zero map, the points on the Bode plot, and the course of a search.
import * as cx from "../../linalg/complex";
import type { Pole } from "../../methods/poles";
import type { Step } from "../../methods/poles/types";
import { frequencySweep, type Samples, samplerOf, samplesAt, type Sweep, type Transfer } from "../../methods/response";
import { locate, mergeSamples } from "../../methods/response/grid";
import type { CurvesChart, PlaneChart, PointSet, Series } from "../../report/charts";
import type { Progress } from "../../report/types";
import { edgeGuides, edgeSets } from "../stabilityEdge";
import { keyOf, type Noun, pointsOf } from "./listing";

const MAX_POINTS = 1500;
const DAMPING_LINE = 0.05;

export function keyedSet(poles: readonly Pole[], noun: Noun, label: string): PointSet {
  const keys = poles.flatMap((pole, k) => pointsOf([pole]).map(() => keyOf(noun, k)));
  return { label, points: pointsOf(poles), keys, style: noun === "pole" ? "cross" : "ring" };
}

/** A region round the points, with the boundary of stability in it. */
export function regionAround(points: readonly cx.Complex[], discrete: boolean): number[] {
  const all = [...points, ...(discrete ? [cx.complex(1, 1), cx.complex(-1, -1)] : [])];
  const range = (values: number[]): number[] => [Math.min(...values), Math.max(...values)];
  const [xs, ys] = [range([0, ...all.map(cx.re)]), range(all.length ? all.map(cx.im) : [0])];
  const size = Math.max(xs[1] - xs[0], ys[1] - ys[0]) || 1;
  return [xs, ys].flatMap(([low, high]) => {
    const margin = 0.12 * (high - low > 1e-9 * size ? high - low : size);
    return [low - margin, high + margin];
  });
}

function boundaries(region: number[], discrete: boolean): PointSet[] {
  const slope = DAMPING_LINE / Math.sqrt(1 - DAMPING_LINE ** 2);
  const angles = Array.from({ length: 181 }, (_, k) => Math.PI * (k / 90 - 1));
  const damped = (frequency: number): cx.Complex => cx.complex(-slope * Math.abs(frequency), frequency);
  const height = Math.min(Math.max(-region[2], region[3]), -region[0] / slope);
  const line = discrete ? angles.map((angle) => cx.exp(damped(angle))) : [-height, 0, height].map(damped);
  return [...edgeSets(discrete), { label: "5% damping", points: line, style: "outline" }];
}

/** The first set, and any path, decide the region; of the other sets only what lies in it is kept. */
export function poleZeroMap(sets: PointSet[], discrete: boolean): PlaneChart {
  const decisive = sets.filter((set, k) => k === 0 || set.style === "path");
  const region = regionAround(
    decisive.flatMap(({ points }) => points),
    discrete,
  );
  const isInside = ({ re, im }: cx.Complex): boolean =>
    re >= region[0] && re <= region[1] && im >= region[2] && im <= region[3];
  const shown = sets.map((set) =>
    decisive.includes(set) ? set : { ...set, points: set.points.filter(isInside).slice(0, MAX_POINTS) },
  );
  return {
    kind: "plane",
    id: "pole-zero-map",
    title: "Pole–zero map",
    region,
    freeAspect: !discrete,
    sets: [...shown.filter(({ points }) => points.length > 0), ...boundaries(region, discrete)],
    guides: edgeGuides(discrete),
  };
}

/** The iterates of a method that follows one shift. */
export const pathSets = (history: readonly Step[], start: cx.Complex | undefined, method: string): PointSet[] =>
  /^(q?dpa|mdp|rqi|m?dza)$/.test(method) && history.filter(({ event }) => event).length <= 1
    ? [{ label: "iterates", points: [...(start ? [start] : []), ...history.map(({ shift }) => shift)], style: "path" }]
    : [];

/** Where a pole peaks or a zero dips: at its damped frequency, or at its corner if it does not oscillate. */
function frequencyOf(value: cx.Complex, discrete: boolean): number {
  const s = discrete ? cx.log(value) : value;
  const frequency = Math.abs(s.im) > Math.abs(s.re) ? s.im : (s.im < 0 ? -1 : 1) * cx.abs(s);
  return discrete ? Math.max(-Math.PI, Math.min(Math.PI, frequency)) : frequency;
}

/** The frequency response with a sample at each of the poles, or just beside one that is undamped. */
export function responseThrough(
  transfer: Transfer,
  poles: readonly Pole[],
  { sweep, points, progress }: { sweep?: Sweep; points: number; progress: Progress },
): Samples {
  const base = sweep ?? frequencySweep(transfer, { maxPoints: points, progress });
  const lowest = Math.min(...base.frequencies.map(Math.abs));
  const wanted = poles
    .map(({ value, dominance }) => frequencyOf(value, transfer.discrete) * (dominance < Infinity ? 1 : 0.999))
    .filter((frequency) => Math.abs(frequency) >= 1e-3 * lowest);
  return mergeSamples(base, samplesAt(samplerOf(transfer, progress), [...new Set(wanted)]));
}

/** A point on the curve for each pole or zero, keyed to its row. */
export function marksOn(
  frequencies: number[],
  curve: number[],
  poles: readonly Pole[],
  noun: Noun,
  discrete: boolean,
): Series {
  const at = poles.map(({ value }) => Math.max(0, locate(frequencies, frequencyOf(value, discrete))));
  const keys = poles.map((_, k) => keyOf(noun, k));
  return { label: `${noun}s`, x: at.map((k) => frequencies[k]), y: at.map((k) => curve[k]), keys, style: "points" };
}

export function historyCharts(history: readonly Step[], method: string, inexact: boolean): CurvesChart[] {
  if (history.length === 0) return [];
  const shown = history.slice(0, 4000);
  const series: Series = {
    label: method,
    x: shown.map(({ work }) => work),
    y: shown.map(({ residual }) => Math.max(residual, 1e-17)),
    style: method === "rational-krylov" || method === "dpse" ? "points" : undefined,
    marks: shown.flatMap(({ event }, index) => (event ? [{ index, label: event }] : [])),
  };
  const x = { label: inexact ? "steps" : "factorizations" };
  const y = { label: method.endsWith("dza") ? "relative step" : "relative residual", log: true };
  return [{ kind: "history", id: "convergence", title: "Convergence", x, y, series: [series] }];
}
