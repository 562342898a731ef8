// exp(s c A) u for 0 ≤ s ≤ 1 in substeps, each on a Krylov space of bounded dimension (Sidje 1998). The approximation
// V exp(s c H) e₁ solves u′ = c A u up to a known residual (Botchev, Grimm and Hochbruck 2013), and a substep is as long
// as the integral of the relative residual allows. The estimate assumes that errors grow no faster than the solution.
import * as cx from "../../../linalg/complex";
import { multiply, norm, scale, scaleInPlace } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { Arnoldi } from "../../../linalg/krylov/arnoldi";
import type { Operator } from "../../../linalg/operator";
import { norm1 } from "../../../linalg/structure";
import { type ActionOptions, DEFAULT_TOLERANCE } from "../action";
import { expm } from "../dense/exponential";
import { overflowError } from "../dense/matrixFunction";
import { phiFunction } from "../scalar/scalarFunction";
import { enclosure } from "./enclosure";
import { affordableBasis, shortRecurrence } from "./shortRecurrence";

/** The residual is integrated over this many pieces of a trial substep. */
const PIECES = 24;
/** Beyond this order, orthogonalization against the whole basis costs more than it saves. */
const FULLY_ORTHOGONAL = 2000;
/** A basis that is not orthogonal may cancel this much in forming the result. */
const CANCELLATION = 1e3;
const MOST_FLOPS = 2e11;

export interface Trajectory {
  /** At the stops, or where the run ended for those that it did not reach. */
  states: Dense[];
  /** Relative estimates at the stops; infinite at those not reached. */
  truncation: number[];
  rounding: number[];
  /** The relative estimate for reaching the end from each space that was tried. */
  history: { steps: number; estimate: number }[];
  storage: number;
}

interface Reach {
  length: number;
  error: number;
  /** The error of the whole trial. */
  total: number;
}

/** How far along a trial substep the error stays within `rate` per unit length. G is c H with its extra row. */
function reach(G: Dense, trial: number, rate: number): Reach {
  const [m, piece] = [G.cols, trial / PIECES];
  // The extra row of the exponential integrates the residual.
  const propagator = expm(Dense.zeros(m + 1, m + 1).setBlock(0, 0, scale(piece, G))).columns(0, m);
  const coupling = piece * cx.abs(G.get(m, m - 1));
  const best = { length: 0, error: 0, total: 0 };
  for (let k = 1, y = Dense.unit(m, 0); k <= PIECES; k++) {
    const next = multiply(propagator, y);
    y = next.block(0, 0, m, 1);
    const length = norm(y);
    if (!(length > 1e-290 && length < 1e290)) return { ...best, total: Infinity };
    best.total += Math.max(cx.abs(next.get(m)), coupling * cx.abs(y.get(m - 1))) / length;
    scaleInPlace(1 / length, y);
    if (best.total <= Math.max(rate * k * piece, Number.EPSILON))
      [best.length, best.error] = [k === PIECES ? trial : k * piece, best.total];
  }
  return best;
}

function longestSubstep(G: Dense, trial: number, rate: number): Reach {
  let found = reach(G, trial, rate);
  for (let attempt = 0; attempt < 300 && found.length < trial / 6; attempt++) {
    trial = Math.max(trial / PIECES, 1.5 * found.length);
    found = reach(G, trial, rate);
  }
  return found;
}

/** The stops ascend to 1. `mend` may correct the state after each substep. */
export function exponentialSubsteps(
  A: Operator,
  c: cx.Complex,
  start: Dense,
  stops: readonly number[],
  options: ActionOptions & { mend?: (state: Dense, position: number) => void },
): Trajectory {
  const { tolerance = DEFAULT_TOLERANCE, progress, mend } = options;
  const capacity = Math.max(3, options.basisSize ?? affordableBasis(A.size, 24, 64));
  const maxSteps = options.maxSteps ?? Math.max(2000, MOST_FLOPS / (25 * A.size + 5e5));
  const run: Trajectory = { states: [], truncation: [], rounding: [], history: [], storage: 0 };
  const at = { position: 0, state: start, steps: 0, truncation: 0, rounding: Number.EPSILON };
  let [isShort, lastLength] = [A.size > FULLY_ORTHOGONAL, Infinity];

  /** Grows the space until it reaches the end or is full. */
  function search(arnoldi: Arnoldi): Reach {
    const rest = 1 - at.position;
    const most = Math.min(capacity, maxSteps - at.steps);
    for (let m = rest < 2 * lastLength ? 1 : most; ; m = Math.ceil(1.2 * m + 2)) {
      while (arnoldi.steps < Math.min(m, most) && arnoldi.step()) progress?.("Stepping the exponential", at.position);
      if (arnoldi.isInvariant) return { length: rest, error: 0, total: 0 };
      const G = scale(c, arnoldi.extendedMatrix());
      const found =
        m >= most ? longestSubstep(G, Math.min(rest, 3 * lastLength), tolerance / 2) : reach(G, rest, tolerance / 2);
      const estimate = at.truncation + (m >= most ? found.error : found.total);
      if (m < most || found.length === rest) run.history.push({ steps: at.steps + arnoldi.steps, estimate });
      if (m >= most || found.length === rest) return found;
    }
  }

  function substep(): void {
    using arnoldi = new Arnoldi(A, at.state, { capacity, extend: isShort ? shortRecurrence : undefined });
    const { length, error } = search(arnoldi);
    const H = scale(c, arnoldi.squareMatrix());
    const coefficients = (s: number): Dense => scale(arnoldi.startLength, expm(scale(s, H)).column(0));
    const [y, end] = [coefficients(length), length === 1 - at.position ? 1 : at.position + length];
    const state = arnoldi.combine(y);
    const cancellation = norm(y) / norm(state) || 1;
    at.steps += arnoldi.steps;
    run.storage = Math.max(run.storage, (arnoldi.steps + 1) * A.size);
    if (isShort && !(cancellation < CANCELLATION && length > 0)) return void (isShort = false);
    if (!Number.isFinite(norm(state))) throw overflowError(phiFunction(0));
    at.truncation += error;
    const uncertainty = Number.EPSILON * cancellation * (4 + length * norm1(H));
    // An exponent that is uncertain by more than 1 leaves no digit, unless all modes decay for certain.
    at.rounding += uncertainty > 1 && length * enclosure(H).highest > -8 * uncertainty ? Infinity : uncertainty;
    for (let k = run.states.length; k < stops.length && stops[k] <= end; k++)
      record(stops[k] === end ? state : arnoldi.combine(coefficients(stops[k] - at.position)), at.truncation);
    if (end < 1) mend?.(state, end);
    [at.position, at.state, lastLength] = [end, state, length];
  }

  function record(state: Dense, truncation: number): void {
    run.states.push(state);
    run.truncation.push(truncation);
    run.rounding.push(at.rounding);
  }

  const hasVanished = (): boolean => norm(at.state) < 1e-305;
  // A run that would need a hundred times the steps allowed is given up early.
  const isHopeless = (): boolean =>
    at.steps > 50 * capacity && (capacity * (1 - at.position)) / lastLength > 100 * maxSteps;
  while (at.position < 1 && at.steps < maxSteps && lastLength > 0 && !hasVanished() && !isHopeless()) substep();
  while (run.states.length < stops.length)
    record(hasVanished() ? Dense.zeros(A.size) : at.state, hasVanished() ? 0 : Infinity);
  return run;
}
