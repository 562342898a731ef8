// Which steady source leads to a given final state, and how much can that answer be trusted?
import { largestPart, norm, subtract } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import type { Matrix } from "../../linalg/matrix";
import { findSource, type FoundSource, type SourceProblem } from "../../methods/evolution";
import { SOURCE_METHODS } from "../../methods/evolution/source/findSource";
import { QUADRATURES } from "../../methods/evolution/source/quadrature";
import type { Chart } from "../../report/charts";
import { InputError } from "../../report/inputError";
import { formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding } from "../../report/types";
import type { Formula } from "../../systems/formula/parse";
import { vectorised } from "../../systems/formula/vectorised";
import { coordinatesOf } from "../../systems/mesh";
import { orderOf } from "../../systems/splitForm";
import { defineAnalysis, type OptionsOf, type Outcome } from "../analysis";
import { fieldChart } from "../fieldCharts";
import * as option from "../options";
import { vectorValue } from "../vectors";
import * as shared from "./shared";
import { contractionOf, convergenceCharts, sourceBounds } from "./sourceEvidence";

/** Rounding errors may exceed the tolerance up to this share of the source, with a warning. */
const ROUNDING_LIMIT = 1e-5;
/** Fixed sizes that leave a larger relative error give no usable answer. */
const USELESS = 0.1;
const CRANK_NICOLSON = ["shooting", "direct", "block-elimination"];

const options = {
  target: option.vector().prefault("ones").describe("The state to be reached."),
  time: option.positive().prefault(1).describe("The time at which it is to be reached."),
  forcing: shared.forcingOption.describe("The known terms b f(t) beside the source."),
  method: option
    .choice("auto", ...SOURCE_METHODS)
    .prefault("auto")
    .describe("All but gmres need a symmetric definite matrix and no E."),
  tolerance: option
    .positive()
    .optional()
    .describe("On the relative error of the source: 1e-8, or 1e-4 for the methods with Crank–Nicolson steps."),
  initial: option.vector().prefault("zeros").describe("u(0)."),
  equation: option
    .choice("auto", "system", "heat")
    .prefault("auto")
    .describe("system: u′ = A u + f + p. heat: u′ + A u = f + p, the default if A has a positive trace."),
  steps: option.integer(1, 1e6).optional().describe("A fixed number of Crank–Nicolson or quadrature steps."),
  basisSize: option.integer(1, 2000).optional().describe("A fixed size of the Krylov spaces, for arnoldi and hybrid."),
  quadrature: option
    .choice(...QUADRATURES)
    .optional()
    .describe("How arnoldi and hybrid integrate the forcing: adaptive, or richardson if steps are given."),
  exactSource: option.vector().optional().describe("The true source, if it is known, to compare with."),
  exactState: option
    .formula("t", "x", "y", "z")
    .optional()
    .describe("The true state, if it is known, to compare with."),
  snapshots: shared.snapshotsOption,
};
type Options = OptionsOf<typeof options>;

function meanDiagonal(A: Matrix): number {
  let mean = 0;
  for (let k = 0; k < A.rows; k++) mean += A.get(k, k).re / A.rows;
  return mean;
}

function hasPositiveTrace(system: shared.TimeSystem): boolean {
  if (system.type === "kronecker") return system.factors.reduce((sum, M) => sum + meanDiagonal(M), 0) > 0;
  return Math.sign(meanDiagonal(system.A)) * (system.E ? Math.sign(meanDiagonal(system.E)) : 1) > 0;
}

/** The largest error over the largest value, as pointwise quotients fail where the truth vanishes. */
function largestError(computed: Dense[], exact: Dense[]): number {
  const error = Math.max(...exact.map((x, k) => largestPart(subtract(computed[k], x))));
  return error && error / Math.max(...exact.map(largestPart));
}

function stateError(system: shared.TimeSystem, formula: Formula, { times, states }: shared.Snapshots): number {
  const [at, coordinates] = [vectorised(formula, orderOf(system)), coordinatesOf(system.mesh)];
  const error = largestError(
    states,
    times.map((time) => at(time, ...coordinates)),
  );
  if (!Number.isNaN(error)) return error;
  throw new InputError("The formula is not finite. It may use t and the coordinates of the mesh.", {
    option: "exactState",
  });
}

function sourceChart(system: shared.TimeSystem, source: Dense, exact?: Dense): Chart {
  const draw = (vector: Dense, valueLabel: string): Chart =>
    fieldChart({ id: "source", title: "The source", valueLabel }, system, [{ label: "source", vector }]);
  const [chart, truth] = [draw(source, "p"), exact && draw(exact, "exact")];
  if (chart.kind !== "curves" || truth?.kind !== "curves" || source.isComplex) return chart;
  return { ...chart, series: [...chart.series, { ...truth.series[0], style: "dashed" }] };
}

type Verdict = Pick<Outcome, "status" | "summary"> & { error: number; findings: Finding[] };

