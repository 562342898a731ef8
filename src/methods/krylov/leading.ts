// The first j columns of a matrix have the singular values of the leading j × j block of its triangular factor.
import type { Dense } from "../../linalg/dense/dense";
import { singularValues } from "../../linalg/dense/svd";

export interface Extremes {
  largest: number;
  smallest: number;
  condition: number;
}

export function extremesOf(A: Dense): Extremes {
  const values = singularValues(A);
  const [largest, smallest] = [values[0] ?? 0, A.rows < A.cols ? 0 : (values.at(-1) ?? 0)];
  return { largest, smallest, condition: smallest > 0 ? largest / smallest : Infinity };
}

export const leadingExtremes = (R: Dense, count: number): Extremes =>
  extremesOf(R.block(0, 0, Math.min(count, R.rows), count));

/** 1 … count, thinned to at most `most` that include the last. */
export function sampledSteps(count: number, most: number): number[] {
  const stride = Math.ceil(count / most);
  return Array.from({ length: count }, (_, k) => k + 1).filter((step) => step % stride === 0 || step === count);
}
