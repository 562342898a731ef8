// The pseudospectral abscissa, or the radius in discrete time: local iterations from several eigenvalues, then a test
// of the line just beyond the best point. Any point found there restarts the iteration, so the result is global as far
// as that test is sure. Every iterate is a lower bound.
import * as cx from "../../linalg/complex";
import { InputError } from "../../report/inputError";
import type { System } from "../../systems/types";
import { fixedPoint, type FixedPointOptions, type Iterate, unmoved } from "./fixedPoint";
import { hamiltonianSeconds, stretchesInside } from "./hamiltonian";
import type { Sample } from "./levels";
import { climb, lengthScale, pushOut, tilt } from "./localSearch";
import { type Perturbation, perturbedSystem } from "./perturbation";
import { defineProblem, type ProblemOptions } from "./problem";
import { hasQuickSpectrum, roughSpectrum } from "./spectrum";
import { type Evidence, perturbationAt, Study } from "./study";

const MAX_RESTARTS = 20;
const MAX_CRISS_CROSS_SECONDS = 120;

/** `accelerated` is `backtracking` (Algorithm 3) until it slows, then Newton and secant steps on the boundary. */
export type AbscissaMethod = "accelerated" | "backtracking" | "fixed-point" | "criss-cross";

export interface AbscissaOptions {
  method?: AbscissaMethod;
  starts?: number;
  maxSteps?: number;
  /** Without the test for points further out, the result is a local maximum. */
  global?: boolean;
  onRun?: (runs: readonly Run[]) => void;
}

export interface Run {
  /** It began at an eigenvalue, or at a point that the global test found. */
  origin: "eigenvalue" | "test";
  iterates: Iterate[];
  /** Undefined if it found the pseudospectrum unbounded. */
  end?: Sample;
  converged: boolean;
  /** Of the fixed-point iteration: the observed rate, and for a plain one the error that follows. */
  rate?: number;
  error: number;
}

export interface Abscissa {
  /** Infinity if the pseudospectrum is unbounded, −Infinity if it is empty. */
  value: number;
  point?: cx.Complex;
  converged: boolean;
  /** Whether nothing lies further out than value + margin, by a theorem. */
  proved: boolean;
  evidence: Evidence;
  margin: number;
  /** Why it has not converged. */
  obstacle?: "iteration" | "rounding" | "restarts" | "eigenvalues";
  /** An estimate of the distance to the local maximum. */
  error: number;
  runs: Run[];
  /** The point, evaluated afresh from the original matrices, and the perturbation that makes it an eigenvalue. */
  check?: Sample;
  perturbation?: Perturbation;
}

/** A small problem has all its perturbed eigenvalues computed at each step, as in the paper. */
function outermostEigenvalue({ problem }: Study): FixedPointOptions["outermost"] {
  if (!hasQuickSpectrum(problem)) return undefined;
  return (change, last) => {
    const values = roughSpectrum(defineProblem(perturbedSystem(problem, change), { seed: problem.seed }), last);
    const { out } = problem.frontier;
    const equals = values.filter((z) => out(values[0]) - out(z) <= 1e-10 * cx.abs(z));
    return equals.sort((a, b) => cx.distance(a, last) - cx.distance(b, last))[0];
  };
}

function localRun(study: Study, start: Sample, origin: Run["origin"], epsilon: number, options: AbscissaOptions): Run {
  const { levels, problem } = study;
  const { method = "accelerated", maxSteps = 500 } = options;
  const sampleAt = (best: Pick<Sample, "z" | "left" | "right">): Sample =>
    levels.at(problem.frontier.out(best.z), problem.frontier.along(best.z), { near: best });
  if (start.level >= epsilon)
    return { origin, iterates: [{ z: start.z, kind: "start" }], end: start, converged: true, error: 0 };
  if (method !== "accelerated") {
    const settings = { epsilon, maxSteps, backtrack: method === "backtracking", outermost: outermostEigenvalue(study) };
    const { best, ...run } = fixedPoint(levels, start, { ...settings, tolerance: 1e-11 });
    return { ...run, origin, end: run.iterates.length > 1 ? sampleAt(best) : undefined };
  }
  const settings = {
    epsilon,
    backtrack: true,
    maxSteps: Math.min(maxSteps, levels.seconds > 2e-3 ? 3 : 8),
    slowestRate: 0.3,
    tolerance: 1e-9,
  };
  // Newton's method needs fewer factorizations.
  const { best, iterates, rate } = levels.isCostly ? unmoved(start) : fixedPoint(levels, start, settings);
  const { path, converged } = climb(levels, best === start ? start : sampleAt(best), epsilon, study.tolerance);
  // The first point only returns the last iterate to the boundary.
  const further = path
    .slice(path.length > 1 && iterates.length > 1 ? 1 : 0)
    .filter(({ z }) => cx.distance(z, best.z) > 1e-14 * cx.abs(z));
  iterates.push(...further.map(({ z }): Iterate => ({ z, kind: "accelerated" })));
  return { origin, iterates, end: path.at(-1), converged, rate, error: 0 };
}

