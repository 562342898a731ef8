// A small model with nearly the same response, with its error and its stability.
import { problemOf, reduceToOrder, reduceToTolerance, Study } from "../../methods/reduction";
import { unstableAmong } from "../../methods/reduction/assessment";
import { highest } from "../../methods/response/peak";
import type { Guide } from "../../report/charts";
import { counted, formatNumber } from "../../report/numbers";
import { defineAnalysis } from "../analysis";
import { checkedRange, portsOf } from "./ports";
import { errorChart, phaseChart, polesChart, stepsChart, trialsChart, withinBand } from "./reductionCharts";
import { boundStatements, comparison, gridError, hankelSeries, remainderEvidence } from "./reductionEvidence";
import { remarks, residualStatements, stabilityFinding } from "./reductionFindings";
import {
  accuracyFor,
  checkShifts,
  chooseMethod,
  MAX_ORDER,
  reduceOptions,
  referenceGain,
  targetOf,
} from "./reductionPlan";
import { magnitudeChart } from "./responseCharts";

/** How far a search for a tolerance goes, unless the models come from one balanced realization. */
const SEARCH_LIMIT = 150;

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
    const [measured, ...identity] = residualStatements(result, error, evidence?.residual);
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
