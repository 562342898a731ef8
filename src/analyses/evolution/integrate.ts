// How does the state evolve under a forcing and a reaction?
import { largestPart, norm } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { type EvolutionProblem, integrate, type Integration, studyBases } from "../../methods/evolution";
import { BASES } from "../../methods/evolution/forcing/bases";
import { INTEGRATORS } from "../../methods/evolution/integrate";
import { PROPAGATORS } from "../../methods/evolution/propagators/propagator";
import { InputError } from "../../report/inputError";
import type { Finding } from "../../report/types";
import { hasRealCoefficients } from "../../systems/formula/parse";
import { defineAnalysis, type OptionsOf } from "../analysis";
import * as option from "../options";
import { vectorValue } from "../vectors";
import { basisCharts, basisFindings, orderChart, progressCharts } from "./integrationCharts";
import { integrationProblem, observed, REACTION_VARIABLES } from "./integrationProblem";
import { integrationVerdict } from "./integrationVerdict";
import * as shared from "./shared";

/** Above this order a reaction gets a looser tolerance, and the bases are compared only on request. */
const LARGE = 5000;
/** Equal steps are doubled more than once while order × steps stays below this. */
const CHEAP_RUN = 2e5;
const SHOWN_COEFFICIENTS = 12;

const options = {
  initial: option.vector().optional().describe("u(0); by default zero under a forcing, and otherwise ones."),
  time: option.real().prefault(1).describe("The final time, which may be negative."),
  forcing: shared.forcingOption.describe(
    'The terms b f(t) of the forcing, as in [{ "vector": "ones", "f": "sin(t)" }].',
  ),
  reaction: option
    .formula(...REACTION_VARIABLES)
    .optional()
    .describe("r, a formula in u that acts entry by entry. It may use t, and x, y, z on a mesh."),
  input: option.list(option.formula("t"), 0, 200).prefault([]).describe("A formula in t for each column of B."),
  method: option
    .choice("auto", ...INTEGRATORS)
    .prefault("auto")
    .describe("infinite-arnoldi and taylor are for problems without a reaction; rosenbrock is for a stiff reaction."),
  tolerance: option
    .positive()
    .optional()
    .describe(
      "On the relative error of the final state: 1e-10; with a reaction 1e-8, or 1e-6 above order 5000; 1e-3 for euler.",
    ),
  steps: option
    .integer(1, 1e7)
    .optional()
    .describe("So many equal steps of euler, runge-kutta or rosenbrock, in place of error control."),
  estimate: option
    .flag()
    .prefault(true)
    .describe("Whether to repeat equal steps at half the length, to estimate their error."),
  basis: option
    .choice(...BASES)
    .prefault("monomial")
    .describe("The functions in which infinite-arnoldi expands the forcing."),
  compare: option
    .flag()
    .optional()
    .describe(
      "Whether to chart single steps of infinite Arnoldi in each basis; by default when that is the method, up to order 5000.",
    ),
  phi: option
    .choice("auto", ...PROPAGATORS)
    .prefault("auto")
    .describe("How the φ-functions of A are applied."),
  shift: option
    .real()
    .prefault(0)
    .describe("Moves shift × u from the reaction into the linear part, for euler and runge-kutta."),
  snapshots: shared.snapshotsOption,
  maxSteps: option.integer(1, 1e9).prefault(200_000).describe("The most steps of one run under error control."),
};
type Options = OptionsOf<typeof options>;

function requireConsistent({ method, reaction, steps, phi }: Options): void {
  if (method !== "infinite-arnoldi" && method !== "taylor") return;
  if (reaction) throw new InputError(`${method} takes no reaction. Choose "auto".`, { option: "method" });
  if (steps) throw new InputError(`${method} chooses its own steps. Leave them out.`, { option: "steps" });
  if (method === "infinite-arnoldi" && phi !== "auto" && phi !== "krylov")
    throw new InputError('infinite-arnoldi is a Krylov method. Choose "auto".', { option: "phi" });
}

function defaultTolerance({ method, reaction }: Options, size: number): number {
  if (method === "euler") return 1e-3;
  return !reaction && method !== "runge-kutta" && method !== "rosenbrock" ? 1e-10 : size > LARGE ? 1e-6 : 1e-8;
}

function atStart({ initial }: EvolutionProblem): Integration {
  const run = { times: [0], states: [initial], trace: [], steps: 0, rejected: 0, error: 0 };
  return { ...run, ending: "reached", method: "taylor", phi: "dense", evidence: "local" };
}

function observedOrder({ refinements = [] }: Integration): number | undefined {
  const order = refinements.length > 1 && Math.log2(refinements.at(-2)!.difference / refinements.at(-1)!.difference);
  return order !== false && Number.isFinite(order) ? order : undefined;
}

