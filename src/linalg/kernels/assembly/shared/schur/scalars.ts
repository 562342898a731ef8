// Complex scalars held in one vector: the real part, then the imaginary part. Sums are those of f64x2.

export const EPSILON: f64 = 2.220446049250313e-16;
/** Smaller entries count as zero; the matrices are scaled to a norm of at least 1. */
export const NEGLIGIBLE: f64 = 1e-290;

export function real(z: v128): f64 {
  return f64x2.extract_lane(z, 0);
}

export function imaginary(z: v128): f64 {
  return f64x2.extract_lane(z, 1);
}

/** |re| + |im|. */
export function magnitude(z: v128): f64 {
  return abs(real(z)) + abs(imaginary(z));
}

export function squaredModulus(z: v128): f64 {
  return real(z) * real(z) + imaginary(z) * imaginary(z);
}

export function conjugate(z: v128): v128 {
  return f64x2(real(z), -imaginary(z));
}

export function scaled(z: v128, factor: f64): v128 {
  return f64x2.mul(z, f64x2.splat(factor));
}

export function times(a: v128, b: v128): v128 {
  return f64x2.add(scaled(b, real(a)), scaled(f64x2(-imaginary(b), real(b)), imaginary(a)));
}

/** A power of two near 1/size: scaling by it is exact, and keeps squares in range. */
export function unitFactor(size: f64): f64 {
  return 1 / reinterpret<f64>(reinterpret<u64>(max(size, 1e-300)) & 0x7ff0000000000000);
}

export function quotient(a: v128, b: v128): v128 {
  if (imaginary(b) === 0) return f64x2.div(a, f64x2.splat(real(b)));
  const factor = unitFactor(magnitude(b));
  const unit = scaled(b, factor);
  return scaled(times(a, conjugate(unit)), factor / squaredModulus(unit));
}

/** One of the two square roots. */
export function squareRoot(z: v128): v128 {
  if (imaginary(z) === 0) return real(z) >= 0 ? f64x2(sqrt(real(z)), 0) : f64x2(0, sqrt(-real(z)));
  const factor = unitFactor(magnitude(z));
  const larger = sqrt(0.5 * (sqrt(squaredModulus(scaled(z, factor))) / factor + abs(real(z))) + 5e-324);
  const smaller = imaginary(z) / (2 * larger);
  return real(z) >= 0 ? f64x2(larger, smaller) : f64x2(smaller, larger);
}

/** The entry at an address, whose imaginary part lies `gap` bytes further on; real if `gap` is 0. */
export function loadEntry(address: usize, gap: usize): v128 {
  return f64x2(load<f64>(address), gap ? load<f64>(address + gap) : 0);
}

export function storeEntry(address: usize, gap: usize, z: v128): void {
  store<f64>(address, real(z));
  if (gap) store<f64>(address + gap, imaginary(z));
}

/** The address of an imaginary part, or 0 if there is none. */
export function imaginaryAt(address: usize, gap: usize): usize {
  return gap ? address + gap : 0;
}
