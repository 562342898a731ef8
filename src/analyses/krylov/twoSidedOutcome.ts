// The Report on a pair of Krylov bases.
import { norm, normalize } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import type { Dense } from "../../linalg/dense/dense";
import { orthonormalBasis } from "../../linalg/dense/qr";
import { combine, type Matrix, toSparse } from "../../linalg/matrix";
import { matrixOperator } from "../../linalg/matrixOperator";
import { SingularMatrixError } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import { Sparse } from "../../linalg/sparse/sparse";
import {
  type BasisPair,
  relationResidual,
  twoSidedArnoldi,
  twoSidedBackwardError,
  type TwoSidedError,
  twoSidedLanczos,
} from "../../methods/krylov";
import { sampledSteps } from "../../methods/krylov/leading";
import type { Chart, Series } from "../../report/charts";
import { InputError } from "../../report/inputError";
import { formatNumber } from "../../report/numbers";
import type { Finding, Progress } from "../../report/types";
import type { MatrixSource } from "../../systems/matrixSource";
import type { Outcome } from "../analysis";
import { type BackwardErrorOptions, SWEEP_LEVELS } from "./backwardErrorOptions";
import type { KrylovProblem } from "./inputs";

type Variant = keyof TwoSidedError["perturbations"];
type Method = Exclude<BackwardErrorOptions["method"], "auto" | "shift-invert">;

export type TwoSidedValues = Record<
  Variant | "backwardError" | "relative" | "steps" | "lowerBound" | "basisCondition" | "systemCondition",
  number
>;

const NAMES: Record<Variant, string> = {
  given: "Theorem 2",
  rotated: "Algorithm 1",
  optimal: "Algorithm 2",
  optimalGiven: "Theorem 4, given bases",
};
const VARIANTS = Object.keys(NAMES) as Variant[];
const ILL_CONDITIONED = 1e8;
const MAX_SAMPLES = 12;
/** Relations that hold less well than this, relative to ‖A‖ or to ‖E‖, do not count as holding. */
const RELATION_TOLERANCE = { ofMatrix: 1e-12, ofPerturbation: 1e-2 };

function userBasis(source: MatrixSource, rows: number, cols?: number): Dense {
  const basis = source.matrix(rows, cols).toDense();
  const unit = sideBySide(Array.from({ length: basis.cols }, (_, j) => normalize(basis.column(j))));
  if (orthonormalBasis(unit).cols < basis.cols)
    source.refuse("The columns are linearly dependent. Remove those that add nothing.");
  return unit;
}

/** Gaussian entries on the pattern of A, with Frobenius norm one. */
function unitNoise(A: Matrix, seed: number): Sparse {
  const { rows, cols, colStart, rowIndex } = toSparse(A);
  return new Sparse(rows, cols, colStart, rowIndex, normalize(new Random(seed + 1).matrix(rowIndex.length)).re);
}

function builtBases(
  { A, start }: KrylovProblem,
  { process, steps, perturbation, seed }: BackwardErrorOptions,
  noise: number,
): BasisPair {
  const extra = perturbation ? [perturbation.matrix(A.rows, A.rows)] : [];
  using operator = matrixOperator(combine([1, noise * norm(A), 1], [A, unitNoise(A, seed), ...extra]));
  return (process === "arnoldi" ? twoSidedArnoldi : twoSidedLanczos)(operator, start, steps);
}

