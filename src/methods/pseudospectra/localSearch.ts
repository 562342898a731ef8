// Local searches on the level function, with its derivatives: Newton's method outwards to the boundary of a
// pseudospectrum, the secant method along a line to a minimum, and both in turn, which converges quadratically to a
// locally outermost point. Each keeps a bracket, so a kink or a plateau slows it but does not throw it off.
import * as cx from "../../linalg/complex";
import { coefficientsAt, slopesAt } from "../../systems/splitForm";
import type { Levels, Sample } from "./levels";
import { type Problem, sizeOf, weightOf } from "./problem";

const MAX_OUTWARD_STEPS = 200;
const MAX_SIDEWAYS_STEPS = 40;
const MAX_ROUNDS = 25;
const GROWTH = 8;

/** Within about this distance of z the level cannot change by ε. */
export function safeDistance(problem: Problem, z: cx.Complex, epsilon: number): number {
  const weight = weightOf(problem, coefficientsAt(problem.terms, z));
  const distance = (epsilon * weight) / sizeOf(problem, slopesAt(problem.terms, z));
  return distance > 0 && distance < Infinity ? distance : epsilon;
}

/** The distance over which the level at a sample changes by its own size. */
export const lengthScale = ({ level, gradient }: Sample): number => level / cx.abs(gradient);

/** The angle, in radians, between the level's gradient and the outward direction, or its opposite. */
export const tilt = ({ gradient }: Sample): number => Math.abs(Math.sin(cx.arg(gradient)));

/** A boundary point outwards of a sample inside. Undefined if the pseudospectrum goes on for ever. */
export function pushOut(levels: Levels, start: Sample, epsilon: number): Sample | undefined {
  if (start.level >= epsilon) return start;
  const firstStep = Math.max(GROWTH * safeDistance(levels.problem, start.z, epsilon), 0.1 * cx.abs(start.z));
  let [inside, outside, sample, lastMiss] = [start.out, Infinity, start, Infinity];
  for (let step = 0; step < MAX_OUTWARD_STEPS; step++) {
    const { out, level, gradient } = sample;
    const miss = Math.abs(level - epsilon);
    const isStalled = miss > lastMiss / 4 && miss < 1e-3 * epsilon && miss < 4 * levels.noise(sample);
    if (miss <= 1e-14 * epsilon || isStalled) return sample;
    lastMiss = miss;
    // Far from the boundary a nonnormal level grows like an exponential, and a normal one like a line.
    const linear = out + (epsilon - level) / gradient.re;
    const logarithmic = out + (Math.log(epsilon / level) * level) / gradient.re;
    if (Math.abs(linear - out) <= Number.EPSILON * Math.abs(out) && level > 0) return sample;
    const limit = outside < Infinity ? outside : inside + Math.max(firstStep, GROWTH * (inside - start.out));
    const isExponential = step > 0 && level < epsilon && lengthScale(sample) < (out - start.out) / 2;
    const guesses = level > 2 * epsilon || isExponential ? [logarithmic, linear] : [linear];
    const next = guesses.find((x) => x > inside && x < limit) ?? (outside < Infinity ? (inside + outside) / 2 : limit);
    if (next <= inside || next >= outside) return sample;
    sample = levels.at(next, start.along, { near: sample });
    if (sample.level === Infinity && outside === Infinity) return undefined;
    if (sample.level < epsilon) inside = next;
    else outside = next;
  }
  return outside < Infinity ? sample : undefined;
}

/** A local minimum of the level on the sample's line or circle; the search ends at a tilt below `tolerance`. */
export function descendAlong(levels: Levels, start: Sample, tolerance: number): Sample {
  if (!(tilt(start) > tolerance && start.level > 0)) return start;
  const speed = levels.problem.frontier.speed(start.out);
  const slack = 1e-13 * start.level + Math.min(4 * levels.noise(start), 1e-3 * start.level);
  // Half the derivative of level², which is linear near an eigenvalue of a normal matrix.
  const pull = ({ level, slope }: Sample): number => (level / start.level) * slope;
  let [best, wall] = [start, -Math.sign(start.slope) * Infinity];
  let step = (-Math.sign(start.slope) * tilt(start) * lengthScale(start)) / speed;
  for (let count = 0; count < MAX_SIDEWAYS_STEPS && tilt(best) > tolerance; count++) {
    if (levels.problem.frontier.isDiscrete) step = Math.max(-1, Math.min(1, step));
    if (best.along + step === best.along || !Number.isFinite(step)) break;
    const trial = levels.at(start.out, best.along + step, { near: best });
    const secant = best.along - (pull(best) * step) / (pull(trial) - pull(best));
    if (!(trial.level <= best.level + slack)) wall = trial.along;
    else {
      if (trial.slope * step > 0) wall = best.along;
      best = trial;
    }
    const room = Number.isFinite(wall) ? wall - best.along : 4 * GROWTH * step;
    if (Math.abs(room) * speed < 1e-3 * tolerance * lengthScale(best)) break;
    const share = (secant - best.along) / room;
    step = room * (share > 0 && share < 0.9 ? share : Number.isFinite(wall) ? 0.5 : 0.25);
  }
  return best;
}

export interface Climb {
  /** Boundary points, each further out than the last. Empty if the pseudospectrum goes on for ever. */
  path: Sample[];
  converged: boolean;
}

/** From a sample inside the pseudospectrum to a locally outermost point. */
export function climb(levels: Levels, start: Sample, epsilon: number, tolerance: number): Climb {
  const path: Sample[] = [];
  for (let inside = start; path.length < MAX_ROUNDS;) {
    const boundary = pushOut(levels, inside, epsilon);
    if (!boundary) return { path: [], converged: true };
    path.push(boundary);
    inside = descendAlong(levels, boundary, tolerance);
    if (inside === boundary) return { path, converged: true };
    if (boundary.level - inside.level <= 1e-14 * epsilon + levels.noise(inside)) {
      return { path: [...path.slice(0, -1), inside], converged: true };
    }
  }
  return { path, converged: false };
}
