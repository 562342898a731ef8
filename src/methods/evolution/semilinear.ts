// u′ = A u + g(t) + r(u, t) by a one-step scheme. Each step is taken whole and in two halves, which gives its error. A
// second solution takes only the whole steps, and its distance from the first gives the error at the end, with all the
// growth that the equation lends it. Blow-up shows as steps that vanish while the state keeps growing.
import * as cx from "../../linalg/complex";
import { axpy, largestPart, norm, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { polynomialAt } from "./forcing/expansion";
import { Forcing } from "./forcing/forcing";
import { FORCED_ERROR, LARGEST_STATE, LEAST_SHARE } from "./linear";
import { march, type Verdict } from "./march";
import type { Ending, EvolutionProblem, MarchOptions, Solution } from "./problem";
import type { PolynomialTerm } from "./propagators/propagator";

/** Errors are relative to the state, but to no less than this share of its greatest norm or of the forcing's effect. */
const FLOOR = 1e-6;
const OUTLOOKS = 32;
/** Steps grow from this share of the interval, since a long one could sample an oscillation at whole periods. */
const FIRST_SHARE = 1e-4;
/** The relative error allowed to the shortest step, which may have to cross a jump of the reaction. */
const JUMP_ERROR = 1e-12;
/** Growth by this factor over the last steps before they vanish is blow-up. */
const [RECENT_STEPS, RECENT_GROWTH] = [30, 1.005];
/** Once so many steps have been limited by the reaction, and many more would be, the run gives way. */
const [STIFF_STEPS, STIFF_REMAINDER] = [40, 1500];

/** g at a time, as vectors with their weights. */
export type Load = (time: number) => { vector: Dense; weight: cx.Complex; rate: cx.Complex }[];

/** A scheme bound to a problem. States are in its own coordinates. */
export interface Method {
  order: number;
  readonly isExhausted?: boolean;
  encode(x: Dense): Dense;
  decode(y: Dense): Dense;
  /** Returns the function that takes a step of any length from this state; nothing if the step is too long. */
  from(state: Dense, start: number, load: Load): (length: number) => Dense | undefined;
  /** The largest |∂r/∂u|, for a scheme that treats the reaction explicitly and may give way to another. */
  stiffness?(state: Dense, time: number): number;
}

function polynomialLoad(terms: readonly PolynomialTerm[], start: number, length: number): Load {
  const series = terms.map(({ coefficients }) => coefficients.map(cx.from));
  const slopes = series.map((list) => list.slice(1).map((c, k) => cx.mul((k + 1) / length, c)));
  return (time) =>
    terms.map(({ vector }, j) => ({
      vector,
      weight: polynomialAt(series[j], (time - start) / length),
      rate: polynomialAt(slopes[j], (time - start) / length),
    }));
}

/** x + g(time), in place. */
export const addLoad = (x: Dense, load: Load, time: number): Dense =>
  load(time).reduce((sum, { vector, weight }) => axpy(weight, vector, sum), x);

/** About ∫ ‖g‖ up to a little beyond a time, so that the foot of a pulse is not resolved for its own sake. */
function forcingEffect(forcing: Forcing, end: number, options: MarchOptions): (time: number) => number {
  let total = 0;
  function attempt(start: number, length: number): Verdict {
    const piece = forcing.on(start, length, total);
    for (const { vector, coefficients } of piece?.terms ?? [])
      total += length * norm(vector) * cx.abs(polynomialAt(coefficients.map(cx.from), 0.5));
    return { accepted: piece !== undefined, factor: 2 };
  }
  const stepper = { attempt, state: () => Dense.vector([total]), norm: () => total };
  const { states } = march(stepper, end, forcing.switches, { ...options, snapshots: OUTLOOKS + 1 });
  return (time) => states[Math.min(states.length - 1, Math.floor((OUTLOOKS * time) / end) + 2)].re[0];
}

/** A scale for a state that starts from zero: a little of what the reaction would soon add to it. */
function firstStir({ reaction, initial, time }: EvolutionProblem): number {
  const effect = reaction ? (FLOOR * time * norm(reaction(initial, time / OUTLOOKS))) / OUTLOOKS : 0;
  return Number.isFinite(effect) ? effect : 0;
}

/** The forcing vectors of the problem are E⁻¹ b. `tolerance` is on the sum of the local errors. */
export function integrateSemilinear(
  problem: EvolutionProblem,
  method: Method,
  options: MarchOptions & { tolerance: number },
): Solution {
  const { time: end, initial } = problem;
  const forcing = new Forcing(problem.forcing, end, options.tolerance);
  const effect = forcingEffect(forcing, end, options);
  // Halving divides the error by 2^order; one order is given away to stiffness.
  const gain = 2 ** Math.max(1, method.order - 1) - 1;
  let [state, now] = [method.encode(initial), 0];
  let coarse: Dense | undefined = state;
  let [peak, unresolved, limited] = [norm(state) || firstStir(problem), 0, 0];
  const recent = [largestPart(state)];
  const isGrowing = (): boolean => recent.at(-1)! > RECENT_GROWTH * recent[0];

  function givesWay(length: number): boolean {
    const rest = (end - now) / length;
    if (!method.stiffness || rest < STIFF_REMAINDER || ++limited % 10 !== 0) return false;
    if (length * method.stiffness(state, now) < 0.5) limited = 0;
    return limited >= STIFF_STEPS;
  }

  function attempt(start: number, length: number, isShortest: boolean): Verdict {
    const decline = (ending: Ending, factor = 0.5): Verdict => ({
      accepted: false,
      factor,
      ...(isShortest && { ending }),
    });
    if (method.isExhausted) return { accepted: false, factor: 1, ending: "exhausted" };
    const size = norm(state);
    const piece = forcing.on(start, length, size);
    if (!piece || !(piece.isAccurate || (isShortest && piece.error <= FORCED_ERROR * size))) return decline("singular");
    const load = polynomialLoad(piece.terms, start, length);
    const stepFrom = method.from(state, start, load);
    const whole = stepFrom(length);
    const half = whole && stepFrom(length / 2);
    const next = half && method.from(half, start + length / 2, load)(length / 2);
    const failure = isGrowing() ? "blow-up" : "stalled";
    if (!next) return decline(size > 1e100 && !isGrowing() ? "overflow" : failure, 0.25);
    const scale = Math.max(size, norm(next), FLOOR * Math.max(peak, effect(start)), 1e-290);
    const share = Math.max(length / end, method.order > 1 ? LEAST_SHARE : LEAST_SHARE ** 2);
    const allowed = Math.max(options.tolerance * share, isShortest ? JUMP_ERROR : 8 * Number.EPSILON) * scale;
    const error = norm(subtract(next, whole)) / gain;
    const factor = (allowed / error) ** (1 / (method.order + 0.5));
    if (!(error <= allowed)) return decline(failure, Math.max(0.1, factor));
    coarse = coarse === state ? whole : coarse && method.from(coarse, start, load)(length);
    if (!piece.isAccurate) unresolved += piece.error;
    [state, now, peak] = [next, start + length, Math.max(peak, norm(next))];
    if (recent.push(largestPart(state)) > RECENT_STEPS) recent.shift();
    const ending = peak > 1e-10 * LARGEST_STATE ? "overflow" : givesWay(length) ? "stiff" : undefined;
    return { accepted: true, factor: 0.9 * factor, ending };
  }

  const stepper = {
    attempt,
    firstLength: FIRST_SHARE * end,
    state: () => (now > 0 ? method.decode(state) : initial),
    norm: () => norm(state),
  };
  const run = march(stepper, end, forcing.switches, options);
  const last = run.states.at(-1)!;
  const distance = coarse ? norm(subtract(method.decode(coarse), last)) : Infinity;
  return { ...run, error: distance / gain + unresolved + Number.EPSILON * Math.sqrt(run.steps) * norm(last) };
}
