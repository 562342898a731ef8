// The charts that compare Krylov bases.
import {
  type BasisMethod,
  type ConditionHistory,
  type GrowthBound,
  performanceProfiles,
  type SolveHistory,
} from "../../methods/krylov";
import type { Chart, Series } from "../../report/charts";
import type { Table } from "../../report/types";

export interface MethodRun {
  method: BasisMethod;
  history: ConditionHistory;
  solve?: SolveHistory;
}

const dimensionAxis = { label: "dimension" };

/** The first run is the chosen method, whose growth bounds are drawn. */
export function conditionChart(runs: MethodRun[], growth: GrowthBound[], limit: number): Chart {
  const [{ method }] = runs;
  const bound = (label: string, name: "byAngle" | "byCorrelation", style: Series["style"]): Series[] =>
    growth.some((row) => row[name] < Infinity)
      ? [
          {
            label,
            group: method,
            style,
            x: growth.map(({ dimension }) => dimension),
            y: growth.map((row) => row[name]),
          },
        ]
      : [];
  const comesNear = runs.some(({ history }) => history.conditions.at(-1)! > limit / 1e4);
  return {
    kind: "curves",
    id: "condition",
    title: "Condition number of the basis",
    x: dimensionAxis,
    y: { label: "cond(V)", log: true },
    caption: "The bounds look one step ahead, and hold for the sketched basis with unit columns.",
    series: [
      ...runs.map(({ method: label, history }) => ({ label, x: history.dimensions, y: history.conditions })),
      ...bound(`${method}: bound by angle`, "byAngle", "dashed"),
      ...bound(`${method}: bound (4.4)`, "byCorrelation", "points"),
    ],
    guides: comesNear ? [{ axis: "y", value: limit, label: "limit" }] : [],
  };
}

export function residualChart(runs: MethodRun[], tolerance: number): Chart {
  const series = runs.map(({ method, history, solve }): Series => {
    const index = solve!.dimensions.findLastIndex((dimension) => dimension <= history.reached);
    const marks = history.reached < history.dimensions.at(-1)! ? [{ index, label: "condition limit" }] : [];
    return {
      label: method === "full" ? "GMRES" : method,
      group: method,
      x: solve!.dimensions,
      y: solve!.residuals,
      marks,
    };
  });
  const y = { label: "‖b − A x‖ / ‖b‖", log: true };
  return {
    kind: "curves",
    id: "residual",
    title: "Sketched GMRES",
    x: dimensionAxis,
    y,
    series,
    guides: [{ axis: "y", value: tolerance, label: "tolerance" }],
  };
}

export function singularValueChart(runs: MethodRun[]): Chart {
  const series = runs.map(({ method, history: { singularValues } }) => ({
    label: method,
    x: Array.from(singularValues, (_, k) => k + 1),
    y: Array.from(singularValues),
  }));
  return {
    kind: "curves",
    id: "singular-values",
    title: "Singular values of the basis",
    x: { label: "index" },
    y: { label: "singular value", log: true },
    series,
  };
}

export function profileChart(methods: BasisMethod[], reachedByTrial: number[][]): Chart {
  const { ratios, shares } = performanceProfiles(reachedByTrial);
  const corners = ratios.flatMap((ratio, k) => [ratio, ratios[k + 1] ?? 1.05 * ratio]);
  return {
    kind: "curves",
    id: "profile",
    title: "Performance profiles",
    x: { label: "best dimension ÷ dimension reached" },
    y: { label: "share of trials" },
    caption: "Each trial draws a new sketch, and a new b unless one is given. Higher is better.",
    series: methods.map((label, k) => ({ label, x: corners, y: shares[k].flatMap((share) => [share, share]) })),
  };
}

export function methodsTable(runs: MethodRun[]): Table {
  const [{ solve }] = runs;
  return {
    id: "methods",
    title: "Methods",
    columns: [
      "method",
      "dimension reached",
      "condition number",
      "loss of orthogonality",
      ...(solve ? ["residual"] : []),
    ],
    rows: runs.map((run) => [
      run.method,
      run.history.reached,
      run.history.condition,
      run.history.orthogonalityLoss,
      ...(run.solve ? [run.solve.residual] : []),
    ]),
  };
}
