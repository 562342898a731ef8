// Keeps the data of a factorization within the range of floating point.
import { NoConvergenceError } from "../operator";
import { largestPart, scaleInPlace } from "./arithmetic";
import type { Dense } from "./dense";

/** The largest real or imaginary part. Refuses data that is not finite, on which no iteration would end. */
export function finiteSize(A: { parts: Float64Array[] }): number {
  const largest = largestPart(A);
  if (Number.isFinite(largest)) return largest;
  throw new NoConvergenceError("The matrix has an entry that is not finite.");
}

/** A power of two near `size` that has a reciprocal; 1 for zero. */
export function powerOfTwoNear(size: number): number {
  return size === 0 ? 1 : 2 ** Math.max(-1022, Math.min(1022, Math.round(Math.log2(size))));
}

/** Divides A by a power of two, which is returned, so that its largest entry is near 1. */
export function scaleToUnit(A: Dense): number {
  const unit = powerOfTwoNear(finiteSize(A));
  if (unit !== 1) scaleInPlace(1 / unit, A);
  return unit;
}
