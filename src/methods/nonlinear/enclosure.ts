// Rectangles that hold all the eigenvalues with Re z ≥ r, for problems in which a half-plane holds finitely many.
import * as cx from "../../linalg/complex";
import { factorize } from "../../linalg/factorize";
import { smallestSingularTriplet } from "../../linalg/krylov/norms";
import { combine, forEachNonzero, type Matrix } from "../../linalg/matrix";
import { SingularMatrixError } from "../../linalg/operator";
import { norm2Bound } from "../../linalg/structure";
import { evaluate } from "../../systems/formula/evaluate";
import type { DelaySystem } from "../../systems/types";
import { polynomialPart } from "./polynomialForm";
import type { SplitProblem } from "./problem";
import type { Rectangle } from "./regions";

/** Undefined if there is no such rectangle within the range of doubles. */
export type Enclosure = (leftEdge: number) => Rectangle | undefined;

const ARC_SAMPLES = 16;
const LARGEST_RADIUS = 2 ** 60;

/** Gershgorin's bound on the largest eigenvalue of the Hermitian part of factor · A. */
function numericalRangeBound(A: Matrix, factor: cx.Complex): number {
  const sums = new Float64Array(A.rows);
  const part = combine([cx.div(factor, 2), cx.div(cx.conj(factor), 2)], [A, A.adjoint()]);
  forEachNonzero(part, (row, col, re, im) => (sums[row] += row === col ? re : Math.hypot(re, im)));
  return sums.reduce((largest, sum) => Math.max(largest, sum), -Infinity);
}

/** An eigenvalue is x* A x + Σ exp(−τᵢ z) x* Aᵢ x, so it lies within Σ ‖Aᵢ‖ exp(−τᵢ Re z) of the numerical range of A. */
export function delayEnclosure({ A, delays }: DelaySystem): Enclosure {
  const [right, top, bottom] = [cx.ONE, cx.neg(cx.I), cx.I].map((factor) => numericalRangeBound(A, factor));
  const norms = delays.map((delay) => norm2Bound(delay.A));
  const reach = (x: number): number =>
    delays.reduce((sum, { tau }, k) => sum + (norms[k] && norms[k] * Math.exp(-tau * x)), 0);
  return (leftEdge) => {
    const rightEdge = Math.max(leftEdge, right + reach(Math.max(0, leftEdge)), 0);
    const margin = 0.05 * (rightEdge - leftEdge + reach(leftEdge)) || Math.abs(leftEdge) || 1;
    const height = reach(leftEdge) + margin;
    return height < 1e300 ? [leftEdge, rightEdge + margin, -bottom - height, top + height] : undefined;
  };
}

export function smallestSingularValue(A: Matrix): number {
  try {
    using factors = factorize(A);
    return smallestSingularTriplet(factors, { tolerance: 1e-3 }).value;
  } catch (error) {
    if (error instanceof SingularMatrixError) return 0;
    throw error;
  }
}

/**
 * For zᵈ P + lower terms with a regular P: beyond some radius, |z|ᵈ σ_min(P) exceeds the norms of all the other terms.
 * This is tested on samples of ever larger arcs.
 */
export function dominanceEnclosure(problem: SplitProblem, largestShare = 0.97): Enclosure {
  const { coefficients, rest } = polynomialPart(problem.terms);
  const degree = coefficients.length - 1;
  const [norms, restNorms] = [coefficients.map(norm2Bound), rest.map(({ matrix }) => norm2Bound(matrix))];
  const leading = degree > 0 ? smallestSingularValue(coefficients[degree]) : 0;
  if (!(leading > 1e-14 * norms[degree])) return () => undefined;
  const dominatesOn = (radius: number, leftEdge: number): boolean =>
    Array.from({ length: 2 * ARC_SAMPLES + 1 }, (_, k) => k / ARC_SAMPLES - 1).every((share) => {
      const x = leftEdge + (radius - leftEdge) * (1 - Math.abs(share)) ** 4;
      const z = cx.complex(x, Math.sign(share) * Math.sqrt((radius - x) * (radius + x)));
      const lower = norms.slice(0, degree).reduce((sum, size, k) => sum + size * radius ** (k - degree), 0);
      const others = rest.reduce((sum, { f }, k) => sum + restNorms[k] * cx.abs(evaluate(f, z)), 0);
      return lower + others * radius ** -degree < largestShare * leading;
    });
  return (leftEdge) => {
    let radius = LARGEST_RADIUS;
    if (!(Math.abs(leftEdge) < radius) || !dominatesOn(radius, leftEdge)) return undefined;
    for (const ratio of [8, 1.25]) {
      while (radius / ratio > Math.max(1e-18, 1.1 * Math.abs(leftEdge)) && dominatesOn(radius / ratio, leftEdge))
        radius /= ratio;
    }
    const singular = problem.singularities(cx.ZERO, radius).filter(({ point }) => point.re >= leftEdge);
    radius = Math.max(radius, ...singular.map(({ point }) => 2 * cx.abs(point)));
    return [leftEdge, radius, -radius, radius];
  };
}
