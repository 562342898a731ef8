// One step of u′ = A u + p(t) for a polynomial p, which is all that the integrators ask of A.
import * as cx from "../../../linalg/complex";
import { axpy } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";

/** The vector times Σ cₖ sᵏ, where s runs from 0 to 1 along the step. */
export interface PolynomialTerm {
  vector: Dense;
  coefficients: readonly cx.Scalar[];
}

export interface Step {
  state: Dense;
  /** An estimate of the absolute error from stopping an iteration. */
  error: number;
}

export const PROPAGATORS = ["eigenvectors", "dense", "kronecker", "krylov"] as const;
export type PropagatorName = (typeof PROPAGATORS)[number];

/** States and forcing vectors are in the propagator's own coordinates, such as the amplitudes of the modes. */
export interface Propagator extends Disposable {
  readonly name: PropagatorName;
  /** Whether it has done as much work as a run may take. */
  readonly isExhausted?: boolean;
  encode(x: Dense): Dense;
  /** `isReal`: all the data are real, so that an imaginary part is rounding error. */
  decode(y: Dense, isReal: boolean): Dense;
  /** Nothing if the step is too long. The tolerance is relative to the result. */
  advance(length: number, state: Dense, terms: readonly PolynomialTerm[], tolerance: number): Step | undefined;
}

/** The vectors vₚ for which the step is Σ φₚ(hA) vₚ. */
export function phiVectors(length: number, state: Dense, terms: readonly PolynomialTerm[]): Dense[] {
  const vectors = [state];
  for (const { vector, coefficients } of terms) {
    for (let k = 0, weight = length; k < coefficients.length; weight *= ++k) {
      const sum = (vectors[k + 1] ??= Dense.zeros(state.rows));
      if (!cx.isZero(coefficients[k])) axpy(cx.mul(weight, coefficients[k]), vector, sum);
    }
  }
  return vectors;
}

/** What was set up for the last few step lengths. */
export class StepCache<Entry> {
  private readonly entries = new Map<number, { order: number; entry: Entry }>();

  /** `build` serves φ₀ … φ_order. */
  constructor(
    private readonly build: (length: number, order: number) => Entry,
    private readonly capacity: (order: number) => number,
  ) {}

  get(length: number, order: number): Entry {
    const known = this.entries.get(length);
    const spare = order > 3 ? order + 2 : order > 1 ? 3 : order;
    const kept = known && known.order >= order ? known : { order: spare, entry: this.build(length, spare) };
    this.entries.delete(length);
    this.entries.set(length, kept);
    while (this.entries.size > Math.max(1, this.capacity(kept.order)))
      this.entries.delete(this.entries.keys().next().value!);
    return kept.entry;
  }
}

/** The number of entries that a cache may hold, when each has so many numbers for each φ-function. */
export const cacheCapacity =
  (numbers: number) =>
  (order: number): number =>
    Math.min(64, Math.max(order > 3 ? 2 : 6, Math.floor(1e7 / (numbers * (order + 1)))));
