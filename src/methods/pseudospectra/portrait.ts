// The level σ_min(T(z))/ω(z) on a grid, by the quickest exact method, or by a projection where none is quick enough.
// A projection is compared with exact values at a few points that it was not built from.
import type { Dense } from "../../linalg/dense/dense";
import { InputError } from "../../report/inputError";
import type { System } from "../../systems/types";
import { engineFor, type ExactMethod, type Plan, plansFor } from "./grid/engines";
import { finiteCoefficients, type Grid, onGrid, scattered, shareToCompute, sigmasAt } from "./grid/evaluate";
import { invariantEngine } from "./grid/invariant";
import { krylovEngines, type KrylovSettings } from "./grid/krylov";
import type { Engine } from "./grid/singularValues";
import { subspaceEngine } from "./grid/subspace";
import { defineProblem, type Problem, type ProblemOptions } from "./problem";

/** Grid points a side: the default, the least that is still sharp, the least of any use, and a preview's. */
const [MOST_POINTS, SHARP_POINTS, FEWEST_POINTS, COARSE_POINTS] = [100, 60, 24, 20];
/** In nominal seconds: how long a given number of points may take exactly, and when a coarse picture comes first. */
const LONGEST_EXACT = 150;
const WORTH_A_PREVIEW = 0.5;
/** The Schur form is not counted against a picture's time up to this cost, since the eigenvalues take as long. */
const FREE_SET_UP = 3;
const MOST_SAMPLES = 25;

/** A projection is good enough if it misses no exact value by a greater share. */
export const PROJECTION_TOLERANCE = 0.1;

type Projection = "invariant" | "subspace" | "one-sided" | "two-sided";
export type PortraitMethod = ExactMethod | Projection;

export interface PortraitOptions extends KrylovSettings {
  /** [x₀, x₁, y₀, y₁]. */
  region: readonly number[];
  /** On each side; by default as many as `seconds` allow, up to 100. */
  points?: number;
  /** The nominal time to aim at. */
  seconds?: number;
  /** Whether a sharp picture from a good projection is better than a coarse exact one. */
  prefersSharp?: boolean;
  method?: PortraitMethod;
  /** They improve the `subspace` method. */
  eigenvectors?: Dense;
  onCoarse?: (portrait: Portrait) => void;
}

export interface Portrait extends Grid {
  method: PortraitMethod;
  /** For a projection: the greatest factor, less one, by which it missed the exact value at `checks` points. */
  projection?: { dimension: number; miss: number; checks: number };
  /** For a projection that was asked for by name: the exact values too, if they are cheap. */
  exact?: number[][];
}

/** A way to the values, before the grid is computed. */
type Model = Omit<Portrait, keyof Grid> & { engines: Engine[] };

class Planner {
  private readonly share: number;
  private readonly seconds: number;
  private readonly plans: Plan[];

  constructor(
    private readonly problem: Problem,
    private readonly options: PortraitOptions,
  ) {
    this.share = shareToCompute(problem, options.region);
    this.seconds = options.seconds ?? 10;
    this.plans = plansFor(problem);
  }

