// The result itself: as a field, by its norm over t, by its singular values, and by its largest entries.
import { Dense } from "../../linalg/dense/dense";
import { singularValues } from "../../linalg/dense/svd";
import { farthest } from "../../methods/functions/action";
import { expand, sizeOf, type Tucker } from "../../methods/functions/kronecker/tensor";
import type { Chart } from "../../report/charts";
import { formatNumber } from "../../report/numbers";
import type { Table } from "../../report/types";
import type { System } from "../../systems/types";
import { fieldChart, matrixChart, spread } from "../fieldCharts";
import { normsOf } from "./plan";
import type { Problem, Solution } from "./problem";

const MOST_FRAMES = 21;
const RANKED_ENTRIES = 10;
/** The points along each index at which a result too large to form is drawn. */
const SAMPLED_POINTS = 2e5;

/** The system with the grid of its factors, so that a detected sum is drawn as a given one is. */
const drawnSystem = ({ system, factors, order }: Problem): System =>
  factors && order > 100 ? { type: "kronecker", factors, mesh: system.mesh } : system;

function sampledField(problem: Problem, results: Tucker[]): { system: System; vectors: Dense[] } {
  const factors = problem.factors!;
  const kept = factors.map((M) => spread(M.rows, Math.max(2, Math.floor(SAMPLED_POINTS ** (1 / factors.length)))));
  const given = problem.system.mesh?.axes;
  const axes = kept.map((indices, mode) =>
    indices.map((k) => (given?.length === factors.length ? given[mode][k] : k + 1)),
  );
  const vectors = results.map(({ bases, core }) => {
    const rowsOf = (U: Dense | undefined, mode: number): Dense =>
      Dense.from(kept[mode].length, core.shape[mode], (i, j) => (U ? U.get(kept[mode][i], j) : +(kept[mode][i] === j)));
    return expand({ bases: bases.map(rowsOf), core });
  });
  return { system: { type: "kronecker", factors, mesh: { axes } }, vectors };
}

function resultChart(problem: Problem, { results }: Solution, vectors: Dense[] | undefined, title: string): Chart {
  const shown = spread(results.length, MOST_FRAMES);
  const field = vectors
    ? { system: drawnSystem(problem), vectors: shown.map((k) => vectors[k]) }
    : sampledField(
        problem,
        shown.map((k) => results[k]),
      );
  const frames = field.vectors.map((vector, k) => ({ label: `t = ${formatNumber(problem.times[shown[k]])}`, vector }));
  return fieldChart({ id: "result", title, valueLabel: "value" }, field.system, frames);
}

function normChart({ times }: Problem, solution: Solution): Chart[] {
  if (times.length < 3) return [];
  const [norms, order] = [normsOf(solution), [...times.keys()].sort((a, b) => times[a] - times[b])];
  const series = [{ label: "norm", x: order.map((k) => times[k]), y: order.map((k) => norms[k]) }];
  const log = Math.max(...norms) > 1e3 * Math.min(...norms) && Math.min(...norms) > 0;
  return [
    { kind: "curves", id: "norm", title: "The norm over t", x: { label: "t" }, y: { label: "2-norm", log }, series },
  ];
}

function singularValueChart({ core }: Tucker): Chart[] {
  const { shape, entries } = core;
  if (shape.length !== 2 || Math.min(...shape) < 3 || sizeOf(shape) > 1e5) return [];
  const all = Array.from(singularValues(entries.reshape(shape[0], shape[1])));
  // Those below rounding level are noise.
  const y = all.filter((value) => value > Number.EPSILON * all[0]);
  if (y.length < 2) return [];
  return [
    {
      kind: "curves",
      id: "singular-values",
      title: "Singular values of the result",
      caption: "The result is read as a matrix, a factor for each index. The faster they fall, the lower its rank.",
      x: { label: "index" },
      y: { label: "singular value", log: true },
      series: [{ label: "singular values", x: y.map((_, k) => k + 1), y, style: "points" }],
    },
  ];
}

/** The field first; `vectors` are the results in full, if they could be formed. */
export function resultCharts(
  problem: Problem,
  solution: Solution,
  vectors: Dense[] | undefined,
  title: string,
): Chart[] {
  const last = farthest(problem.times);
  const matrix = solution.matrices?.[last]?.value;
  return [
    resultChart(problem, solution, vectors, title),
    ...normChart(problem, solution),
    ...singularValueChart(solution.results[last]),
    ...(matrix ? [matrixChart("matrix", "The entries of f(tA)", matrix)] : []),
  ];
}

/** For exp(A) ones and a graph, these are the nodes of the highest total communicability. */
export function largestEntries({ factors }: Problem, x: Dense): Table {
  const { re, im } = x;
  const best: { index: number; size: number }[] = [];
  for (let index = 0, least = -1; index < re.length; index++) {
    const size = im ? Math.hypot(re[index], im[index]) : Math.abs(re[index]);
    if (size <= least) continue;
    let place = best.length;
    while (place > 0 && best[place - 1].size < size) place--;
    best.splice(place, 0, { index, size });
    if (best.length > RANKED_ENTRIES) least = best.pop()!.size;
  }
  const shape = factors?.map((M) => M.rows) ?? [x.rows];
  const position = (index: number): string =>
    shape.map((size, mode) => 1 + (Math.floor(index / sizeOf(shape.slice(0, mode))) % size)).join(", ");
  return {
    id: "largest",
    title: "The largest entries",
    columns: ["position", "value"],
    rows: best.map(({ index }) => [position(index), im ? x.get(index) : re[index]]),
  };
}
