// The evidence for a list of poles: the response beside their modal equivalent, and the error as they are added.
import * as cx from "../../linalg/complex";
import type { Dense } from "../../linalg/dense/dense";
import { singularValues } from "../../linalg/dense/svd";
import type { Pole } from "../../methods/poles";
import type { Remainder } from "../../methods/poles/remainder";
import { gainOf, type Samples } from "../../methods/response";
import type { CurvesChart, Series } from "../../report/charts";
import { counted } from "../../report/numbers";
import { bodeChart } from "../reduction/bodeChart";
import { marksOn } from "./charts";
import { keyOf } from "./listing";

const MAX_FRAMES = 20;

export interface Evidence extends Remainder {
  samples: Samples;
  discrete: boolean;
}

function magnitudeChart({ samples, values, errors, discrete }: Evidence, poles: readonly Pole[]): CurvesChart {
  const { frequencies: x, gains } = samples;
  const isMatrix = Math.min(values[0].rows, values[0].cols) > 1;
  const smallest = (H: Dense): number => (Number.isFinite(gainOf(H)) ? singularValues(H).at(-1)! : NaN);
  const floor = 1e-12 * Math.max(0, ...gains.filter(Number.isFinite));
  const visible = (y: number[]): number[] => y.map((value) => (value > floor ? value : NaN));
  const curves: Series[] = [
    { label: isMatrix ? "σ_max of H" : "H", x, y: visible(gains), group: "full" },
    ...(isMatrix
      ? [{ label: "σ_min of H", x, y: visible(samples.values.map(smallest)), style: "dotted", group: "full" } as const]
      : []),
  ];
  if (poles.length > 0) {
    curves.push({ label: "listed poles alone", x, y: visible(values.map(gainOf)), style: "dashed" });
    curves.push(
      { label: "error", x, y: visible(errors[poles.length - 1]) },
      marksOn(x, gains, poles, "pole", discrete),
    );
  }
  const caption =
    "The error is what the listed poles leave unexplained. A missed pole would show in it as a peak about as high as its dominance.";
  return bodeChart(curves, discrete, { caption });
}

/** In degrees, continuous, and within half a turn of `anchor` at the sample `from`. */
function continuousPhase(values: Dense[], from: number, anchor: number): number[] {
  const phases = values.map((H) => (180 / Math.PI) * cx.arg(H.get(0)));
  for (const direction of [1, -1]) {
    for (let k = from, last = anchor; k >= 0 && k < phases.length; k += direction) {
      if (Number.isFinite(phases[k])) last = phases[k] += 360 * Math.round((last - phases[k]) / 360);
    }
  }
  return phases;
}

function phaseChart({ samples, values, discrete }: Evidence): CurvesChart {
  const { frequencies: x, gains } = samples;
  const peak = Math.max(0, gains.indexOf(Math.max(...gains.filter(Number.isFinite))));
  const full = continuousPhase(samples.values, peak, 0);
  const curves: Series[] = [
    { label: "H", x, y: full },
    { label: "listed poles alone", x, y: continuousPhase(values, peak, full[peak]), style: "dashed" },
  ];
  return bodeChart(curves, discrete, { id: "bode-phase", title: "Bode phase", y: { label: "phase (degrees)" } });
}

function removalChart({ samples, errors, discrete }: Evidence): CurvesChart {
  const { frequencies: x, gains } = samples;
  const curvesAt = (y: number[]): Series[] => [
    { label: "H", x, y: gains },
    { label: "what is left", x, y },
  ];
  const frames = errors.slice(0, MAX_FRAMES).map((y, k) => ({
    label: `${counted(k + 1, "pole")} removed`,
    series: bodeChart(curvesAt(y), discrete).series,
  }));
  return bodeChart([], discrete, {
    id: "removal",
    title: "Removing the poles one by one",
    series: frames.at(-1)!.series,
    frames,
  });
}

function errorChart({ peaks }: Evidence, poles: readonly Pole[], bound: number | undefined): CurvesChart {
  const x = poles.map((_, k) => k + 1);
  const series: Series[] = [
    { label: "largest sampled error", x, y: peaks, group: "error" },
    {
      label: "dominance",
      x,
      y: poles.map(({ dominance }) => (dominance < Infinity ? dominance : NaN)),
      style: "points",
      keys: x.map((k) => keyOf("pole", k - 1)),
    },
  ];
  if (bound !== undefined && bound < Infinity) {
    const y = x.map((kept) =>
      poles.slice(kept).reduce((sum, { dominance, paired }) => sum + (paired ? 2 : 1) * dominance, bound),
    );
    series.push({
      label: "bound",
      x,
      y: y.map((value) => (value < Infinity ? value : NaN)),
      style: "dashed",
      group: "error",
    });
  }
  const axes = { x: { label: "poles kept (a pair counts once)" }, y: { label: "gain", log: true } };
  return { kind: "history", id: "error-by-count", title: "Error against the number of poles", ...axes, series };
}

/** The Bode magnitude first. */
export function remainderCharts(evidence: Evidence, poles: readonly Pole[], bound: number | undefined): CurvesChart[] {
  const charts = [magnitudeChart(evidence, poles)];
  if (poles.length > 0 && evidence.values[0].re.length === 1) charts.push(phaseChart(evidence));
  if (poles.length > 1) charts.push(errorChart(evidence, poles, bound), removalChart(evidence));
  return charts;
}
