// Σ tᵖ φₚ(tA) bₚ, the solution of u′ = A u + Σ tᵖ⁻¹/(p − 1)! bₚ with u(0) = b₀, as one exponential of A with a border
// (Al-Mohy and Higham 2011, Theorem 2.1). Also the φ-functions and trigonometric functions of tA times a vector.
import * as cx from "../../../linalg/complex";
import { add, axpy, norm, scale } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { Workspace } from "../../../linalg/kernels/workspace";
import type { Operator } from "../../../linalg/operator";
import { type Action, type ActionOptions, DEFAULT_TOLERANCE, relativeTo } from "../action";
import { factorial } from "../scalar/elementary";
import type { StandardForm } from "../scalar/standardForm";
import { zeroAction } from "./krylovFunction";
import { exponentialSubsteps } from "./substeps";

/** Times share a run as long as their factors tᵖ differ by less than this. */
const SHARED_RANGE = 100;

const absolute = (error: number, size: number): number => (error < Infinity ? error * size : Infinity);
const leading = (x: Dense, rows: number): Dense => new Dense(rows, 1, x.re.subarray(0, rows), x.im?.subarray(0, rows));

/** [A, W/c; 0, J/c], where J shifts down, so that entry k of the border evolves as sᵏ/k!. */
function bordered(A: Operator, c: cx.Complex, W: (Dense | undefined)[]): Operator {
  const [n, inverse] = [A.size, cx.div(1, c)];
  const isComplex = A.isComplex || c.im !== 0 || W.some((w) => w?.isComplex);
  const apply = (x: Dense, into = Dense.zeros(x.rows, 1, isComplex || x.isComplex)): Dense => {
    const top = leading(into, n);
    const product = A.apply(leading(x, n), top);
    if (product !== top) top.setBlock(0, 0, product);
    W.forEach((w, k) => {
      if (w) axpy(cx.mul(inverse, x.get(n + k)), w, top);
      into.set(n + k, 0, k === 0 ? 0 : cx.mul(inverse, x.get(n + k - 1)));
    });
    return into;
  };
  const applyAdjoint = (): never => {
    throw new TypeError("The bordered operator has no adjoint.");
  };
  return { size: n + W.length, isComplex, apply, applyAdjoint };
}

/** Σ sᵖ φₚ(s c A) bₚ at stops s that ascend to 1. */
function combination(
  A: Operator,
  c: cx.Complex,
  vectors: readonly Dense[],
  stops: number[],
  options: ActionOptions,
): Action {
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const sizes = vectors.map((b, p) => norm(b) / factorial(p));
  const [n, order] = [A.size, sizes.reduce((last, size, p) => (size > 0 ? p : last), 0)];
  // The border is given the size that the forced response would have without A.
  const unit = Math.max(0, ...sizes.slice(1));
  using space = new Workspace();
  const W = vectors.slice(1, order + 1).map((b, k) => (sizes[k + 1] > 0 ? space.copy(scale(1 / unit, b)) : undefined));
  const mend = (state: Dense, s: number): void =>
    W.forEach((_, k) => state.set(n + k, 0, (unit * s ** k) / factorial(k)));
  const start = order === 0 ? vectors[0] : Dense.zeros(n + order).setBlock(0, 0, vectors[0]);
  mend(start, 0);
  const attempt = (share: number): Action => {
    const run = exponentialSubsteps(order === 0 ? A : bordered(A, c, W), c, start, stops, {
      ...options,
      tolerance: share * tolerance,
      mend,
    });
    const [lengths, results] = [run.states.map(norm), run.states.map((state) => leading(state, n))];
    return {
      results,
      converged: run.truncation.every(Number.isFinite),
      truncation: run.truncation.map((error, k) => absolute(error, lengths[k])),
      rounding: run.rounding.map((error, k) => absolute(error, norm(results[k])) + 4 * Number.EPSILON * lengths[k]),
      history: run.history.map(({ steps, estimate }) => ({ steps, estimate: estimate * lengths.at(-1)! })),
      storage: run.storage,
    };
  };
  // The error is controlled relative to the bordered state, which may prove much longer than the result.
  const share = order === 0 ? 1 : 0.03;
  const first = attempt(share);
  const worst = Math.max(...first.results.map((result, k) => relativeTo(first.truncation[k], norm(result))));
  return first.converged && worst > tolerance ? attempt(Math.max(1e-8, (share * tolerance) / worst / 4)) : first;
}

