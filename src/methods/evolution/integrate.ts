// Integration to a tolerance on the final state: the choice of a method, and the runs that verify the result.
import { norm, subtract } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { combine, forEachNonzero, type Matrix } from "../../linalg/matrix";
import { Random } from "../../linalg/random";
import { Sparse } from "../../linalg/sparse/sparse";
import { Triplets } from "../../linalg/sparse/triplets";
import type { Progress } from "../../report/types";
import { explicitMethod } from "./explicitReaction";
import { integrateInEqualSteps, type Refinement } from "./fixedSteps";
import type { BasisName } from "./forcing/bases";
import { Generator } from "./generator";
import { integrateLinear, type LinearRun } from "./linear";
import type { EvolutionProblem, LinearPart, MarchOptions, Solution } from "./problem";
import type { PropagatorName } from "./propagators/propagator";
import { rosenbrockMethod } from "./rosenbrock";
import { exponentialEuler, krogstad } from "./schemes";
import { integrateSemilinear, type Method } from "./semilinear";

export const INTEGRATORS = ["infinite-arnoldi", "taylor", "runge-kutta", "rosenbrock", "euler"] as const;
export type Integrator = (typeof INTEGRATORS)[number];

export interface IntegrationOptions {
  /** The first two need a problem without a reaction. */
  method?: Integrator;
  /** On the 2-norm of the error in the final state, relative to that state. */
  tolerance: number;
  basis?: BasisName;
  /** How φ-functions of A are applied. */
  phi?: PropagatorName;
  /** Equal steps in place of error control, for the last three methods, and how often to double them for an estimate. */
  steps?: number;
  refinements?: number;
  /** Moves shift × u from the reaction into the linear part. */
  shift?: number;
  snapshots?: number;
  maxSteps?: number;
  seed?: number;
  progress?: Progress;
}

export interface Integration extends Solution {
  method: Integrator;
  phi: PropagatorName;
  /** `local`: local errors, carried to the end. `repeat`: a second run on disturbed data. `halving`: longer steps. */
  evidence: "local" | "repeat" | "halving";
  refinements?: Refinement[];
}

type Settings = IntegrationOptions & MarchOptions & { basis: BasisName };

const TIGHTEST = 1e-14;
const MOST_RUNS = 4;
/** Local errors seldom add up in full, so a first run allows them this multiple of the tolerance. */
const FIRST_SLACK = 4;
const finalOf = ({ states }: Solution): Dense => states.at(-1)!;

/** Each entry moves by a rounding error, and a Hermitian matrix stays so. */
function disturbed(A: Matrix, random: Random): Matrix {
  const [noise, entries] = [random.matrix(A.rows).re, new Triplets(A.rows, A.cols, A.re.length)];
  forEachNonzero(A, (i, j, re, im) => {
    const factor = 1 + Number.EPSILON * (noise[i] + noise[j]);
    entries.add(i, j, re * factor, im * factor);
  });
  return entries.build();
}

function disturbedProblem(problem: EvolutionProblem, factors: Matrix[] | undefined, seed?: number): EvolutionProblem {
  const [random, { linear }] = [new Random(seed), problem];
  const shaken = (x: Dense): Dense => {
    const [result, noise] = [x.clone(), random.matrix(x.rows).re];
    for (const part of result.parts) part.forEach((value, k) => (part[k] = value * (1 + Number.EPSILON * noise[k])));
    return result;
  };
  const terms = linear.factors ?? factors;
  return {
    ...problem,
    linear: terms
      ? { factors: terms.map((M) => disturbed(M, new Random(seed))) }
      : { E: linear.E, A: disturbed((linear as { A: Matrix }).A, random) },
    initial: shaken(problem.initial),
    forcing: problem.forcing.map(({ vector, f }) => ({ vector: shaken(vector), f })),
  };
}

