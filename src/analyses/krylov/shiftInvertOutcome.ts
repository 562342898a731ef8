// The Report on a shift-and-invert Arnoldi run.
import * as cx from "../../linalg/complex";
import { SingularMatrixError } from "../../linalg/operator";
import { norm1 } from "../../linalg/structure";
import { type InexactArnoldiOptions, shiftInvertBackwardError, type ShiftInvertError } from "../../methods/krylov";
import type { Chart, Series } from "../../report/charts";
import { InputError } from "../../report/inputError";
import { counted, formatComplex, formatNumber } from "../../report/numbers";
import type { Complex, ErrorStatement, Finding, Progress } from "../../report/types";
import type { Outcome } from "../analysis";
import { type BackwardErrorOptions, SWEEP_LEVELS } from "./backwardErrorOptions";
import type { KrylovProblem } from "./inputs";

const MAX_RITZ_ROWS = 10;
/** An irrational share of ‖A‖, unlikely to be an eigenvalue. */
const FALLBACK_SHIFT = Math.SQRT2 / 1000;

export type ShiftInvertValues = {
  backwardError: number;
  relative: number;
  steps: number;
  bound: number | null;
  stable: boolean;
  breakdown: boolean;
  hessenbergCondition?: number;
  basisCondition?: number;
  solveBackwardError?: number;
  restart?: ShiftInvertError["restarts"][number];
  hermitian?: ShiftInvertError["hermitian"];
  ritzValues: Complex[];
};

function seriesOf<Row>(
  rows: Row[],
  x: (row: Row) => number,
): (label: string, y: (row: Row) => number, style?: Series["style"]) => Series {
  return (label, y, style) => ({ label, x: rows.map(x), y: rows.map(y), style });
}

function charts({ run, history, restarts, normOfA, ritzPairs }: ShiftInvertError, shift: Complex): Chart[] {
  const byStep = seriesOf(history, ({ step }) => step);
  const bySolve = seriesOf(
    run.records.map((record, k) => ({ ...record, step: k + 1 })),
    ({ step }) => step,
  );
  const byKept = seriesOf(restarts, ({ kept }) => kept);
  const [x, y] = [{ label: "step" }, { label: "‖ΔA‖₂", log: true }];
  const nearest = ritzPairs.slice(0, MAX_RITZ_ROWS);
  const all: Chart[] = [
    {
      kind: "history",
      id: "backward-error",
      title: "Backward error",
      x,
      y,
      caption: "The bounds are cheap but pessimistic: a large one does not prove instability.",
      series: [
        byStep("actual", (row) => row.actual),
        byStep("Theorem 4.2", (row) => row.theorem, "dashed"),
        byStep("Corollary 4.3", (row) => row.corollary, "dotted"),
      ],
      guides: [
        { axis: "y", value: run.unitRoundoff * normOfA.lower, label: "u ‖A‖" },
        { axis: "y", value: Math.sqrt(run.unitRoundoff) * normOfA.lower, label: "√u ‖A‖" },
      ],
    },
    {
      kind: "history",
      id: "ingredients",
      title: "What the bounds are made of",
      x,
      y: { label: "value", log: true },
      series: [
        byStep("κ(H)", (row) => row.hessenbergCondition),
        byStep("κ(V)", (row) => row.basisCondition),
        byStep("backward error of the solves", (row) => row.solveBackwardError),
      ],
    },
    {
      kind: "history",
      id: "restart",
      title: "After a thick restart",
      x: { label: "vectors kept" },
      y,
      series: [byKept("actual", (row) => row.actual), byKept("bound (21)", (row) => row.bound, "dashed")],
    },
    {
      kind: "history",
      id: "breakdown",
      title: "The breakdown test",
      x,
      y: { label: "h(j + 1, j)", log: true },
      series: [
        bySolve("subdiagonal", (row) => row.subdiagonal),
        bySolve("threshold (23)", (row) => row.threshold, "dashed"),
      ],
    },
    {
      kind: "plane",
      id: "ritz",
      title: "Ritz values nearest the shift",
      sets: [
        { label: "Ritz values", points: nearest.map(({ value }) => value), keys: nearest.map((_, k) => `ritz-${k}`) },
        { label: "shift", points: [shift], style: "cross" },
      ],
    },
  ];
  return all.filter((chart) => !("series" in chart) || chart.series[0].x.length > 0);
}

function sweepChart(rerun: (tolerance: number) => ShiftInvertError, threshold?: number): Chart {
  const byLevel = seriesOf(
    SWEEP_LEVELS.map((level) => ({ level, ...rerun(level).final })),
    ({ level }) => level,
  );
  return {
    kind: "curves",
    id: "sweep",
    title: "How accurate must the solves be?",
    x: { label: "residual of the solves", log: true },
    y: { label: "‖ΔA‖₂", log: true },
    series: [byLevel("actual", (row) => row.actual), byLevel("bound", (row) => row.bound, "dashed")],
    guides: threshold === undefined ? [] : [{ axis: "x", value: threshold, label: "threshold (18)" }],
  };
}

