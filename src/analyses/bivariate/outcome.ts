// The Report on a bivariate function.
import * as cx from "../../linalg/complex";
import { multiply, norm } from "../../linalg/dense/arithmetic";
import { aPrioriBound, compress, expand, type Factored } from "../../methods/bivariate";
import { SYLVESTER } from "../../methods/bivariate/polynomialEquation";
import { enclosure } from "../../methods/functions/krylov/enclosure";
import type { Series } from "../../report/charts";
import { counted, formatNumber } from "../../report/numbers";
import type { Complex, ErrorStatement, Finding } from "../../report/types";
import type { Outcome } from "../analysis";
import { type Entries, matrixValue } from "../vectors";
import { type ExtraBound, heatMap, historyCharts, singularValueChart } from "./charts";
import type { Problem, Solution } from "./problem";

/** Singular values below this share of the largest are rounding errors. */
const NEGLIGIBLE = Number.EPSILON;
const NOTABLE_RESIDUAL = 1e-8;
const MAX_LISTED = 250_000;

export type BivariateValues = {
  norm: number;
  frobeniusNorm: number;
  trace?: number | Complex;
  rank: number;
  residual?: number;
  trueError?: number;
  bound?: number;
  result?: Entries[];
};

export const bivariateValues: Record<keyof BivariateValues, string> = {
  norm: "The 2-norm of the result.",
  frobeniusNorm: "Its Frobenius norm.",
  trace: "Its trace, if it is square.",
  rank: "The number of its singular values above rounding level.",
  residual: "The residual of the equation, relative to its right-hand side, in the Frobenius norm.",
  trueError: "With reference: the 2-norm of the error.",
  bound: "The least bound on the Frobenius norm of the error, where one applies.",
  result: "The matrix by rows, unless it is large.",
};

export interface Presentation {
  /** Such as "The Gramian". */
  subject: string;
  boundName: string;
  extraBound?: ExtraBound;
  extraSeries?: Series[];
}

/** The result comes compressed too, for further checks. */
export function bivariateOutcome(
  problem: Problem,
  solution: Solution,
  presentation: Presentation,
): Outcome<BivariateValues> & { compressed: Required<Factored> } {
  const { f, first, second, C } = problem;
  const { method, converged, error, residual, steps, trueErrors } = solution;
  const X = compress(solution.X, NEGLIGIBLE);
  const sizes = X.core.diagonalEntries().map(cx.re);
  const [rows, cols, size] = [X.left.rows, X.right.rows, norm(X.core)];
  const [findings, bounds]: [Finding[], ExtraBound[]] = [[], []];
  const errors: ErrorStatement[] = [];
  const relativeResidual = residual && (residual.size === 0 ? 0 : residual.size / residual.source);
  // Where the terms of the equation cancel, a residual can be large though X is accurate.
  const isRoundingResidual = residual && relativeResidual! > NOTABLE_RESIDUAL && residual.size <= residual.floor;
  if (residual)
    errors.push({
      of: "result",
      kind: "residual",
      value: relativeResidual!,
      note: `Of the equation, from the original matrices, relative to its right-hand side.${isRoundingResidual ? " Rounding the exact solution to double precision may leave as much." : ""}`,
    });
  errors.push({
    of: "result",
    kind: "estimate",
    value: error,
    note: steps
      ? "Absolute, from the change over the next steps and its rate."
      : "Absolute: the algorithm's own rounding errors.",
  });
  const ranges = first.E || second.E ? undefined : [enclosure(first.A), enclosure(second.A)];
  if (ranges && method === "krylov") {
    const sourceNorm = "core" in C ? norm(compress(C, 0).core) : norm(C);
    const general = aPrioriBound(f, ranges[0], ranges[1]);
    if (!general)
      findings.push({
        severity: "note",
        message:
          "The function is singular on or near the numerical ranges as enclosed here, so there is no a priori bound.",
      });
    for (const bound of [general && { label: presentation.boundName, after: general }, presentation.extraBound]) {
      if (!bound) continue;
      // The theorems hold in exact arithmetic.
      bounds.push({ label: bound.label, after: (count) => sourceNorm * bound.after(count) + 1e-13 * size });
      const value = bounds.at(-1)!.after(steps!);
      if (value < Infinity)
        errors.push({
          of: "result",
          kind: "bound",
          value,
          note: `${bound.label}: a priori, on the Frobenius norm of the error.`,
        });
    }
  }
  const gap = ranges && Math.max(-ranges[0].highest - ranges[1].highest, ranges[0].lowest + ranges[1].lowest);
  if (residual && gap && gap > 0 && f.equation?.coefficients === SYLVESTER) {
    errors.push({
      of: "result",
      kind: "bound",
      value: (residual.size + residual.floor) / gap,
      note: "The residual over the distance of the numerical ranges from x + y = 0.",
    });
  }
  const least = Math.min(...errors.filter(({ kind }) => kind === "bound").map(({ value }) => value));
  const trace =
    rows === cols ? multiply(X.right.transpose(), X.left, X.core).diagonalEntries().reduce(cx.add) : undefined;
  const evidence =
    residual && !isRoundingResidual
      ? `relative residual ${formatNumber(relativeResidual!, 2)}`
      : `estimated relative error ${formatNumber(error && error / size, 2)}`;
  const effort = steps ? ` after ${counted(Math.max(...steps), "Krylov step")}` : "";
  const whole = solution.X.left ? (rows * cols <= MAX_LISTED ? expand(X) : undefined) : solution.X.core;
  const thin = { left: multiply(X.left, X.core), right: X.right };
  return {
    compressed: X,
    status: converged ? "converged" : "incomplete",
    summary: converged
      ? `${presentation.subject} has norm ${formatNumber(sizes[0])}, with ${evidence}${effort}.`
      : `Incomplete: ${presentation.subject[0].toLowerCase()}${presentation.subject.slice(1)} is not accurate, with ${evidence}${effort}${steps ? "" : "; the problem is too ill-conditioned"}.`,
    values: {
      norm: sizes[0],
      frobeniusNorm: size,
      trace: trace && (X.left.isComplex || X.right.isComplex ? trace : trace.re),
      rank: size > 0 ? sizes.length : 0,
      residual: relativeResidual,
      trueError: trueErrors?.at(-1),
      bound: least < Infinity ? least : undefined,
      result: whole && matrixValue(whole),
    },
    errors,
    findings,
    charts: [...historyCharts(solution, bounds, presentation.extraSeries ?? []), heatMap(X), singularValueChart(sizes)],
    outputs: [
      whole
        ? { name: "result", description: "The matrix X.", matrices: { X: whole } }
        : { name: "result", description: "X = left · rightᵀ.", matrices: thin },
    ],
    chosen: { method },
  };
}
