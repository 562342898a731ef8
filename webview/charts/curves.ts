// Curves and convergence histories.
import type { Axis, CurvesChart, Series } from "../../src/report/charts";
import { formatNumber } from "../../src/report/numbers";
import { Figure, nearest, type Surroundings } from "./figure";
import { drawGuides, drawMarker, drawSelection, type Look, type Marker } from "./marks";
import { type Dataset, type Painter, Plot, type Region } from "./plot";
import { extent, isPositive, padded } from "./ticks";

const DASHES = { line: [], points: undefined, dashed: [7, 4], dotted: [2, 3] };
const STEP_MARKERS: Marker[] = ["square", "diamond", "triangle", "ring", "cross"];
const POINT_MARKERS: Marker[] = ["dot", "ring", "cross", "diamond", "triangle"];
const MAX_MARKED_STEPS = 60;
const [DECADES_BELOW, DECADES_ABOVE] = [8, 10];

const canShow = (axis: Axis): ((value: number) => boolean) => (axis.log ? isPositive : Number.isFinite);

/** The legend: series in order, then the kinds of marked step. Past the last colour, lines get a dash pattern. */
function looksOf(kind: CurvesChart["kind"], all: Series[], { theme, palette }: Surroundings): Map<string, Look> {
  const groups = [...new Set(all.map(({ group, label }) => group ?? label))];
  const colours = palette.assign(groups, theme.series);
  const looks = new Map<string, Look>();
  let pointSeries = 0;
  for (const { label, group = label, style = "line", x } of all) {
    if (looks.has(label)) continue;
    const index = groups.indexOf(group);
    const isMarked = style === "line" && (x.length === 1 || (kind === "history" && x.length <= MAX_MARKED_STEPS));
    const marker =
      style === "points" ? POINT_MARKERS[pointSeries++ % POINT_MARKERS.length] : isMarked ? "dot" : undefined;
    const dash = style === "line" && index >= theme.series.length ? [10, 3, 2, 3] : DASHES[style];
    looks.set(label, { colour: colours.get(group)!, dash, marker });
  }
  const steps = new Set(all.flatMap(({ marks = [] }) => marks.map(({ label }) => label)));
  [...steps].forEach(
    (label, k) =>
      looks.has(label) || looks.set(label, { colour: theme.text, marker: STEP_MARKERS[k % STEP_MARKERS.length] }),
  );
  return looks;
}

/** A loose bound, or a response that falls away for ever, must not flatten what matters. */
function limitDecades(chart: CurvesChart, all: Series[], [low, high]: [number, number]): [number, number] {
  const tops = (lines: Series[]): [number, number] =>
    extent([lines.map(({ y }) => extent([y], isPositive)[1])], isPositive);
  const solid = tops(all.filter(({ style }) => style !== "dashed"));
  if (!(solid[0] <= solid[1])) return [low, high];
  const guides = (chart.guides ?? []).filter(({ axis }) => axis === "y").map(({ value }) => value);
  const floor = chart.x.log ? Math.min(solid[0] * 10 ** -DECADES_BELOW, ...guides) : 0;
  return [Math.max(low, floor), Math.min(high, Math.max(solid[1] * 10 ** DECADES_ABOVE, ...guides))];
}

function regionOf(chart: CurvesChart, all: Series[]): Region {
  const range = (name: "x" | "y", share: number): number[] => {
    const axis = chart[name];
    const guides = (chart.guides ?? []).filter((guide) => guide.axis === name).map(({ value }) => value);
    const whole = extent([...all.map((series) => series[name]), guides], canShow(axis));
    const [low, high] = padded(name === "y" && axis.log ? limitDecades(chart, all, whole) : whole, share, axis.log);
    const [from, to] = [axis.min ?? low, axis.max ?? high];
    return from < to ? [from, to] : [low, high];
  };
  const hasMarkers = chart.kind === "history" || all.some(({ style }) => style === "points");
  return [...range("x", hasMarkers ? 0.03 : 0), ...range("y", 0.06)] as Region;
}

export function curvesFigure(chart: CurvesChart, surroundings: Surroundings): Figure {
  const { theme, selection, maxHeight } = surroundings;
  const all = chart.frames?.flatMap((frame) => frame.series) ?? chart.series;
  const looks = looksOf(chart.kind, all, surroundings);
  let { series } = chart;
  const isShown = (x: number, y: number): boolean => canShow(chart.x)(x) && canShow(chart.y)(y);
  const visible = (): Series[] => series.filter(({ label }) => !figure.hidden.has(label));
  const pointsOf = (lines: Series[]): { x: number; y: number; label: string; key?: string }[] =>
    lines.flatMap(({ x, y, label, keys }) =>
      x.flatMap((_, k) => (isShown(x[k], y[k]) ? [{ x: x[k], y: y[k], label, key: keys?.[k] }] : [])),
    );
  const datasetOf = ({ label, x, y }: Series, index: number): Dataset => {
    const { colour, dash } = looks.get(label)!;
    const data = x.map((_, k) => (isShown(x[k], y[k]) ? { x: x[k], y: y[k] } : { x: NaN, y: NaN }));
    return {
      data,
      showLine: dash !== undefined,
      borderColor: colour,
      borderDash: dash,
      borderWidth: 1.75,
      borderJoinStyle: "round",
      pointRadius: 0,
      // Later lines lie over earlier ones, and broken ones over all, so that both show where two agree.
      order: -index - (dash?.length ? all.length : 0),
    };
  };
  const before: Painter = (context) => {
    for (const line of visible()) {
      const { marker, colour } = looks.get(line.label)!;
      if (marker)
        for (const { x, y } of pointsOf([line]))
          drawMarker(context, marker, ...plot.toPixels(x, y), colour, line.style === "points" ? 3 : 2.25);
      for (const { index, label } of line.marks ?? []) {
        if (figure.hidden.has(label) || !isShown(line.x[index], line.y[index])) continue;
        drawMarker(
          context,
          looks.get(label)!.marker ?? "ring",
          ...plot.toPixels(line.x[index], line.y[index]),
          theme.text,
        );
      }
    }
    drawGuides(context, plot, chart.guides);
    const chosen =
      selection.key === undefined
        ? []
        : pointsOf(visible().filter(({ keys }) => keys)).filter(({ key }) => key === selection.key);
    for (const { x, y } of chosen) drawSelection(context, theme, plot.toPixels(x, y));
  };
  const isWhole = all.every(({ x }) => x.every(Number.isInteger));
  const settings = {
    x: { ...chart.x, isWhole },
    y: chart.y,
    region: regionOf(chart, all),
    maxHeight: 0.75 * maxHeight,
  };
  const plot = new Plot({ ...settings, datasets: series.map(datasetOf), before }, theme);
  const figure: Figure = new Figure(() => chart, plot, {
    hover(pixels) {
      const point = pixels && nearest(plot, pixels, pointsOf(visible()), 40);
      figure.say(point && `${point.label}: ${formatNumber(point.y)} at ${formatNumber(point.x)}`);
    },
    pick(pixels) {
      const point = nearest(plot, pixels, pointsOf(visible().filter(({ keys }) => keys)), 20);
      if (point?.key !== undefined) selection.toggle(point.key);
    },
  });
  const update = (): void => plot.show(plot.region, visible().map(datasetOf));
  if (looks.size > 1) figure.setLegend(looks, update);
  const { frames } = chart;
  if (frames) {
    figure.addSlider(
      frames.map(({ label }) => label),
      frames.length - 1,
      (index) => {
        series = frames[index].series;
        update();
      },
    );
  }
  selection.onChange(() => figure.node.isConnected && plot.redraw());
  return figure;
}
