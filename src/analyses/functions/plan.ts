// The automatic choice: methods in the order of their promise, tried until one is accurate.
import * as cx from "../../linalg/complex";
import { largestPart, norm } from "../../linalg/dense/arithmetic";
import { MatrixFamily } from "../../linalg/factorize";
import type { Matrix } from "../../linalg/matrix";
import { Sparse } from "../../linalg/sparse/sparse";
import { relativeTo } from "../../methods/functions/action";
import { type Enclosure, enclosure } from "../../methods/functions/krylov/enclosure";
import { isExponential } from "../../methods/functions/scalar/standardForm";
import { UndefinedFunctionError } from "../../methods/functions/scalar/scalarFunction";
import type { Method } from "./options";
import { LARGEST_DENSE, MOST_ENTRIES, type Problem, type Solution } from "./problem";
import { runMethod } from "./solvers";

/** Polynomial methods need some √(25 ν) steps or more for an exponential whose spectrum has the half-width ν. */
const STIFF = 1000;
/** Limits on order³ times the number of t: for dense methods as the first choice, and as the last. */
const [QUICK_DENSE, BEARABLE_DENSE] = [1e7, 4e9];
const [QUICK_FACTORIZATION, BEARABLE_FACTORIZATION] = [1e8, 2e12];
/** Polynomial methods get so many steps to show that a problem is easy, before A is factorized. */
const TRIAL_STEPS = 64;
const LARGEST_ASSEMBLED = 4e6;
/** A result with a larger estimated relative error is incomplete, even if rounding alone is to blame. */
const USABLE = 1e-7;

type Attempt = [method: Method, maxSteps?: number];

/** The half-widths of the spectrum of t · rate · A, along the real axis and across it. */
function extent({ f, times }: Problem, { lowest, highest, height }: Enclosure): { along: number; across: number } {
  const longest = Math.max(...times.map(Math.abs));
  const [re, im] = [cx.re, cx.im].map((part) => longest * Math.abs(part(f.form?.rate ?? 1)));
  const width = highest / 2 - lowest / 2;
  return { along: re * width + im * height, across: im * width + re * height };
}

function* exponentialAttempts(problem: Problem): Generator<Attempt> {
  const { resolvents, A, order, f } = problem;
  const { along, across } = extent(problem, resolvents.enclosure);
  const isStiff = f.form?.kind === "phi" && along > STIFF && (along > across / 2 || along > 100 * STIFF);
  // A flop in a factorization takes about a fifth of the time of one in a product.
  const substepCost = 2.5 * along * (2 * A.re.length + 14 * order);
  if (isStiff && resolvents.factorizationCost() < Math.min(substepCost, BEARABLE_FACTORIZATION))
    yield ["rational", 160];
  // Dense scaling and squaring costs only the logarithm of the norm.
  if (
    order <= LARGEST_DENSE &&
    Math.max(along, across) * (A.re.length + 100 * order) > 20 * order ** 3 * problem.times.length
  )
    yield ["dense"];
  else yield ["substeps"];
}

function* plainAttempts(problem: Problem): Generator<Attempt> {
  const { f, order, times } = problem;
  const denseCost = order ** 3 * times.length;
  if (order <= 40 || denseCost <= QUICK_DENSE) return yield ["dense"];
  if (isExponential(f.form)) yield* exponentialAttempts(problem);
  else {
    yield ["polynomial", TRIAL_STEPS];
    if (problem.resolvents.factorizationCost() < BEARABLE_FACTORIZATION) yield ["rational"];
    if (denseCost > BEARABLE_DENSE) yield ["polynomial"];
  }
  if (denseCost <= BEARABLE_DENSE) yield ["dense"];
}

function factorizationCost(M: Matrix): number {
  using family = new MatrixFamily([M, Sparse.identity(M.rows)]);
  return family.cost;
}

function* tensorAttempts(problem: Problem, factors: Matrix[]): Generator<Attempt> {
  const { form } = problem.f;
  const extents = factors.map((M) => extent(problem, enclosure(M)));
  // The projected problem grows as the steps to the power of the number of factors.
  const mild = STIFF / (factors.length > 2 ? 40 : 4);
  const isMild = extents.every(({ along, across }) => along < mild || along < across / 2);
  const prefersProducts = isExponential(form)
    ? form.kind !== "phi" || isMild
    : factors.some((M) => factorizationCost(M) > QUICK_FACTORIZATION);
  if (prefersProducts) yield ["tensor-polynomial", isExponential(form) ? 240 : TRIAL_STEPS];
  const mayFactorize = !isExponential(form) || (form.kind === "phi" && !isMild);
  if (mayFactorize && factors.every((M) => factorizationCost(M) < BEARABLE_FACTORIZATION))
    yield ["tensor-rational", 160];
}

