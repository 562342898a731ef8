// Curves against frequency on logarithmic axes.
import type { Axis, CurvesChart, Series } from "../../report/charts";

/** A series whose `x` holds ascending frequencies. */
export type FrequencyCurve = Series;

const frequencyAxis = (discrete: boolean): Axis => ({
  label: discrete ? "frequency ω (rad/sample)" : "frequency ω (rad/s)",
  log: true,
});

/** The curve itself, and its negative frequencies, if any, as a second one against |ω|. */
function foldedSeries({ x, y, keys, marks, ...rest }: FrequencyCurve): Series[] {
  return [1, -1].flatMap((sign) => {
    const kept = x.flatMap((frequency, k) => (sign * frequency > 0 ? [k] : []));
    if (kept.length === 0) return [];
    return {
      ...rest,
      ...(sign < 0 && { label: `${rest.label}, ω < 0`, group: undefined }),
      x: kept.map((k) => Math.abs(x[k])),
      y: kept.map((k) => (Number.isFinite(y[k]) ? y[k] : NaN)),
      keys: keys && kept.map((k) => keys[k]),
      marks: marks?.flatMap((mark) => (kept.includes(mark.index) ? { ...mark, index: kept.indexOf(mark.index) } : [])),
    };
  });
}

/** By default the Bode magnitude plot; `changes` makes it another. */
export function bodeChart(
  curves: FrequencyCurve[],
  discrete: boolean,
  changes: Partial<CurvesChart> = {},
): CurvesChart {
  return {
    kind: "curves",
    id: "bode",
    title: "Bode magnitude",
    x: frequencyAxis(discrete),
    y: { label: "gain", log: true },
    series: curves.flatMap(foldedSeries),
    ...changes,
  };
}