/** Nothing when W* V is singular. */
function tryError(A: Matrix, bases: BasisPair): TwoSidedError | undefined {
  try {
    return twoSidedBackwardError(A, bases);
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
}

function errorSeries(x: number[], results: (TwoSidedError | undefined)[], scale: number): Series[] {
  const variants = VARIANTS.map((variant) => ({
    label: NAMES[variant],
    x,
    y: results.map((result) => (result?.perturbations[variant].norm ?? NaN) / scale),
  }));
  return [
    ...variants,
    { label: "lower bound", x, y: results.map((result) => (result?.lowerBound ?? NaN) / scale), style: "dashed" },
  ];
}

function charts(A: Matrix, { V, W }: BasisPair, { residualValues }: TwoSidedError, progress: Progress): Chart[] {
  const steps = sampledSteps(V.cols - 1, MAX_SAMPLES);
  const results = steps.map((count) => {
    progress("Following the error step by step", count / V.cols);
    return tryError(A, { V: V.columns(0, count + 1), W: W.columns(0, count + 1) });
  });
  const conditions = (label: string, name: "basisCondition" | "systemCondition"): Series => ({
    label,
    x: steps,
    y: results.map((result) => result?.[name] ?? NaN),
  });
  const values = (label: string, y: Float64Array): Series => ({
    label,
    x: Array.from(y, (_, k) => k + 1),
    y: Array.from(y),
  });
  return [
    {
      kind: "history",
      id: "backward-error",
      title: "Backward error",
      x: { label: "steps" },
      y: { label: "‖E‖_F / ‖A‖_F", log: true },
      series: errorSeries(steps, results, norm(A) || 1),
    },
    {
      kind: "history",
      id: "residuals",
      title: "Singular values of the residuals",
      x: { label: "index" },
      y: { label: "singular value", log: true },
      caption: "True Krylov spaces show one large value, then a drop to rounding level.",
      series: [values("R, of A", residualValues.right), values("S, of A*", residualValues.left)],
    },
    {
      kind: "history",
      id: "conditions",
      title: "Conditioning",
      x: { label: "steps" },
      y: { label: "condition number", log: true },
      series: [conditions("κ₁, of W* V", "basisCondition"), conditions("κ₂, of Algorithm 2", "systemCondition")],
    },
  ];
}

function sweepChart(problem: KrylovProblem, options: BackwardErrorOptions): Chart {
  const results = SWEEP_LEVELS.map((noise) => tryError(problem.A, builtBases(problem, options, noise)));
  return {
    kind: "curves",
    id: "sweep",
    title: "Backward error against the noise",
    x: { label: "relative noise", log: true },
    y: { label: "‖E‖_F / ‖A‖_F", log: true },
    series: [
      ...errorSeries(SWEEP_LEVELS, results, norm(problem.A) || 1),
      { label: "the noise itself", x: SWEEP_LEVELS, y: SWEEP_LEVELS, style: "dotted" },
    ],
  };
}

export function twoSidedOutcome(
  problem: KrylovProblem,
  method: Method,
  options: BackwardErrorOptions,
  progress: Progress,
): Outcome<TwoSidedValues> {
  const { A } = problem;
  const { rightBasis, leftBasis } = options;
  if (leftBasis && !rightBasis) throw new InputError("Give the right basis too.", { option: "rightBasis" });
  const V = rightBasis && userBasis(rightBasis, A.rows);
  const bases = V
    ? { V, W: leftBasis ? userBasis(leftBasis, A.rows, V.cols) : V }
    : builtBases(problem, options, options.noise);
  const result = tryError(A, bases);
  if (!result)
    throw new InputError("W* V is singular, so the theory does not apply. Take fewer steps, or other bases.", {
      option: V ? "leftBasis" : "steps",
    });
  const { perturbations, lowerBound, basisCondition, systemCondition } = result;
  const total = (variant: Variant): number => perturbations[variant].norm + perturbations[variant].defect;
  const variant =
    method === "two-sided"
      ? VARIANTS.reduce((best, next) => (total(next) < total(best) ? next : best))
      : (method.slice("two-sided-".length) as Variant);
  const { norm: size, defect, left, right, ...matrices } = perturbations[variant];
  const residual = relationResidual(A, perturbations[variant]);
  const holds = residual <= RELATION_TOLERANCE.ofMatrix * norm(A) + RELATION_TOLERANCE.ofPerturbation * size;
  const relative = size / (norm(A) || 1);
  const warning = `W* V is nearly singular (κ₁ = ${formatNumber(basisCondition, 2)}), which inflates every result.`;
  const findings: Finding[] = basisCondition > ILL_CONDITIONED ? [{ severity: "warning", message: warning }] : [];
  const sizes = Object.fromEntries(VARIANTS.map((name) => [name, perturbations[name].norm])) as Record<Variant, number>;
  const outputs = [
    { name: "bases", description: "The bases V and W, with H and K.", matrices },
    { name: "perturbation", description: "E = left · right*.", matrices: { left, right } },
  ];
  return {
    status: holds ? "converged" : "incomplete",
    summary: holds
      ? `The two bases span exact Krylov spaces of a matrix within ${formatNumber(size, 3)} of A, a relative change of ${formatNumber(relative, 2)} (${NAMES[variant]}).`
      : `Incomplete: rounding errors spoil ${NAMES[variant]}, whose perturbation leaves a residual of ${formatNumber(residual, 2)}. Take fewer steps.`,
    values: {
      backwardError: size,
      relative,
      steps: bases.V.cols - 1,
      ...sizes,
      lowerBound,
      basisCondition,
      systemCondition,
    },
    errors: [
      {
        of: "backwardError",
        kind: holds ? "bound" : "estimate",
        value: size + defect,
        note: `The least perturbation lies between ${formatNumber(lowerBound, 3)} and this, rounding errors apart.`,
      },
      { of: "relations", kind: "residual", value: residual, note: "What A + E leaves of the two Krylov relations." },
      {
        of: "compatibility",
        kind: "residual",
        value: defect,
        note: "The defect in condition (5), under which an E exists.",
      },
    ],
    findings,
    charts: [...charts(A, bases, result, progress), ...(options.sweep ? [sweepChart(problem, options)] : [])],
    outputs: left.cols > 0 ? outputs : [],
  };
}
