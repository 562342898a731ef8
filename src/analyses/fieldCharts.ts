// Pictures of vectors and matrices, thinned to what a screen can show.
import type { Dense } from "../linalg/dense/dense";
import { forEachNonzero, type Matrix, moduli } from "../linalg/matrix";
import type { Chart, HeatMapChart, Series } from "../report/charts";
import { formatNumber } from "../report/numbers";
import { orderOf } from "../systems/splitForm";
import type { System } from "../systems/types";

const MAX_LINE_POINTS = 2000;
const MAX_SIDE = 260;
/** Over all the frames of one chart. */
const MAX_CELLS = 600_000;

const range = (count: number, first = 0): number[] => Array.from({ length: count }, (_, k) => first + k);

/** Up to `most` of the indices 0 … count − 1, evenly spread, both ends included. */
export function spread(count: number, most: number): number[] {
  return count <= most ? range(count) : range(most).map((k) => Math.round((k * (count - 1)) / (most - 1)));
}

/** Keeps the least and greatest value of each stretch, so that no spike is lost. */
function thinnedSeries(label: string, x: readonly number[], y: Float64Array): Series {
  const stretch = Math.ceil((2 * y.length) / MAX_LINE_POINTS);
  const kept: number[] = [];
  for (let first = 0; first < y.length; first += stretch) {
    let [low, high] = [first, first];
    for (let k = first; k < Math.min(y.length, first + stretch); k++) {
      if (y[k] < y[low]) low = k;
      if (y[k] > y[high]) high = k;
    }
    kept.push(...(low === high ? [low] : [Math.min(low, high), Math.max(low, high)]));
  }
  return { label, x: kept.map((k) => x[k]), y: kept.map((k) => y[k]) };
}

export interface FieldFrame {
  label: string;
  vector: Dense;
}

/**
 * States of a system: lines in one dimension, a heat map in two, slices in three. Several frames get a slider; in
 * three dimensions they show the middle slice, and a single frame slides through the slices instead.
 */
export function fieldChart(
  heading: { id: string; title: string; valueLabel: string },
  system: System,
  frames: readonly FieldFrame[],
): Chart {
  const { id, title, valueLabel } = heading;
  const sizes = system.type === "kronecker" ? system.factors.map(({ rows }) => rows) : [orderOf(system)];
  const axes = system.mesh?.axes ?? sizes.map((size) => range(size, 1));
  const names = system.mesh
    ? ["x", "y", "z"]
    : axes.length === 1
      ? ["index"]
      : ["first index", "second index", "slice"];
  const isComplex = frames.some(({ vector }) => vector.isComplex);
  if (axes.length === 1) {
    const drawn = frames.map(({ label, vector }) => {
      const parts = { "real part": vector.re, "imaginary part": vector.imaginaryPart().re, modulus: moduli(vector) };
      const lines = Object.entries(isComplex ? parts : { [valueLabel]: vector.re });
      return { label, series: lines.map(([name, y]) => thinnedSeries(name, axes[0], y)) };
    });
    const chart = {
      kind: "curves",
      id,
      title,
      x: { label: names[0] },
      y: { label: valueLabel },
      series: drawn.at(-1)!.series,
    } as const;
    return drawn.length > 1 ? { ...chart, frames: drawn } : chart;
  }
  const [width, height] = [axes[0].length, axes[1].length];
  const depth = frames[0].vector.rows / (width * height);
  const sliceName = (slice: number): string =>
    `${names[2]} = ${formatNumber(axes.length === 3 ? axes[2][slice] : slice + 1, 3)}`;
  const views =
    depth > 1 && frames.length === 1
      ? spread(depth, 41).map((slice) => ({ label: sliceName(slice), vector: frames[0].vector, slice }))
      : frames.map(({ label, vector }) => ({
          label: depth > 1 ? `${label}, ${sliceName(depth >> 1)}` : label,
          vector,
          slice: depth >> 1,
        }));
  const side = Math.min(MAX_SIDE, Math.floor(Math.sqrt(MAX_CELLS / views.length)));
  const [columns, rows] = [spread(width, side), spread(height, side)];
  return {
    kind: "heatmap",
    id,
    title,
    xLabel: names[0],
    yLabel: names[1],
    valueLabel: isComplex ? `|${valueLabel}|` : valueLabel,
    x: columns.map((i) => axes[0][i]),
    y: rows.map((j) => axes[1][j]),
    firstShown: frames.length === 1 ? views.length >> 1 : undefined,
    frames: views.map(({ label, vector, slice }) => {
      const values = isComplex ? moduli(vector) : vector.re;
      return { label, values: rows.map((j) => columns.map((i) => values[i + width * (j + height * slice)])) };
    }),
  };
}

/** The size of the entries, blank where they are zero. In a large matrix a cell shows the largest of a block. */
export function matrixChart(id: string, title: string, A: Matrix): HeatMapChart {
  const [rowStep, colStep] = [A.rows, A.cols].map((size) => Math.max(1, Math.ceil(size / MAX_SIDE)));
  const centres = (size: number, step: number): number[] =>
    range(Math.ceil(size / step)).map((k) => k * step + (step + 1) / 2);
  const [x, y] = [centres(A.cols, colStep), centres(A.rows, rowStep)];
  const values = y.map(() => x.map(() => NaN));
  forEachNonzero(A, (i, j, re, im) => {
    const [row, col] = [values[Math.floor(i / rowStep)], Math.floor(j / colStep)];
    const size = im === 0 ? Math.abs(re) : Math.hypot(re, im);
    if (!(row[col] >= size)) row[col] = size;
  });
  const caption =
    rowStep * colStep > 1 ? `Each cell shows the largest entry of a ${rowStep} × ${colStep} block.` : undefined;
  const labels = { xLabel: "column", yLabel: "row", valueLabel: "|entry|" };
  return {
    kind: "heatmap",
    id,
    title,
    caption,
    ...labels,
    x,
    y,
    frames: [{ label: title, values }],
    log: true,
    rowsDown: true,
  };
}
