// A priori bounds for polynomial spaces: Theorem 4.3, (12) and Corollary 5.2, as 2 M ‖C‖_F times the tail of a
// Chebyshev series (Hermitian matrices) or of a Taylor series on discs that hold the numerical ranges; and Lemma A.1.
import * as cx from "../../linalg/complex";
import { largestPart, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { fourierTransform } from "../../linalg/fourier";
import type { Enclosure } from "../functions/krylov/enclosure";
import type { BivariateFunction } from "./types";

const [SAMPLES_OF_ONE, SAMPLES_OF_TWO] = [2048, 128];
/** A series counts as resolved, and f as analytic on the region, when its far coefficients are this small. */
const RESOLVED = 1e-13;
/** Lemma 4.2 (c) needs room between the numerical range and the contour. */
const INFLATION = 1.25;

/** The points centre + radius · cos θ of an interval, or centre + radius · e^{iθ} of a circle. */
function samplePoints(
  { lowest, highest, height }: Enclosure,
  isInterval: boolean,
  inflation: number,
  count: number,
): cx.Complex[] {
  const radius = inflation * Math.hypot((highest - lowest) / 2, height);
  return Array.from({ length: count }, (_, k) => {
    const { re, im } = cx.polar(radius, (2 * Math.PI * k) / count);
    return cx.complex((lowest + highest) / 2 + re, isInterval ? 0 : im);
  });
}

/** The discrete Fourier transform of each column, divided by its length. */
function fourier(X: Dense): Dense {
  const [result, transform] = [scale(1 / X.rows, X), fourierTransform(X.rows)];
  result.makeComplex();
  for (let j = 0; j < X.cols; j++) transform(result.column(j).re, result.column(j).im!);
  return result;
}

/** The bound on the error for unit ‖C‖_F after (k, l) steps, or nothing if f is not analytic on the regions. */
export function aPrioriBound(
  f: BivariateFunction,
  first: Enclosure,
  second: Enclosure,
): ((steps: readonly number[]) => number) | undefined {
  const isInterval = first.isHermitian && second.isHermitian;
  const inflation = first.isHermitian || second.isHermitian ? 1 : INFLATION;
  const constant = isInterval ? 1 : (1 + Math.SQRT2) * (inflation === 1 ? 1 : inflation / (inflation - 1));
  const { reduced } = f;
  const count = reduced ? SAMPLES_OF_ONE : SAMPLES_OF_TWO;
  const [xs, ys] = [first, second].map((region) => samplePoints(region, isInterval, inflation, count));
  const samples = reduced
    ? Dense.vector(xs.map((x, k) => reduced.value(reduced.over === "sum" ? cx.add(x, ys[k]) : x)))
    : Dense.from(count, count, (i, j) => f.value(xs[i], ys[j]));
  const size = largestPart(samples);
  if (!Number.isFinite(size)) return undefined;
  const coefficients = reduced ? fourier(samples) : fourier(fourier(samples).transpose()).transpose();
  // On an interval the frequencies ±j both belong to degree j; on a disc the negative ones must vanish.
  const degreeOf = (index: number): number => (isInterval ? Math.min(index, count - index) : index);
  const terms = coefficients
    .entries()
    .map((value, k) => ({ size: cx.abs(value), degrees: [degreeOf(k % count), degreeOf(Math.floor(k / count))] }));
  if (terms.some((term) => Math.max(...term.degrees) >= 0.45 * count && term.size > RESOLVED * size)) return undefined;
  return ([k, l]) => {
    const isLeftOut = ([i, j]: number[]): boolean => (reduced ? i >= Math.min(k, l) : i >= k || j >= l);
    return (
      2 * constant * terms.reduce((tail, term) => tail + (isLeftOut(term.degrees) ? term.size : 0), RESOLVED * size)
    );
  };
}

/** Lemma A.1: the best error of degree k − 1 for φ₁ on [−4ρ, 0]; Infinity for k below √(4ρ). */
export function phiApproximationBound(quarterWidth: number, k: number): number {
  if (k >= 2 * quarterWidth)
    return (8 / (3 * k - 5 * quarterWidth)) * ((Math.E * quarterWidth) / (k + 2 * quarterWidth)) ** k;
  return k * k >= 4 * quarterWidth
    ? ((40 * quarterWidth ** 2) / k ** 3) * Math.exp((-k * k) / (5 * quarterWidth))
    : Infinity;
}
