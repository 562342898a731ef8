// Balanced truncation (Moore, IEEE Trans. Automat. Control 26, 1981) of the stable part of H. The unstable and the
// polynomial parts are kept whole, so the error is that of the stable part: between σ(k+1) and 2 Σ σᵢ over i > k.
import { truncated, truncationBound } from "../response/gramians";
import { sumOf } from "../response/stateSpace";
import type { Family, Problem } from "./family";
import { asReduction } from "./modalModel";

export function balancedTruncation({ study }: Problem): Family {
  const { balanced, unstable, polynomial } = study.parts;
  return {
    at(order) {
      const stable = truncated(balanced, Math.max(0, order - unstable.A.rows));
      return {
        ...asReduction(sumOf([stable, unstable]), polynomial, study.band[1]),
        bound: truncationBound(balanced.hankel, stable.A.rows),
        keepsUnstable: unstable.A.rows > 0,
      };
    },
  };
}
