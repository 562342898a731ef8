// The steady source p for which E u′ = A u + g(t) + p reaches a target: the choice of a method, and a check of its
// answer by integrating the equation with it. All methods but GMRES need −A Hermitian positive definite, and no E.
import { add, axpy, norm, normalize, subtract } from "../../../linalg/dense/arithmetic";
import type { Dense } from "../../../linalg/dense/dense";
import { apply, combine } from "../../../linalg/matrix";
import { Random } from "../../../linalg/random";
import { isHermitian, norm1, norm2Bound } from "../../../linalg/structure";
import { InputError } from "../../../report/inputError";
import type { Progress } from "../../../report/types";
import { Generator } from "../generator";
import { integrateLinear } from "../linear";
import type { EvolutionProblem, Solution } from "../problem";
import { affordableSteps, sourceByArnoldi } from "./arnoldi";
import { type Spectrum, spectrumOf } from "./bounds";
import { CrankNicolson } from "./crankNicolson";
import { sourceDirectly, TooLargeError } from "./direct";
import { sourceByGmres, sourceOfEffect, steadyTerm } from "./gmres";
import type { SourceResult, SteadyProblem } from "./problem";
import type { Quadrature } from "./quadrature";

export const SOURCE_METHODS = ["arnoldi", "hybrid", "shooting", "direct", "block-elimination", "gmres"] as const;
export type SourceMethod = (typeof SOURCE_METHODS)[number];

export interface SourceProblem extends Omit<EvolutionProblem, "reaction"> {
  target: Dense;
}

export interface SourceOptions {
  method?: SourceMethod;
  /** On the 2-norm of the error in the source, relative to the source. */
  tolerance: number;
  /** A fixed number of Crank–Nicolson or quadrature steps, and a fixed size of the Krylov spaces. */
  steps?: number;
  basisSize?: number;
  quadrature?: Quadrature;
  snapshots?: number;
  seed?: number;
  progress?: Progress;
}

export interface FoundSource extends SourceResult {
  method: SourceMethod;
  steps?: number;
  quadrature?: Quadrature;
  /** The equation integrated with the source; its distance from the target; and the error in p that this implies. */
  check: Solution;
  mismatch: number;
  impliedError: number;
  /** That of the method's own time steps if it has any, otherwise that of the check. */
  trajectory: { times: number[]; states: Dense[] };
  /** The error in p for white noise of unit norm in the target, and about that for the worst noise. */
  noise: { typical: number; worst: number };
  /** Of −A, if that is Hermitian and there is no E. */
  spectrum?: Spectrum;
}

const SHOOTING_TOLERANCE = 1e-10;
const MOST_TIME_STEPS = 2 ** 14;
/** The Krylov size that an accurate source needs, in units of √(Tρ). */
const STEPS_PER_ROOT = 5;
/** Below this Tλ₁, v(0) = −K⁻¹p dwarfs the state, and forming p from it cancels too many digits. */
const NEARLY_SINGULAR = 1e-6;

function hermitianSpectrum(generator: Generator): Spectrum | undefined {
  if (generator.E || !isHermitian(generator.A, 1e-14 * norm1(generator.A))) return undefined;
  const terms = generator.factors?.every((M) => isHermitian(M)) ? generator.factors : [generator.A];
  return spectrumOf(terms.map((M) => combine([-1], [M])));
}

function chooseMethod(
  size: number,
  time: number,
  spectrum: Spectrum | undefined,
  options: SourceOptions,
): SourceMethod {
  const isDefinite = spectrum !== undefined && spectrum.least > 1e-14 * spectrum.greatest;
  const { method, steps, basisSize, quadrature } = options;
  const wanted = method ?? ((steps ?? basisSize ?? quadrature) ? "arnoldi" : undefined);
  if (wanted && wanted !== "gmres" && !isDefinite) {
    const message = `${wanted} needs a symmetric definite matrix and no E. Choose "gmres", which takes any.`;
    throw new InputError(message, { option: "method" });
  }
  if (wanted || !isDefinite) return wanted ?? "gmres";
  if (time * spectrum.least < NEARLY_SINGULAR) return "gmres";
  const needed = Math.min(size, STEPS_PER_ROOT * Math.sqrt(time * spectrum.greatest));
  return needed <= Math.min(500, affordableSteps(size)) ? "arnoldi" : "gmres";
}

