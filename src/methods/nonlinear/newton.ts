// Two-sided Rayleigh functional iteration (Schreiber 2008; Güttel and Tisseur, Acta Numerica 26, 2017, §4.2):
// x ← T(λ)⁻¹ T′(λ) x, y likewise, then λ from y* T(λ) x = 0. It is cubic at a simple eigenvalue, linear at a defective one.
import * as cx from "../../linalg/complex";
import { dot, norm, normalize } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import type { Factorization } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import type { Progress } from "../../report/types";
import type { Term } from "../../systems/splitForm";
import { assess, type AssessedPair, type Eigenpair } from "./eigenpair";
import { SplitProblem } from "./problem";

export interface Guess {
  value: cx.Complex;
  right?: Dense;
  left?: Dense;
}

export interface NewtonOptions {
  maxSteps?: number;
  progress?: Progress;
}

/** The largest backward error of a pair that counts as converged. */
export const ACCEPTED_BACKWARD_ERROR = 1e-12;
/** An iteration that is not near an eigenvalue after this many steps is wandering. */
const WANDERING_STEPS = 10;
const SCALAR_STEPS = 8;

/** One step of inverse iteration. Where T′(λ) X vanishes or the solve overflows, it falls back on X. */
export function inverseStep(
  problem: SplitProblem,
  factors: Factorization,
  z: cx.Complex,
  X: Dense,
  adjoint: boolean,
): Dense {
  const image = problem.apply(problem.coefficients(z, 1), X, adjoint);
  const source = normalize(norm(image) > 0 && norm(image) < Infinity ? image : X);
  const next = adjoint ? factors.solveAdjoint(source) : factors.solve(source);
  return norm(next) > 0 && norm(next) < Infinity ? normalize(next) : X;
}

/** The root of Σ fᵢ(z) y* Aᵢ x near `start`, by Newton steps for as long as they shrink. */
function rayleighFunctional(problem: SplitProblem, start: cx.Complex, x: Dense, y: Dense): cx.Complex {
  const moments = problem.operators.map((A) => dot(y, A.apply(x)));
  const at = (z: cx.Complex, derivative: number): cx.Complex =>
    problem.coefficients(z, derivative).reduce((sum, c, k) => cx.add(sum, cx.mul(c, moments[k])), cx.ZERO);
  let z = start;
  for (let step = 0, previous = Infinity; step < SCALAR_STEPS; step++) {
    const change = cx.div(at(z, 0), at(z, 1));
    if (!(cx.abs(change) < 0.9 * previous)) break;
    [z, previous] = [cx.sub(z, change), cx.abs(change)];
  }
  return z;
}

export function newton(
  problem: SplitProblem,
  guess: Guess,
  { maxSteps = 60, progress }: NewtonOptions = {},
): AssessedPair & { converged: boolean } {
  const random = new Random();
  let { value, right = random.matrix(problem.order), left = random.matrix(problem.order) } = guess;
  let previous: AssessedPair | undefined;
  for (let step = 0; step < maxSteps; step++) {
    progress?.("Refining an eigenvalue");
    const factors = problem.factorsBeside(value);
    if (!factors) break;
    // Without T′ in the first solve, a start cannot be orthogonal to what is wanted.
    if (step === 0 && !guess.right) right = normalize(factors.solve(right));
    if (step === 0 && !guess.left) left = normalize(factors.solveAdjoint(left));
    const [unmoved] = step === 0 ? assess(problem, [value], right, left) : [previous!];
    right = inverseStep(problem, factors, value, right, false);
    left = inverseStep(problem, factors, value, left, true);
    let next = rayleighFunctional(problem, value, right, left);
    if (cx.abs(next) < 1e-30 * cx.abs(guess.value)) next = cx.ZERO;
    const [pair] = assess(problem, [next], right, left);
    // At a defective eigenvalue the slope is rounding error, and a step can leave the answer behind.
    if (unmoved.backwardError <= 4 * Number.EPSILON && !(pair.backwardError <= ACCEPTED_BACKWARD_ERROR))
      return { ...unmoved, converged: true };
    const change = cx.distance(next, value);
    const noise = 4 * (1 + step * step) * pair.rounding;
    const isSettled = pair.uncertainty <= noise || change <= Math.max(noise, 1e-13 * cx.abs(next));
    if (isSettled && pair.backwardError <= ACCEPTED_BACKWARD_ERROR) return { ...pair, converged: true };
    [value, previous] = [next, pair];
    if (
      !(pair.backwardError <= (step < WANDERING_STEPS ? Infinity : 1e-8)) &&
      !(cx.abs(next) < 1e-6 * cx.abs(guess.value))
    )
      break;
  }
  return { ...(previous ?? assess(problem, [value], right, left)[0]), converged: false };
}

/** The eigenvalue of Σ fᵢ(z) Aᵢ that Newton's method reaches from a guess, with its left and right vectors. */
export function refineEigenpair(
  terms: readonly Term[],
  guess: Guess,
  options: NewtonOptions = {},
): Eigenpair & { converged: boolean } {
  using problem = new SplitProblem(terms);
  return newton(problem, guess, options);
}
