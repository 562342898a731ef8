// Options, words and outputs that the pseudospectral analyses have in common.
import * as cx from "../../linalg/complex";
import { scale, timesAdjoint } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import type { Perturbation } from "../../methods/pseudospectra";
import { defineProblem, type Problem, type ProblemOptions } from "../../methods/pseudospectra/problem";
import type { Evidence, Study } from "../../methods/pseudospectra/study";
import { formatComplex, formatPair } from "../../report/numbers";
import type { Finding } from "../../report/types";
import type { System } from "../../systems/types";
import type { Context, Output } from "../analysis";
import * as option from "../options";

const MAX_DENSE_OUTPUT_ORDER = 500;

export const allSystems = ["linear", "polynomial", "delay", "nonlinear", "kronecker"] as const;

export const weights = option
  .list(option.positiveOrInfinite())
  .optional()
  .describe(
    "One weight w for each matrix, which may then be off by ε/w; Infinity fixes it. By default 1, and E is fixed.",
  );

export const measure = option
  .choice("each", "column", "row")
  .prefault("each")
  .describe("What ε bounds: each weighted perturbation's 2-norm, or that of all of them stacked in a column or a row.");

export const region = option
  .list(option.real(), 4, 4)
  .optional()
  .describe("The rectangle [x₀, x₁, y₀, y₁] to draw. By default the part of the spectrum that decides stability.");

export const contourPoints = option
  .integer(0, 1000)
  .optional()
  .describe("Grid points a side for the contours; 0 leaves them out. By default as many as are cheap, up to 100.");

export const problemOf = (system: System, options: ProblemOptions, { progress, cached }: Context): Problem =>
  defineProblem(system, { weights: options.weights, measure: options.measure, seed: options.seed, progress, cached });

/** The weights as a user would give them. */
export const givenWeights = ({ terms, weights }: Problem): number[] => weights.filter((_, k) => terms[k].field);

/** A point, with its mirror image if the system is real. */
export const formatPoint = ({ isReal }: Problem, z: cx.Complex, digits = 5): string =>
  (isReal ? formatPair : formatComplex)(
    Math.abs(z.im) < 10 ** -(digits + 2) * Math.abs(z.re) ? cx.complex(z.re) : z,
    digits,
  );

/** How a claim about a whole line or circle is known, as the end of a sentence. */
export function describeEvidence({ problem }: Study, evidence: Evidence): string {
  const curve = problem.frontier.isDiscrete ? "circle" : "line";
  return {
    hamiltonian: `by the eigenvalues of a ${problem.frontier.isDiscrete ? "symplectic pencil" : "Hamiltonian matrix"}`,
    cover: `by lower bounds on σ_min between samples of the whole ${curve}`,
    search: `by a thorough search of the ${curve}`,
    "sparse search": `by a limited search of the ${curve}, at the likeliest places`,
    none: "by local iteration only",
  }[evidence];
}

export function spectrumFindings({ spectrum, problem }: Study): Finding[] {
  const field = problem.terms[0].field;
  const side = problem.frontier.isDiscrete ? "largest" : "rightmost";
  if (spectrum.isSingular)
    return [{ severity: "warning", field, message: "The system is singular: every z is an eigenvalue." }];
  if (spectrum.isSure) return [];
  if (spectrum.refusal)
    return [{ severity: "warning", field, message: `The eigenvalues are unknown. ${spectrum.refusal}` }];
  const message = spectrum.converged
    ? `The ${side} eigenvalues come from an iteration, which could not exclude others beyond them.`
    : `The ${side} eigenvalues could not be verified: others may lie beyond those found.`;
  return [{ severity: spectrum.converged ? "note" : "warning", field, message }];
}

/** The matrices δAᵢ, or for a large order their factors: δAᵢ = coefficients(i) · u v*. */
export function perturbationOutput(problem: Problem, perturbation: Perturbation, what: string): Output {
  const { size, shares, left, right } = perturbation;
  const coefficients = shares.map((share) => cx.mul(-size, share));
  const names = problem.terms.map(({ field }, k) => (problem.system.type === "linear" ? `d${field}` : `dA${k}`));
  if (problem.order > MAX_DENSE_OUTPUT_ORDER) {
    return {
      name: "perturbation",
      description: `${what}, as factors: matrix i of the system changes by coefficients(i) · u v*.`,
      matrices: {
        u: left,
        v: right,
        coefficients: Dense.vector(coefficients.filter((_, k) => problem.terms[k].field)),
      },
    };
  }
  const changes = coefficients.flatMap((c, k) =>
    cx.isZero(c) ? [] : [[names[k], timesAdjoint(scale(c, left), right)]],
  );
  return {
    name: "perturbation",
    description: `${what}: add each to its matrix.`,
    matrices: Object.fromEntries(changes),
  };
}
