// What the matrix viewer asks for. The file stays in this process, and only what is on screen leaves it.
import path from "node:path";
import { matrixChart } from "../analyses/fieldCharts";
import { runAnalysis } from "../analyses/run";
import { describeVariable, isNumeric, isUsable, type Variable } from "../formats/variable";
import type { Matrix } from "../linalg/matrix";
import type { HeatMapChart } from "../report/charts";
import { InputError } from "../report/inputError";
import type { Complex } from "../report/types";
import { formatValue } from "../report/values";
import type { Block, FileView, VariableInfo, VariableView } from "../report/viewerProtocol";
import { DataFiles } from "../systems/dataFiles";
import { buildSystem } from "../systems/description";
import type { Source } from "../systems/open";
import { recogniseSystem } from "../systems/recognise";
import { applicableAnalyses } from "./analyseFile";

const MAX_LISTED = 2000;
const MAX_BLOCK_SIDE = 500;
const FACTS = { nonzeros: "nonzeros", norm1: "1-norm", normInfinity: "∞-norm", frobeniusNorm: "Frobenius norm" };

let latest: { key: string; files: DataFiles } | undefined;

/** Kept until one of the files changes. */
function filesOf({ file, allowed }: Source): DataFiles {
  const key = JSON.stringify([file, allowed]);
  if (latest?.key !== key || latest.files.haveChanged) latest = { key, files: new DataFiles(allowed) };
  return latest.files;
}

async function variableOf(source: Source): Promise<Variable> {
  const found = (await filesOf(source).variables(source.file)).find(({ name }) => name === source.variable);
  if (found) return found;
  throw new InputError(`The file no longer holds ${source.variable || "this matrix"}. Read it again.`);
}

const infoOf = (variable: Variable): VariableInfo => ({
  name: variable.name,
  detail: isNumeric(variable) ? describeVariable(variable) : "no matrix",
  isUsable: isUsable(variable),
});

export async function listVariables({ source }: { source: Source }): Promise<VariableInfo[]> {
  return (await filesOf(source).variables(source.file)).slice(0, MAX_LISTED).map(infoOf);
}

/** The file's system, and the variable that leads it. An ambiguous file has none. */
async function systemOf(source: Source): Promise<Pick<FileView, "system"> & { leader?: string }> {
  const [files, prefix] = [filesOf(source), `${path.basename(source.file)}#`];
  try {
    const { description } = await recogniseSystem(source.file, undefined, files.variables);
    const system = await buildSystem(description, { files, folder: path.dirname(source.file), place: {} });
    const { type: _, ...fields } = description;
    const names = Object.values(fields)
      .flat()
      .filter((reference) => typeof reference === "string")
      .map((reference) => (reference.startsWith(prefix) ? reference.slice(prefix.length) : reference));
    const parts = names.length > 1 ? names.join(", ") : undefined;
    return { system: { parts, applicable: applicableAnalyses({ system }) }, leader: names[0] };
  } catch (error) {
    if (error instanceof InputError) return {};
    throw error;
  }
}

export async function viewFile({ source }: { source: Source }): Promise<FileView> {
  const all = await filesOf(source).variables(source.file);
  if (all.length === 0) throw new InputError("The file holds no variables.");
  const { system, leader } = await systemOf(source);
  const size = (variable: Variable): number => (isUsable(variable) ? variable.matrix.rows * variable.matrix.cols : 0);
  const main = all.find(({ name }) => name === leader) ?? all.reduce((a, b) => (size(b) > size(a) ? b : a));
  const variables = all.slice(0, MAX_LISTED).map(infoOf);
  return { variables, unlisted: all.length - variables.length, main: main.name, system };
}

