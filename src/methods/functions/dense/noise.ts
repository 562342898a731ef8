// Rounding errors are estimated by running an algorithm a second time with errors of their size put in on purpose.
import { add, largestPart, scaleInPlace } from "../../../linalg/dense/arithmetic";
import type { Dense } from "../../../linalg/dense/dense";
import { Random } from "../../../linalg/random";
import { isHermitian } from "../../../linalg/structure";

/** Disturbs the nonzero entries of an intermediate result: relatively, and by `size` times the unit roundoff. */
export type Noise = (X: Dense, size?: number) => Dense;

export const silence: Noise = (X) => X;

export function roundingNoise(seed = 1): Noise {
  const random = new Random(seed);
  return (X, size = 0) => {
    const result = X.clone();
    if (!Number.isFinite(largestPart(X))) return result;
    for (const part of result.parts)
      for (let k = 0; k < part.length; k++)
        if (part[k] !== 0) part[k] += Number.EPSILON * (Math.abs(part[k]) + size) * (4 * random.uniform() - 2);
    return result;
  };
}

/** A with noise, and Hermitian if A is. */
export function disturbed(A: Dense, noise: Noise, size = 0): Dense {
  const result = noise(A, size);
  return isHermitian(A) ? add(scaleInPlace(0.5, result), result.adjoint()) : result;
}