function statements(
  { run, history, final, looseSolves, hermitian }: ShiftInvertError,
  restart: ShiftInvertValues["restart"],
): ErrorStatement[] {
  const last = run.brokeDown || !looseSolves ? undefined : history.at(-1);
  const bound = (of: string, value: number | undefined, note: string): ErrorStatement[] =>
    value !== undefined && value < Infinity ? [{ of, kind: "bound", value, note }] : [];
  // Lemma 2.2, with ‖B‖ ‖w‖ for κ(B), which it approaches from below.
  const accuracy = history.at(-1)?.solveBackwardError ?? 0;
  const share = accuracy * run.shiftedNorm.lower * Math.max(...run.records.map(({ solutionNorm }) => solutionNorm));
  const attainable: ErrorStatement = {
    of: "solves",
    kind: "estimate",
    value: (accuracy + share) / (1 - share),
    note: "Lemma 2.2: the relative residual that this backward error allows.",
  };
  return [
    ...bound("backwardError", last?.theorem, "Theorem 4.2, from the measured residuals of the solves."),
    ...bound("backwardError", last?.corollary, "Corollary 4.3, for backward stable solves."),
    ...bound("backwardError", looseSolves?.bound, "Example 4.8: the solves' tolerance outweighs the rounding errors."),
    ...bound(
      "backwardError",
      run.brokeDown ? final.bound : undefined,
      "Theorem 5.4: the basis spans an invariant subspace of A + ΔA.",
    ),
    ...bound("restart", restart?.bound, `Equation (21), for the ${restart?.kept} vectors that a thick restart keeps.`),
    ...bound("hermitian", hermitian?.bound, "Theorem 5.2, for a Hermitian ΔA."),
    {
      of: "solves",
      kind: "residual",
      value: Math.max(...run.records.map(({ residual }) => residual)),
      note: "The largest relative residual, in twice the working precision.",
    },
    ...(share < 1 && history.length > 0 ? [attainable] : []),
  ];
}

export function shiftInvertOutcome(
  { A, start }: KrylovProblem,
  options: BackwardErrorOptions,
  progress: Progress,
): Outcome<ShiftInvertValues> {
  const settings = (shift: Complex): InexactArnoldiOptions => ({
    ...options,
    shift,
    start,
    passes: options.passes === 1 ? 1 : 2,
    progress,
  });
  function attempt([shift, ...others]: Complex[]): [Complex, ShiftInvertError] {
    try {
      return [shift, shiftInvertBackwardError(A, settings(shift))];
    } catch (error) {
      if (!(error instanceof SingularMatrixError)) throw error;
      if (others.length > 0) return attempt(others);
      throw new InputError(
        `The run breaks down at the shift ${formatComplex(shift)}, as it does at an eigenvalue. Move the shift, or change the start.`,
        { option: "shift" },
      );
    }
  }
  const [shift, result] = attempt(
    options.shift ? [options.shift] : [cx.ZERO, cx.complex(FALLBACK_SHIFT * (norm1(A) || 1))],
  );
  const { run, final, history, restarts, hermitian, ritzPairs } = result;
  const relative = final.actual / (result.normOfA.lower || 1);
  const stable =
    relative <= Math.max(Math.sqrt(run.unitRoundoff), options.solver === "direct" ? 0 : 100 * options.tolerance);
  const restart = restarts.findLast(({ kept }) => kept <= options.keep);
  const { hessenbergCondition, basisCondition, solveBackwardError } = history.at(-1) ?? {};
  const [steps, bound] = [run.H.cols, final.bound < Infinity ? final.bound : null];
  const findings: Finding[] = [];
  if (!run.solvesConverged)
    findings.push({
      severity: "warning",
      message: "GMRES missed its tolerance. The bounds use the residuals that it did reach.",
      option: "tolerance",
    });
  if (bound === null)
    findings.push({
      severity: "warning",
      message: "No bound: the theorems' assumptions fail. Use two passes, or more accurate solves.",
    });
  if (run.brokeDown)
    findings.push({
      severity: "note",
      message: `Breakdown at step ${steps}: to within the errors made, the Krylov space is invariant.`,
    });
  const verdict = !run.solvesConverged
    ? "Incomplete, as GMRES did not converge"
    : stable
      ? "Backward stable"
      : "Not backward stable";
  const rerun = (tolerance: number): ShiftInvertError =>
    shiftInvertBackwardError(A, { ...settings(shift), solver: "perturbed", tolerance });
  const nearest = ritzPairs.slice(0, MAX_RITZ_ROWS);
  return {
    status: run.solvesConverged ? "converged" : "incomplete",
    summary:
      `${verdict}: the run of ${counted(steps, "step")} is exact for a matrix within ${formatNumber(final.actual, 2)} of A, ` +
      `a relative change of ${formatNumber(relative, 2)} ` +
      `(${bound === null ? "no bound applies" : `the bound is ${formatNumber(bound, 3)}`}).`,
    values: {
      backwardError: final.actual,
      relative,
      steps,
      bound,
      stable,
      breakdown: run.brokeDown,
      hessenbergCondition,
      basisCondition,
      solveBackwardError,
      restart,
      hermitian,
      ritzValues: ritzPairs.map(({ value }) => value),
    },
    errors: statements(result, restart),
    findings,
    charts: [...charts(result, shift), ...(options.sweep ? [sweepChart(rerun, result.looseSolves?.threshold)] : [])],
    tables: [
      {
        id: "ritz",
        title: "Ritz values: a small backward error does not mean that they have converged",
        columns: ["Ritz value", "residual ‖Ax − λx‖"],
        rows: nearest.map(({ value, residual }) => [value, residual]),
        keys: nearest.map((_, k) => `ritz-${k}`),
      },
    ],
    outputs: [
      { name: "basis", description: "The computed V and H.", matrices: { V: run.V, H: run.H } },
      { name: "perturbation", description: "ΔA = left · right*.", matrices: { left: final.left, right: final.right } },
    ],
    chosen: { shift },
  };
}
