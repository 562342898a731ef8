// The level σ_min(T(z))/ω(z) on a grid, by the quickest exact method, or by projection where none is quick enough.
// A real system is computed on one side of the real axis only. Projections are compared with exact values at a few points.
import * as cx from "../../linalg/complex";
import type { Dense } from "../../linalg/dense/dense";
import { MatrixFamily } from "../../linalg/factorize";
import { InputError } from "../../report/inputError";
import { formatComplex } from "../../report/numbers";
import { coefficientsAt } from "../../systems/splitForm";
import type { System } from "../../systems/types";
import { engineFor, type ExactMethod, type Plan, plansFor } from "./grid/engines";
import { type Engine, smallestSingularValues } from "./grid/singularValues";
import { probe, subspaceEngine } from "./grid/subspace";
import { defineProblem, type Problem, type ProblemOptions, sizeOf, weightOf } from "./problem";

const MOST_POINTS = 100;
/** An exact grid any coarser says less than a projection. */
const FEWEST_POINTS = 24;
const PROJECTED_POINTS = 50;
const COARSE_POINTS = 20;
/** In nominal seconds: how long a given number of points may take exactly, and when a coarse picture comes first. */
const LONGEST_EXACT = 150;
const WORTH_A_PREVIEW = 0.5;

export type PortraitMethod = ExactMethod | "subspace" | "one-sided" | "two-sided";

export interface PortraitOptions {
  /** [x₀, x₁, y₀, y₁]. */
  region: readonly number[];
  /** On each side; by default as many as `seconds` allow, up to 100. */
  points?: number;
  /** The nominal time to aim at. */
  seconds?: number;
  method?: PortraitMethod;
  /** They improve the `subspace` method. */
  eigenvectors?: Dense;
  onCoarse?: (portrait: Portrait) => void;
}

export interface Portrait {
  x: number[];
  y: number[];
  /** A row for each y. */
  sigma: number[][];
  method: PortraitMethod;
  /** For a projection: its dimension, and its value over the exact one at a few points that it was not built from. */
  projection?: { dimension: number; ratios: number[] };
}

const evenly = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => (from * (count - 1 - k) + to * k) / (count - 1));

/** The heights to compute, and which of them each row takes. */
function distinctHeights({ isReal }: Problem, y: readonly number[]): { heights: number[]; rowOf: number[] } {
  const heights: number[] = [];
  const rowOf = y.map((given) => {
    const height = isReal ? Math.abs(given) : given;
    const known = heights.findIndex((other) => Math.abs(other - height) < 1e-12 * (y[1] - y[0]));
    return known >= 0 ? known : heights.push(height) - 1;
  });
  return { heights, rowOf };
}

/** A point that falls on a pole moves off it by a trifle. */
function finiteCoefficients(problem: Problem, z: cx.Complex, spacing: number): cx.Complex[] {
  for (const offset of [0, 1e-6 * spacing]) {
    const coefficients = coefficientsAt(problem.terms, cx.add(z, offset));
    if (Number.isFinite(sizeOf(problem, coefficients))) return coefficients;
  }
  throw new InputError(`The system overflows at z = ${formatComplex(z, 3)}. Choose a smaller region.`, {
    option: "region",
  });
}

/** The least of the engines' values. */
function sigmasAt(problem: Problem, engines: readonly Engine[], points: readonly cx.Complex[][]): number[] {
  const values = engines.map((engine) => smallestSingularValues(engine, points, problem.seed, problem.progress));
  return values.reduce((least, other) => least.map((value, k) => Math.min(value, other[k])));
}

function onGrid(
  problem: Problem,
  engines: readonly Engine[],
  region: readonly number[],
  points: number,
): Omit<Portrait, "method"> {
  const [x, y] = [evenly(region[0], region[1], points), evenly(region[2], region[3], points)];
  const { heights, rowOf } = distinctHeights(problem, y);
  const lists = heights.flatMap((im) => x.map((re) => finiteCoefficients(problem, { re, im }, x[1] - x[0])));
  const levels = sigmasAt(problem, engines, lists).map((sigma, k) => sigma && sigma / weightOf(problem, lists[k]));
  return { x, y, sigma: rowOf.map((row) => levels.slice(row * points, (row + 1) * points)) };
}

/** The share of the rows that symmetry leaves. */
const shareToCompute = ({ isReal }: Problem, [, , low, high]: readonly number[]): number =>
  isReal && Math.abs(low + high) < 1e-12 * (high - low) ? 0.5 : 1;

