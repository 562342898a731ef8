// A scheme with equal steps, as in the papers. Its error and order come from runs with more steps.
import * as cx from "../../linalg/complex";
import { norm, subtract } from "../../linalg/dense/arithmetic";
import { formatNumber } from "../../report/numbers";
import { evaluate } from "../../systems/formula/evaluate";
import { Trace } from "./march";
import type { EvolutionProblem, MarchOptions, Solution, Trajectory } from "./problem";
import type { Load, Method } from "./semilinear";

export interface Refinement {
  steps: number;
  /** The distance of the last state from that of a run with twice the steps. */
  difference: number;
}

function run(problem: EvolutionProblem, method: Method, steps: number, options: MarchOptions): Trajectory {
  const length = problem.time / steps;
  const load: Load = (time) =>
    problem.forcing.map(({ vector, f }) => {
      const rise = cx.sub(evaluate(f, time + 1e-4 * length), evaluate(f, time - 1e-4 * length));
      return { vector, weight: evaluate(f, time), rate: cx.div(rise, 2e-4 * length) };
    });
  const [times, states, trace] = [[0], [problem.initial], new Trace()];
  const intervals = Math.min(steps, options.snapshots - 1);
  let state = method.encode(problem.initial);
  for (let k = 1; k <= steps; k++) {
    const start = (k - 1) * length;
    options.progress?.(`Step ${k} of ${steps}: t = ${formatNumber(start, 4)}`, k / steps);
    const next = method.from(state, start, load)(length);
    const time = !next ? start : k === steps ? problem.time : k * length;
    state = next ?? state;
    if (next) trace.add(time, length, () => norm(state));
    if (time > times.at(-1)! && (!next || k >= Math.round((times.length * steps) / intervals))) {
      times.push(time);
      states.push(method.decode(state));
    }
    if (!next) return { ending: "overflow", times, states, trace: trace.points, steps: k - 1, rejected: 0 };
  }
  return { ending: "reached", times, states, trace: trace.points, steps, rejected: 0 };
}

/** The steps are doubled `refinements` times; with none the error is not known. */
export function integrateInEqualSteps(
  problem: EvolutionProblem,
  method: Method,
  options: MarchOptions & { steps: number; refinements: number },
): Solution & { refinements: Refinement[] } {
  const trajectory = run(problem, method, options.steps, options);
  const refinements: Refinement[] = [];
  for (let last = trajectory; last.ending === "reached" && refinements.length < options.refinements;) {
    const finer = run(problem, method, 2 * last.steps, { ...options, snapshots: 2 });
    const distance = norm(subtract(finer.states.at(-1)!, last.states.at(-1)!));
    refinements.push({ steps: last.steps, difference: finer.ending === "reached" ? distance : Infinity });
    last = finer;
  }
  // The differences add up to the error; the rest of their series is taken to halve from term to term.
  const differences = refinements.map(({ difference }) => difference);
  const error = differences.reduce((sum, difference) => sum + difference, differences.at(-1) ?? Infinity);
  return { ...trajectory, error, refinements };
}
