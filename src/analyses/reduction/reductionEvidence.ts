// What supports a reduced model besides its measured error: bounds, the remainder formula, and the other methods.
import * as cx from "../../linalg/complex";
import {
  type Problem,
  type Reduced,
  type ReductionMethod,
  type Remainder,
  remainderAt,
  type Trial,
} from "../../methods/reduction";
import { trialsAt } from "../../methods/reduction/reduce";
import { affordableSamples, everyNth } from "../../methods/reduction/study";
import { differencesFrom } from "../../methods/reduction/adaptive";
import { gainOf, samplerOf, samplesAt, transferOf } from "../../methods/response";
import { truncationBound } from "../../methods/response/gramians";
import { bothSigns, logSpaced, pickSamples } from "../../methods/response/grid";
import { pointAt } from "../../methods/response/transfer";
import type { Chart, Series } from "../../report/charts";
import type { ErrorStatement, Table } from "../../report/types";
import { remainderChart, trialsChart } from "./reductionCharts";

const RIVALS: ReductionMethod[] = ["balanced", "modal", "hybrid", "krylov", "greedy", "arksm", "irka", "aaa"];
const RUNGS = 4;

/** The theorem of the method, with what rounding and the stand-in for a large system add to it. */
export function boundStatements(
  { reduction }: Reduced,
  { study }: Problem,
  method: ReductionMethod,
  error: number,
): ErrorStatement[] {
  if (reduction.bound === undefined || !Number.isFinite(reduction.bound)) return [];
  const value = reduction.bound + (2 * study.mismatch + 1e-13) * study.peak;
  const theorem =
    method === "modal"
      ? "The sum of ‖R‖/|Re λ| over the poles left out"
      : "Twice the sum of the Hankel values left out";
  const isBound = study.dense !== undefined && value >= error;
  const note = isBound
    ? `${theorem}, and an allowance for rounding: the error is no larger at any frequency.`
    : `${theorem}, of a model that stands in for the system, and twice that model's sampled error.`;
  return [{ of: "error", kind: isBound ? "bound" : "estimate", value, note }];
}

export function hankelSeries({ study }: Problem, lastOrder: number): Series[] {
  const { balanced, unstable } = study.parts;
  const orders = [...balanced.hankel.keys()].filter((k) => k <= lastOrder);
  const x = orders.map((k) => k + unstable.A.rows);
  return [
    { label: "truncation bound", x, y: orders.map((k) => truncationBound(balanced.hankel, k)), style: "dashed" },
    { label: "best possible", x, y: orders.map((k) => balanced.hankel[k]), style: "dotted" },
  ];
}

/** The formula beside the measured error, at a share of the samples. `residual` is relative to the largest error. */
export function remainderEvidence(
  result: Reduced,
  { study, progress }: Problem,
): { remainder: Remainder; residual: number; chart: Chart } | undefined {
  const { error, reduction } = result;
  if (!reduction.interpolation || result.exact) return undefined;
  const { discrete } = study.transfer;
  const top = error.gains.indexOf(Math.max(...error.gains));
  const thinned = everyNth([...error.gains.keys()], affordableSamples(study.cost) / 4);
  const measured = pickSamples(
    error,
    [...new Set([...thinned, top])].sort((a, b) => a - b),
  );
  const remainder = remainderAt(
    reduction.interpolation,
    measured.frequencies.map((x) => pointAt(x, discrete)),
    progress,
  );
  if (!remainder || !(error.gains[top] > 0)) return undefined;
  const gaps = remainder.errors
    .map((value, k) => cx.distance(value, measured.values[k].get(0, 0)))
    .filter((gap) => !Number.isNaN(gap));
  return {
    remainder,
    residual: Math.max(0, ...gaps) / error.gains[top],
    chart: remainderChart(remainder, measured, discrete),
  };
}

/** The largest error at zero and at `count` logarithmic points of the band, as in (5.5) of Lin (2024). */
export function gridError({ reduction }: Reduced, { study, band, real, progress }: Problem, count: number): number {
  const positive = logSpaced(band[0], band[1], count);
  const frequencies = [0, ...bothSigns(positive, real)];
  const model = samplerOf(transferOf(reduction.system), progress);
  return Math.max(...differencesFrom(samplesAt(study.sample, frequencies), model(frequencies)).map(gainOf));
}

export function comparison(problem: Problem, order: number): { charts: Chart[]; table: Table } {
  const orders = [...new Set(Array.from({ length: RUNGS }, (_, k) => Math.ceil((order * (k + 1)) / RUNGS)))];
  const isScalar = problem.study.transfer.D.re.length === 1;
  const limited = { ...problem, maxOrder: order, shifts: undefined, leftShifts: undefined };
  const methods = RIVALS.filter((method) => isScalar || method !== "greedy");
  const byMethod: Record<string, Trial[]> = Object.fromEntries(
    methods.map((method) => [method, trialsAt(limited, method, orders)]),
  );
  const rows = methods.flatMap((method) => {
    const last = byMethod[method].at(-1);
    return last ? [[method, last.order, last.error, last.stable, last.solves || null]] : [];
  });
  return {
    charts: [trialsChart(byMethod, "order"), trialsChart(byMethod, "solves")],
    table: {
      id: "methods",
      title: "The methods compared",
      columns: ["Method", "Order", "Sampled error", "Stable", "Solves"],
      rows,
    },
  };
}
