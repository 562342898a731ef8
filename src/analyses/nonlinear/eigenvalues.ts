// The eigenvalues analysis for polynomial, delay and nonlinear systems, and for any system within a region.
import * as cx from "../../linalg/complex";
import { targetOf, type Which } from "../../methods/eigen/selection";
import { dominanceEnclosure } from "../../methods/nonlinear/enclosure";
import { defaultTarget } from "../../methods/nonlinear/expansion";
import { MAX_DIMENSION } from "../../methods/nonlinear/infiniteArnoldi";
import { polynomialCoefficients } from "../../methods/nonlinear/polynomialForm";
import { SplitProblem } from "../../methods/nonlinear/problem";
import type { Region } from "../../methods/nonlinear/regions";
import { DEFAULT_COUNT, type NonlinearOptions, solveProblem } from "../../methods/nonlinear/solve";
import { at, InputError } from "../../report/inputError";
import { formatComplex } from "../../report/numbers";
import { taylor } from "../../systems/formula/taylor";
import { splitForm } from "../../systems/splitForm";
import type { System } from "../../systems/types";
import type { Context, OptionsOf, Outcome } from "../analysis";
import * as option from "../options";
import { nonlinearOutcome } from "./outcome";

export { nonlinearValues } from "./outcome";

export const nonlinearMethods = [
  "linearization",
  "collocation",
  "infinite-arnoldi",
  "infinite-arnoldi-implicit",
  "infinite-arnoldi-unrestarted",
] as const;

export const nonlinearOptions = {
  radius: option
    .positive()
    .optional()
    .describe("List and count all eigenvalues within this distance of `near`, or of 0."),
  region: option
    .list(option.real(), 4, 4)
    .optional()
    .describe("List and count all eigenvalues in the rectangle [x₀, x₁, y₀, y₁]."),
  scale: option
    .positive()
    .optional()
    .describe("The infinite Arnoldi method expands in λ, with z = near + scale λ; by default from trial runs."),
  verify: option
    .flag()
    .optional()
    .describe(
      "Check by a count that no nearer eigenvalue of a nonlinear problem was missed; by default unless that is slow.",
    ),
};

type Options = OptionsOf<typeof nonlinearOptions> & {
  count?: number;
  which?: Which;
  near?: cx.Complex;
  method: string;
  tolerance?: number;
  basisSize?: number;
  maxRestarts?: number;
};

/** A general problem gets the search for its rightmost eigenvalues unasked only if it is this small, or this quick. */
const [SMALL_ORDER, QUICK_FLOPS] = [10, 1e7];

function refuse(message: string, name: string): never {
  throw new InputError(message, { option: name });
}

function regionOf({ radius, region, near = cx.ZERO }: Options): Region | undefined {
  if (region && radius) refuse("Give either radius or region, not both.", "radius");
  if (region && !(region[0] < region[1] && region[2] < region[3]))
    refuse("The region is empty. Give [x₀, x₁, y₀, y₁] with x₀ < x₁ and y₀ < y₁.", "region");
  if (radius && radius < 1e-11 * cx.abs(near))
    refuse("The disc is too small for double precision. Widen it.", "radius");
  return radius ? { centre: near, radius } : region;
}

function requireAnalytic(problem: SplitProblem, target: cx.Complex | undefined): void {
  // Every function must have a derivative, even one that the search happens not to ask for.
  problem.terms.forEach(({ f }, k) => at({ field: `terms.${k}.f` }, () => taylor(f, cx.complex(0.3, 0.7), 2)));
  if (!target) return;
  const singular = problem
    .singularities(target, cx.abs(target) || 1)
    .find(({ kind, point }) => kind !== "removable" && cx.distance(point, target) <= 1e-13 * cx.abs(point));
  if (!singular) return;
  refuse(
    `The shift ${formatComplex(target)} is a ${singular.kind} of "${problem.terms[singular.term].f.text}", where T(z) has no ` +
      "Taylor series. Move `near` away from it, or give a radius or a region.",
    "near",
  );
}

/** Stability is the first question, where it can be answered: a general problem need not have a rightmost eigenvalue. */
function hasRightmost(system: System, problem: SplitProblem): boolean {
  if (system.type !== "nonlinear" || polynomialCoefficients(problem.terms)) return true;
  const isEntire = problem.singularities(cx.ZERO, 1).every(({ kind }) => kind === "removable");
  const isQuick = problem.order <= SMALL_ORDER || (isEntire && problem.cost <= QUICK_FLOPS);
  // Terms that keep up with the leading one, as in a neutral equation, line the eigenvalues up along a vertical.
  return isQuick && dominanceEnclosure(problem, 1e-3)(0) !== undefined;
}

function methodOptions(system: System, options: Options): Partial<NonlinearOptions> {
  const { method, count = DEFAULT_COUNT, basisSize, maxRestarts } = options;
  if (method === "auto") return { method: options.scale ? "infinite-arnoldi" : undefined };
  if (method === "dense") return { method: system.type === "delay" ? "collocation" : "linearization" };
  if (method === "krylov-schur" || method === "linearization") return { method: "linearization" };
  if (method === "collocation" || method === "infinite-arnoldi") return { method };
  if (method === "infinite-arnoldi-implicit") return { method: "infinite-arnoldi", restart: "implicit" };
  if (method !== "infinite-arnoldi-unrestarted")
    refuse(`The method "${method}" does not apply here. Choose from auto, ${nonlinearMethods.join(", ")}.`, "method");
  if (maxRestarts) refuse("This method does not restart. Leave maxRestarts out.", "maxRestarts");
  return {
    method: "infinite-arnoldi",
    maxRestarts: 0,
    dimension: basisSize ?? Math.min(MAX_DIMENSION, 6 * count + 40),
  };
}

export function runNonlinearEigenvalues(system: System, options: Options, { progress }: Context): Outcome {
  const { count = DEFAULT_COUNT, basisSize, tolerance, maxRestarts, scale, verify, seed } = options;
  if (options.near && options.which) refuse("Give either near or which, not both.", "which");
  if (tolerance && tolerance > 1e-2)
    refuse("The tolerance is too loose to mean anything. Use 0.01 or less.", "tolerance");
  const region = regionOf(options);
  using problem = new SplitProblem(splitForm(system));
  requireAnalytic(problem, region ? undefined : targetOf(options));
  const isOpen = !(region ?? options.near ?? options.which);
  const near = isOpen && !hasRightmost(system, problem) ? defaultTarget(problem) : options.near;
  const which = near || options.radius ? undefined : (options.which ?? "rightmost");
  const request: NonlinearOptions = {
    count,
    region,
    near,
    which,
    tolerance,
    maxRestarts,
    scale,
    verify,
    seed,
    progress,
    dimension: basisSize,
    monitor: true,
    ...methodOptions(system, options),
  };
  const spectrum = solveProblem(problem, system, request);
  const method = options.method.startsWith(spectrum.method) ? options.method : spectrum.method;
  const outcome = nonlinearOutcome({ system, problem, request, spectrum, countGiven: options.count !== undefined });
  return { ...outcome, chosen: { method, near, which, count: region ? options.count : count } };
}
