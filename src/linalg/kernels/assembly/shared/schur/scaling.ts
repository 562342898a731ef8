// Thresholds, and scalar operations that must keep clear of overflow and underflow.
import { complex, imagOf, magnitude, realOf, scaled } from "../scalars";

export const EPSILON: f64 = 2.220446049250313e-16;
/** Smaller entries count as zero; the matrices are scaled to a norm of at least 1. */
export const NEGLIGIBLE: f64 = 1e-290;

export function squaredModulus(z: v128): f64 {
  return realOf(z) * realOf(z) + imagOf(z) * imagOf(z);
}

/** A power of two near 1/size: scaling by it is exact, and keeps squares in range. */
export function unitFactor(size: f64): f64 {
  return 1 / reinterpret<f64>(reinterpret<u64>(max(size, 1e-300)) & 0x7ff0000000000000);
}

/** One of the two square roots. */
export function squareRoot(z: v128): v128 {
  if (imagOf(z) === 0) return realOf(z) >= 0 ? complex(sqrt(realOf(z)), 0) : complex(0, sqrt(-realOf(z)));
  const factor = unitFactor(magnitude(z));
  const unit = scaled(factor, z);
  const larger = sqrt(0.5 * (sqrt(squaredModulus(unit)) + abs(realOf(unit)))) / sqrt(factor);
  const smaller = imagOf(z) / (2 * larger);
  return realOf(z) >= 0 ? complex(larger, smaller) : complex(smaller, larger);
}