  pointsFor(perPoint: number): number {
    const affordable = 2 * Math.floor(Math.sqrt(this.seconds / (this.share * perPoint)) / 2);
    return this.options.points ?? Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, affordable));
  }

  gridSeconds = (perPoint: number, points: number): number => this.share * points ** 2 * perPoint;

  /** The Schur form is off by ε‖A‖ everywhere, which a badly scaled matrix cannot afford in a small region. */
  private get schurWouldBlur(): boolean {
    const [{ norms }, { region }] = [this.problem, this.options];
    return norms[0] * Number.EPSILON > 1e-7 * (region[1] - region[0]) * norms.at(-1)!;
  }

  private exact(plan: Plan): Model {
    return { method: plan.method, engines: [engineFor(this.problem, plan)] };
  }

  private enginesOf(method: Projection, factorizing: Plan): Engine[] {
    const { problem, options, seconds } = this;
    if (method === "invariant")
      return [
        invariantEngine(
          problem,
          options.region,
          seconds / this.gridSeconds(1, options.points ?? (SHARP_POINTS + MOST_POINTS) / 2),
        ),
      ];
    if (method !== "subspace") return krylovEngines(problem, method === "one-sided" ? 1 : 2, options.region, options);
    const samples = Math.max(
      factorizing.perPoint > seconds / 2 ? 3 : 5,
      Math.min(MOST_SAMPLES, Math.floor(seconds / factorizing.perPoint)),
    );
    return [subspaceEngine(problem, scattered(problem, options.region, 0, samples), options.eigenvectors)];
  }

  private projected(method: Projection): Model {
    const { problem, seconds } = this;
    const { region } = this.options;
    const factorizing = this.plans.filter(({ setUp }) => setUp === 0).sort((a, b) => a.perPoint - b.perPoint)[0];
    const engines = this.enginesOf(method, factorizing);
    const reference = method === "invariant" ? this.plans[0] : factorizing;
    const checks = Math.max(2, Math.min(12, Math.floor(seconds / (4 * reference.perPoint))));
    const lists = scattered(problem, region, MOST_SAMPLES, checks).map((z) =>
      finiteCoefficients(problem, z, region[1] - region[0]),
    );
    const [values, exact] = [engines, [engineFor(problem, reference)]].map((each) => sigmasAt(problem, each, lists));
    // Below this, two values differ by their rounding errors.
    const floor = 1e-13 * Math.max(...exact);
    const ratios = values.map((value, k) => (value + floor) / (exact[k] + floor) || 1);
    const miss = Math.max(...ratios.map((ratio) => Math.max(ratio, 1 / ratio))) - 1;
    return { method, engines, projection: { dimension: engines[0].matrices[0].cols, miss, checks } };
  }

  private chosenByUser(method: PortraitMethod): Model {
    const plan = this.plans.find((each) => each.method === (method === "invariant" ? "schur" : method));
    const needsMatrix = ["invariant", "one-sided", "two-sided"].includes(method) && !this.problem.isMatrix;
    if (needsMatrix || plan?.setUp === Infinity) {
      const needs = needsMatrix
        ? "a linear system without E"
        : method === "banded"
          ? "a narrower band"
          : "a linear system of modest order";
      throw new InputError(`The method ${method} needs ${needs}. Use auto.`, { option: "method" });
    }
    return plan?.method === method ? this.exact(plan) : this.projected(method as Projection);
  }

  /** An exact method that fills a grid within the time, if there is one. */
  affordableExact(points: number): Model | undefined {
    const secondsOf = (plan: Plan): number => plan.setUp + this.gridSeconds(plan.perPoint, points);
    const [plan] = this.plans.toSorted((a, b) => secondsOf(a) - secondsOf(b));
    return secondsOf(plan) <= this.seconds ? this.exact(plan) : undefined;
  }

  choose(): Model {
    const { method, points, prefersSharp } = this.options;
    if (method) return this.chosenByUser(method);
    const eligible = this.plans.filter(
      (plan) => plan.setUp < Infinity && !(plan.method === "schur" && this.schurWouldBlur),
    );
    const typical = Math.max(...eligible.map(({ perPoint }) => this.pointsFor(perPoint)));
    const secondsOf = (plan: Plan): number => plan.setUp + this.gridSeconds(plan.perPoint, typical);
    const [plan] = eligible.toSorted((a, b) => secondsOf(a) - secondsOf(b));
    const isTooSlow = secondsOf(plan) > (points ? LONGEST_EXACT : 2 * this.seconds + FREE_SET_UP);
    const isCoarse = prefersSharp && !points && typical < SHARP_POINTS;
    if (!isTooSlow && !isCoarse) return this.exact(plan);
    const hasForm =
      this.problem.isMatrix &&
      eligible.some((each) => each.method === "schur" && each.setUp <= this.seconds + FREE_SET_UP);
    const model = this.projected(hasForm ? "invariant" : "subspace");
    return isTooSlow || model.projection!.miss <= PROJECTION_TOLERANCE ? model : this.exact(plan);
  }
}

export function portraitOf(problem: Problem, options: PortraitOptions): Portrait {
  const { region, onCoarse } = options;
  const sides = [region[1] - region[0], region[3] - region[2]];
  if (!sides.every((side) => side > 0 && side < Infinity))
    throw new InputError("The region is [x₀, x₁, y₀, y₁], with x₀ < x₁ and y₀ < y₁.", { option: "region" });
  const planner = new Planner(problem, options);
  const { engines, ...how } = planner.choose();
  const perPoint = engines.reduce((sum, { seconds }) => sum + seconds, 0);
  const points = options.points ?? Math.max(planner.pointsFor(perPoint), how.projection ? 2 * COARSE_POINTS : 0);
  if (onCoarse && points >= 2 * COARSE_POINTS && planner.gridSeconds(perPoint, points) > WORTH_A_PREVIEW)
    onCoarse({ ...onGrid(problem, engines, region, COARSE_POINTS), ...how });
  const exact = options.method && how.projection ? planner.affordableExact(points) : undefined;
  return {
    ...onGrid(problem, engines, region, points),
    ...how,
    exact: exact && onGrid(problem, exact.engines, region, points).sigma,
  };
}

/** The size of the least perturbation that makes z an eigenvalue, for z on a grid; for a matrix, σ_min(z I − A). */
export function spectralPortrait(system: System, options: ProblemOptions & PortraitOptions): Portrait {
  return portraitOf(defineProblem(system, options), options);
}
