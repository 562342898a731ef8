// A small model with nearly the same response, with its error and its stability.
import {
  problemOf,
  type Reduced,
  reduceToOrder,
  reduceToTolerance,
  type ReductionMethod,
  Study,
} from "../../methods/reduction";
import { unstableAmong } from "../../methods/reduction/assessment";
import { isDissipative } from "../../methods/response/properties";
import { highest } from "../../methods/response/peak";
import type { Guide } from "../../report/charts";
import { counted, formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding } from "../../report/types";
import { defineAnalysis } from "../analysis";
import { checkedRange, portsOf } from "./ports";
import { errorChart, phaseChart, polesChart, stepsChart, trialsChart, withinBand } from "./reductionCharts";
import { boundStatements, comparison, gridError, hankelSeries, remainderEvidence } from "./reductionEvidence";
import {
  checkShifts,
  chooseMethod,
  DEFAULT_TOLERANCE,
  MAX_ORDER,
  orderOfShifts,
  type ReduceOptions,
  reduceOptions,
  referenceGain,
} from "./reductionPlan";
import { magnitudeChart } from "./responseCharts";
import { NOTABLE_MISMATCH } from "./systemFacts";

/** How far a search for a tolerance goes, unless the models come from one balanced realization. */
const SEARCH_LIMIT = 150;

function stabilityFinding(result: Reduced, study: Study, count: number): Finding {
  const { reduction, trials } = result;
  const poles = `The model has ${counted(count, "pole")} on or beyond the stability boundary`;
  const isSystemStable = study.dense
    ? study.parts.unstablePoles.length === 0
    : isDissipative(study.system) || undefined;
  if (reduction.keepsUnstable || isSystemStable === false) {
    return {
      severity: "warning",
      message: `${poles}, and the system is not stable either. The error is that along the frequency axis, where it is unbounded at any pole that the two do not share.`,
    };
  }
  const distance = ({ order }: { order: number }): number => Math.abs(order - reduction.order);
  const [nearest] = trials.filter(({ stable }) => stable).sort((a, b) => distance(a) - distance(b));
  const offer = nearest ? `Order ${nearest.order} is stable, with error ${formatNumber(nearest.error, 3)}; the` : "The";
  return {
    severity: "warning",
    message: `${poles}${isSystemStable ? ", though the system has none" : ""}, so its error is no H∞ norm. ${offer} method balanced keeps stability.`,
    option: "method",
  };
}

function remarks(result: Reduced, study: Study, method: ReductionMethod, wanted: number | undefined): Finding[] {
  const { order, system, iteration } = result.reduction;
  const extra = system.B!.rows - order;
  const isShort = wanted !== undefined && order < wanted;
  const all: [boolean, Finding["severity"], string, string?][] = [
    [
      isShort && result.exact,
      "note",
      `Order ${order} is already exact, to rounding; more states would add only false poles.`,
      "order",
    ],
    [
      isShort && !result.exact,
      "note",
      `The method gave ${counted(order, "state")}, not ${wanted}: it found no more that fit and add anything.`,
      "order",
    ],
    [
      wanted !== undefined && order > wanted,
      "warning",
      `The method needs at least ${order} states here. Choose krylov for fewer.`,
      "order",
    ],
    [
      extra > 0 && order > 0,
      "note",
      `H is improper: ${extra} further states, with a singular E, carry its polynomial part.`,
    ],
    [
      iteration?.settled === false,
      "warning",
      "IRKA did not settle, so this is its best sweep and not an H₂-optimal model.",
      "maxSweeps",
    ],
    [
      method === "greedy" && study.transfer.D.re.length > 1,
      "note",
      "The two estimates hold for one input and one output, so the shifts follow the sampled error here. Give input and output to use them.",
      "method",
    ],
    [
      method === "balanced" && study.mismatch > NOTABLE_MISMATCH,
      "note",
      `The truncation starts from a model that differs from H by ${formatNumber(study.mismatch, 2)} of the peak; no order does better.`,
    ],
  ];
  return all.flatMap(([applies, severity, message, option]) => (applies ? [{ severity, message, option }] : []));
}

/** The stand-in for a large system need only be well within a relative tolerance. */
function accuracyFor({ order, tolerance, absolute, range }: ReduceOptions): number | undefined {
  return absolute || range || order !== undefined ? undefined : (tolerance ?? DEFAULT_TOLERANCE) / 1000;
}

function targetOf(
  study: Study,
  method: ReductionMethod,
  options: ReduceOptions,
): { order?: number; tolerance?: number } {
  const { order, tolerance } = options;
  if (order !== undefined || tolerance !== undefined) return { order, tolerance };
  if (options.shifts && method !== "hybrid") return { order: orderOfShifts(study, options) };
  // Conditioning can put the default out of reach; the least that can be had then takes its place.
  const reachable = study.dense ? Number((3 * study.mismatch).toPrecision(1)) : 0;
  return { tolerance: Math.max(DEFAULT_TOLERANCE, Math.min(0.1, reachable)) };
}

