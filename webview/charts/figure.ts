// The frame about a plot: title, tools, legend, slider, readout and caption.
import type { Chart } from "../../src/report/charts";
import { chartToCsv } from "../../src/report/csv";
import { element, fill, toolButton } from "../dom";
import { saveCsv, savePng } from "../host";
import type { Selection } from "../selection";
import { typeset } from "../typeset";
import { type Explorer, GESTURE_HELP, Gestures } from "./gestures";
import { drawMarker, type Look, polyline, strokeLook } from "./marks";
import type { Palette } from "./palette";
import type { Plot } from "./plot";
import { renderPicture } from "./picture";
import type { Theme } from "./theme";

/** What the charts of one Report share. */
export interface Surroundings {
  theme: Theme;
  palette: Palette;
  selection: Selection;
  maxHeight: number;
  /** Whether gestures can start runs. */
  isLive: boolean;
  /** Shows what a click led to. */
  showAside(summary: string, charts: Chart[]): void;
}

function swatch(look: Look): HTMLCanvasElement {
  const canvas = element("canvas", { width: "52", height: "36", class: "swatch" });
  const context = canvas.getContext("2d")!;
  context.scale(2, 2);
  if (look.dash)
    strokeLook(
      context,
      look,
      polyline([
        [0, 9],
        [26, 9],
      ]),
    );
  if (look.marker) drawMarker(context, look.marker, 13, 9, look.colour, 2.75);
  return canvas;
}

export class Figure {
  readonly node: HTMLElement;
  readonly gestures: Gestures;
  /** The legend entries that are switched off. */
  readonly hidden = new Set<string>();
  private readonly tools = element("div", { class: "tools" });
  private readonly legend = element("div", { class: "legend" });
  private readonly readout = element("div", { class: "readout", "aria-live": "polite" });
  private readonly resizing: ResizeObserver;

  /** `current` gives the chart as it now stands, for export. */
  constructor(
    current: () => Chart,
    readonly plot: Plot,
    explorer: Explorer,
    private readonly hint = "",
  ) {
    const { id, kind, title, caption } = current();
    const gestures = (this.gestures = new Gestures(plot, explorer));
    fill(
      this.tools,
      toolButton("+", "Zoom in", () => gestures.zoom(1 / 2)),
      toolButton("−", "Zoom out", () => gestures.zoom(2)),
      toolButton("Reset", `Reset the view. ${GESTURE_HELP}`, () => gestures.reset()),
      toolButton("PNG", `Export ${title} as PNG`, () => savePng(id, renderPicture(title, plot, this.legend))),
      toolButton("CSV", `Export ${title} as CSV`, () => saveCsv(id, chartToCsv(current()))),
    );
    plot.holder.setAttribute("aria-label", title);
    plot.canvas.setAttribute("aria-label", `${title}. ${caption ?? ""}`);
    const heading = element("div", { class: "heading" }, element("h2", {}, title), this.tools);
    const note = caption && element("figcaption", {}, typeset(caption));
    this.node = element(
      "figure",
      { "data-kind": kind, "data-id": id },
      heading,
      plot.holder,
      this.legend,
      this.readout,
      note,
    );
    let width = 0;
    this.resizing = new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width === width) return;
      // Fitting changes the height, which must not happen inside the observer.
      requestAnimationFrame(() => {
        if (!this.node.isConnected) return;
        plot.fit((width = contentRect.width));
        this.node.dataset.drawn = "true";
      });
    });
    this.resizing.observe(this.node);
    this.say();
  }

  say(text = this.hint): void {
    this.readout.textContent = text;
    this.readout.classList.toggle("hint", text === this.hint);
  }

  addTool(tool: HTMLElement): void {
    this.tools.prepend(tool);
  }

  setLegend(entries: Map<string, Look>, onToggle: () => void): void {
    const buttons = [...entries].map(([label, look]) => {
      const button = element(
        "button",
        { type: "button", "aria-pressed": "true", title: "Show or hide" },
        swatch(look),
        element("span", {}, typeset(label)),
      );
      button.addEventListener("click", () => {
        if (!this.hidden.delete(label)) this.hidden.add(label);
        button.setAttribute("aria-pressed", String(!this.hidden.has(label)));
        onToggle();
      });
      return button;
    });
    fill(this.legend, ...buttons);
  }

  addSlider(labels: string[], start: number, onChange: (index: number) => void): void {
    const input = element("input", {
      type: "range",
      min: "0",
      max: String(labels.length - 1),
      value: String(start),
      "aria-label": "Frame",
    });
    const label = element("span");
    const name = (): void => input.setAttribute("aria-valuetext", (label.textContent = labels[input.valueAsNumber]));
    input.addEventListener("input", () => {
      name();
      onChange(input.valueAsNumber);
    });
    name();
    this.legend.after(element("div", { class: "slider" }, input, label));
  }

  dispose(): void {
    this.resizing.disconnect();
    this.node.remove();
    this.plot.dispose();
  }
}

/** The candidate nearest to the pixels, within reach of a pointer. */
export function nearest<Point extends { x: number; y: number }>(
  plot: Plot,
  [left, top]: [number, number],
  points: Iterable<Point>,
  reach: number,
): Point | undefined {
  let best: Point | undefined;
  for (const point of points) {
    const [x, y] = plot.toPixels(point.x, point.y);
    const distance = Math.hypot(x - left, y - top);
    if (distance < reach) [best, reach] = [point, distance];
  }
  return best;
}