/** The pattern, the magnitudes and, where a cell is one real entry, the values with their signs. */
function picturesOf(A: Matrix, magnitude: HeatMapChart): HeatMapChart[] {
  const cells = magnitude.frames[0].values;
  const redrawn = (id: string, title: string, value: (i: number, j: number) => number): HeatMapChart => ({
    ...magnitude,
    id,
    title,
    log: false,
    valueLabel: "entry",
    frames: [{ label: title, values: cells.map((row, i) => row.map((cell, j) => (cell > 0 ? value(i, j) : NaN))) }],
  });
  const isWhole = cells.length === A.rows && cells[0].length === A.cols;
  const caption = isWhole ? undefined : "A cell stands for a block, and is filled if that has a nonzero.";
  const pattern = { ...redrawn("pattern", "Pattern", () => 0), categories: ["nonzero"], caption };
  const heatMaps = [
    ...(isWhole && !A.isComplex ? [redrawn("values", "Values", (i, j) => A.get(i, j).re)] : []),
    { ...magnitude, id: "magnitude", title: "Magnitude" },
  ];
  return A.storage === "sparse" ? [pattern, ...heatMaps] : [...heatMaps, pattern];
}

export async function viewVariable({ source }: { source: Source }): Promise<VariableView> {
  const variable = await variableOf(source);
  const { name, matrix: A, problem, notes = [] } = variable;
  const known = { name, rows: A.rows, cols: A.cols, notes };
  if (!isUsable(variable)) {
    const pictures = A.rows * A.cols > 0 ? picturesOf(A, matrixChart("", "", A)) : [];
    return {
      ...known,
      summary: `${name || "The matrix"} ${problem ?? "is empty."}`,
      facts: [],
      pictures,
      applicable: [],
    };
  }
  const system = { type: "linear", A } as const;
  const { summary, values, charts } = (await runAnalysis("inspect", system)).report;
  return {
    ...known,
    summary,
    facts: [
      { label: "stored", text: A.storage },
      ...Object.entries(FACTS).map(([key, label]) => ({ label, text: formatValue(values[key]) })),
    ],
    pictures: picturesOf(A, charts[0] as HeatMapChart),
    applicable: applicableAnalyses({ system }),
  };
}

/** The shortest digits that read back as the same double. */
function exactText({ re, im }: Complex): string {
  const digits = (x: number): string =>
    (x !== 0 && Math.abs(x) < 1e-4 ? x.toExponential() : String(x))
      .replace(/^-/, "−")
      .replace("e+", "e")
      .replace("Infinity", "∞");
  if (im === 0) return digits(re);
  return re === 0 ? `${digits(im)}i` : `${digits(re)} ${im < 0 ? "−" : "+"} ${digits(Math.abs(im))}i`;
}

interface BlockRequest {
  source: Source;
  block: Block;
}

const indices = (first: number, end: number): number[] =>
  Array.from({ length: Math.max(0, Math.min(MAX_BLOCK_SIDE, end - first)) }, (_, k) => first + k);

export async function viewEntries({ source, block: { top, bottom, left, right } }: BlockRequest): Promise<string[][]> {
  const A = (await variableOf(source)).matrix;
  const columns = indices(left, Math.min(right, A.cols));
  return indices(top, Math.min(bottom, A.rows)).map((i) => columns.map((j) => exactText(A.get(i, j))));
}

/** The place of the block's largest entry; its corner if it is zero. */
export async function largestEntry({ source, block }: BlockRequest): Promise<{ row: number; col: number }> {
  const A = (await variableOf(source)).matrix;
  const { top, left } = block;
  const bottom = Math.min(block.bottom, A.rows);
  let [best, largest] = [{ row: top, col: left }, 0];
  for (let col = left; col < Math.min(block.right, A.cols); col++) {
    const [first, end] =
      A.storage === "sparse" ? A.colStart.subarray(col, col + 2) : [col * A.rows + top, col * A.rows + bottom];
    for (let k = first; k < end; k++) {
      const row = A.storage === "sparse" ? A.rowIndex[k] : k - col * A.rows;
      const size = Math.hypot(A.re[k], A.im?.[k] ?? 0);
      if (row >= top && row < bottom && size > largest) [best, largest] = [{ row, col }, size];
    }
  }
  return best;
}
