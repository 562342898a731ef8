// The gamma function and the lower incomplete one, in logarithms, for positive arguments.

/** By Stirling's series, after shifting the argument beyond 20. */
export function logGamma(x: number): number {
  if (x < 20) return logGamma(x + 1) - Math.log(x);
  const series = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188].reduceRight((tail, term) => term + tail / x ** 2);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series / x;
}

/** log ∫₀ˣ sᵃ⁻¹ e⁻ˢ ds. Far beyond the peak of the integrand it is replaced by log Γ(a), which is larger. */
export function logLowerGamma(a: number, x: number): number {
  if (x > 1.5 * a + 40) return logGamma(a);
  let sum = 0;
  for (let k = 0, term = 1 / a; term > Number.EPSILON * sum; k++, term *= x / (a + k)) sum += term;
  return a * Math.log(x) - x + Math.log(sum);
}
