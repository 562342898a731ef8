// u′ = A u + g(t), with g expanded afresh on every step. Local errors are carried to the end by the bound
// ‖exp(tA)‖ ≤ exp(μt), where μ bounds the logarithmic norm (Koskela and Jarlebring, Lemma 7).
import * as cx from "../../linalg/complex";
import { norm } from "../../linalg/dense/arithmetic";
import { Forcing } from "./forcing/forcing";
import type { Generator } from "./generator";
import { march, type Verdict } from "./march";
import type { Ending, EvolutionProblem, MarchOptions, Solution } from "./problem";
import type { Propagator } from "./propagators/propagator";

export const LARGEST_STATE = 1e300;
/** A step that cannot be shortened may err by this share of the state; beyond it the forcing counts as singular. */
export const FORCED_ERROR = 1e-4;
/** However short, a step gets this share of the tolerance. */
export const LEAST_SHARE = 1e-3;

export interface LinearRun extends Solution {
  /** The part of the error that comes from singularities of the forcing, and that no tolerance reduces. */
  unresolved: number;
}

export function integrateLinear(
  problem: Pick<EvolutionProblem, "initial" | "time" | "forcing">,
  generator: Pick<Generator, "enclosure" | "radius" | "isReal" | "solveMass">,
  propagator: Propagator,
  options: MarchOptions & { tolerance: number },
): LinearRun {
  const { initial, time } = problem;
  const terms = problem.forcing.map(({ vector, f }) => ({ vector: propagator.encode(generator.solveMass(vector)), f }));
  const forcing = new Forcing(terms, time, options.tolerance);
  let isReal = generator.isReal && !initial.isComplex && problem.forcing.every(({ vector }) => !vector.isComplex);
  let state = propagator.encode(initial);
  let [size, error, unresolved, hasMoved] = [norm(state), 0, 0, false];

  function attempt(start: number, length: number, isShortest: boolean): Verdict {
    const decline = (ending: Ending): Verdict => ({ accepted: false, factor: 0.5, ...(isShortest && { ending }) });
    if (propagator.isExhausted) return { accepted: false, factor: 1, ending: "exhausted" };
    const piece = forcing.on(start, length, size);
    if (!piece || !(piece.isAccurate || (isShortest && piece.error <= FORCED_ERROR * size))) return decline("singular");
    const step = propagator.advance(
      length,
      state,
      piece.terms,
      options.tolerance * Math.max(length / time, LEAST_SHARE),
    );
    const next = step ? norm(step.state) : NaN;
    if (!step || !(next < LARGEST_STATE)) {
      // The time of an overflow is wanted to a few digits only.
      const isPinned = size > 1e-3 * LARGEST_STATE && length < 1e-6 * start;
      return isPinned ? { accepted: false, factor: 1, ending: "overflow" } : decline("overflow");
    }
    const rounding = Number.EPSILON * (8 + length * generator.radius) * Math.max(size, next);
    const growth = Math.min(Number.MAX_VALUE, Math.exp(length * generator.enclosure.highest));
    error = (growth && error * growth) + (step.error + piece.error + rounding) * (next ? Math.max(1, growth) : 1);
    if (!piece.isAccurate) unresolved += piece.error;
    isReal &&= piece.terms.every(({ coefficients }) => coefficients.every((c) => cx.im(c) === 0));
    [state, size, hasMoved] = [step.state, next, true];
    return { accepted: true, factor: 2 };
  }

  const stepper = { attempt, state: () => (hasMoved ? propagator.decode(state, isReal) : initial), norm: () => size };
  return { ...march(stepper, time, forcing.switches, options), error, unresolved };
}