/** Points of a low-discrepancy sequence (Roberts' R₂), in the upper half-plane if symmetry gives the rest. */
function scattered(
  { isReal }: Problem,
  [left, right, low, high]: readonly number[],
  first: number,
  count: number,
): cx.Complex[] {
  const [bottom, top] = isReal && high * low < 0 ? [0, Math.max(high, -low)] : [low, high];
  return Array.from({ length: count }, (_, k) => {
    const [s, t] = [0.7548776662466927, 0.5698402909980532].map((step) => (0.5 + step * (first + k)) % 1);
    const im = bottom + t * (top - bottom);
    return cx.complex(left + s * (right - left), isReal ? Math.abs(im) : im);
  });
}

function projected(problem: Problem, options: PortraitOptions, perFactorization: number): Portrait {
  const { region, seconds = 10, method = "subspace" } = options;
  const affordable = Math.floor(seconds / perFactorization);
  const [samples, checks] = [Math.max(5, Math.min(25, affordable)), affordable < 15 ? 2 : 5];
  const engines = [subspaceEngine(problem, scattered(problem, region, 0, samples), options.eigenvectors)];
  const grid = onGrid(problem, engines, region, options.points ?? PROJECTED_POINTS);
  using family = new MatrixFamily(problem.terms.map(({ matrix }) => matrix));
  const exact = scattered(problem, region, samples, checks).flatMap((z) => probe(problem, family, z, 1));
  const lists = exact.map(({ z }) => coefficientsAt(problem.terms, z));
  const ratios = exact.length ? sigmasAt(problem, engines, lists).map((sigma, k) => sigma / exact[k].sigma || 1) : [];
  return { ...grid, method, projection: { dimension: engines[0].matrices[0].cols, ratios } };
}

export function portraitOf(problem: Problem, options: PortraitOptions): Portrait {
  const { region, seconds = 10, method } = options;
  if (!(region[1] - region[0] > 0 && region[3] - region[2] > 0))
    throw new InputError("The region is [x₀, x₁, y₀, y₁], with x₀ < x₁ and y₀ < y₁.", { option: "region" });
  const share = shareToCompute(problem, region);
  const pointsOf = ({ perPoint }: Plan): number =>
    options.points ?? Math.min(MOST_POINTS, 2 * Math.floor(Math.sqrt(seconds / (share * perPoint)) / 2));
  const secondsOf = (plan: Plan, points: number): number => plan.setUp + share * points ** 2 * plan.perPoint;
  const plans = plansFor(problem);
  // The Schur form is off by ε‖A‖ everywhere, which a badly scaled matrix cannot afford in a small region.
  const blursRegion = problem.norms[0] * Number.EPSILON > 1e-7 * (region[1] - region[0]) * problem.norms.at(-1)!;
  const eligible = plans.filter((plan) =>
    method ? plan.method === method : !(blursRegion && plan.method === "schur"),
  );
  const typical = Math.max(FEWEST_POINTS, ...eligible.map(pointsOf));
  const [plan] = eligible.sort((a, b) => secondsOf(a, typical) - secondsOf(b, typical));
  const isTooSlow = plan && secondsOf(plan, typical) > (options.points ? LONGEST_EXACT : 2.5 * seconds);
  if (!plan || (!method && isTooSlow)) return projected(problem, options, plans.at(-1)!.perPoint);
  if (plan.setUp === Infinity) {
    const needs = method === "schur" ? "a linear system of modest order" : "a narrower band";
    throw new InputError(`The method ${method} needs ${needs}. Use auto.`, { option: "method" });
  }
  const points = options.points ?? Math.max(FEWEST_POINTS, pointsOf(plan));
  const engines = [engineFor(problem, plan)];
  if (options.onCoarse && points >= 2 * COARSE_POINTS && share * points ** 2 * plan.perPoint > WORTH_A_PREVIEW)
    options.onCoarse({ ...onGrid(problem, engines, region, COARSE_POINTS), method: plan.method });
  return { ...onGrid(problem, engines, region, points), method: plan.method };
}

/** The size of the least perturbation that makes z an eigenvalue, for z on a grid; for a matrix, σ_min(z I − A). */
export function spectralPortrait(system: System, options: ProblemOptions & PortraitOptions): Portrait {
  return portraitOf(defineProblem(system, options), options);
}