export const reduce = defineAnalysis({
  name: "reduce",
  title: "Reduce the Model",
  description:
    "A small model with nearly the same transfer function, to an order or a tolerance, with its error and its stability.",
  systems: ["linear", "polynomial", "kronecker"],
  needs: "ports",
  options: reduceOptions,
  values: {
    order:
      "The states of the model, apart from any that carry a polynomial part; for a higher-order model, the size of its matrices.",
    stable: "Whether every pole of the model is stable.",
    error:
      "The largest singular value of H − H̃ found along the frequency axis, or in the range: a lower bound of its supremum.",
    relativeError: "That error as a share of the peak gain.",
    errorFrequency: "The frequency of that error.",
    bound: "An upper bound of the error at all frequencies, where the method has one.",
    gridError: "The largest error on the plain grid of `points`.",
    remainderResidual: "How far the remainder formula is from the measured error, as a share of the largest error.",
    sweeps: "The sweeps of IRKA.",
    poles: "The poles of the model, least stable first.",
    shifts: "The interpolation points of the right space.",
  },
  run(given, options, { progress, preview }) {
    checkShifts(options);
    const { system, transfer, findings } = portsOf(given, options);
    const { discrete } = transfer;
    const range = checkedRange(options.range, discrete);
    const study = new Study(system, transfer, {
      accuracy: accuracyFor(options),
      progress,
      onSamples: (samples) =>
        preview?.({ summary: "The response of the full system.", charts: [magnitudeChart(samples, discrete)] }),
    });
    const method = chooseMethod(study, options);
    const target = targetOf(study, method, options);
    const limit =
      method === "balanced"
        ? Math.max(1, study.parts.balanced.hankel.length + study.parts.unstablePoles.length)
        : SEARCH_LIMIT;
    const problem = problemOf(study, Math.min(target.order ?? limit, study.states, MAX_ORDER), {
      ...options,
      range,
      progress,
    });
    const peak = referenceGain(study, problem.samples, method);
    const goal = target.tolerance && target.tolerance * (options.absolute && options.tolerance ? 1 : peak);
    const result = goal === undefined ? reduceToOrder(problem, method) : reduceToTolerance(problem, method, goal);
    const { reduction, poles } = result;
    const { order, interpolation, iteration } = reduction;
    const { gain: error, frequency } = highest(result.error);
    const unstable =
      reduction.keepsUnstable && method === "balanced"
        ? study.parts.unstablePoles.length
        : unstableAmong(poles, discrete).length;
    const stable = unstable === 0 && !reduction.keepsUnstable;
    const bounds = boundStatements(result, problem, method, error);
    const shown = withinBand(result, problem.band);
    const evidence = remainderEvidence(shown, problem);
    const rivals = options.compare ? comparison(problem, Math.max(1, order)) : undefined;
    const relativeError = error && error / peak;
    const shortfall =
      goal !== undefined && error > goal
        ? `the tolerance ${formatNumber(target.tolerance!, 3)} was not met`
        : order > (target.order ?? Infinity)
          ? `order ${target.order} is out of this method's reach`
          : iteration?.settled === false
            ? `IRKA did not settle in ${counted(iteration.sweeps, "sweep")}`
            : undefined;
    const accuracy = result.exact
      ? "is exact, to rounding"
      : `has error ${formatNumber(error, 4)}, or ${formatNumber(relativeError, 2)} of the peak gain`;
    const model = `${stable ? "stable" : "unstable"} model of order ${order}, from ${reduction.system.type === "linear" ? study.states : transfer.B.rows}, ${accuracy}`;
    const measured: ErrorStatement = {
      of: "error",
      kind: "residual",
      value: error,
      note: `The largest difference from H at ${result.error.gains.length} frequencies, the resonances of both included.`,
    };
    const identity: ErrorStatement[] = evidence
      ? [
          {
            of: "remainder formula",
            kind: "residual",
            value: evidence.residual,
            note: "Its distance from the measured error, relative to the largest error. Rounding spoils the formula at high orders of a stiff system, and near rounding level it describes the ideal model.",
          },
        ]
      : [];
    const guides: Guide[] = goal ? [{ axis: "y", value: goal, label: "tolerance" }] : [];
    const lastTried = Math.max(order, ...result.trials.map((trial) => trial.order));
    const history = trialsChart(
      { [method]: result.trials },
      "order",
      method === "balanced" ? hankelSeries(problem, 2 * lastTried) : [],
    );
    return {
      status: shortfall ? "incomplete" : "converged",
      summary: shortfall ? `Incomplete: ${shortfall}; the best ${model}.` : `${stable ? "A" : "An"} ${model}.`,
      values: {
        order,
        stable,
        error,
        relativeError,
        errorFrequency: frequency,
        bound: bounds[0]?.kind === "bound" ? bounds[0].value : undefined,
        gridError: options.points && gridError(result, problem, options.points),
        remainderResidual: evidence?.residual,
        sweeps: iteration?.sweeps,
        poles,
        shifts: interpolation?.right,
      },
      errors: [measured, ...bounds, ...identity],
      findings: [
        ...findings,
        ...(stable ? [] : [stabilityFinding(result, study, Math.max(1, unstable))]),
        ...remarks(result, study, method, goal === undefined ? target.order : undefined),
      ],
      charts: [
        errorChart(shown, discrete, guides),
        ...(rivals?.charts ?? (result.trials.length > 1 || method === "balanced" ? [history] : [])),
        ...(evidence ? [evidence.chart] : []),
        phaseChart(shown, discrete),
        ...(poles.length ? [polesChart(poles, discrete, interpolation, evidence?.remainder)] : []),
        ...(result.steps.length > 1 ? [stepsChart(result, problem)] : []),
      ],
      tables: rivals ? [rivals.table] : [],
      outputs: [{ name: "reduced", description: `The reduced model of order ${order}`, system: reduction.system }],
      chosen: { method, tolerance: target.tolerance, order: target.order },
    };
  },
});
