// κ₁(A) = ‖A‖₁ ‖A⁻¹‖₁ from a few solves, after Hager and Higham (ACM Trans. Math. Software 14, 1988, Algorithm 4.1).
// The estimate never exceeds κ₁, rounding apart, and is seldom below a third of it.
import { Dense } from "./dense/dense";
import { type Matrix, moduli } from "./matrix";
import type { Factorization } from "./operator";
import { norm1 } from "./structure";

const MAX_STEPS = 5;

const total = (values: Float64Array): number => values.reduce((sum, x) => sum + x, 0);

function phases(x: Dense, sizes: Float64Array): Dense {
  const re = x.re.map((value, i) => (sizes[i] === 0 ? 1 : value / sizes[i]));
  const im = x.im?.map((value, i) => (sizes[i] === 0 ? 0 : value / sizes[i]));
  return new Dense(x.rows, 1, re, im);
}

function inverseNorm(factors: Factorization): number {
  const { size } = factors;
  // A vector of alternating signs catches the matrices that mislead the ascent.
  const alternating = new Float64Array(size).map((_, i) => (i % 2 ? -1 : 1) * (1 + i / size));
  const safeguard = total(moduli(factors.solve(new Dense(size, 1, alternating)))) / total(alternating.map(Math.abs));
  let x = new Dense(size, 1, new Float64Array(size).fill(1 / size));
  let estimate = 0;
  for (let step = 0; step < MAX_STEPS; step++) {
    const y = factors.solve(x);
    const sizes = moduli(y);
    const length = total(sizes);
    if (!Number.isFinite(length + safeguard)) return Infinity;
    if (length <= estimate) break;
    estimate = length;
    const gradient = moduli(factors.solveAdjoint(phases(y, sizes)));
    const steepest = gradient.reduce((best, slope, i) => (slope > gradient[best] ? i : best), 0);
    x = Dense.unit(size, steepest);
  }
  return Math.max(estimate, safeguard);
}

/** An estimate of the 1-norm condition number; Infinity if a solve overflows. */
export function conditionEstimate(A: Matrix, factors: Factorization): number {
  return factors.size === 0 ? 1 : norm1(A) * inverseNorm(factors);
}
