// The charts of a response: against frequency, against time, and the Hankel singular values.
import * as cx from "../../linalg/complex";
import type { Dense } from "../../linalg/dense/dense";
import { singularValues } from "../../linalg/dense/svd";
import type { Samples, Signal, TimeResponse } from "../../methods/response";
import { truncationBound } from "../../methods/response/gramians";
import type { Chart, CurvesChart, Guide } from "../../report/charts";
import { bodeChart } from "./bodeChart";

const MAX_CHANNELS = 6;

export interface Channel {
  label: string;
  /** Its place among the entries of H, column by column. */
  index: number;
}

const entryOf = (H: Dense, index: number): cx.Complex => cx.complex(H.re[index], H.im?.[index] ?? 0);

/** The channels worth drawing: all of a few, else those with the highest peaks. */
export function strongestChannels({ values, gains }: Samples, count = MAX_CHANNELS): Channel[] {
  const { rows, cols } = values[0];
  const finite = values.filter((_, k) => Number.isFinite(gains[k]));
  const heights = Array.from({ length: rows * cols }, (_, index) =>
    finite.reduce((most, H) => Math.max(most, cx.abs(entryOf(H, index))), 0),
  );
  return [...heights.keys()]
    .sort((a, b) => heights[b] - heights[a])
    .slice(0, count)
    .sort((a, b) => a - b)
    .map((index) => ({
      index,
      label: rows * cols === 1 ? "H" : `u${Math.floor(index / rows) + 1} → y${(index % rows) + 1}`,
    }));
}

function selectionCaption(channels: Channel[], { rows, cols }: Dense): string | undefined {
  const count = rows * cols;
  return channels.length < count
    ? `The ${channels.length} strongest of ${count} channels; input and output choose another.`
    : undefined;
}

/** In degrees, continued without jumps from the frequency nearest zero. */
export function phasesOf({ frequencies, values }: Samples, index: number): number[] {
  const phases = values.map((H) => (cx.arg(entryOf(H, index)) * 180) / Math.PI);
  const start = Math.max(
    0,
    frequencies.findIndex((frequency) => frequency >= 0),
  );
  const follow = (k: number, previous: number): void => {
    phases[k] -= 360 * Math.round((phases[k] - phases[previous]) / 360);
  };
  for (let k = start + 1; k < phases.length; k++) follow(k, k - 1);
  for (let k = start - 1; k >= 0; k--) follow(k, k + 1);
  return phases;
}

export function magnitudeChart(samples: Samples, discrete: boolean, guides?: Guide[]): CurvesChart {
  const channels = strongestChannels(samples);
  const { frequencies: x, values } = samples;
  const style = x.length < 8 ? "points" : "line";
  const curves = channels.map(
    ({ label, index }) => ({ label, x, y: values.map((H) => cx.abs(entryOf(H, index))), style }) as const,
  );
  return bodeChart(curves, discrete, { caption: selectionCaption(channels, values[0]), guides });
}

export function frequencyCharts(samples: Samples, discrete: boolean, guides?: Guide[]): Chart[] {
  const { frequencies: x, values, gains } = samples;
  const style = x.length < 8 ? "points" : "line";
  const phases = strongestChannels(samples).map(
    ({ label, index }) => ({ label, x, y: phasesOf(samples, index), style }) as const,
  );
  const charts = [
    magnitudeChart(samples, discrete, guides),
    bodeChart(phases, discrete, { id: "phase", title: "Bode phase", y: { label: "phase (degrees)" } }),
  ];
  const { rows, cols } = values[0];
  if (rows * cols === 1) return charts;
  const count = Math.min(rows, cols);
  const all = values.map((H, k) => (Number.isFinite(gains[k]) ? singularValues(H) : []));
  const shown = [...Array(count).keys()].filter((j) => j < MAX_CHANNELS - 1 || j === count - 1);
  const curves = shown.map((j) => ({ label: `σ${j + 1}`, x, y: all.map((list) => list[j] ?? NaN), style }) as const);
  const caption = "The gain lies between the highest and the lowest curve, whatever the direction of the input.";
  return [...charts, bodeChart(curves, discrete, { id: "singular-values", title: "Singular values", caption, guides })];
}

export function timeChart(
  signal: Signal,
  response: TimeResponse,
  channels: Channel[],
  discrete: boolean,
  note = "",
): CurvesChart {
  const { times: x, values } = response;
  const isComplex = values[0].isComplex || values.at(-1)!.isComplex;
  const remarks = [note, isComplex ? "The real part is drawn." : "", selectionCaption(channels, values[0])];
  return {
    kind: "curves",
    id: signal,
    title: `${signal[0].toUpperCase()}${signal.slice(1)} response`,
    caption: remarks.filter(Boolean).join(" ") || undefined,
    x: { label: discrete ? "step k" : "time t (s)" },
    y: { label: "output" },
    series: channels.map(({ label, index }) => ({
      label: label === "H" ? "y" : label,
      x,
      y: values.map(({ re }) => (Number.isFinite(re[index]) ? re[index] : NaN)),
      style: discrete && x.length <= 100 ? "points" : "line",
    })),
  };
}

/** `level` is the uncertainty of the values. */
export function hankelChart(hankel: readonly number[], level: number, ofWhat = ""): CurvesChart {
  const shown = hankel.filter((value) => value > 1e-16 * hankel[0]);
  const x = shown.map((_, k) => k + 1);
  return {
    kind: "curves",
    id: "hankel",
    title: `Hankel singular values${ofWhat}`,
    caption: "No model of order k has an error below σ(k + 1); balanced truncation stays under the bound.",
    x: { label: "order k" },
    y: { label: "size", log: true },
    series: [
      { label: "σ(k)", x, y: shown, style: "points" },
      { label: "truncation bound", x, y: x.map((order) => truncationBound(hankel, order)), style: "dashed" },
    ],
    guides: level > shown.at(-1)! ? [{ axis: "y", value: level, label: "uncertainty" }] : undefined,
  };
}
