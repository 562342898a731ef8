// The complex plane: contours, points and paths. A zoom or a click may start a run.
import type { PlaneChart, PointSet } from "../../src/report/charts";
import { formatComplex, formatNumber } from "../../src/report/numbers";
import { toolButton } from "../dom";
import { followUp } from "../host";
import { Contours } from "./contours";
import { Figure, nearest, type Surroundings } from "./figure";
import { drawColourBar, drawGuides, drawMarker, drawSelection, type Look, polyline, strokeLook } from "./marks";
import { type Painter, Plot, type Region } from "./plot";
import { extent, padded } from "./ticks";

const [FLATTEST, TALLEST] = [0.35, 2];
const SETTLE_MILLISECONDS = 200;

function boundsOf(sets: PointSet[]): Region {
  const range = (part: "re" | "im"): [number, number] =>
    extent(sets.map(({ points }) => points.map((point) => point[part])));
  const [re, im] = [range("re"), range("im")];
  const size = Math.max(re[1] - re[0], im[1] - im[0]) || Math.max(Math.abs(re[0]), Math.abs(im[0]));
  const widen = ([low, high]: [number, number]): [number, number] =>
    high > low ? padded([low, high], 0.1) : padded([low - 0.1 * size, high + 0.1 * size], 0);
  return [...widen(re), ...widen(im)];
}

/** The smallest region about the same centre whose height over width is `aspect`. */
function withAspect([x0, x1, y0, y1]: Region, aspect?: number): Region {
  if (!aspect) return [x0, x1, y0, y1];
  const [dx, dy] = [Math.max(0, (y1 - y0) / aspect - (x1 - x0)) / 2, Math.max(0, (x1 - x0) * aspect - (y1 - y0)) / 2];
  return [x0 - dx, x1 + dx, y0 - dy, y1 + dy];
}

/** Over contours the first dots take the text's colour and the rest avoid the ramp's blues and greens. */
function looksOf({ sets, contours }: PlaneChart, { theme, palette }: Surroundings): Map<string, Look> {
  const offered = contours ? [1, 3, 5, 0, 6, 4].map((k) => theme.series[k]) : theme.series;
  const looks = new Map<string, Look>();
  const plain = contours && sets.find(({ style = "dot" }) => style === "dot");
  const labels = [...new Set(sets.map(({ label }) => label))].filter((label) => label !== plain?.label);
  const colours = palette.assign(labels, offered);
  for (const { label, style = "dot" } of sets) {
    if (looks.has(label)) continue;
    const colour = colours.get(label) ?? theme.text;
    looks.set(
      label,
      style === "path"
        ? { colour, dash: [], width: 1.5, marker: "dot" }
        : style === "outline"
          ? { colour, dash: [6, 3], width: 1.5 }
          : { colour, marker: style },
    );
  }
  return looks;
}

function drawSet(context: CanvasRenderingContext2D, plot: Plot, { points, radii, keys }: PointSet, look: Look): void {
  const pixels = points.map(({ re, im }) => plot.toPixels(re, im));
  const { width, height } = plot.area;
  const [x0, x1, y0, y1] = plot.region;
  radii?.forEach((radius, k) => {
    const [across, up] = [(radius * width) / (x1 - x0), (radius * height) / (y1 - y0)];
    if (!(Math.max(across, up) > 2 && Math.max(across, up) < 1e5)) return;
    const disc = new Path2D();
    disc.ellipse(...pixels[k], across, up, 0, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: look.colour, globalAlpha: 0.08 }).fill(disc);
    context.globalAlpha = 1;
    strokeLook(context, { colour: look.colour, width: 0.75 }, disc);
  });
  if (look.dash) strokeLook(context, look, polyline(pixels));
  // Points with a row in a table are the answer, and stand out from the rest.
  const size = look.dash || points.length > 60 ? 2 : keys && look.marker === "dot" ? 4 : 3;
  if (look.marker) for (const [x, y] of pixels) drawMarker(context, look.marker, x, y, look.colour, size);
}

