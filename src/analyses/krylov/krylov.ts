// How long a usable Krylov basis can be had without full orthogonalization, and what it does for A x = b.
import { multiply, norm, subtract } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import type { Dense } from "../../linalg/dense/dense";
import { gmres } from "../../linalg/krylov/gmres";
import { matrixOperator } from "../../linalg/matrixOperator";
import type { Operator } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import {
  type BasisMethod,
  conditionHistory,
  type GrowthBound,
  growthBounds,
  makeSketch,
  sketchedArnoldi,
  type SketchedBasis,
  sketchedGmres,
  type SolveHistory,
} from "../../methods/krylov";
import { extremesOf } from "../../methods/krylov/leading";
import { counted, formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding, Progress } from "../../report/types";
import { defineAnalysis, type Output } from "../analysis";
import { matrixChart } from "../fieldCharts";
import { vectorValue } from "../vectors";
import { krylovProblem } from "./inputs";
import {
  conditionChart,
  type MethodRun,
  methodsTable,
  profileChart,
  residualChart,
  singularValueChart,
} from "./krylovCharts";
import { options, type Settings, settle } from "./krylovOptions";

function plainGmres(A: Operator, b: Dense, steps: number): SolveHistory {
  const { x, residuals } = gmres(A, b, { tolerance: Number.EPSILON, maxSteps: steps, restart: steps });
  return { x, residual: residuals.at(-1)!, dimensions: [...residuals.keys()], residuals };
}

function runMethod(
  A: Operator,
  b: Dense,
  method: BasisMethod,
  settings: Settings,
  progress: Progress,
): MethodRun & { basis: SketchedBasis } {
  const { conditionLimit, stopAtLimit } = settings;
  const sketch = makeSketch(settings.sketch, A.size, settings.sketchSize, new Random(settings.seed + 1));
  const basis = sketchedArnoldi(A, b, {
    ...settings,
    method,
    sketch,
    conditionLimit: stopAtLimit ? conditionLimit : Infinity,
    progress,
  });
  const history = conditionHistory(basis.V, conditionLimit);
  if (!settings.solve) return { method, basis, history };
  const solve =
    method === "full"
      ? plainGmres(A, b, settings.dimension)
      : sketchedGmres(A, b, basis, sketch, stopAtLimit ? history.reached : undefined);
  return { method, basis, history, solve };
}

function summaryOf([{ method, history, solve }, ...others]: MethodRun[], { tolerance, k }: Settings): string {
  if (solve) {
    const name = method === "full" ? "GMRES" : `sketched GMRES on the ${method} basis`;
    const verdict = solve.residual <= tolerance ? "Solved" : `Not solved to ${formatNumber(tolerance)}`;
    return `${verdict}: ${name} reaches a relative residual of ${formatNumber(solve.residual, 2)} with ${counted(solve.dimensions.at(-1)!, "vector")}.`;
  }
  const describe = ({ reached, condition }: MethodRun["history"]): string =>
    `${counted(reached, "vector")} with condition number ${formatNumber(condition, 2)}`;
  const truncated = others.find((run) => run.method === "truncated");
  return `With k = ${k}, ${method} gives ${describe(history)}${truncated ? `; truncated Arnoldi gives ${describe(truncated.history)}` : ""}.`;
}

function errorsOf(
  A: Operator,
  V: Dense,
  basis: SketchedBasis,
  solve?: SolveHistory,
  ahead?: GrowthBound,
  distortion?: number,
): ErrorStatement[] {
  const images = A.apply(basis.V);
  const errors: (ErrorStatement | undefined)[] = [
    solve && {
      of: "solution",
      kind: "residual",
      value: solve.residual,
      note: "‖b − A x‖/‖b‖. The error in x can be cond(A) times larger.",
    },
    {
      of: "basis",
      kind: "residual",
      value: norm(subtract(images, multiply(V, basis.H))) / (norm(images) || 1),
      note: "‖A V − V H‖/‖A V‖.",
    },
    ahead && {
      of: "sketched condition",
      kind: "bound",
      value: Math.min(ahead.byAngle, ahead.byCorrelation),
      note: "For the sketched basis with unit columns, from the step before the last.",
    },
    distortion === undefined
      ? undefined
      : {
          of: "sketch",
          kind: "estimate",
          value: distortion,
          note: "The sketch's distortion of the Krylov space: the factor between cond(V) and cond(SV), and between the two GMRES residuals.",
        },
  ];
  return errors.filter((statement) => statement !== undefined);
}

