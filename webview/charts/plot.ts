// A pair of axes on chart.js, with margins that are known beforehand, so that scales can be made equal.
import {
  Chart,
  type ChartArea,
  type ChartDataset,
  LinearScale,
  LineElement,
  LogarithmicScale,
  PointElement,
  type Scale,
  ScatterController,
} from "chart.js";
import type { Axis } from "../../src/report/charts";
import { element } from "../dom";
import { typeset } from "../typeset";
import type { Theme } from "./theme";
import { linearTicks, logTicks, tickLabel } from "./ticks";

Chart.register(LinearScale, LogarithmicScale, LineElement, PointElement, ScatterController);

export type Region = [x0: number, x1: number, y0: number, y1: number];
export type Dataset = ChartDataset<"scatter", { x: number; y: number }[]>;
export type Painter = (context: CanvasRenderingContext2D, plot: Plot) => void;

export interface PlotSettings {
  x: Axis & { isWhole?: boolean };
  y: Axis & { isWhole?: boolean; isReversed?: boolean };
  region: Region;
  /** Height over width of the area inside the axes. By default the plot fills the width. */
  aspect?: number;
  maxHeight: number;
  hasColourBar?: boolean;
  hasGrid?: boolean;
  datasets?: Dataset[];
  /** Clipped to the axes, behind and before the datasets; `beside` is not clipped. */
  behind?: Painter;
  before?: Painter;
  beside?: Painter;
}

const [TOP, BOTTOM] = [10, 48];
export const FONT_SIZE = 12;

export class Plot {
  readonly canvas = element("canvas", { role: "img" });
  readonly holder = element("div", { class: "plot", tabindex: "0" }, this.canvas);
  region: Region;
  private readonly chart: Chart<"scatter", { x: number; y: number }[]>;
  private left = 60;
  private availableWidth = 0;

  constructor(
    readonly settings: PlotSettings,
    readonly theme: Theme,
  ) {
    this.region = settings.region;
    const paint = (painter: Painter | undefined, isClipped: boolean): void => {
      if (!painter || !this.chart || !this.availableWidth) return;
      const { ctx } = this.chart;
      ctx.save();
      if (isClipped) ctx.clip(this.frame());
      ctx.font = `${FONT_SIZE}px ${theme.font}`;
      painter(ctx, this);
      ctx.restore();
    };
    const outline: Painter = (context) =>
      Object.assign(context, { strokeStyle: theme.muted, lineWidth: 1 }).stroke(this.frame());
    const layers = {
      id: "layers",
      beforeDatasetsDraw: () => paint(settings.behind, true),
      afterDatasetsDraw: () =>
        [settings.before, settings.beside, outline].forEach((painter, k) => paint(painter, k === 0)),
    };
    this.chart = new Chart<"scatter", { x: number; y: number }[]>(this.canvas, {
      type: "scatter",
      data: { datasets: settings.datasets ?? [] },
      plugins: [layers],
      options: {
        animation: false,
        responsive: false,
        maintainAspectRatio: false,
        events: [],
        parsing: false,
        devicePixelRatio: Math.max(2, window.devicePixelRatio),
        layout: { autoPadding: false, padding: { top: TOP, right: this.right } },
        scales: { x: this.scaleOptions("x"), y: this.scaleOptions("y") },
      },
    });
  }

  private get right(): number {
    return this.settings.hasColourBar ? 92 : 22;
  }

  private ticksOf(name: "x" | "y", length: number): number[] {
    const { log, isWhole } = this.settings[name];
    const [low, high] = name === "x" ? this.region : this.region.slice(2);
    const place = (most: number): number[] =>
      log ? logTicks(low, high, most) : linearTicks(low, high, most, isWhole ? 1 : 0);
    if (name === "y") return place(length / (log ? 32 : 42));
    const draft = place(length / 55);
    const widest = Math.max(...draft.map((tick) => tickLabel(tick, draft, log).length));
    return place(length / Math.max(55, 7.5 * widest + 18));
  }

  private scaleOptions(name: "x" | "y"): object {
    const { theme, settings } = this;
    const axis = settings[name];
    const font = { family: theme.font, size: FONT_SIZE };
    let ticks: number[] = [];
    return {
      type: axis.log ? "logarithmic" : "linear",
      reverse: name === "y" && settings.y.isReversed,
      title: { display: true, text: typeset(axis.label), color: theme.text, font },
      border: { display: false },
      grid: { color: theme.grid, tickColor: theme.muted, tickLength: 5, drawOnChartArea: settings.hasGrid ?? true },
      ticks: {
        color: theme.muted,
        font,
        autoSkip: false,
        maxRotation: 0,
        padding: 3,
        callback: (value: number) => tickLabel(value, ticks, axis.log),
      },
      afterBuildTicks: (scale: Scale) => {
        const length = name === "x" ? scale.chart.width - this.left - this.right : scale.chart.height - TOP - BOTTOM;
        scale.ticks = (ticks = this.ticksOf(name, length)).map((value) => ({ value }));
      },
      afterFit: (scale: Scale) => {
        Object.assign(
          scale,
          { paddingLeft: 0, paddingRight: 0, paddingTop: 0, paddingBottom: 0 },
          name === "x" ? { height: BOTTOM } : { width: this.left },
        );
      },
    };
  }

  get area(): ChartArea {
    return this.chart.chartArea;
  }

  private frame(): Path2D {
    const path = new Path2D();
    path.rect(this.area.left, this.area.top, this.area.width, this.area.height);
    return path;
  }

  toPixels(x: number, y: number): [number, number] {
    return [this.chart.scales.x.getPixelForValue(x), this.chart.scales.y.getPixelForValue(y)];
  }

  toValues(left: number, top: number): [number, number] {
    return [this.chart.scales.x.getValueForPixel(left)!, this.chart.scales.y.getValueForPixel(top)!];
  }

  fit(availableWidth: number): void {
    this.availableWidth = availableWidth;
    this.show(this.region);
  }

  show(region: Region, datasets?: Dataset[]): void {
    const { chart, settings } = this;
    this.region = region;
    if (datasets) chart.data.datasets = datasets;
    if (!this.availableWidth) return;
    const ticks = this.ticksOf("y", settings.maxHeight);
    this.left = Math.max(
      56,
      36 + 7 * Math.max(0, ...ticks.map((tick) => tickLabel(tick, ticks, settings.y.log).length)),
    );
    const room = Math.max(100, this.availableWidth - this.left - this.right);
    const height = Math.round(Math.min(settings.maxHeight, room * (settings.aspect ?? 0.62)));
    const width = settings.aspect ? Math.round(height / settings.aspect) : Math.floor(room);
    Object.assign(chart.options.scales!.x!, { min: region[0], max: region[1] });
    Object.assign(chart.options.scales!.y!, { min: region[2], max: region[3] });
    const size = [width + this.left + this.right, height + TOP + BOTTOM] as const;
    Object.assign(this.canvas.style, { width: `${size[0]}px`, height: `${size[1]}px` });
    chart.resize(...size);
    chart.update();
  }

  redraw(): void {
    this.chart.draw();
  }

  dispose(): void {
    this.chart.destroy();
  }
}