function linearProblem(problem: EvolutionProblem, settings: Settings): Integration {
  const { tolerance, basis, progress } = settings;
  const wish = { basis, time: problem.time, manySteps: false, progress };
  using generator = new Generator(problem.linear);
  using propagator = generator.propagator({
    ...wish,
    name: settings.method === "infinite-arnoldi" ? "krylov" : settings.phi,
    manySteps: settings.method === "taylor",
  });
  const phi = propagator.name;
  const labels = { method: phi === "krylov" ? "infinite-arnoldi" : "taylor", phi } as const;
  const solve = (local: number): LinearRun =>
    integrateLinear(problem, generator, propagator, { ...settings, tolerance: Math.max(local, TIGHTEST) });
  const isGood = (run: Solution): boolean => run.error <= tolerance * norm(finalOf(run));
  const first = solve(tolerance / 20);
  if (first.ending !== "reached" || isGood(first)) return { ...first, ...labels, evidence: "local" };

  // The bound on ‖exp(tA)‖ is too weak, or rounding errors may matter: see what they do.
  const other = disturbedProblem(problem, phi === "krylov" ? undefined : generator.factors, settings.seed);
  using otherGenerator = new Generator(other.linear);
  using otherPropagator = otherGenerator.propagator({
    ...wish,
    manySteps: true,
    name: phi === "eigenvectors" ? undefined : phi,
  });
  const snapshots = Math.max(2, Math.min(settings.snapshots, 22) - 2);
  const compared = (run: LinearRun, local: number): LinearRun => {
    const check = integrateLinear(other, otherGenerator, otherPropagator, { ...settings, snapshots, tolerance: local });
    const distance = check.ending === "reached" ? norm(subtract(finalOf(run), finalOf(check))) : Infinity;
    const error = 2 * distance + run.unresolved + 4 * Number.EPSILON * norm(finalOf(run));
    return { ...run, error: Math.min(run.error, error) };
  };
  let best = compared(first, Math.max(tolerance / 10, TIGHTEST));
  const roundingLevel = 0.01 * Number.EPSILON * generator.radius * problem.time;
  if (
    !isGood(best) &&
    phi === "krylov" &&
    tolerance > 100 * TIGHTEST &&
    best.error > roundingLevel * norm(finalOf(best))
  ) {
    const tighter = solve(TIGHTEST);
    if (tighter.ending === "reached") best = compared(tighter, 2 * TIGHTEST);
  }
  return { ...best, ...labels, evidence: "repeat" };
}

function shifted(linear: LinearPart, shift: number): LinearPart {
  if (shift === 0) return linear;
  const moved = (A: Matrix, E?: Matrix): Matrix => combine([1, shift], [A, E ?? Sparse.identity(A.rows)]);
  if (linear.factors) return { factors: linear.factors.with(0, moved(linear.factors[0])) };
  return { A: moved(linear.A, linear.E), E: linear.E };
}

/** Tightens the local tolerance until the error at the end is small enough, or no longer falls. */
function controlled(problem: EvolutionProblem, methodFor: (local: number) => Method, settings: Settings): Solution {
  let best: Solution | undefined;
  for (let count = 0, local = FIRST_SLACK * settings.tolerance; count < MOST_RUNS; count++) {
    const run = integrateSemilinear(problem, methodFor(local), { ...settings, tolerance: local });
    if (run.ending !== "reached") return run.ending === "exhausted" || run.ending === "stalled" ? (best ?? run) : run;
    const excess = run.error && run.error / (settings.tolerance * norm(finalOf(run)));
    const isStuck = best !== undefined && run.error > best.error / 2 && run.error < 1e-3 * norm(finalOf(run));
    if (!best || run.error < best.error) best = run;
    if (excess <= 1 || isStuck || local <= TIGHTEST) break;
    local = Math.max(TIGHTEST, local / Math.min(4 * excess, 1e4));
  }
  return best!;
}

function semilinearProblem(given: EvolutionProblem, settings: Settings): Integration {
  const { basis, progress, steps } = settings;
  const method = settings.method ?? "runge-kutta";
  const shift = method === "rosenbrock" ? 0 : (settings.shift ?? 0);
  using generator = new Generator(shifted(given.linear, shift));
  const forcing = given.forcing.map(({ vector, f }) => ({ vector: generator.solveMass(vector), f }));
  const problem = { ...given, forcing };
  const wish = { name: settings.phi, basis, time: problem.time, manySteps: true, progress };
  using propagator = method === "rosenbrock" ? undefined : generator.propagator(wish);
  const scheme = method === "euler" ? exponentialEuler : krogstad;
  const methodFor = (local: number): Method => {
    const tolerance = Math.max(TIGHTEST, Math.min(1e-8, 1e-4 * local));
    if (!propagator) return rosenbrockMethod(problem, generator, { tolerance, progress });
    return explicitMethod(problem, generator, propagator, { scheme, tolerance, shift, mayGiveWay: !settings.method });
  };
  const labels = { method, phi: propagator?.name ?? "krylov", evidence: "halving" } as const;
  if (steps) {
    const options = { ...settings, steps, refinements: settings.refinements ?? 1 };
    return { ...integrateInEqualSteps(problem, methodFor(1e-8), options), ...labels };
  }
  const run = controlled(problem, methodFor, settings);
  return run.ending === "stiff"
    ? semilinearProblem(given, { ...settings, method: "rosenbrock" })
    : { ...run, ...labels };
}

/** Solves E u′ = A u + Σ bⱼ fⱼ(t) + r(u, t) from t = 0. Memory does not grow with the number of steps. */
export function integrate(problem: EvolutionProblem, options: IntegrationOptions): Integration {
  const { basis = "monomial", snapshots = 2, maxSteps = 200_000, method } = options;
  const settings = { ...options, basis, snapshots, maxSteps };
  const isLinear = method ? method === "infinite-arnoldi" || method === "taylor" : !problem.reaction && !options.steps;
  if (isLinear && problem.reaction) throw new RangeError(`${method} cannot take a reaction`);
  return isLinear ? linearProblem(problem, settings) : semilinearProblem(problem, settings);
}