export function findSource(problem: SourceProblem, options: SourceOptions): FoundSource {
  const { time, initial, forcing, target } = problem;
  const { tolerance, snapshots = 2, progress } = options;
  using generator = new Generator(problem.linear);
  const spectrum = hermitianSpectrum(generator);
  const method = chooseMethod(generator.size, time, spectrum, options);
  const probe = normalize(new Random(options.seed).matrix(generator.size));
  const worst = norm2Bound(generator.A) + (generator.E ? norm2Bound(generator.E) : 1) / time;

  function checked(result: SourceResult): FoundSource {
    using propagator = generator.propagator({ basis: "monomial", time, manySteps: true, progress });
    const driven = { initial, time, forcing: [...forcing, steadyTerm(result.source)] };
    const settings = { tolerance: Math.max(1e-14, 1e-5 * tolerance), snapshots, maxSteps: 200_000, progress };
    const check = integrateLinear(driven, generator, propagator, settings);
    const miss = subtract(check.states.at(-1)!, target);
    const { gain = 1, noise: typical = norm(sourceOfEffect(generator, time, probe)) } = result.sensitivity ?? {};
    const rounding = (Number.EPSILON * Math.max(...check.trace.map((point) => point.norm))) / time;
    const residual = norm(sourceOfEffect(generator, time, miss)) + rounding;
    const [mismatch, impliedError] = check.ending === "reached" ? [norm(miss), gain * residual] : [Infinity, Infinity];
    const noise = { typical, worst: gain * worst };
    return { ...result, method, spectrum, noise, check, mismatch, impliedError, trajectory: check };
  }
  if (method === "gmres") {
    const isDissipative = spectrum !== undefined && time * spectrum.least > -1e-3;
    return checked(
      sourceByGmres(problem, generator, { tolerance, progress, probe: isDissipative ? undefined : probe }),
    );
  }

  // u − u(0) starts from zero, and its source is p + A u(0).
  const K = combine([-1], [generator.A]);
  const steady: SteadyProblem = {
    K,
    radius: spectrum!.greatest,
    time,
    forcing,
    target: subtract(target, initial),
    progress,
  };
  const restored = (result: SourceResult): FoundSource =>
    checked({ ...result, source: axpy(1, apply(K, initial), result.source) });
  const balancedSteps = Math.max(16, Math.ceil(Math.sqrt(time * steady.radius)));
  if (method === "arnoldi" || method === "hybrid") {
    const quadrature = options.quadrature ?? (options.steps ? "richardson" : "adaptive");
    const steps = quadrature === "adaptive" ? undefined : (options.steps ?? balancedSteps);
    const settings = { ...options, quadrature, steps: steps ?? 0, isHybrid: method === "hybrid" };
    return { ...restored(sourceByArnoldi(steady, settings)), steps, quadrature };
  }

  function withSteps(steps: number): FoundSource {
    using scheme = new CrankNicolson(steady, steps);
    const result =
      method === "shooting"
        ? scheme.shoot(Math.min(SHOOTING_TOLERANCE, tolerance))
        : sourceDirectly(steady, steps, method !== "direct");
    const { times, states } = scheme.trajectory(result.start!, snapshots);
    return { ...restored(result), steps, trajectory: { times, states: states.map((state) => add(state, initial)) } };
  }
  let found = withSteps(options.steps ?? Math.min(MOST_TIME_STEPS, balancedSteps));
  for (let round = 0; round < 4 && !options.steps && found.converged && found.steps! < MOST_TIME_STEPS; round++) {
    const excess = found.impliedError / (tolerance * norm(found.source));
    if (!(excess > 1)) break;
    try {
      found = withSteps(Math.min(MOST_TIME_STEPS, Math.ceil(1.15 * found.steps! * Math.min(16, Math.sqrt(excess)))));
    } catch (error) {
      if (error instanceof TooLargeError) break;
      throw error;
    }
  }
  return found;
}