function complexFindings(
  { reaction }: Options,
  { initial, forcing }: EvolutionProblem,
  isRealSystem: boolean,
  final: Dense,
): Finding[] {
  const formulas = [...forcing.map(({ f }) => f), ...(reaction ? [reaction] : [])];
  const vectors = [initial, ...forcing.map(({ vector }) => vector)];
  if (!final.isComplex || !isRealSystem || vectors.some((x) => x.isComplex) || !formulas.every(hasRealCoefficients))
    return [];
  const message = "The data are real but the solution is not: a root, power or logarithm has met a negative number.";
  return [{ severity: "warning", message, option: reaction ? "reaction" : "forcing" }];
}

export const integrateAnalysis = defineAnalysis({
  name: "integrate",
  title: "Time Evolution",
  description: "Solves E u′ = A u + g(t) + r(u) by exponential integrators.",
  systems: shared.timeSystems,
  options,
  values: {
    norm: "The 2-norm of the final state.",
    final: "The final state.",
    time: "The time that was reached.",
    blowUp: "The time at which the solution blows up or overflows, if it does.",
    largest: "The largest real or imaginary part in the final state, in absolute value.",
    positiveShare: "The share of the entries of a real final state that are positive.",
    output: "y = C u + D × input at the end.",
    steps: "The steps that were taken.",
    order: "The order of convergence that was observed, with equal steps.",
    coefficients: "The first coefficients of the first forcing term in each basis, when the bases are compared.",
  },
  run(system, given, { progress }) {
    requireConsistent(given);
    const problem = integrationProblem(system, given);
    const [size, sign, { steps }] = [problem.initial.rows, given.time < 0 ? -1 : 1, given];
    const tolerance = given.tolerance ?? defaultTolerance(given, size);
    const snapshots = shared.snapshotCount(size, given.snapshots);
    const refinements = !given.estimate ? 0 : steps && steps * Math.max(size, 100) <= CHEAP_RUN ? 3 : 1;
    const [method, phi] = [
      given.method === "auto" ? undefined : given.method,
      given.phi === "auto" ? undefined : given.phi,
    ];
    const settings = { ...given, method, phi, tolerance, snapshots, refinements, progress };
    const run = problem.time === 0 ? atStart(problem) : integrate(problem, settings);
    const shown = { times: run.times.map((time) => sign * time), states: run.states };
    const [final, reached] = [run.states.at(-1)!, shown.times.at(-1)!];
    const hasEqualSteps = steps !== undefined;
    const request = { reached, hasEqualSteps, tolerance: hasEqualSteps ? given.tolerance : tolerance };
    const verdict = integrationVerdict(run, { ...request, isEstimated: given.estimate || !hasEqualSteps });
    const compares = given.compare ?? (run.method === "infinite-arnoldi" && size <= LARGE);
    const study = compares && !problem.reaction && sign > 0 ? studyBases(problem, progress) : undefined;
    const outputs = observed(system, given.input, shown);
    const matrices = system.type === "kronecker" ? system.factors : [system.A, system.E ?? system.A];
    const isRealSystem = matrices.every((M) => !M.isComplex);
    const coefficients = study?.records.map((record) => [
      record.basis,
      vectorValue(record.coefficients.block(0, 0, 1, SHOWN_COEFFICIENTS).transpose()),
    ]);
    return {
      ...verdict,
      values: {
        norm: norm(final),
        final: vectorValue(final),
        time: reached,
        blowUp: run.ending === "blow-up" || run.ending === "overflow" ? reached : undefined,
        largest: largestPart(final),
        positiveShare: final.isComplex ? undefined : final.re.reduce((count, x) => count + Number(x > 0), 0) / size,
        output: outputs && vectorValue(outputs.states.at(-1)!),
        steps: run.steps,
        order: observedOrder(run),
        coefficients: coefficients && Object.fromEntries(coefficients),
      },
      findings: [
        ...(verdict.findings ?? []),
        ...complexFindings(given, problem, isRealSystem, final),
        ...(study ? basisFindings(study) : []),
      ],
      charts: [
        ...(outputs ? [shared.componentChart("output", "The outputs over time", "y", outputs)] : []),
        ...shared.stateCharts(system, shown),
        ...(study ? basisCharts(study) : []),
        ...orderChart(run),
        ...progressCharts(run, shown, sign, hasEqualSteps),
      ],
      outputs: [
        { name: "final", description: "The final state.", matrices: { final } },
        shared.trajectoryOutput(shown),
        ...(outputs
          ? [
              {
                name: "outputs",
                description: "y at the times of the trajectory.",
                matrices: { Y: sideBySide(outputs.states) },
              },
            ]
          : []),
      ],
      chosen: {
        ...(problem.time > 0 && { method: run.method, phi: run.method === "rosenbrock" ? "auto" : run.phi }),
        snapshots,
        compare: compares,
        ...(!hasEqualSteps && { tolerance }),
        ...(!given.initial && { initial: problem.forcing.length > 0 ? "zeros" : "ones" }),
      },
      counts: { steps: run.steps, rejectedSteps: run.rejected },
    };
  },
});
