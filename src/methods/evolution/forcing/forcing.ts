// The forcing Σ bⱼ fⱼ(t) on one step.
import { norm } from "../../../linalg/dense/arithmetic";
import type { ForcingTerm } from "../problem";
import type { PolynomialTerm } from "../propagators/propagator";
import { Expansion } from "./expansion";

export interface ForcingPiece {
  terms: PolynomialTerm[];
  /** The integral of the norm of the error over the step. */
  error: number;
  isAccurate: boolean;
}

export class Forcing {
  private readonly parts: { term: ForcingTerm; size: number; expansion: Expansion }[];
  private readonly tolerance: number;

  /** `tolerance` is that of the solution; the expansions keep well within it. */
  constructor(
    terms: readonly ForcingTerm[],
    private readonly end: number,
    tolerance: number,
  ) {
    this.tolerance = Math.min(1e-10, Math.max(1e-14, 1e-3 * tolerance));
    this.parts = terms
      .filter(({ vector }) => norm(vector) > 0)
      .map((term) => ({ term, size: norm(term.vector), expansion: new Expansion(term.f, end, this.tolerance) }));
  }

  get switches(): number[] {
    return this.parts.flatMap(({ expansion }) => expansion.switches);
  }

  /** Nothing if the step is too long. `stateNorm` says which errors cannot matter. */
  on(start: number, length: number, stateNorm: number): ForcingPiece | undefined {
    const whole: ForcingPiece = { terms: [], error: 0, isAccurate: true };
    for (const { term, size, expansion } of this.parts) {
      const piece = expansion.on(start, length, (this.tolerance * stateNorm) / (this.end * size));
      if (!piece) return undefined;
      if (piece.coefficients.length > 0) whole.terms.push({ vector: term.vector, coefficients: piece.coefficients });
      whole.error += length * size * piece.error;
      whole.isAccurate &&= piece.isAccurate;
    }
    return whole;
  }
}
