// The unstructured method beside the one for Kronecker sums: what it costs, and how far the results differ.
import { norm, subtract } from "../../linalg/dense/arithmetic";
import { countNonzeros, type Matrix } from "../../linalg/matrix";
import { relativeTo } from "../../methods/functions/action";
import { expand } from "../../methods/functions/kronecker/tensor";
import type { Table } from "../../report/types";
import type { Method, PlainMethod } from "./options";
import { normsOf, solveUnstructured } from "./plan";
import type { Problem, Solution } from "./problem";
import { runMethod } from "./solvers";

const COUNTERPARTS: Partial<Record<Method, PlainMethod>> = {
  "tensor-polynomial": "polynomial",
  "tensor-extended": "extended",
  "tensor-rational": "rational",
  "tensor-substeps": "substeps",
};

export interface Comparison {
  solution: Solution;
  /** The largest over t, relative. */
  difference: number;
  timeRatio: number;
  memoryRatio: number;
  table: Table;
}

const bytesOf = (M: Matrix): number =>
  8 * M.parts.length * M.re.length + (M.storage === "sparse" ? 4 * (countNonzeros(M) + M.cols + 1) : 0);

/** A method that the user named is compared with its counterpart, the automatic choice with the automatic choice. */
export function compare(problem: Problem, structured: Solution, structuredSeconds: number): Comparison {
  const counterpart = problem.options.method === "auto" ? undefined : COUNTERPARTS[structured.method];
  const matrixBytes = [problem.factors!.reduce((sum, M) => sum + bytesOf(M), 0), bytesOf(problem.A)];
  const began = performance.now();
  const solution = counterpart ? runMethod(counterpart, problem) : solveUnstructured(problem);
  const seconds = [structuredSeconds, (performance.now() - began) / 1000];
  const both = [structured, solution];
  const megabytes = both.map(({ storage }, k) => (matrixBytes[k] + 8 * storage) / 1e6);
  const differences = normsOf(solution).map((size, k) =>
    relativeTo(norm(subtract(expand(structured.results[k]), solution.results[k].core.entries)), size),
  );
  return {
    solution,
    difference: Math.max(...differences),
    timeRatio: seconds[1] / seconds[0],
    memoryRatio: megabytes[1] / megabytes[0],
    table: {
      id: "comparison",
      title: "With and without the structure",
      columns: ["method", "converged", "steps", "seconds", "MB of matrices and bases"],
      rows: both.map(({ method, converged, history }, k) => [
        method,
        converged,
        history.at(-1)?.steps ?? null,
        seconds[k],
        megabytes[k],
      ]),
    },
  };
}
