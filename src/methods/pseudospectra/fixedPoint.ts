// Algorithms 2 and 3 of Michiels and Guglielmi (2012): perturb by the left and right eigenvectors of the last iterate,
// and take the outermost eigenvalue. Every iterate lies in the pseudospectrum. Convergence is linear, and only local.
// Algorithm 3 backtracks when an iterate falls. Unless `outermost` is given, the eigenvalue is followed by Newton's
// method from the last one, which needs no eigenvalue problem but may miss one that overtakes it.
import * as cx from "../../linalg/complex";
import { add, dot, normalize, scale } from "../../linalg/dense/arithmetic";
import { coefficientsAt, slopesAt } from "../../systems/splitForm";
import type { Levels, Sample } from "./levels";
import { pushOut } from "./localSearch";
import { type Eigentriple, type Perturbation, perturbedEigenvalue } from "./perturbation";
import { sumOfProducts, unitShares, worstShares } from "./problem";

const MAX_HALVINGS = 12;

export interface Iterate {
  z: cx.Complex;
  kind: "start" | "step" | "backtracked" | "accelerated";
}

export interface FixedPointOptions {
  epsilon: number;
  backtrack: boolean;
  maxSteps: number;
  /** On the estimated error, relative to the iterate and to how far it has come. */
  tolerance: number;
  /** Stop once the changes shrink by less than this factor. */
  slowestRate?: number;
  /** The outermost eigenvalue after a perturbation; of equals, the one nearest to the last. */
  outermost?: (change: Perturbation, last: cx.Complex) => cx.Complex | undefined;
}

export interface FixedPointRun {
  iterates: Iterate[];
  /** The outermost iterate. */
  best: Eigentriple;
  converged: boolean;
  /** The factor by which the last changes of the real part or modulus shrank, and the error that follows. */
  rate?: number;
  error: number;
}

/** The worst perturbation at an iterate, with the relative phase of (3.21)–(3.22) and the common phase of `before`. */
function nextPerturbation(levels: Levels, at: Eigentriple, size: number, before?: Perturbation): Perturbation {
  const { problem } = levels;
  const outward = problem.frontier.outward(problem.frontier.along(at.z));
  const slopes = slopesAt(problem.terms, at.z).map((slope) => cx.mul(slope, outward));
  const shares = worstShares(problem, coefficientsAt(problem.terms, at.z));
  const form = levels.form(slopes, at);
  const sine = Math.max(-1, Math.min(1, (size * sumOfProducts(shares, slopes).im) / cx.abs(form) || 0));
  const left = scale(cx.mul(cx.phase(form), cx.complex(Math.sqrt(1 - sine * sine), -sine)), at.left);
  const turn = before ? cx.phase(cx.add(dot(left, before.left), dot(at.right, before.right))) : 1;
  return { size, shares, left: scale(turn, left), right: scale(turn, at.right) };
}

/** 1 or −1: the sign of the new vectors for which the homotopy (5.5) leaves the iterate outwards, by (5.8). */
function ascendingSign(levels: Levels, at: Eigentriple, from: Perturbation, to: Perturbation): number {
  const { terms, frontier } = levels.problem;
  const [left, right] = [dot(to.left, from.left), dot(from.right, to.right)];
  const leftChange = cx.mul(cx.sub(1, cx.mul(left, left.re)), right);
  const rightChange = cx.mul(cx.sub(1, cx.mul(right, right.re)), left);
  const slopes = slopesAt(terms, at.z);
  const push = cx.mul(sumOfProducts(from.shares, coefficientsAt(terms, at.z)), cx.add(leftChange, rightChange));
  const pull = cx.mul(cx.mul(from.size, sumOfProducts(from.shares, slopes)), cx.mul(left, right));
  const velocity = cx.div(push, cx.sub(levels.form(slopes, to), pull));
  return cx.div(velocity, frontier.outward(frontier.along(at.z))).re < 0 ? -1 : 1;
}

/** The homotopy (5.5)–(5.6) at t. */
function between(levels: Levels, from: Perturbation, to: Perturbation, t: number, sign: number): Perturbation {
  const shares = from.shares.map((share, k) => cx.add(cx.mul(1 - t * t, share), cx.mul(t * t, to.shares[k])));
  return {
    size: from.size,
    shares: unitShares(levels.problem, shares),
    left: normalize(add(scale(1 - t, from.left), to.left, sign * t)),
    right: normalize(add(scale(1 - t, from.right), to.right, sign * t)),
  };
}