function* kroneckerAttempts(problem: Problem, factors: Matrix[]): Generator<Attempt> {
  const { bases } = problem.lowRank;
  const { f, order, times } = problem;
  const largest = Math.max(...factors.map((M) => M.rows));
  const fits = order * times.length <= MOST_ENTRIES;
  const isLowRank = bases.some(Boolean) && factors.every((M, mode) => bases[mode] || M.rows <= LARGEST_DENSE);
  if (isLowRank && (largest > 64 || order > 1e4)) yield* tensorAttempts(problem, factors);
  if (fits && largest <= LARGEST_DENSE && (!isLowRank || largest <= 1000)) return yield ["factors"];
  if (isLowRank && f.form?.kind === "phi" && f.form.order === 0) yield ["tensor-substeps"];
  else if (fits && largest <= LARGEST_DENSE) yield ["factors"];
  else if (!isLowRank || order <= LARGEST_ASSEMBLED) yield* plainAttempts(problem);
  else yield ["tensor-polynomial"];
}

/** For each t, the estimated absolute error. */
export const errorsOf = ({ truncation, rounding }: Solution): number[] =>
  truncation.map((error, k) => error + rounding[k]);
export const normsOf = ({ results }: Solution): number[] => results.map(({ core }) => norm(core.entries));

/** Whether a result cannot be told from zero, and rightly so: it is a zero of f, not a loss of digits. */
export function vanishes(problem: Problem, size: number, error: number): boolean {
  const { f, times } = problem;
  if (error === 0 || size > 10 * error) return size === 0;
  const hasZeros = size === 0 || (f.form?.kind !== "phi" && (f.form?.kind !== "power" || f.form.order > 0));
  const largest = Math.max(...times.map(Math.abs)) * Math.max(...(problem.factors ?? [problem.A]).map(largestPart));
  return hasZeros && error <= 1e-12 * problem.normB && Number.EPSILON * largest < 1e-6;
}

/** The largest estimated relative error over all t. */
export function relativeError(problem: Problem, solution: Solution): number {
  const sizes = normsOf(solution);
  return Math.max(
    ...errorsOf(solution).map((error, k) => (vanishes(problem, sizes[k], error) ? 0 : relativeTo(error, sizes[k]))),
  );
}

export const usableError = ({ settings }: Problem): number => Math.max(USABLE, 10 * settings.tolerance);

export const isAccurate = (problem: Problem, solution: Solution): boolean =>
  solution.converged && relativeError(problem, solution) <= usableError(problem);

function firstAccurate(problem: Problem, attempts: Iterable<Attempt>): Solution {
  const tried = new Set<string>();
  let [best, refusal]: [Solution?, Error?] = [];
  for (const attempt of attempts) {
    const isDirect = attempt[0] === "dense" || attempt[0] === "factors";
    // Another Krylov method would not mend rounding errors.
    if (tried.has(attempt.join()) || (best?.converged && !isDirect)) continue;
    tried.add(attempt.join());
    try {
      const solution = runMethod(attempt[0], problem, attempt[1]);
      if (isAccurate(problem, solution)) return solution;
      if (!best || !(relativeError(problem, solution) > relativeError(problem, best))) best = solution;
    } catch (error) {
      // A Ritz value may have met the singularity; the dense methods see the eigenvalues themselves.
      if (!(error instanceof UndefinedFunctionError) || isDirect) throw error;
      refusal = error;
      if (attempt[0].endsWith("rational") && problem.order > LARGEST_DENSE) break;
    }
  }
  if (!best || (refusal && relativeError(problem, best) > 1e-3)) throw refusal;
  return best;
}

export const solveUnstructured = (problem: Problem): Solution => firstAccurate(problem, plainAttempts(problem));

export function solveProblem(problem: Problem): Solution {
  const { factors, options, order, system } = problem;
  if (options.method !== "auto") return runMethod(options.method, problem);
  if (options.matrix) return runMethod("dense", problem);
  const isStructured = factors && (system.type === "kronecker" || order > 100);
  return isStructured ? firstAccurate(problem, kroneckerAttempts(problem, factors)) : solveUnstructured(problem);
}