function verdictOn(found: FoundSource, { time, target }: SourceProblem, tolerance: number | undefined): Verdict {
  const { source, mismatch, check, impliedError, noise } = found;
  // A source near zero is measured against the least that would reach the target by itself.
  const scale = Math.max(norm(source), norm(target) / time / 1000);
  const isOwn = found.error !== undefined && found.steps === undefined && found.error < impliedError;
  const error = isOwn ? Math.max(found.error!, (mismatch - check.error) / time) : impliedError;
  const [relative, miss] = [
    error && error / scale,
    mismatch && mismatch / (norm(target) || Math.max(...check.states.map(norm))),
  ];
  const result = `a source of norm ${formatNumber(norm(source))}, with a relative error of about ${formatNumber(relative, 1)}`;
  const amplification =
    noise.typical * norm(target) > 2 * scale
      ? `; noise in the target grows about ${formatNumber((noise.typical * norm(target)) / scale, 2)}-fold`
      : "";
  const summary = `The target is met to ${formatNumber(miss, 1)} by ${result}${amplification}.`;
  if (found.converged && relative <= (tolerance ?? USELESS))
    return { status: "converged", summary, error, findings: [] };
  if (found.converged && relative <= ROUNDING_LIMIT && error <= 1e4 * Number.EPSILON * noise.worst * norm(target)) {
    const message =
      "The problem magnifies rounding errors in the target so much that the tolerance cannot be confirmed.";
    return { status: "converged", summary, error, findings: [{ severity: "warning", message, option: "tolerance" }] };
  }
  const reason = found.converged ? "is less accurate than asked" : "did not converge";
  const remedy =
    found.method === "gmres"
      ? "The target may not determine the source; if solutions grow fast, shorten the time."
      : 'Choose "auto", and leave out fixed sizes.';
  return {
    status: "incomplete",
    summary: `Incomplete: ${found.method} ${reason}. It gives ${result}. ${remedy}`,
    error,
    findings: [],
  };
}

function settingsOf(given: Options): { tolerance: number; isFixed: boolean } {
  const usesArnoldi = ["auto", "arnoldi", "hybrid"].includes(given.method);
  const unused =
    (["basisSize", "quadrature"] as const).find((name) => given[name] && !usesArnoldi) ??
    (given.steps && given.method === "gmres" && "steps");
  if (unused) throw new InputError(`${given.method} does not use ${unused}. Leave it out.`, { option: unused });
  const isFixed = Boolean(given.steps ?? given.basisSize) || (given.quadrature ?? "adaptive") !== "adaptive";
  return { tolerance: given.tolerance ?? (CRANK_NICOLSON.includes(given.method) ? 1e-4 : 1e-8), isFixed };
}

export const inverseSource = defineAnalysis({
  name: "inverse-source",
  title: "Source from the Final State",
  description: "Finds the steady source p for which a heat equation reaches a given state.",
  systems: shared.timeSystems,
  options,
  values: {
    norm: "The 2-norm of the source.",
    source: "The source p.",
    mismatch: "‖u(T) − target‖, from an independent integration with that source.",
    amplification: "The relative error in the source for each unit of relative white noise in the target.",
    worstAmplification: "The same for the worst noise, about.",
    sourceError: "max |p − exact|/max |exact|, given exactSource.",
    stateError: "The same over the snapshots of u, given exactState.",
    basisSize: "The size of the largest Krylov space.",
    iterations: "The iterations of shooting, hybrid or gmres.",
    contraction: "The factor by which each iteration of shooting or hybrid reduces the error.",
  },
  run(system, given, { progress }) {
    const equation = given.equation !== "auto" ? given.equation : hasPositiveTrace(system) ? "heat" : "system";
    const [{ time }, target, { tolerance, isFixed }] = [given, given.target.vector(system), settingsOf(given)];
    const linear = shared.linearPartOf(system, equation === "heat" ? -1 : 1);
    const problem = {
      linear,
      time,
      target,
      initial: given.initial.vector(system),
      forcing: shared.forcingTerms(system, given.forcing),
    };
    const [exact, snapshots] = [given.exactSource?.vector(system), shared.snapshotCount(target.rows, given.snapshots)];
    const method = given.method === "auto" ? undefined : given.method;
    const found = findSource(problem, { ...given, method, tolerance, snapshots, progress });
    const { source, trajectory, noise } = found;
    const { error, findings, ...verdict } = verdictOn(found, problem, isFixed ? given.tolerance : tolerance);
    const relative = (gain: number): number | undefined =>
      norm(source) > 0 ? (gain * norm(target)) / norm(source) : undefined;
    const errors: ErrorStatement[] = [
      {
        of: "mismatch",
        kind: "residual",
        value: found.mismatch,
        note: "‖u(T) − target‖, integrated afresh from the original data.",
      },
      {
        of: "source",
        kind: "estimate",
        value: error,
        note: "Absolute, in the 2-norm, from the mismatch or the convergence of the Krylov spaces. Errors of the grid and of the data are apart.",
      },
    ];
    const message = "A has a positive trace, so the equation is taken to be u′ + A u = f + p. Set equation to choose.";
    const sign: Finding[] =
      given.equation === "auto" && equation === "heat" ? [{ severity: "note", message, option: "equation" }] : [];
    return {
      ...verdict,
      values: {
        norm: norm(source),
        source: vectorValue(source),
        mismatch: found.mismatch,
        amplification: relative(noise.typical),
        worstAmplification: relative(noise.worst),
        sourceError: exact && largestError([source], [exact]),
        stateError: given.exactState && stateError(system, given.exactState, trajectory),
        basisSize: found.spaces && Math.max(...found.spaces.map(({ steps }) => steps)),
        iterations: found.changes?.length,
        contraction: contractionOf(found, time),
      },
      errors: [...errors, ...sourceBounds(found, problem)],
      findings: [...findings, ...sign],
      charts: [
        sourceChart(system, source, exact),
        ...shared.stateCharts(system, trajectory).slice(0, 1),
        ...convergenceCharts(found, time),
      ],
      outputs: [
        { name: "source", description: "The source.", matrices: { p: source } },
        shared.trajectoryOutput(trajectory),
      ],
      chosen: {
        method: found.method,
        equation,
        snapshots,
        quadrature: found.quadrature,
        ...(!isFixed && { tolerance }),
      },
      counts: found.steps ? { timeSteps: found.steps } : undefined,
    };
  },
});
