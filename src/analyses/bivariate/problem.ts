// What `matrix-equation` and `frechet` share: their options, and the choice and running of a method.
import type * as cx from "../../linalg/complex";
import { norm, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { factorize } from "../../linalg/factorize";
import { largestSingularTriplet } from "../../linalg/krylov/norms";
import type { Matrix } from "../../linalg/matrix";
import { matrixOperator } from "../../linalg/matrixOperator";
import { SingularMatrixError } from "../../linalg/operator";
import {
  type BivariateFunction,
  denseBivariate,
  expand,
  type Factored,
  tensorArnoldi,
  type TensorSolution,
} from "../../methods/bivariate";
import { byColumns } from "../../methods/bivariate/factored";
import type { Residual } from "../../methods/bivariate/residual";
import { matrixFunction, MatrixResolvents, UndefinedFunctionError } from "../../methods/functions";
import { InputError } from "../../report/inputError";
import type { Progress } from "../../report/types";
import type { OptionsOf } from "../analysis";
import * as option from "../options";

/** The orders up to which the dense method comes first, and up to which it is used at all. */
const DENSE_FIRST = { equation: 1300, other: 500 };
const DENSE_AT_MOST = 2000;
const MAX_RANK = 60;
/** Where polynomial spaces are tried first, they get this many steps. */
const POLYNOMIAL_TRIAL = 60;
/** A dense result whose estimated relative error exceeds this, and the tolerance, is not called converged. */
const DENSE_ACCURACY = 1e-5;

export const methodOptions = {
  method: option
    .choice("auto", "dense", "krylov", "extended", "rational")
    .prefault("auto")
    .describe(
      "krylov is the tensorised Arnoldi method; extended and rational also solve with A, and suit stiff matrices.",
    ),
  tolerance: option
    .positive()
    .prefault(1e-8)
    .describe("On the relative residual of an equation, else on the estimated relative error."),
  steps: option
    .list(option.integer(1, 1000), 1, 2)
    .optional()
    .describe("Take exactly so many Krylov steps; two numbers set the two sides."),
  maxSteps: option.integer(1, 1000).optional().describe("The most Krylov steps."),
  separate: option.flag().prefault(false).describe("Grow only the Krylov space that changes the result more."),
  reference: option
    .flag()
    .prefault(false)
    .describe("Also compute the dense result, and chart the true error of each step."),
};

export type MethodOptions = OptionsOf<typeof methodOptions>;
type Method = Exclude<MethodOptions["method"], "auto">;

/** E⁻¹ A. */
export interface Coefficient {
  A: Matrix;
  E?: Matrix;
}

export interface Problem {
  f: BivariateFunction;
  first: Coefficient;
  second: Coefficient;
  /** A whole matrix, or thin factors. */
  C: Matrix | Factored;
  isMirrored?: boolean;
  poles?: cx.Complex[];
  /** The message for a singularity of f at a pair of eigenvalues. */
  singular: string;
  /** Hears of the projection of the first matrix at each checkpoint, when the true error is followed. */
  onProjection?: (G: Dense, U: Dense) => void;
}

export interface Solution extends Partial<Pick<TensorSolution, "steps" | "history" | "projections">> {
  method: Method;
  X: Factored;
  converged: boolean;
  error: number;
  residual?: Residual;
  /** In the 2-norm, one for each entry of the history. */
  trueErrors?: number[];
}

export function solveWithMass(E: Matrix, X: Dense): Dense {
  try {
    using factors = factorize(E);
    return factors.solve(X);
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    throw new InputError(
      "E is singular, and this analysis needs E⁻¹A. Eliminate the algebraic variables, or reduce the system first.",
      { field: "E" },
    );
  }
}

export const formed = ({ A, E }: Coefficient): Dense => (E ? solveWithMass(E, A.toDense()) : A.toDense());

function largestSingularValue(X: Dense): number {
  const size = Math.max(X.rows, X.cols);
  using operator = matrixOperator(Dense.zeros(size, size).setBlock(0, 0, X));
  return largestSingularTriplet(operator).value;
}

function byDense({ f, first, second, C }: Problem, { tolerance }: MethodOptions): Solution {
  if (Math.max(first.A.rows, second.A.rows) > DENSE_AT_MOST) {
    throw new InputError(
      `Dense methods go up to order ${DENSE_AT_MOST}. Use a Krylov method, with a right-hand side of low rank.`,
      { option: "method" },
    );
  }
  const { X, error, residual } = denseBivariate(
    f,
    formed(first),
    formed(second),
    "core" in C ? expand(C) : C.toDense(),
  );
  const isSolved = !residual || residual.size <= Math.max(tolerance * residual.source, residual.floor);
  return {
    method: "dense",
    X: { core: X },
    error,
    residual,
    converged: isSolved && error <= Math.max(tolerance, DENSE_ACCURACY) * norm(X),
  };
}

function byKrylov(
  problem: Problem,
  C: Factored,
  method: Exclude<Method, "dense">,
  options: MethodOptions,
  progress: Progress,
): Solution {
  const { f, first, second, isMirrored, poles } = problem;
  const exact = options.reference ? byDense(problem, options).X.core : undefined;
  const trueErrors: number[] = [];
  using A = new MatrixResolvents(first.A, first.E);
  using B = new MatrixResolvents(second.A, second.E);
  const solution = tensorArnoldi(f, A, B, C, {
    ...options,
    isMirrored,
    poles,
    progress,
    space: method === "krylov" ? "polynomial" : method,
    steps: options.steps && [options.steps[0], options.steps.at(-1)!],
    observe:
      exact &&
      ((_, approximation, G) => {
        const X = approximation();
        trueErrors.push(largestSingularValue(subtract(exact, expand(X))));
        problem.onProjection?.(G, X.left);
      }),
  });
  return { ...solution, method, trueErrors: exact && trueErrors };
}

/** The methods to try in turn, until one converges. */
function attempts({ f, first, second }: Problem, isThin: boolean, options: MethodOptions): [Method, MethodOptions][] {
  const order = Math.max(first.A.rows, second.A.rows);
  if (options.method !== "auto") return [[options.method, options]];
  if (isThin && (options.steps || options.reference)) return [["krylov", options]];
  if (!isThin || order <= DENSE_FIRST[f.equation ? "equation" : "other"]) return [["dense", options]];
  const trial: [Method, MethodOptions] = [
    "krylov",
    { ...options, maxSteps: Math.min(POLYNOMIAL_TRIAL, options.maxSteps ?? Infinity) },
  ];
  const list: [Method, MethodOptions][] = [...(f.equation ? [] : [trial]), ["rational", options]];
  return order <= DENSE_AT_MOST ? [...list, ["dense", options]] : list;
}

export function solveProblem(problem: Problem, options: MethodOptions, progress: Progress): Solution {
  const thin = "core" in problem.C ? problem.C : byColumns(problem.C, MAX_RANK);
  const plan = attempts(problem, thin !== undefined, options);
  for (const [index, [method, settings]] of plan.entries()) {
    const isLast = index === plan.length - 1;
    progress(`Solving by the ${method} method`);
    if (method !== "dense" && !thin)
      throw new InputError(
        `A Krylov method needs thin factors, or at most ${MAX_RANK} nonzero columns. Give c and d.`,
        { option: "method" },
      );
    try {
      const solution =
        method === "dense" ? byDense(problem, settings) : byKrylov(problem, thin!, method, settings, progress);
      if (solution.converged || isLast) return solution;
    } catch (error) {
      if (!(error instanceof SingularMatrixError || error instanceof UndefinedFunctionError)) throw error;
      if (isLast) throw error instanceof SingularMatrixError ? new InputError(problem.singular, { field: "A" }) : error;
      // The fault may be that of a Ritz value. f(A) tells, at a fraction of the cost of its derivative.
      const { like, reduced } = problem.f;
      if (like && reduced?.over === "range" && plan[index + 1][0] === "dense")
        matrixFunction(like, formed(problem.first));
    }
  }
  throw new RangeError("There was no method to try.");
}
