// What the spectrum, the pseudospectra and the numerical range say about growth.
import * as cx from "../../linalg/complex";
import { Dense } from "../../linalg/dense/dense";
import { eigenvalues } from "../../linalg/dense/eigen";
import { largest, smallest } from "../../linalg/extremes";
import type { Matrix } from "../../linalg/matrix";
import { norm2Bound } from "../../linalg/structure";
import type { Progress } from "../../report/types";
import { selectedEigenpairs } from "../eigen";
import { numericalAbscissa, numericalRadius, pseudospectralAbscissa } from "../pseudospectra";
import type { Growth } from "./growth";

/** The Kreiss quotient is greatest near ε = 1/(time · peak). */
const epsilonFactors = (order: number): number[] =>
  order > 1000 ? [1] : order > 300 ? [0.3, 1, 3] : [0.1, 0.3, 1, 3, 10];

/** Rates are exponents: the logarithm of a radius, in discrete time. */
export interface Rates {
  spectral: number;
  /** Below this size the spectral rate has no certain sign. */
  uncertainty: number;
  /** ‖exp(tA)‖ ≤ factor · exp(numerical · t). */
  numerical: number;
  factor: number;
  frequency: number;
}

export function ratesOf(A: Matrix, discrete: boolean, progress: Progress): Rates {
  progress("Finding the outermost eigenvalue");
  const values =
    A instanceof Dense
      ? eigenvalues(A)
      : selectedEigenpairs(A, undefined, { count: 1, which: discrete ? "largest" : "rightmost", progress }).values;
  const exponents = discrete ? values.map(cx.log) : values;
  const heights = exponents.filter(({ re }) => re > -Infinity).map(({ im }) => im);
  progress("Computing the numerical range");
  return {
    spectral: largest(exponents.map(cx.re)),
    uncertainty: 100 * Number.EPSILON * norm2Bound(A),
    numerical: discrete ? Math.log(numericalRadius(A).value) : numericalAbscissa(A).value,
    // Berger's power inequality.
    factor: discrete ? 2 : 1,
    frequency: heights.length > 0 ? largest(heights) - smallest(heights) : 0,
  };
}

/** The greatest α_ε/ε, or (ρ_ε − 1)/ε, of a few ε; any point of a pseudospectrum gives a valid bound. */
export function kreissBound(A: Matrix, discrete: boolean, { time, peak }: Growth, progress: Progress): number {
  const epsilons = epsilonFactors(A.rows)
    .map((factor) => factor / (time * peak))
    .filter((epsilon) => epsilon > 1e3 * Number.EPSILON * norm2Bound(A));
  const found = pseudospectralAbscissa({ type: "linear", A, discrete }, epsilons, { global: false, progress });
  return Math.max(
    1,
    ...found.map(({ value, converged }, k) => (converged ? (value - Number(discrete)) / epsilons[k] : 1)),
  );
}
