// The eigenvalues from which the searches start, and those that a picture marks: all of them where that is cheap.
import * as cx from "../../linalg/complex";
import { norm } from "../../linalg/dense/arithmetic";
import { balance } from "../../linalg/dense/balance";
import { sideBySide } from "../../linalg/dense/blocks";
import type { Dense } from "../../linalg/dense/dense";
import { eigenvalues } from "../../linalg/dense/eigen";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import { InputError } from "../../report/inputError";
import { SingularSystemError } from "../../systems/singularSystemError";
import { splitForm } from "../../systems/splitForm";
import type { LinearSystem } from "../../systems/types";
import { selectedEigenpairs } from "../eigen";
import { nonlinearEigenpairs } from "../nonlinear";
import { collocationEigenvalues, longestDelay } from "../nonlinear/collocation";
import { defaultTarget } from "../nonlinear/expansion";
import { SplitProblem } from "../nonlinear/problem";
import { factorizationFlops, paysToReduce } from "./levels";
import type { Problem } from "./problem";
import { triangularForm } from "./triangularForm";

const DENSE_MATRIX_ORDER = 1300;
const DENSE_PENCIL_ORDER = 600;
const SMALL_ORDER = 30;
const COSTLY_FLOPS = 1e8;
/** From this order on a picture is likely to want the Schur form too. */
const SHARED_FORM_ORDER = 500;
/** How many eigenvalues to ask of an iteration: for the outermost, and near the middle of a region. */
const OUTERMOST = 8;
const NEAREST = 20;

export interface Spectrum {
  /** Finite ones, outermost first. */
  values: cx.Complex[];
  /** Some right eigenvectors, where they came at no cost. */
  vectors?: Dense;
  /** Whether it is certain that none lies further out. */
  isSure: boolean;
  converged: boolean;
  /** Whether every z is an eigenvalue. */
  isSingular: boolean;
  /** Why an iteration refused to start. */
  refusal?: string;
}

const WHOLE = { isSure: true, converged: true, isSingular: false };

const isDenseAffordable = (problem: Problem): boolean =>
  problem.system.type === "linear" &&
  (problem.order <= (problem.isMatrix ? DENSE_MATRIX_ORDER : DENSE_PENCIL_ORDER) ||
    (problem.isMatrix && paysToReduce(problem)));

/** From the Schur form if that is needed anyway, unless balancing would make them more accurate. */
function matrixEigenvalues(problem: Problem): cx.Complex[] {
  const A = problem.terms[0].matrix.toDense();
  const sharesForm = paysToReduce(problem) || problem.order >= SHARED_FORM_ORDER;
  return sharesForm && norm(A) <= 10 * norm(balance(A).balanced) ? triangularForm(problem).values! : eigenvalues(A);
}

function denseSpectrum(problem: Problem): Spectrum {
  const [A, E] = problem.terms.map(({ matrix }) => matrix);
  if (problem.isMatrix) return { ...WHOLE, values: matrixEigenvalues(problem) };
  const { values, singularPencil } = generalizedEigen(A.toDense(), E.toDense());
  return { ...WHOLE, values: singularPencil ? [] : values.filter(cx.isFinite), isSingular: singularPencil };
}

/** Showing that none was missed grows dear quickly with their number, above all where there are infinitely many. */
function outermostCount(problem: Problem): number {
  const { system, order } = problem;
  if (system.type === "delay" || system.type === "nonlinear")
    return order > SMALL_ORDER ? 2 : order > 4 ? 4 : OUTERMOST;
  return factorizationFlops(problem) > COSTLY_FLOPS ? 3 : OUTERMOST;
}

function largeLinearSpectrum(problem: Problem, system: LinearSystem, near?: cx.Complex): Spectrum {
  const { isMatrix, seed, progress } = problem;
  const wanted = near
    ? { count: NEAREST, near }
    : ({ count: outermostCount(problem), which: system.discrete ? "largest" : "rightmost" } as const);
  const found = selectedEigenpairs(system.A, isMatrix ? undefined : system.E, { ...wanted, seed, progress });
  const converged = found.converged || found.spectrum !== undefined;
  return {
    values: found.spectrum ?? found.values,
    vectors: found.right,
    converged,
    isSure: converged && found.verified,
    isSingular: false,
  };
}

