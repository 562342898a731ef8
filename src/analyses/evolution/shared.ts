// What the two analyses in time share: forcing terms, the linear part, and pictures and exports of a trajectory.
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { combine, type Matrix } from "../../linalg/matrix";
import type { ForcingTerm, LinearPart } from "../../methods/evolution";
import type { Chart, Series } from "../../report/charts";
import { InputError } from "../../report/inputError";
import { formatNumber } from "../../report/numbers";
import type { Formula } from "../../systems/formula/parse";
import { orderOf } from "../../systems/splitForm";
import type { KroneckerSystem, LinearSystem } from "../../systems/types";
import type { VectorSource } from "../../systems/vectorSource";
import type { Output } from "../analysis";
import { fieldChart, spread } from "../fieldCharts";
import * as option from "../options";

export type TimeSystem = LinearSystem | KroneckerSystem;
export const timeSystems = ["linear", "kronecker"] as const;

export interface Snapshots {
  times: number[];
  states: Dense[];
}

/** The numbers that the snapshots may hold together. */
const MOST_KEPT = 1e8;
const MOST_FRAMES = 21;
/** Up to so many states get a curve each. */
const FEW_STATES = 8;

export const forcingOption = option
  .list(
    option.record({
      vector: option.vector().describe("The shape b."),
      f: option.formula("t").prefault("1").describe("Its factor, a formula in t."),
    }),
    0,
    200,
  )
  .prefault([]);

export const snapshotsOption = option
  .integer(2, 10_001)
  .optional()
  .describe("How many states to keep, at even times with both ends; by default 21, or 201 of a small system.");

export function snapshotCount(size: number, given: number | undefined): number {
  if (given === undefined) return size <= 50 ? 201 : Math.max(2, Math.min(21, Math.floor(1e7 / size)));
  if (given > 2 && given * size > MOST_KEPT)
    throw new InputError(
      `So many states would fill the memory. Keep at most ${Math.max(2, Math.floor(MOST_KEPT / size))}.`,
      { option: "snapshots" },
    );
  return given;
}

export const forcingTerms = (system: TimeSystem, given: { vector: VectorSource; f: Formula }[]): ForcingTerm[] =>
  given.map(({ vector, f }) => ({ vector: vector.vector(system), f }));

/** That of the system, with A multiplied by the sign. */
export function linearPartOf(system: TimeSystem, sign: number): LinearPart {
  if (system.type === "linear" && system.discrete)
    throw new InputError("This analysis is for continuous time, and the system is discrete. Choose transient.", {
      field: "discrete",
    });
  const signed = (A: Matrix): Matrix => (sign > 0 ? A : combine([-1], [A]));
  return system.type === "kronecker" ? { factors: system.factors.map(signed) } : { A: signed(system.A), E: system.E };
}

function snapshotChart(system: TimeSystem, { times, states }: Snapshots): Chart {
  const frames = spread(times.length, MOST_FRAMES).map((k) => ({
    label: `t = ${formatNumber(times[k], 4)}`,
    vector: states[k],
  }));
  return fieldChart({ id: "state", title: "The state over time", valueLabel: "u" }, system, frames);
}

/** A curve for each of the first rows; two for a complex one. */
export function componentChart(id: string, title: string, symbol: string, { times, states }: Snapshots): Chart {
  const isComplex = states.some((state) => state.isComplex);
  const series = Array.from({ length: Math.min(FEW_STATES, states[0].rows) }, (_, row): Series[] => {
    const label = states[0].rows > 1 ? `${symbol}${row + 1}` : symbol;
    const part = (key: "re" | "im"): Series => ({
      label,
      group: label,
      x: times,
      y: states.map((state) => state.get(row)[key]),
    });
    return isComplex
      ? [
          { ...part("re"), label: `Re ${label}` },
          { ...part("im"), label: `Im ${label}`, style: "dashed" },
        ]
      : [part("re")];
  });
  return { kind: "curves", id, title, x: { label: "t" }, y: { label: symbol }, series: series.flat() };
}

export function stateCharts(system: TimeSystem, run: Snapshots): Chart[] {
  const size = orderOf(system);
  if (size <= FEW_STATES) return [componentChart("state", "The state over time", "u", run)];
  const axes = system.mesh?.axes;
  if (axes?.length !== 1 || run.times.length < 3) return [snapshotChart(system, run)];
  const [columns, rows] = [
    spread(size, 200),
    spread(run.times.length, 101).sort((a, b) => run.times[a] - run.times[b]),
  ];
  const isComplex = run.states.some((state) => state.isComplex);
  const entry = ({ re, im }: Dense, k: number): number => (isComplex ? Math.hypot(re[k], im?.[k] ?? 0) : re[k]);
  const map: Chart = {
    kind: "heatmap",
    id: "space-time",
    freeAspect: true,
    title: "The state over space and time",
    xLabel: "x",
    yLabel: "t",
    valueLabel: isComplex ? "|u|" : "u",
    x: columns.map((k) => axes[0][k]),
    y: rows.map((k) => run.times[k]),
    frames: [{ label: "u", values: rows.map((row) => columns.map((k) => entry(run.states[row], k))) }],
  };
  return [snapshotChart(system, run), map];
}

export const trajectoryOutput = ({ times, states }: Snapshots): Output => ({
  name: "trajectory",
  description: "The states as the columns of U, at the times t.",
  matrices: { U: sideBySide(states), t: Dense.vector(times) },
});
