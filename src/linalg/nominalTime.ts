// Times from operation counts, for choosing between methods. Unlike a clock, they make every run choose alike.

/** The nominal time of a complex factorization of `flops` real flops, and of one solve with it. */
export function nominalSeconds(order: number, flops: number): { factorization: number; solve: number } {
  const fill = Math.min(order * order, 3 * order + Math.sqrt(order * flops));
  return { factorization: 4e-10 * flops + 2e-8 * fill, solve: 2e-9 * fill + 2e-8 * order + 5e-6 };
}
