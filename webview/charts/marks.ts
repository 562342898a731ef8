// What is painted on and beside the axes: markers, labels, guides and the colour bar.
import type { Guide } from "../../src/report/charts";
import { typeset } from "../typeset";
import { FONT_SIZE, type Plot } from "./plot";
import { css, type Rgb, type Theme } from "./theme";

export type Marker = "dot" | "ring" | "cross" | "star" | "square" | "diamond" | "triangle";

/** How a series looks, in the plot and in the legend. */
export interface Look {
  colour: string;
  /** No line without this; an empty list is a solid line. */
  dash?: number[];
  width?: number;
  marker?: Marker;
}

export function drawMarker(
  context: CanvasRenderingContext2D,
  marker: Marker,
  x: number,
  y: number,
  colour: string,
  size = 3,
): void {
  const polygon = (corners: number, radius: (k: number) => number, turn = 0): void => {
    for (let k = 0; k < corners; k++) {
      const angle = (2 * Math.PI * k) / corners + turn;
      context.lineTo(x + radius(k) * Math.sin(angle), y - radius(k) * Math.cos(angle));
    }
    context.closePath();
  };
  Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: 1.5 }).beginPath();
  context.setLineDash([]);
  if (marker === "dot" || marker === "ring") context.arc(x, y, marker === "dot" ? size : size + 1.5, 0, 2 * Math.PI);
  else if (marker === "star") polygon(10, (k) => (k % 2 ? 1.1 : 2.7) * size);
  else if (marker === "cross") polygon(8, (k) => (k % 2 ? 0 : 1.8 * size), Math.PI / 4);
  else polygon(marker === "triangle" ? 3 : 4, () => 2 * size, marker === "square" ? Math.PI / 4 : 0);
  if (marker === "dot" || marker === "star") context.fill();
  else context.stroke();
}

export function strokeLook(
  context: CanvasRenderingContext2D,
  { colour, dash = [], width = 1.75 }: Look,
  path: Path2D,
): void {
  context.setLineDash(dash);
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "round" }).stroke(path);
  context.setLineDash([]);
}

export function polyline(points: Iterable<readonly [number, number]>): Path2D {
  const path = new Path2D();
  // Canvas drops paths with huge coordinates, which a deep zoom produces.
  const clamp = (value: number): number => Math.max(-1e6, Math.min(1e6, value));
  for (const [x, y] of points) path.lineTo(clamp(x), clamp(y));
  return path;
}

/** Text with a rim of the background, legible over lines. */
export function haloText(
  context: CanvasRenderingContext2D,
  theme: Theme,
  text: string,
  x: number,
  y: number,
  colour = theme.text,
): void {
  Object.assign(context, { strokeStyle: theme.background, lineWidth: 4, lineJoin: "round", fillStyle: colour });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

/** Labels take the first of several rows in which they meet no other. */
export function drawGuides(context: CanvasRenderingContext2D, plot: Plot, guides: readonly Guide[] = []): void {
  const { left, right, top, bottom } = plot.area;
  const visible = guides
    .map((guide) => ({ ...guide, at: plot.toPixels(guide.value, guide.value)[guide.axis === "x" ? 0 : 1] }))
    .filter(({ axis, at }) => (axis === "x" ? at >= left && at <= right : at >= top && at <= bottom));
  for (const { axis, at } of visible) {
    const line =
      axis === "x"
        ? polyline([
            [at, top],
            [at, bottom],
          ])
        : polyline([
            [left, at],
            [right, at],
          ]);
    strokeLook(context, { colour: plot.theme.muted, dash: [5, 4], width: 1 }, line);
  }
  const taken: { x: number; y: number; width: number }[] = [];
  Object.assign(context, { textAlign: "left", textBaseline: "middle" });
  for (const { axis, at, label } of visible) {
    const { width } = context.measureText(label);
    const x = axis === "y" ? right - width - 6 : at + width + 8 < right ? at + 4 : Math.max(left + 2, at - width - 4);
    const first = axis === "x" ? top + 10 : at - 9 < top + 8 ? at + 10 : at - 9;
    const rows = [0, 1, 2, 3].map((row) => first + row * (FONT_SIZE + 5));
    const y = rows.find(
      (row) =>
        !taken.some(
          (other) =>
            Math.abs(other.y - row) < FONT_SIZE + 2 && x < other.x + other.width + 6 && other.x < x + width + 6,
        ),
    );
    if (y === undefined) continue;
    taken.push({ x, y, width });
    haloText(context, plot.theme, label, x, y, plot.theme.muted);
  }
}

export function drawSelection(context: CanvasRenderingContext2D, theme: Theme, [x, y]: [number, number]): void {
  drawMarker(context, "ring", x, y, theme.text, 8);
}

export interface ColourBar {
  label: string;
  colourAt(share: number): Rgb;
  ticks: { share: number; text: string }[];
}

export function drawColourBar(
  context: CanvasRenderingContext2D,
  { area, theme }: Plot,
  { label, colourAt, ticks }: ColourBar,
): void {
  const [left, width] = [area.right + 12, 12];
  for (let row = 0; row < area.height; row++) {
    context.fillStyle = css(colourAt((row + 0.5) / area.height));
    context.fillRect(left, area.bottom - row - 1, width, 1);
  }
  Object.assign(context, { fillStyle: theme.muted, textAlign: "left", textBaseline: "middle" });
  let [previous, widest] = [Infinity, 0];
  for (const { share, text } of ticks) {
    const y = area.bottom - share * area.height;
    if (previous - y < FONT_SIZE + 3) continue;
    previous = y;
    context.fillRect(left + width, y - 0.5, 3, 1);
    context.fillText(text, left + width + 5, y, 46);
    widest = Math.max(widest, Math.min(46, context.measureText(text).width));
  }
  context.translate(left + width + widest + 18, (area.top + area.bottom) / 2);
  // Turned, a lone p or u would read as d or n.
  if (label.length > 1) context.rotate(-Math.PI / 2);
  Object.assign(context, { fillStyle: theme.text, textAlign: "center" }).fillText(
    typeset(label),
    0,
    0,
    area.height + 16,
  );
}
