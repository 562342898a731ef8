// The charts of a bivariate function: convergence, entries and singular values.
import * as cx from "../../linalg/complex";
import { largestPart } from "../../linalg/dense/arithmetic";
import { expand, type Factored } from "../../methods/bivariate";
import type { Chart, Series } from "../../report/charts";
import { spread } from "../fieldCharts";
import type { Solution } from "./problem";

const MAX_SIDE = 200;

/** A further a priori bound, for unit ‖C‖_F. */
export interface ExtraBound {
  label: string;
  after(steps: readonly number[]): number;
}

export function heatMap({ left, core, right }: Required<Factored>): Chart {
  const [rows, cols] = [spread(left.rows, MAX_SIDE), spread(right.rows, MAX_SIDE)];
  const X = expand({
    left: left.transpose().selectColumns(rows).transpose(),
    core,
    right: right.transpose().selectColumns(cols).transpose(),
  });
  // The sizes of the entries span many decades; those at rounding level are left blank.
  const noise = 10 * Number.EPSILON * largestPart(X);
  const values = rows.map((_, i) =>
    cols.map((__, j) => cx.abs(X.get(i, j))).map((size) => (size > noise ? size : NaN)),
  );
  const labels = { xLabel: "column", yLabel: "row", valueLabel: "|entry|" };
  return {
    kind: "heatmap",
    id: "result",
    title: "The result",
    ...labels,
    x: cols.map((j) => j + 1),
    y: rows.map((i) => i + 1),
    frames: [{ label: "X", values }],
    log: true,
    rowsDown: true,
  };
}

export function historyCharts({ history, trueErrors }: Solution, bounds: ExtraBound[], extra: Series[]): Chart[] {
  if (!history) return [];
  const x = history.map(({ steps }) => Math.max(...steps));
  const series: (Series | undefined)[] = [
    trueErrors && { label: "error, 2-norm", x, y: trueErrors },
    { label: "estimate", x, y: history.map(({ estimate }) => estimate), style: trueErrors ? "dotted" : "line" },
    history[0].residual === undefined
      ? undefined
      : { label: "residual", x, y: history.map(({ residual }) => residual!) },
    ...extra.map((line) => ({ ...line, x })),
    ...bounds.map(({ label, after }): Series => ({
      label,
      x,
      y: history.map(({ steps }) => after(steps)),
      style: "dashed",
    })),
  ];
  const convergence: Chart = {
    kind: "history",
    id: "convergence",
    title: "Convergence",
    x: { label: "Krylov steps" },
    y: { label: "absolute size", log: true },
    caption: "The estimate is the change over the next two steps; it is too small when convergence is slow.",
    series: series.filter((line) => line !== undefined),
  };
  if (history.every(({ steps }) => steps[0] === steps[1])) return [convergence];
  const path = { label: "path", x: history.map(({ steps }) => steps[0]), y: history.map(({ steps }) => steps[1]) };
  return [
    convergence,
    {
      kind: "history",
      id: "path",
      title: "Growth of the two spaces",
      x: { label: "steps with A" },
      y: { label: "steps with the second matrix" },
      series: [path],
    },
  ];
}

export const singularValueChart = (sizes: number[]): Chart => ({
  kind: "history",
  id: "singular-values",
  title: "Singular values of the result",
  x: { label: "index" },
  y: { label: "singular value", log: true },
  series: [{ label: "singular value", x: sizes.map((_, k) => k + 1), y: sizes }],
});
