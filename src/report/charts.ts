// The kinds of chart that a Report can hold. They carry data and words; colours and layout are the panel's.
import type { Complex, Value } from "./types";

interface ChartBase {
  /** Unique in its Report, and the same from run to run: charts with one id can be overlaid. */
  id: string;
  title: string;
  /** A sentence or two on how to read it. */
  caption?: string;
}

export interface Axis {
  label: string;
  log?: boolean;
  min?: number;
  max?: number;
}

/** A labelled vertical (`x`) or horizontal (`y`) line. */
export interface Guide {
  axis: "x" | "y";
  value: number;
  label: string;
}

export interface Series {
  label: string;
  x: number[];
  /** NaN leaves a gap, as does a value that a logarithmic axis cannot show. */
  y: number[];
  /** By default a line, with markers in a history. Bounds are `dashed`, estimates `dotted`. */
  style?: "line" | "points" | "dashed" | "dotted";
  /** Series of one group share a colour, such as an error and its bound. */
  group?: string;
  /** Special steps, such as restarts; the legend shows each label once. */
  marks?: { index: number; label: string }[];
  /** One for each point, to link it with table rows. */
  keys?: string[];
}

/** `history` has steps along x; `curves` has anything. */
export interface CurvesChart extends ChartBase {
  kind: "curves" | "history";
  x: Axis;
  y: Axis;
  series: Series[];
  guides?: Guide[];
  /** Alternatives to `series` under a slider, such as the times of a trajectory. `series` is the last of them. */
  frames?: { label: string; series: Series[] }[];
}

/** Values on a grid with ascending x and y, a row for each y. */
export interface Grid {
  x: number[];
  y: number[];
  values: number[][];
}

export interface PointSet {
  label: string;
  points: Complex[];
  /** `path` joins the points and marks each; `outline` only joins them. By default `dot`. */
  style?: "dot" | "ring" | "cross" | "star" | "path" | "outline";
  /** A disc about each point. */
  radii?: number[];
  keys?: string[];
}

/** A run that the panel starts for a gesture, with `option` set from the gesture and `options` beside it. */
export interface FollowUp {
  analysis: string;
  option: string;
  options: Record<string, Value | undefined>;
}

/** The complex plane. Sets with one label share a colour and a legend entry. */
export interface PlaneChart extends ChartBase {
  kind: "plane";
  /** [x₀, x₁, y₀, y₁]; by default that of the contours, or one that holds the points. */
  region?: number[];
  /** The axes have equal scales unless this is set. */
  freeAspect?: boolean;
  sets: PointSet[];
  guides?: Guide[];
  /** Positive values, drawn by their logarithm. `emphasis` is a level to draw boldly, such as ε. */
  contours?: Grid & { label: string; emphasis?: number };
  /** Gets the new region; the contours of its first plane chart replace these. */
  onZoom?: FollowUp;
  /** Gets the point; its summary and charts are shown beside this one. */
  onClick?: FollowUp;
}

export interface HeatMapChart extends ChartBase {
  kind: "heatmap";
  xLabel: string;
  yLabel: string;
  valueLabel: string;
  x: number[];
  y: number[];
  /** A row for each y; NaN is blank. Several frames get a slider. */
  frames: { label: string; values: number[][] }[];
  /** The frame at which the slider starts; by default the last. */
  firstShown?: number;
  log?: boolean;
  /** The axes are in different units, so the map may fill the width. */
  freeAspect?: boolean;
  /** Draw y downwards, as the rows of a matrix. */
  rowsDown?: boolean;
  /** With these names, values are indices into them, each with its own colour. */
  categories?: string[];
}

export type Chart = CurvesChart | PlaneChart | HeatMapChart;