export function planeFigure(chart: PlaneChart, surroundings: Surroundings): Figure {
  const { theme, selection, maxHeight, isLive, showAside } = surroundings;
  const field = chart.contours;
  const wanted = (chart.region ??
    (field ? [field.x[0], field.x.at(-1), field.y[0], field.y.at(-1)] : boundsOf(chart.sets))) as Region;
  const shape = (wanted[3] - wanted[2]) / (wanted[1] - wanted[0]);
  const aspect = chart.freeAspect
    ? undefined
    : Math.max(field ? FLATTEST : 0.6, Math.min(field ? TALLEST : 1.2, shape));
  const home = withAspect(wanted, aspect);
  const looks = looksOf(chart, surroundings);
  const original = field && new Contours(field, theme);
  const emphasis = `level ${formatNumber(field?.emphasis ?? 0, 4)}`;
  const { onZoom, onClick } = isLive ? chart : { onZoom: undefined, onClick: undefined };
  let contours = original;
  let picked: [number, number] | undefined;
  let zoomTimer: number | undefined;
  const visible = (): PointSet[] => chart.sets.filter(({ label }) => !figure.hidden.has(label));
  const marked = (): { x: number; y: number; label: string; key?: string }[] =>
    visible().flatMap(({ points, label, keys, style }) =>
      style === "outline" ? [] : points.map(({ re, im }, k) => ({ x: re, y: im, label, key: keys?.[k] })),
    );

  const behind: Painter = (context) =>
    contours?.draw(
      context,
      plot,
      !figure.hidden.has(emphasis),
      marked().map(({ x, y }) => plot.toPixels(x, y)),
    );
  const before: Painter = (context) => {
    drawGuides(context, plot, chart.guides);
    for (const set of visible()) drawSet(context, plot, set, looks.get(set.label)!);
    for (const { x, y, key } of selection.key === undefined ? [] : marked())
      if (key === selection.key) drawSelection(context, theme, plot.toPixels(x, y));
    if (picked) drawMarker(context, "diamond", ...plot.toPixels(...picked), theme.text);
  };
  const beside: Painter = (context) => contours && drawColourBar(context, plot, contours.colourBar);
  const axes = { x: { label: "Re z" }, y: { label: "Im z" }, hasColourBar: Boolean(field), hasGrid: !field };
  const plot = new Plot({ ...axes, region: home, aspect, maxHeight, behind, before, beside }, theme);

  function recompute(): void {
    if (!onZoom || !field || !figure.node.isConnected) return;
    const region = plot.region;
    figure.say("Recomputing…");
    figure.node.setAttribute("aria-busy", "true");
    followUp("zoom", onZoom, region, ({ report, message, isFinal }) => {
      if (plot.region !== region) return;
      const fresh = report?.charts.find((candidate) => candidate.kind === "plane")?.contours;
      if (fresh) contours = new Contours({ ...fresh, emphasis: field.emphasis }, theme);
      plot.redraw();
      if (!isFinal) return;
      figure.node.removeAttribute("aria-busy");
      figure.node.dataset.region = region.join();
      figure.say(report?.status === "incomplete" ? report.summary : message);
    });
  }

  const hint = [onZoom ? "Drag to zoom and recompute." : "", onClick ? "Click a point to examine it." : ""]
    .join(" ")
    .trim();
  const figure: Figure = new Figure(
    () => ({ ...chart, contours: contours?.field }),
    plot,
    {
      hover(pixels) {
        if (!pixels) return figure.say();
        const point = nearest(plot, pixels, marked(), 8);
        if (point) return figure.say(`${point.label}: ${formatComplex({ re: point.x, im: point.y }, 10)}`);
        const [re, im] = plot.toValues(...pixels);
        const value = contours?.valueAt(re, im);
        const digits = Math.min(
          15,
          4 + Math.max(0, Math.round(Math.log10(Math.hypot(re, im) / (plot.region[1] - plot.region[0])))),
        );
        figure.say(
          `z = ${formatComplex({ re, im }, digits)}${value === undefined ? "" : `    ${field!.label} ≈ ${formatNumber(value, 2)}`}`,
        );
      },
      pick(pixels) {
        const point = nearest(plot, pixels, marked(), 8);
        if (point?.key !== undefined) selection.toggle(point.key);
        if (!onClick) return;
        picked = point ? [point.x, point.y] : plot.toValues(...pixels);
        plot.redraw();
        showAside("Computing…", []);
        followUp(
          "click",
          onClick,
          { re: picked[0], im: picked[1] },
          ({ report, message, isFinal }) =>
            isFinal && showAside(report?.summary ?? message ?? "", report?.charts ?? []),
        );
      },
      viewChanged() {
        clearTimeout(zoomTimer);
        figure.node.removeAttribute("aria-busy");
        if (plot.region === home) contours = original;
        plot.redraw();
        if (plot.region !== home || isWidened) zoomTimer = setTimeout(recompute, SETTLE_MILLISECONDS);
      },
    },
    hint,
  );
  const isWidened = aspect !== undefined && Math.abs(aspect / shape - 1) > 0.02;
  if (isWidened) zoomTimer = setTimeout(recompute, SETTLE_MILLISECONDS);
  const isOutside = ({ x, y }: { x: number; y: number }): boolean =>
    x < home[0] || x > home[1] || y < home[2] || y > home[3];
  if (marked().some(isOutside))
    figure.addTool(
      toolButton("All", "Show every point", () => figure.gestures.show(withAspect(boundsOf(chart.sets), aspect))),
    );
  const legend = new Map(looks);
  if (original?.hasEmphasis) legend.set(emphasis, { colour: theme.text, dash: [], width: 2.25 });
  figure.setLegend(legend, () => plot.redraw());
  selection.onChange(() => figure.node.isConnected && plot.redraw());
  return figure;
}
