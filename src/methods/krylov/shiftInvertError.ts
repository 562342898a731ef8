// The ΔA for which a computed shift-and-invert Arnoldi relation is exact, V_k = (A + ΔA − σI) V_{k+1} H, and the
// bounds on ‖ΔA‖₂ of Schröder and Taslaman. A bound whose assumptions fail is Infinity.
import * as cx from "../../linalg/complex";
import { adjointTimes, multiply, norm, scale, scaleColumns, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { eigen } from "../../linalg/dense/eigen";
import { qr } from "../../linalg/dense/qr";
import { reorderSchur } from "../../linalg/dense/reorder";
import { complexSchur } from "../../linalg/dense/schur";
import { norm2 } from "../../linalg/dense/svd";
import { solveTriangular } from "../../linalg/dense/triangular";
import { apply, type Matrix } from "../../linalg/matrix";
import { isHermitian } from "../../linalg/structure";
import { shiftedResidual } from "./accurateSum";
import {
  inexactArnoldi,
  type InexactArnoldiOptions,
  type InexactArnoldiRun,
  type NormRange,
  normRange,
} from "./inexactArnoldi";
import { extremesOf, leadingExtremes, sampledSteps } from "./leading";

const MAX_SAMPLES = 60;

export interface StepError {
  step: number;
  actual: number;
  /** Theorem 4.2, under the better of the two models of the solves; Corollary 4.3. */
  theorem: number;
  corollary: number;
  hessenbergCondition: number;
  basisCondition: number;
  solveBackwardError: number;
}

export interface ShiftInvertError {
  run: InexactArnoldiRun;
  normOfA: NormRange;
  /** Of the steps before any breakdown. */
  history: StepError[];
  /** At the last step; after breakdown, for the invariant subspace (Theorem 5.4). ΔA = left · right*. */
  final: { actual: number; bound: number; left: Dense; right: Dense };
  /** (18) and (19): the tolerance above which the solves dominate the error, and the bound that then holds. */
  looseSolves?: { threshold: number; bound: number };
  /** (21), for each number of vectors kept by a thick restart. */
  restarts: { kept: number; condition: number; bound: number; actual: number }[];
  /** Theorem 5.2, for a Hermitian matrix and a real shift. */
  hermitian?: { actual: number; bound: number };
  /** Nearest the shift first. */
  ritzPairs: { value: cx.Complex; residual: number }[];
}

/** With positive diagonal, as (22) needs. */
function positiveQr(X: Dense): { Q: Dense; R: Dense } {
  const { Q, R } = qr(X);
  const phases = R.diagonalEntries().map(cx.phase);
  return { Q: scaleColumns(Q, phases), R: scaleColumns(R.adjoint(), phases).adjoint() };
}

/** −F X† = left · right*. The first j columns of `left` give it for the first j columns of F and X. */
function perturbation(F: Dense, X: Dense): { left: Dense; right: Dense } {
  const { Q, R } = qr(X);
  return { left: scale(-1, solveTriangular(R, F.adjoint(), { adjoint: true }).adjoint()), right: Q };
}

/** Bounds from the measured residuals of the first `steps` solves, under the models (4) and (5). */
function boundsAfter(
  { records, shiftedNorm, roundingPerStep, unitRoundoff, V }: InexactArnoldiRun,
  steps: number,
): {
  backward: number;
  relative: number;
  growth(accuracy: number): number;
  theorem(basis: number, rest: number, factor?: number): number;
  corollary(rest: number): number;
} {
  const used = records.slice(0, steps);
  const backward = Math.max(
    ...used.map(({ residual, solutionNorm }) => residual / (shiftedNorm.lower * solutionNorm + 1)),
  );
  const relative = Math.max(...used.map(({ residual }) => residual));
  const rounding = steps * roundingPerStep;
  const applies = rounding < 1 && (1 + (V.rows + 3) * unitRoundoff) ** steps < 1.1;
  const growth = (accuracy: number): number => (applies ? (accuracy + rounding) / (1 - rounding) : Infinity);
  const under = (first: number, second: number, basis: number, rest: number, factor: number): number => {
    const share = factor * Math.sqrt(steps) * basis * first;
    return share < 1
      ? (shiftedNorm.upper * (share + factor * Math.sqrt(steps) * rest * growth(second))) / (1 - share)
      : Infinity;
  };
  // The corollary needs (8), which is checked itself rather than through κ(B).
  const isStable = used.every(
    ({ residual, solutionNorm }) => residual <= 3 * backward * shiftedNorm.upper * solutionNorm,
  );
  return {
    backward,
    relative,
    growth,
    theorem: (basis, rest, factor = 1) =>
      Math.min(under(backward, backward, basis, rest, factor), under(relative, 0, basis, rest, factor)),
    corollary: (rest) => (isStable ? under(0, 3 * backward, 1, rest, 1) : Infinity),
  };
}

/** The relation after k steps, with its residual F and the triangular factor of its basis. */
interface Relation {
  V: Dense;
  H: Dense;
  F: Dense;
  R: Dense;
}

function stepErrors(run: InexactArnoldiRun, { V, H, F, R }: Relation): StepError[] {
  const sizes = qr(perturbation(F, multiply(V, H)).left).R;
  return sampledSteps(H.cols, MAX_SAMPLES).map((step) => {
    const bounds = boundsAfter(run, step);
    const hessenbergCondition = extremesOf(H.block(0, 0, step + 1, step)).condition;
    const basisCondition = leadingExtremes(R, step + 1).condition;
    const rest = basisCondition * hessenbergCondition;
    const theorem = bounds.theorem(leadingExtremes(R, step).condition, rest);
    const actual = leadingExtremes(sizes, step).largest;
    return {
      step,
      actual,
      theorem,
      corollary: bounds.corollary(rest),
      hessenbergCondition,
      basisCondition,
      solveBackwardError: bounds.backward,
    };
  });
}

function restartErrors(run: InexactArnoldiRun, { V, H, F, R }: Relation): ShiftInvertError["restarts"] {
  const steps = H.cols;
  const { Q } = reorderSchur(complexSchur(H.block(0, 0, steps, steps)), (value) => -cx.abs(value));
  const kept = multiply(H, Q);
  const sizes = qr(perturbation(multiply(F, Q), multiply(V, kept)).left).R;
  const bounds = boundsAfter(run, steps);
  const [shorter, longer, size] = [
    leadingExtremes(R, steps).condition,
    leadingExtremes(R, steps + 1).condition,
    norm2(H),
  ];
  return sampledSteps(steps, MAX_SAMPLES).map((count) => {
    const condition = size / extremesOf(kept.columns(0, count)).smallest;
    const bound = Math.min(bounds.theorem(shorter, longer * condition), bounds.corollary(longer * condition));
    return { kept: count, condition, bound, actual: leadingExtremes(sizes, count).largest };
  });
}

function hermitianError(
  A: Matrix,
  shift: cx.Complex,
  run: InexactArnoldiRun,
  { V, H, F, R }: Relation,
): ShiftInvertError["hermitian"] {
  const steps = H.cols;
  const T = Dense.from(steps + 1, steps, (i, j) =>
    Math.abs(i - j) <= 1 ? H.get(Math.max(i, j), Math.min(i, j)).re : 0,
  );
  const G = solveTriangular(R, multiply(T, R.block(0, 0, steps, steps)));
  const X = multiply(V, G);
  const { smallest } = extremesOf(X);
  if (smallest === 0) return undefined;
  // In the basis of range(X) and its complement, Lemma 5.1's perturbation is [M N*; N 0].
  const { left, right } = perturbation(shiftedResidual(A, shift, V, G, V.columns(0, steps)), X);
  const M = adjointTimes(right, left);
  const N = qr(subtract(left, multiply(right, M))).R;
  const actual = norm2(
    Dense.fromBlocks([
      [M, N.adjoint()],
      [N, Dense.zeros(steps, steps)],
    ]),
  );
  return { actual, bound: (2 * (run.shiftedNorm.upper * norm2(R) * norm2(subtract(H, G)) + norm2(F))) / smallest };
}

function looseSolves(
  run: InexactArnoldiRun,
  last: StepError,
  shift: cx.Complex,
  normOfA: NormRange,
): ShiftInvertError["looseSolves"] {
  const { relative, growth } = boundsAfter(run, last.step);
  const threshold = last.hessenbergCondition * growth(0);
  const share = Math.sqrt(last.step) * last.basisCondition * relative;
  const holds = relative >= threshold && cx.abs(shift) < normOfA.lower && share < 1;
  return { threshold, bound: holds ? (4 * share * normOfA.upper) / (1 - share) : Infinity };
}

function ritzPairs(A: Matrix, shift: cx.Complex, { V, H }: InexactArnoldiRun): ShiftInvertError["ritzPairs"] {
  const { values, right } = eigen(H.block(0, 0, H.cols, H.cols));
  const X = multiply(V.columns(0, H.cols), right);
  const image = apply(A, X);
  return values
    .map((theta, k) => {
      const value = cx.add(shift, cx.div(1, theta));
      return { value, residual: norm(subtract(image.column(k), scale(value, X.column(k)))) / norm(X.column(k)) };
    })
    .filter(({ value }) => cx.isFinite(value))
    .sort((a, b) => cx.distance(a.value, shift) - cx.distance(b.value, shift) || b.value.im - a.value.im);
}

/** After breakdown, or once the basis fills the space: the error of V_j = (A + ΔA − σI) V_j H_j. */
function invariantError(A: Matrix, shift: cx.Complex, run: InexactArnoldiRun): ShiftInvertError["final"] {
  const steps = run.H.cols;
  const [V, H] = [run.V.columns(0, steps), run.H.block(0, 0, steps, steps)];
  const factors = perturbation(shiftedResidual(A, shift, V, H, V), multiply(V, H));
  const basis = extremesOf(V);
  // The proof needs only the norm of V_{j+1}, whose last column is noise.
  const rest = (norm2(run.V) / basis.smallest) * (norm2(run.H) / extremesOf(H).smallest);
  return {
    ...factors,
    actual: norm2(factors.left),
    bound: run.brokeDown ? boundsAfter(run, steps).theorem(basis.condition, rest, 2) : Infinity,
  };
}

/** Throws SingularMatrixError when the shift is an eigenvalue. */
export function shiftInvertBackwardError(A: Matrix, options: InexactArnoldiOptions): ShiftInvertError {
  const shift = cx.from(options.shift);
  const run = inexactArnoldi(A, options);
  options.progress?.("Measuring the backward error");
  const common = { run, normOfA: normRange(A), ritzPairs: ritzPairs(A, shift, run) };
  const isInvariant = run.brokeDown || run.H.cols === A.rows;
  const steps = run.H.cols - Number(isInvariant);
  const [V, H] = [run.V.columns(0, steps + 1), run.H.block(0, 0, steps + 1, steps)];
  const relation = { V, H, F: shiftedResidual(A, shift, V, H, V.columns(0, steps)), R: positiveQr(V).R };
  const history = steps > 0 ? stepErrors(run, relation) : [];
  if (isInvariant) return { ...common, history, final: invariantError(A, shift, run), restarts: [] };
  const last = history.at(-1)!;
  const loose = looseSolves(run, last, shift, common.normOfA)!;
  return {
    ...common,
    history,
    final: {
      ...perturbation(relation.F, multiply(V, H)),
      actual: last.actual,
      bound: Math.min(last.theorem, last.corollary, loose.bound),
    },
    looseSolves: loose,
    restarts: restartErrors(run, relation),
    hermitian: shift.im === 0 && isHermitian(A) ? hermitianError(A, shift, run, relation) : undefined,
  };
}