interface State {
  at: Eigentriple;
  /** The perturbation of which `at` is an eigenvalue. */
  cause: Perturbation;
  kind: Iterate["kind"];
}

class Iteration {
  constructor(
    private readonly levels: Levels,
    private readonly options: FixedPointOptions,
  ) {}

  private out = ({ z }: Eigentriple): number => this.levels.problem.frontier.out(z);

  private solve(change: Perturbation, last: cx.Complex, guess = last): Eigentriple | undefined {
    const start = this.options.outermost?.(change, last) ?? guess;
    return perturbedEigenvalue(this.levels, change, start);
  }

  /** A defective or very sensitive eigenvalue has no useful vectors; the boundary beside it has (Proposition 3.1). */
  first(start: Sample): State | undefined {
    const { levels } = this;
    const { problem } = levels;
    const { epsilon } = this.options;
    const cause = nextPerturbation(levels, start, epsilon);
    const move = (epsilon - start.level) / cx.abs(start.gradient);
    const guess = problem.frontier.point(start.out + move, start.along);
    const isModest = move < 1e3 * (cx.abs(start.z) + epsilon);
    const at = isModest ? this.solve(cause, start.z, guess) : undefined;
    if (at && this.out(at) > start.out) return { at, cause, kind: "step" };
    const edge = pushOut(levels, start, epsilon);
    if (!edge) return undefined;
    const shares = worstShares(problem, coefficientsAt(problem.terms, edge.z));
    return { at: edge, cause: { size: epsilon, shares, left: edge.left, right: edge.right }, kind: "step" };
  }

  next({ at, cause }: State, slack: number): State | undefined {
    const { levels } = this;
    const change = nextPerturbation(levels, at, cause.size, cause);
    const full = this.solve(change, at.z);
    if (!this.options.backtrack || (full && this.out(full) >= this.out(at) - slack))
      return full && { at: full, cause: change, kind: "step" };
    const sign = ascendingSign(levels, at, cause, change);
    for (let halvings = 1; halvings <= MAX_HALVINGS; halvings++) {
      const partial = between(levels, cause, change, 2 ** -halvings, sign);
      const found = this.solve(partial, at.z);
      if (found && this.out(found) >= this.out(at)) return { at: found, cause: partial, kind: "backtracked" };
    }
    return undefined;
  }
}

export const unmoved = (start: Sample): FixedPointRun => ({
  iterates: [{ z: start.z, kind: "start" }],
  best: start,
  converged: false,
  error: Infinity,
});

/** `start` lies in the pseudospectrum: beside an eigenvalue, or wherever a search found it. */
export function fixedPoint(levels: Levels, start: Sample, options: FixedPointOptions): FixedPointRun {
  const { out } = levels.problem.frontier;
  const iteration = new Iteration(levels, options);
  const run = unmoved(start);
  let lastChange = Infinity;
  for (let state = iteration.first(start); state;) {
    const { at, kind } = state;
    const change = Math.abs(out(at.z) - out(run.iterates.at(-1)!.z));
    run.iterates.push({ z: at.z, kind });
    if (out(at.z) >= out(run.best.z)) run.best = at;
    const steps = run.iterates.length - 1;
    const slack = options.tolerance * (Math.abs(out(at.z)) + Math.abs(out(at.z) - start.out));
    const rate = change / lastChange;
    if (steps > 2 && change > slack / 100) run.rate = rate;
    // The tail of a geometric series; two small changes in a row may also be rounding errors.
    run.error = rate < 1 ? Math.max(change, (change * rate) / (1 - rate)) : Math.max(change, lastChange);
    const floor = (4 * levels.noise(at)) / cx.abs(start.gradient);
    run.converged =
      steps > 1 && run.error <= slack + Math.min(floor, 1e4 * slack) && out(run.best.z) - out(at.z) <= 1e4 * slack;
    const isSlow = steps > 2 && rate > (options.slowestRate ?? Infinity);
    if (run.converged || isSlow || steps >= options.maxSteps) break;
    lastChange = change;
    state = iteration.next(state, slack);
  }
  return run;
}