function clearTarget({ system }: Problem): cx.Complex {
  using split = new SplitProblem(splitForm(system));
  return defaultTarget(split);
}

function nonlinearSpectrum(problem: Problem, near?: cx.Complex): Spectrum {
  const { system, seed, progress } = problem;
  const count = outermostCount(problem);
  // For general formulas the count of a half-plane takes hundreds of factorizations, and may still fail.
  const isOutOfReach = system.type === "nonlinear" && factorizationFlops(problem) > COSTLY_FLOPS;
  const target = near ?? (isOutOfReach ? clearTarget(problem) : undefined);
  const wanted = target ? { count: Math.min(NEAREST, 4 * count), near: target, verify: false } : { count };
  const { known, pairs, ...found } = nonlinearEigenpairs(system, { ...wanted, seed, progress });
  const verified = found.verified && !isOutOfReach;
  const vectors = pairs.length ? sideBySide(pairs.map(({ right }) => right)) : undefined;
  // A polynomial has finitely many eigenvalues; of infinitely many, an unverified few say nothing about the rest.
  const converged = verified || (system.type === "polynomial" && pairs.length > 0);
  return { values: known.map(({ value }) => value), vectors, converged, isSure: verified, isSingular: false };
}

function compute(problem: Problem, near?: cx.Complex): Spectrum {
  const { system, frontier } = problem;
  problem.progress("Computing the eigenvalues");
  try {
    const spectrum = isDenseAffordable(problem)
      ? denseSpectrum(problem)
      : system.type === "linear"
        ? largeLinearSpectrum(problem, system, near)
        : nonlinearSpectrum(problem, near);
    return {
      ...spectrum,
      values: spectrum.values.toSorted((a, b) => frontier.out(b) - frontier.out(a) || b.im - a.im),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (error instanceof SingularSystemError) return { ...WHOLE, values: [], isSingular: true };
    return { values: [], isSure: false, converged: false, isSingular: false, refusal: error.message };
  }
}

export const spectrumOf = (problem: Problem): Spectrum =>
  problem.cached(`pseudospectra.spectrum ${problem.seed}`, () => compute(problem));

/** Eigenvalues to mark in the region [x₀, x₁, y₀, y₁], with no claim that they are all. */
export function spectrumAround(problem: Problem, [left, right, low, high]: readonly number[]): Spectrum {
  if (isDenseAffordable(problem)) return spectrumOf(problem);
  // Slightly off the middle, which is often a special point.
  const near = cx.complex(0.497 * left + 0.503 * right, (low + high) / 2);
  const { values, ...rest } = compute(problem, near);
  const isMirrored = (z: cx.Complex): boolean =>
    values.some((other) => cx.distance(other, cx.conj(z)) <= 1e-9 * cx.abs(z));
  return { ...rest, values: [...values, ...(problem.isReal ? values.filter((z) => !isMirrored(z)).map(cx.conj) : [])] };
}

/** Whether the eigenvalues are cheap enough to compute at every step of an iteration. */
export const hasQuickSpectrum = ({ system, order, terms }: Problem): boolean =>
  system.type !== "nonlinear" && order * (system.type === "delay" ? 20 : terms.length - 1) <= 100;

/** The outermost eigenvalues of a small system, quickly and unverified; `near` is about where they are expected. */
export function roughSpectrum(problem: Problem, near: cx.Complex): cx.Complex[] {
  const { system } = problem;
  if (system.type !== "delay" || longestDelay(system) === 0) return spectrumOf(problem).values;
  const degree = Math.min(60, 20 + Math.ceil(longestDelay(system) * cx.abs(near)));
  return collocationEigenvalues(system, degree).toSorted((a, b) => b.re - a.re);
}
