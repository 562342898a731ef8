// The data of a chart or a table as CSV, at full precision.
import type { Chart } from "./charts";
import type { Cell, Complex, Table } from "./types";

const isComplex = (cell: Cell): cell is Complex => typeof cell === "object" && cell !== null;

/** Text that a spreadsheet would take for a formula gets a leading apostrophe. */
function encode(cell: Exclude<Cell, Complex>): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** A column with complex numbers becomes two. */
export function tableToCsv({ columns, rows }: Pick<Table, "columns" | "rows">): string {
  const isSplit = columns.map((_, k) => rows.some((row) => isComplex(row[k])));
  const header = columns.flatMap((name, k) => (isSplit[k] ? [`${name} (re)`, `${name} (im)`] : [name]));
  const lines = rows.map((row) =>
    row.flatMap((cell, k) =>
      isComplex(cell) ? [cell.re, cell.im] : isSplit[k] ? [cell, typeof cell === "number" ? 0 : null] : [cell],
    ),
  );
  return [header, ...lines].map((line) => line.map(encode).join(",") + "\n").join("");
}

export function chartToCsv(chart: Chart): string {
  const gridRows = (name: string, x: number[], y: number[], values: number[][]): Cell[][] =>
    values.flatMap((row, j) => row.map((value, i) => [name, x[i], y[j], value]));
  if (chart.kind === "heatmap") {
    const rows = chart.frames.flatMap(({ label, values }) => gridRows(label, chart.x, chart.y, values));
    return tableToCsv({ columns: ["frame", chart.xLabel, chart.yLabel, chart.valueLabel], rows });
  }
  if (chart.kind === "plane") {
    const points = chart.sets.flatMap(({ label, points, radii }) =>
      points.map(({ re, im }, k): Cell[] => [label, re, im, radii?.[k] ?? null]),
    );
    const { contours } = chart;
    const rows = points.concat(contours ? gridRows(contours.label, contours.x, contours.y, contours.values) : []);
    return tableToCsv({ columns: ["series", "re", "im", "value"], rows });
  }
  const rows = (chart.frames ?? [{ label: "", series: chart.series }]).flatMap((frame) =>
    frame.series.flatMap(({ label, x, y }) =>
      x.map((_, k) => [frame.label ? `${label}, ${frame.label}` : label, x[k], y[k]]),
    ),
  );
  return tableToCsv({ columns: ["series", chart.x.label, chart.y.label], rows });
}
