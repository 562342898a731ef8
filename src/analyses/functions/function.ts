// The `function` analysis: f(tA) b, and f(tA) itself for a small matrix.
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import type { Matrix } from "../../linalg/matrix";
import { farthest } from "../../methods/functions/action";
import { expand, type Tucker } from "../../methods/functions/kronecker/tensor";
import { UndefinedFunctionError } from "../../methods/functions/scalar/scalarFunction";
import { InputError } from "../../report/inputError";
import type { Value } from "../../report/types";
import { defineAnalysis, type Output } from "../analysis";
import { matrixValue, vectorValue } from "../vectors";
import { compare } from "./comparison";
import { conditioning } from "./conditioning";
import { boundsOf, convergenceChart, historyValue } from "./convergence";
import { functionOptions, isPlainMethod } from "./options";
import { largestEntries, resultCharts } from "./pictures";
import { normsOf, relativeError, solveProblem } from "./plan";
import { Problem, type Solution } from "./problem";
import { errorStatements, expressionOf, findingsOf, isComplete, summaryOf } from "./verdict";

/** A result in factors is multiplied out up to this many entries in all. */
const MOST_EXPANDED = 2e7;
/** More entries than this, over all t, are left to the exports. */
const MOST_LISTED = 1e6;

function solveOrExplain(problem: Problem): Solution {
  const { matrix, method } = problem.options;
  if (matrix && !["auto", "dense", "schur-parlett"].includes(method))
    throw new InputError("Only the methods dense and schur-parlett give the whole matrix. Choose one of them.", {
      option: "matrix",
    });
  try {
    return solveProblem(problem);
  } catch (error) {
    if (!(error instanceof UndefinedFunctionError)) throw error;
    const isScaled = problem.times.some((t) => t !== 1);
    throw new InputError(isScaled ? `${error.message} The matrix here is tA.` : error.message, { option: "f" });
  }
}

const numbered = (name: string, matrices: Matrix[]): Record<string, Matrix> =>
  Object.fromEntries(matrices.map((M, k) => [matrices.length > 1 ? `${name}${k + 1}` : name, M]));

function factorOutput(results: Tucker[]): Output {
  const bases = results.flatMap((result, k) =>
    k > 0 && result.bases === results[0].bases
      ? []
      : result.bases.map((U, mode) => U ?? Dense.identity(result.core.shape[mode])),
  );
  const cores = results.map(({ core }) => core.entries.reshape(core.shape[0], core.entries.rows / core.shape[0]));
  return {
    name: "factors",
    description:
      "The result in low rank: a basis U for each factor and a core Z for each t. With two factors it is vec(U1 Z U2ᵀ).",
    matrices: { ...numbered("U", bases), ...numbered("Z", cores) },
  };
}

function outputsOf({ times }: Problem, { results, matrices = [] }: Solution, vectors: Dense[] | undefined): Output[] {
  const outputs: Output[] = [];
  if (vectors) {
    const several = times.length > 1;
    const found: Record<string, Matrix> = several
      ? { result: sideBySide(vectors), t: Dense.vector(times) }
      : { result: vectors[0] };
    outputs.push({
      name: "result",
      description: several ? "f(tA) b, a column for each t." : "f(tA) b.",
      matrices: found,
    });
  }
  if (results[0].bases.some(Boolean)) outputs.push(factorOutput(results));
  if (matrices.length > 0)
    outputs.push({
      name: "matrix",
      description: "f(tA) for each t.",
      matrices: numbered(
        "F",
        matrices.map(({ value }) => value),
      ),
    });
  return outputs;
}

function inFull({ order, times }: Problem, { results }: Solution): Dense[] | undefined {
  if (!results[0].bases.some(Boolean)) return results.map(({ core }) => core.entries);
  return order * times.length <= MOST_EXPANDED ? results.map(expand) : undefined;
}

