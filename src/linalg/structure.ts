// Norms and structure that can be read off the entries.
import { modulus } from "./complex";
import { countNonzeros, forEachNonzero, type Matrix } from "./matrix";

function largestLineSum(A: Matrix, lines: "rows" | "cols"): number {
  const sums = new Float64Array(A[lines]);
  forEachNonzero(A, (i, j, re, im) => (sums[lines === "rows" ? i : j] += modulus(re, im)));
  return sums.reduce((largest, sum) => Math.max(largest, sum), 0);
}

export const norm1 = (A: Matrix): number => largestLineSum(A, "cols");
export const normInfinity = (A: Matrix): number => largestLineSum(A, "rows");
/** √(‖A‖₁ ‖A‖∞), an upper bound on ‖A‖₂. */
export const norm2Bound = (A: Matrix): number => Math.sqrt(norm1(A)) * Math.sqrt(normInfinity(A));

export function bandwidths(A: Matrix): { lower: number; upper: number } {
  let [lower, upper] = [0, 0];
  forEachNonzero(A, (i, j) => {
    lower = Math.max(lower, i - j);
    upper = Math.max(upper, j - i);
  });
  return { lower, upper };
}

/** Whether A* = sign A, entry by entry to within `tolerance`. */
export function isHermitian(A: Matrix, tolerance = 0, sign: 1 | -1 = 1): boolean {
  let holds = A.rows === A.cols;
  forEachNonzero(A, (i, j, re, im) => {
    if (!holds) return;
    const mirror = A.get(j, i);
    holds = modulus(re - sign * mirror.re, im + sign * mirror.im) <= tolerance;
  });
  return holds;
}

export function isIdentity(A: Matrix): boolean {
  let holds = A.rows === A.cols && countNonzeros(A) === A.rows;
  if (holds) forEachNonzero(A, (i, j, re, im) => (holds &&= i === j && re === 1 && im === 0));
  return holds;
}