export const krylov = defineAnalysis({
  name: "krylov",
  title: "Krylov Bases and Sketched GMRES",
  description:
    "Sketch-and-select Arnoldi beside truncated and full Arnoldi: how fast each basis loses its conditioning, and how well it solves A x = b.",
  systems: ["linear", "kronecker"],
  options,
  values: {
    dimension: "The most vectors whose condition number is within the limit.",
    condition: "Their condition number.",
    residual: "‖b − A x‖/‖b‖, for a solve.",
    solution: "x, for a solve.",
    dimensions: "The dimension, by method.",
    conditions: "The condition number, by method.",
    residuals: "The residual, by method.",
  },
  run(system, given, { progress }) {
    const problem = krylovProblem(system, given.b, given.seed);
    const settings = settle(given, problem.A.rows);
    const { method, compare, dimension, sketchSize, conditionLimit, stopAtLimit, tolerance } = settings;
    using A = matrixOperator(problem.A);
    const { basis, ...chosen } = runMethod(A, problem.start, method, settings, progress);
    let distortion: number | undefined;
    const others = compare.map((other) => {
      const { basis: theirs, ...run } = runMethod(A, problem.start, other, settings, progress);
      if (other === "full") distortion = extremesOf(theirs.SV).condition;
      return run;
    });
    const runs = [chosen, ...others];
    const trial = (seed: number): number[] => {
      const { start } = krylovProblem(system, given.b, seed);
      return runs.map(
        (run) =>
          runMethod(A, start, run.method, { ...settings, seed, solve: false, stopAtLimit: true }, progress).history
            .reached,
      );
    };
    const trials =
      settings.trials > 1 ? Array.from({ length: settings.trials }, (_, k) => trial(settings.seed + 2 * k)) : [];
    const { history, solve } = chosen;
    const growth = growthBounds(
      basis.SV,
      [...new Set([...history.dimensions, history.reached])].sort((a, b) => a - b),
    );
    const ahead = growth.find((row) => row.dimension === history.reached);
    const V = sideBySide([basis.V, basis.next]);
    const isUnsolved = solve !== undefined && solve.residual > tolerance;
    const remedy =
      history.reached < basis.V.cols
        ? "The basis grew ill-conditioned: raise k, or try omp or sp, which still gain on such a basis."
        : "Raise the dimension.";
    const findings: Finding[] = isUnsolved
      ? [{ severity: "warning", message: `The tolerance was missed. ${remedy}`, option: "tolerance" }]
      : [];
    const byMethod = (value: (run: MethodRun) => number): Record<string, number> =>
      Object.fromEntries(runs.map((run) => [run.method, value(run)]));
    const outputs: Output[] = [
      {
        name: "basis",
        description: "V and H, with the sketches SV and SAV.",
        matrices: { V, H: basis.H, SV: basis.SV, SAV: basis.SAV },
      },
    ];
    if (solve) outputs.unshift({ name: "solution", description: "The solution x.", matrices: { x: solve.x } });
    return {
      status: isUnsolved ? "incomplete" : "converged",
      summary: summaryOf(runs, settings),
      values: {
        dimension: history.reached,
        condition: history.condition,
        residual: solve?.residual,
        solution: solve && vectorValue(solve.x),
        dimensions: byMethod((run) => run.history.reached),
        conditions: byMethod((run) => run.history.condition),
        residuals: solve && byMethod((run) => run.solve!.residual),
      },
      errors: errorsOf(A, V, basis, solve, ahead, distortion),
      findings: [...problem.findings, ...findings],
      charts: [
        ...(solve ? [residualChart(runs, tolerance)] : []),
        conditionChart(runs, growth, conditionLimit),
        singularValueChart(runs),
        matrixChart("selected", `Which vectors ${method} projected out: the matrix H`, basis.H),
        ...(trials.length > 0 ? [profileChart([method, ...compare], trials)] : []),
      ],
      tables: [methodsTable(runs)],
      outputs,
      chosen: { method, dimension, compare, sketchSize, conditionLimit, stopAtLimit },
    };
  },
});