/** The entry itself for a single t; nothing if any is missing. */
function forEachTime(entries: (Value | undefined)[] | undefined): Value | undefined {
  if (!entries?.length || entries.includes(undefined)) return undefined;
  return entries.length === 1 ? entries[0] : (entries as Value[]);
}

export const functionAnalysis = defineAnalysis({
  name: "function",
  title: "Matrix Function f(tA) b",
  description: "f(tA) b for any formula f and for the φ-functions, and f(tA) itself for a small matrix.",
  systems: ["linear", "kronecker"],
  options: functionOptions,
  values: {
    norm: "The 2-norm of f(tA) b; a list if there are several t.",
    result: "f(tA) b, or a list of them. A long one is left to the exports.",
    matrix:
      "The rows of f(tA), or a list of such matrices, if a dense method ran on a small matrix or they were asked for.",
    relativeError: "The largest estimated relative error over t.",
    condition:
      "The relative condition number of f(tA) b, with A in the Frobenius norm, at the t farthest from zero. It is estimated from below, and roughly beyond order 150.",
    matrixCondition: "That of f(tA), up to order 150.",
    algorithm: "What the dense method did.",
    factorOrders: "The orders of the factors, if A is a Kronecker sum.",
    dimensions: "The dimensions of the spaces of the factors.",
    history:
      "With checkEvery, at each test: `steps`, absolute `estimates`, `errors` (distances from the last result), relative `differences`, and `bounds`.",
    comparison:
      "The unstructured method: its `method`, `history`, the relative `difference`, `timeRatio` and `memoryRatio`.",
  },
  run(system, options, { progress }) {
    const began = performance.now();
    using problem = new Problem(system, options, progress);
    const solution = solveOrExplain(problem);
    const { method, results, matrices } = solution;
    const comparison =
      options.compare && !isPlainMethod(method)
        ? compare(problem, solution, (performance.now() - began) / 1000)
        : undefined;
    const [vectors, bounds] = [inFull(problem, solution), boundsOf(problem, solution)];
    const listed = (entries: number): boolean => entries * problem.times.length <= MOST_LISTED;
    const [field, ...others] = resultCharts(problem, solution, vectors, expressionOf(problem));
    const { condition, matrixCondition } = options.condition
      ? conditioning(problem, solution)
      : { condition: undefined, matrixCondition: undefined };
    return {
      status: isComplete(problem, solution) ? "converged" : "incomplete",
      summary: summaryOf(problem, solution, comparison),
      values: {
        norm: forEachTime(normsOf(solution)),
        result: listed(problem.order) ? forEachTime(vectors?.map(vectorValue)) : undefined,
        matrix: listed(problem.order ** 2) ? forEachTime(matrices?.map(({ value }) => matrixValue(value))) : undefined,
        relativeError: relativeError(problem, solution),
        condition,
        matrixCondition,
        algorithm: solution.algorithm,
        factorOrders: problem.factors?.map((M) => M.rows),
        dimensions: results[0].bases.some(Boolean) ? results[0].core.shape : undefined,
        history: options.checkEvery ? historyValue(solution, bounds) : undefined,
        comparison: comparison && {
          method: comparison.solution.method,
          difference: comparison.difference,
          timeRatio: comparison.timeRatio,
          memoryRatio: comparison.memoryRatio,
          history: options.checkEvery ? historyValue(comparison.solution) : undefined,
        },
      },
      errors: errorStatements(problem, solution, bounds, comparison),
      findings: findingsOf(problem, solution),
      charts: [field, ...convergenceChart(problem, solution, bounds, comparison?.solution), ...others],
      tables: [
        ...(comparison ? [comparison.table] : []),
        ...(vectors && problem.order > 30 ? [largestEntries(problem, vectors[farthest(problem.times)])] : []),
      ],
      outputs: outputsOf(problem, solution, vectors),
      chosen: { method },
      counts: { steps: solution.history.at(-1)?.steps ?? 0 },
    };
  },
});
