// A rectangle that holds the numerical range, from Gershgorin's discs for the Hermitian and skew-Hermitian parts.
import { modulus } from "../../../linalg/complex";
import { type Matrix, toSparse } from "../../../linalg/matrix";

export interface Enclosure {
  /** Bounds on the real parts. */
  lowest: number;
  highest: number;
  /** A bound on the size of the imaginary parts. */
  height: number;
  /** The sign of the real part of the trace, −1 for zero: the side on which most of the spectrum lies. */
  side: number;
  isHermitian: boolean;
}

export const radiusOf = ({ lowest, highest, height }: Enclosure): number =>
  Math.hypot(Math.max(-lowest, highest), height);

export function enclosure(A: Matrix): Enclosure {
  const { cols, colStart, rowIndex, re, im } = toSparse(A);
  const [centre, hermitian, skew] = [0, 1, 2].map(() => new Float64Array(cols));
  // The mirror images are asked for in the order in which each column holds them.
  const next = colStart.slice(0, cols);
  for (let j = 0; j < cols; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++) {
      const i = rowIndex[k];
      const a = re[k] / 2;
      const b = im ? im[k] / 2 : 0;
      while (next[i] < colStart[i + 1] && rowIndex[next[i]] < j) next[i]++;
      const isPaired = next[i] < colStart[i + 1] && rowIndex[next[i]] === j;
      const c = isPaired ? re[next[i]] / 2 : 0;
      const d = isPaired && im ? im[next[i]] / 2 : 0;
      if (i === j) centre[j] = re[k];
      else hermitian[j] += modulus(a + c, b - d);
      skew[j] += modulus(a - c, b + d);
      if (isPaired) continue;
      hermitian[i] += modulus(a, b);
      skew[i] += modulus(a, b);
    }
  }
  let [lowest, highest, height, trace] = [Infinity, -Infinity, 0, 0];
  for (let j = 0; j < cols; j++) {
    lowest = Math.min(lowest, centre[j] - hermitian[j]);
    highest = Math.max(highest, centre[j] + hermitian[j]);
    height = Math.max(height, skew[j]);
    trace += centre[j];
  }
  return { lowest, highest, height, side: trace > 0 ? 1 : -1, isHermitian: height === 0 };
}

/** That of a Kronecker sum. */
export function sumOfEnclosures(parts: readonly Enclosure[]): Enclosure {
  const total = (term: (part: Enclosure) => number): number => parts.reduce((sum, part) => sum + term(part), 0);
  return {
    lowest: total((part) => part.lowest),
    highest: total((part) => part.highest),
    height: total((part) => part.height),
    side: total((part) => part.side * radiusOf(part)) > 0 ? 1 : -1,
    isHermitian: parts.every((part) => part.isHermitian),
  };
}

/** An upper bound on the logarithmic norm of c A, so that ‖exp(c A)‖₂ is at most its exponential. */
export function growthBound({ lowest, highest, height }: Enclosure, c: { re: number; im: number }): number {
  return Math.max(c.re * lowest, c.re * highest) + Math.abs(c.im) * height;
}