/** Runs once for each group of times of one sign within `range` of each other, and puts the results in order. */
function inGroups(
  times: readonly number[],
  range: number,
  atZero: Dense,
  run: (end: number, stops: number[]) => Action,
): Action {
  const total: Action = { ...zeroAction(0, times), results: times.map(() => atZero), rounding: times.map(() => 0) };
  let waiting = [...times.keys()].filter((k) => times[k] !== 0).sort((a, b) => Math.abs(times[a]) - Math.abs(times[b]));
  while (waiting.length > 0) {
    const end = times[waiting.at(-1)!];
    const group = waiting.filter((k) => times[k] > 0 === end > 0 && times[k] / end >= 1 / range);
    const action = run(
      end,
      group.map((k) => times[k] / end),
    );
    for (const key of ["results", "truncation", "rounding"] as const)
      group.forEach((k, j) => (total[key][k] = action[key][j]));
    total.converged &&= action.converged;
    total.storage = Math.max(total.storage, action.storage);
    if (total.history.length === 0) total.history = action.history;
    waiting = waiting.filter((k) => !group.includes(k));
  }
  return total;
}

/** Σ tᵖ φₚ(tA) vectors[p] for each t, in any order and of either sign. It needs products with A only. */
export function phiCombination(
  A: Operator,
  vectors: readonly Dense[],
  times: readonly number[],
  options: ActionOptions = {},
): Action {
  return inGroups(times, Infinity, vectors[0].clone(), (end, stops) =>
    combination(
      A,
      cx.complex(end),
      vectors.map((b, p) => (p === 0 ? b : scale(end ** p, b))),
      stops,
      options,
    ),
  );
}

function rescaled(action: Action, factors: cx.Scalar[]): Action {
  return {
    ...action,
    results: action.results.map((x, k) => (cx.distance(factors[k], 1) === 0 ? x : scale(factors[k], x))),
    truncation: action.truncation.map((error, k) => error * cx.abs(factors[k])),
    rounding: action.rounding.map((error, k) => error * cx.abs(factors[k])),
    history: action.history.map((point) => ({ ...point, estimate: point.estimate * cx.abs(factors.at(-1)!) })),
  };
}

/** φₚ(t rate A) b. */
function phiAction(
  order: number,
  rate: cx.Complex,
  A: Operator,
  b: Dense,
  times: readonly number[],
  options: ActionOptions,
): Action {
  const vectors = order === 0 ? [b] : [...Array<Dense>(order).fill(Dense.zeros(b.rows)), b];
  const effective = cx.isZero(rate) ? times.map(() => 0) : times;
  const atZero = effective.includes(0) ? scale(1 / factorial(order), b) : b;
  return inGroups(effective, SHARED_RANGE ** (1 / order), atZero, (end, stops) =>
    rescaled(
      combination(A, cx.mul(end, rate), vectors, stops, options),
      stops.map((s) => s ** -order),
    ),
  );
}

/** f(tA) b by substeps, where f is a φ-function, a sine or a cosine. */
export function exponentialAction(
  form: StandardForm,
  A: Operator,
  b: Dense,
  times: readonly number[],
  options: ActionOptions = {},
): Action {
  const { kind, order, weight, rate } = form;
  const weighted = (action: Action, factor: cx.Scalar): Action =>
    rescaled(
      action,
      times.map(() => cx.mul(weight, factor)),
    );
  if (kind === "phi") return weighted(phiAction(order, rate, A, b, times, options), 1);
  const [isCircular, isOdd] = [!kind.endsWith("h"), kind.startsWith("sin")];
  const strict = { ...options, tolerance: (options.tolerance ?? DEFAULT_TOLERANCE) / 100 };
  const half = (sign: number): Action =>
    phiAction(0, cx.mul(rate, isCircular ? cx.complex(0, sign) : sign), A, b, times, strict);
  const forward = half(1);
  if (isCircular && !A.isComplex && !b.isComplex && rate.im === 0)
    return weighted({ ...forward, results: forward.results.map((x) => (isOdd ? x.imaginaryPart() : x.realPart())) }, 1);
  const backward = half(-1);
  const both = {
    ...forward,
    results: forward.results.map((x, k) => add(x, backward.results[k], isOdd ? -1 : 1)),
    converged: forward.converged && backward.converged,
    truncation: forward.truncation.map((error, k) => error + backward.truncation[k]),
    rounding: forward.rounding.map((error, k) => error + backward.rounding[k]),
  };
  return weighted(both, isOdd && isCircular ? cx.complex(0, -0.5) : 0.5);
}
