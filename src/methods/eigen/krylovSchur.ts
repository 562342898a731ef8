// The Krylov–Schur method (Stewart 2001; Zwaan and Hochstenbach 2017, Algorithm 1), with standard or harmonic extraction.
// One start vector sees one copy of a repeated eigenvalue. So converged vectors are locked and the search begins again
// from a random vector, until its polynomial rules out a further copy of each value that matters (exclusion.ts).
import type * as cx from "../../linalg/complex";
import type { Dense } from "../../linalg/dense/dense";
import type { SchurForm } from "../../linalg/dense/schur";
import type { Operator } from "../../linalg/operator";
import type { Random } from "../../linalg/random";
import type { Progress } from "../../report/types";
import type { Exclusion } from "./exclusion";
import { type Extraction, Search } from "./krylovSearch";
import type { Rank } from "./selection";

export interface KrylovSchurOptions {
  count: number;
  /** Smaller is better; by default −|θ|. */
  rank?: Rank;
  /** On each residual, relative to its value. */
  tolerance?: number;
  /** The size of the basis at which it restarts, locked vectors apart. */
  dimension?: number;
  maxRestarts?: number;
  start?: Dense;
  /** The operator is self-adjoint, in the inner product x* B y if `inner` gives a B. */
  hermitian?: boolean;
  inner?: Operator;
  /** The target of harmonic extraction. */
  harmonic?: cx.Scalar;
  /** Whether to search on for further copies of the values found; by default it does. */
  multiples?: boolean;
  /** Applied to each random start, to keep the search in an invariant subspace. */
  filter?: (vector: Dense) => Dense;
  /** Orthonormal columns that span a known invariant subspace; the operator is restricted to the complement. */
  deflated?: Dense;
  /** Return S x/θ in place of each Ritz vector x, at no cost. It suits an inverted operator S. */
  purify?: boolean;
  /** Restart with shift zero before each extraction, which removes the operator's null space from the basis. */
  zeroShift?: boolean;
  /** A rank that depends on the projected matrix, in place of `rank`. */
  rankIn?: (form: SchurForm) => Rank;
  /** Asked before each restart, with the wanted Ritz values that have not converged. */
  isWorthRestart?: (pending: { value: cx.Complex; residual: number }[]) => boolean;
  random?: Random;
  progress?: Progress;
}

export interface KrylovSchurResult {
  /** Best first. There is one more than `count` where that completes a conjugate pair. */
  values: cx.Complex[];
  /** Unit columns. */
  vectors: Dense;
  /** ‖S x − θ x‖ by the recurrence. */
  residuals: number[];
  converged: boolean;
  /** Whether the search for further copies ended, finding none. */
  complete: boolean;
  /** The other Ritz values at the end. */
  others: cx.Complex[];
  /** The largest relative residual of a wanted vector, after so many applications of the operator. */
  history: { steps: number; residual: number }[];
  restarts: number;
  /** ‖R⁻¹‖₂ of each restart with shift zero, which may fail if that is large. */
  purifications: { steps: number; inverseNorm: number }[];
  /** Where the last search, outside the locked vectors, found that no eigenvalue lies. */
  exclusion: Exclusion;
  /** The Schur vectors that have converged, in the order of their values; the basis is empty with `multiples`. */
  invariant: { basis: Dense; values: cx.Complex[] };
}

export function krylovSchur(operator: Operator, options: KrylovSchurOptions): KrylovSchurResult {
  const { count, maxRestarts = 300, multiples = true, isWorthRestart = () => true } = options;
  using search = new Search(operator, options);
  const finish = (extraction: Extraction, converged: boolean, complete: boolean): KrylovSchurResult =>
    search.result(extraction, converged, complete, !multiples);
  while (search.begin()) {
    search.expand();
    const extraction = search.extract();
    const { wanted } = extraction;
    const converged = search.hasConverged(extraction);
    if (converged && wanted > 0) {
      const isEnough = search.locked.length + wanted >= count;
      if (isEnough && (!multiples || count === 1)) return finish(extraction, true, count === 1);
      if (isEnough || search.isInvariant) {
        search.lock(extraction);
        continue;
      }
    } else if (converged) {
      const exclusion = search.exclusion(extraction);
      const isClear = search.isInvariant || search.contested().every((value) => exclusion.clearsDisc(value, 0));
      if (isClear) return finish(extraction, true, true);
    }
    if (!search.isFull) continue;
    if (search.restarts >= maxRestarts || !isWorthRestart(search.pending(extraction))) {
      return finish(extraction, converged, false);
    }
    search.restart(extraction);
  }
  return finish(search.emptyExtraction(), true, true);
}
