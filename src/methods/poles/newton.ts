// One pole at a time. The dominant pole algorithm is Newton's method on 1/H (Rommes 2007, Algorithms 2.1, 4.1 and 6.1):
// v = P(s)⁻¹ B u, w = P(s)⁻* C* z, s ← s − w* P(s) v/(w* P′(s) v). Two-sided Rayleigh quotient iteration (Algorithms
// 2.2 and 6.2) goes on from P′v and P′*w instead: it is faster, but drawn to the nearest pole, not a dominant one.
import * as cx from "../../linalg/complex";
import { Deflation } from "./deflation";
import type { Model } from "./model";
import { inverseStep, isConverged, polish, rayleighStep } from "./polish";
import { startingShifts } from "./shifts";
import type { Mode, Search, Settings, Step, Triplet } from "./types";

export type Iteration = "dpa" | "rqi";

const MAX_STEPS = 50;
const FAILED_STARTS = 6;

/** The iterates, without end unless they leave for infinity. */
export function* iterates(model: Model, deflation: Deflation, start: cx.Complex, kind: Iteration): Generator<Triplet> {
  let current: Triplet | undefined;
  for (let shift = start; ; shift = current.value) {
    using factors = model.factorize(shift);
    const vectors: Triplet =
      current && kind === "rqi"
        ? inverseStep(model, factors, shift, deflation.project(current))
        : deflation.responses(shift, factors);
    current = { ...vectors, value: rayleighStep(model, vectors) };
    if (!(cx.abs(current.value) < 1e15 * Math.max(model.scale, cx.abs(start)))) return;
    yield current;
  }
}

/** The limit from one shift; undefined after a cycle, a flight to infinity or too many steps. */
function follow(
  model: Model,
  steps: Iterable<Triplet>,
  start: cx.Complex,
  history: Step[],
  settings: Settings,
): Mode | undefined {
  const { tolerance, maxSteps = MAX_STEPS, progress } = settings;
  const path = [start];
  for (const triplet of steps) {
    progress(`Step ${path.length}`);
    const [mode] = model.assess([triplet]);
    const { value, residual } = mode;
    history.push({ work: model.factorizations, shift: value, residual });
    const change = cx.distance(value, path.at(-1)!);
    if (isConverged(model, mode, tolerance) || change <= tolerance * Math.max(cx.abs(value), 1e-3 * cx.abs(start))) {
      const polished = polish(model, mode, settings);
      return polished.settled ? polished.mode : undefined;
    }
    const isCycle = path.length > 1 && cx.distance(value, path.at(-2)!) < 1e-9 * change;
    if (isCycle || path.push(value) > maxSteps) break;
  }
  return undefined;
}

/** With deflation between the poles (Algorithm 3.1). When the given shifts run out, the first is used again. */
export function oneAtATime(model: Model, kind: Iteration, settings: Settings): Search {
  const deflation = new Deflation(model, settings);
  const history: Step[] = [];
  const shifts = startingShifts(model, settings);
  const search = { modes: deflation.modes, others: [], history };
  for (let failures = 0; deflation.modes.length < settings.count;) {
    const start = shifts.next(failures > 0);
    const mode = follow(model, iterates(model, deflation, start, kind), start, history, settings);
    if (mode && deflation.add(mode)) {
      history.at(-1)!.event = "converged";
      failures = 0;
    } else if (deflation.isExhausted(start)) break;
    // A single pole is asked of a single shift, so no other is tried.
    else if (++failures > (settings.count === 1 ? 0 : FAILED_STARTS))
      return { ...search, shortfall: "the iteration did not converge; move the shift, or use the method auto" };
  }
  return search;
}
