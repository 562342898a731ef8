// What the Report says in words: the summary, the error statements and the findings.
import { norm } from "../../linalg/dense/arithmetic";
import { farthest, relativeTo } from "../../methods/functions/action";
import type { Bound } from "../../methods/functions/bounds";
import { noteWriter } from "../../report/findings";
import { formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding } from "../../report/types";
import type { Comparison } from "./comparison";
import { isPlainMethod } from "./options";
import { errorsOf, isAccurate, normsOf, relativeError, usableError, vanishes } from "./plan";
import type { Problem, Solution } from "./problem";

/** Such as "exp(tA) b", or "f(A) b" for a longer formula. */
export function expressionOf({ f, times, E }: Problem): string {
  const name = /^([a-z]+\d*)\(z\)$/.exec(f.name)?.[1] ?? "f";
  return `${name}(${times.length === 1 && times[0] === 1 ? "" : "t"}${E ? "E⁻¹" : ""}A) b`;
}

/** The largest estimated relative error of a whole f(tA) that does not vanish. */
function matrixError({ matrices = [] }: Solution): number {
  return Math.max(
    0,
    ...matrices.map(({ value, error }) =>
      norm(value) <= 10 * error && error < 1e-12 ? 0 : relativeTo(error, norm(value)),
    ),
  );
}

export const isComplete = (problem: Problem, solution: Solution): boolean =>
  isAccurate(problem, solution) && (!problem.options.matrix || matrixError(solution) <= usableError(problem));

const roughly = (error: number): string =>
  error < 0.1 ? `a relative error of about ${formatNumber(error, 1)}` : "no digit that can be trusted";

export function summaryOf(problem: Problem, solution: Solution, comparison?: Comparison): string {
  const { times, options } = problem;
  const last = farthest(times);
  const [size, error] = [normsOf(solution)[last], errorsOf(solution)[last]];
  const worst = Math.max(relativeError(problem, solution), options.matrix ? matrixError(solution) : 0);
  const subject = `${expressionOf(problem)}${times.length === 1 && times[0] === 1 ? "" : ` at t = ${formatNumber(times[last])}`}`;
  const steps = solution.history.at(-1)?.steps;
  if (!solution.converged)
    return `Incomplete: the ${solution.method} method has not converged${steps ? ` after ${steps} steps` : ""}, and ${subject} has ${roughly(worst)}. Raise maxSteps, or try another method.`;
  if (!isComplete(problem, solution)) return `Incomplete: rounding errors leave ${subject} with ${roughly(worst)}.`;
  if (vanishes(problem, size, error))
    return `${subject} is zero${error > 0 ? ` to within ${formatNumber(error, 1)}` : ""}.`;
  const digits = Math.max(2, Math.min(10, Math.floor(-Math.log10(worst))));
  const gain = comparison
    ? `; without the Kronecker structure it takes ${formatNumber(comparison.timeRatio, 2).replace(/^1$/, "1.0")} times as long`
    : "";
  return `${subject} has norm ${formatNumber(size, digits)}, with ${roughly(worst)}${times.length > 1 ? ` over all ${times.length} times` : ""}${gain}.`;
}

export function errorStatements(
  problem: Problem,
  solution: Solution,
  bounds: Bound[],
  comparison?: Comparison,
): ErrorStatement[] {
  const { times } = problem;
  const last = farthest(times);
  const where = times.length > 1 ? ` at t = ${formatNumber(times[last])}` : "";
  const estimate = (of: string, value: number, note: string): ErrorStatement => ({ of, kind: "estimate", value, note });
  const bound = (value: number, source: string): ErrorStatement => ({
    of: "result",
    kind: "bound",
    value: value + solution.rounding[last],
    note: `The absolute error${where}, by ${source}, plus the estimate of the rounding errors.`,
  });
  const worst = times.length > 1 ? "The largest absolute error over t" : "The absolute error";
  const steps = solution.history.at(-1)?.steps ?? 0;
  const statements = [
    estimate(
      "result",
      Math.max(...errorsOf(solution)),
      `${worst} in the 2-norm, from stopping early and from rounding.`,
    ),
    ...bounds.map(({ label, at }) => bound(at(steps), `the a priori bound for Hermitian matrices (${label})`)),
  ];
  if (solution.quadratureBounds)
    statements.push(bound(solution.quadratureBounds[last], "the rule's largest error at an eigenvalue"));
  if (solution.matrices?.length)
    statements.push(
      estimate(
        "matrix",
        Math.max(...solution.matrices.map(({ error }) => error)),
        `${worst} in the Frobenius norm, from a second run on disturbed data.`,
      ),
    );
  if (comparison)
    statements.push(
      estimate("comparison", comparison.difference, "The relative difference from the unstructured method."),
    );
  return statements.filter(({ kind, value }) => kind !== "bound" || Number.isFinite(value));
}

export function findingsOf(problem: Problem, solution: Solution): Finding[] {
  const { system, factors, f, options, settings } = problem;
  const findings = [...(solution.findings ?? [])];
  const note = noteWriter(findings);
  if (system.type === "linear" && factors) {
    const use = isPlainMethod(solution.method)
      ? "The Kronecker methods could use that."
      : "The method worked on the factors alone.";
    note(`A is a Kronecker sum of matrices of orders ${factors.map((M) => M.rows).join(", ")}. ${use}`, { field: "A" });
  }
  if (problem.E) note("The function is that of E⁻¹A.", { field: "E" });
  if (system.type === "linear" && system.discrete && f.form?.kind === "phi")
    note(
      'The system is in discrete time, where the state after k steps is given by f = "z^k", not by the exponential.',
      { field: "discrete" },
    );
  if (options.compare && isPlainMethod(solution.method))
    note("No Kronecker method ran, so there is nothing to compare.", { option: "compare" });
  const isRealData = f.isReal && !(factors ?? [problem.A]).some((M) => M.isComplex) && !problem.E?.isComplex;
  if (isRealData && solution.results.some(({ core }) => core.entries.isComplex) && !problem.isComplexB)
    note(
      `The result is complex, since ${f.name} is complex on a part of the spectrum. Principal branches were taken.`,
      { option: "f" },
    );
  if (isComplete(problem, solution) && relativeError(problem, solution) > 10 * settings.tolerance)
    note(`Rounding errors keep the result from the tolerance: it has ${roughly(relativeError(problem, solution))}.`, {
      option: "tolerance",
    });
  return findings;
}