/** Burke, Lewis and Overton (2003), with horizontal searches by root finding (Benner and Mitchell 2019). */
function crissCross(study: Study, epsilon: number): Run {
  const { levels, problem } = study;
  if (hamiltonianSeconds(problem) > MAX_CRISS_CROSS_SECONDS) {
    const message = "Criss-cross needs a linear system of modest order in which only A is uncertain. Use method auto.";
    throw new InputError(message, { option: "method" });
  }
  let inside = study.starts(epsilon, 1);
  const run: Run = { origin: "eigenvalue", iterates: [{ z: inside[0].z, kind: "start" }], converged: false, error: 0 };
  while (inside.length > 0 && run.iterates.length <= 2 * MAX_RESTARTS) {
    const ends = inside.map((sample) => pushOut(levels, sample, epsilon));
    if (!ends.every((end) => end !== undefined)) return { ...run, end: undefined };
    const end = (run.end = ends.reduce((best, other) => (other.out > best.out ? other : best)));
    run.iterates.push({ z: end.z, kind: "step" });
    inside = stretchesInside(levels, end.out + resolution(study, end, 1e-12), epsilon);
  }
  return { ...run, converged: inside.length === 0 };
}

/** A distance outwards over which the level rises by well more than its rounding errors. */
function resolution({ levels }: Study, end: Sample, share: number): number {
  const blur = (10 * levels.noise(end)) / cx.abs(end.gradient);
  const distance = share * lengthScale(end) + blur;
  return (distance < Infinity ? distance : 0) + 16 * Number.EPSILON * Math.abs(end.out);
}

const outOf = ({ end }: Run): number => end?.out ?? Infinity;

/** The outermost run; of those that agree, a converged one. */
function bestOf(runs: readonly Run[]): Run {
  const top = Math.max(...runs.map(outOf));
  const isSettledAtTop = (run: Run): boolean => run.converged && outOf(run) >= top - run.error;
  return runs.filter(isSettledAtTop).sort((a, b) => outOf(b) - outOf(a))[0] ?? runs.find((run) => outOf(run) === top)!;
}

function conclude(study: Study, epsilon: number, runs: Run[], evidence: Evidence, margin: number): Abscissa {
  const { problem, levels, spectrum } = study;
  const best = bestOf(runs);
  const check = study.recheck(best.end!);
  const noise = levels.noise(check);
  const miss = Math.abs(check.level - epsilon);
  const sideways = cx.isZero(check.gradient) ? 0 : Math.min(tilt(check) ** 2 * lengthScale(check), margin);
  const error = best.error + (miss + noise) / cx.abs(check.gradient) + sideways;
  const isLocalMaximum = best.converged && check.converged && miss <= 1e-6 * epsilon + 10 * noise;
  const isBlurred = !(noise < 0.01 * epsilon) || check.level > 1.01 * epsilon;
  const obstacle = isBlurred
    ? "rounding"
    : !isLocalMaximum
      ? "iteration"
      : spectrum.converged
        ? undefined
        : "eigenvalues";
  const isLower = problem.isReal && check.z.im < 0;
  return {
    value: check.out,
    point: isLower ? cx.conj(check.z) : check.z,
    converged: !obstacle,
    obstacle,
    proved: !obstacle && study.proves(evidence),
    evidence,
    margin,
    error,
    runs,
    check,
    perturbation: perturbationAt(problem, check),
  };
}

export function abscissaOf(study: Study, epsilon: number, options: AbscissaOptions = {}): Abscissa {
  const { problem, spectrum, far } = study;
  const runs: Run[] = [];
  const plain = { converged: true, evidence: "none", margin: 0, error: 0, runs } as const;
  if (spectrum.isSingular || epsilon >= far.level) return { ...plain, value: Infinity, proved: far.isExact };
  if (spectrum.values.length === 0) {
    const value = problem.frontier.isDiscrete ? 0 : -Infinity;
    return { ...plain, value, proved: false, ...(!spectrum.isSure && { converged: false, obstacle: "eigenvalues" }) };
  }
  const record = (run: Run): void => {
    runs.push(run);
    options.onRun?.(runs);
  };
  const isCrissCross = options.method === "criss-cross";
  if (isCrissCross) record(crissCross(study, epsilon));
  else {
    const starts = study.starts(epsilon, options.starts ?? (study.levels.isCostly ? 1 : 4));
    starts.push(...study.besidePoles(starts[0].out).filter(({ level }) => level < epsilon));
    for (const start of starts) record(localRun(study, start, "eigenvalue", epsilon, options));
  }
  for (let restarts = 0; ; restarts++) {
    const { end, converged, error } = bestOf(runs);
    if (!end) return { ...plain, value: Infinity, proved: false };
    const margin = resolution(study, end, isCrissCross ? 1e-12 : 1e-9) + 100 * (converged ? error : 0);
    if (!converged || options.global === false) return conclude(study, epsilon, runs, "none", margin);
    if (isCrissCross) return conclude(study, epsilon, runs, "hamiltonian", margin);
    const contacts = runs.map((run) => problem.frontier.along(run.end!.z));
    const { inside, evidence } = study.test(end.out + margin, epsilon, contacts);
    if (!inside) return conclude(study, epsilon, runs, evidence, margin);
    if (restarts === MAX_RESTARTS)
      return { ...conclude(study, epsilon, runs, "none", margin), converged: false, obstacle: "restarts" };
    record(localRun(study, inside, "test", epsilon, options));
  }
}

/** max Re z over each ε-pseudospectrum, or max |z| for a discrete-time system. */
export function pseudospectralAbscissa(
  system: System,
  epsilons: readonly number[],
  options: ProblemOptions & AbscissaOptions = {},
): Abscissa[] {
  using study = new Study(defineProblem(system, options));
  return epsilons.map((epsilon) => abscissaOf(study, epsilon, options));
}
