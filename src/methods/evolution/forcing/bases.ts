// Expansions g(t) = Σ wₖ φₖ(t) in functions with φ′ = H φ and φ(0) = e₁, for a Hessenberg H (Koskela and Jarlebring,
// section 2): the monomials tᵏ/k!, the Bessel functions Jₖ and the modified Bessel functions Iₖ.
import { multiply } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { solveTriangular } from "../../../linalg/dense/triangular";

export const BASES = ["monomial", "bessel", "modified-bessel"] as const;
export type BasisName = (typeof BASES)[number];

/** The leading part of H: (1.4), (2.4) or (2.6). */
export function basisGenerator(basis: BasisName, order: number): Dense {
  const H = Dense.zeros(order, order);
  const above = { monomial: 0, bessel: -0.5, "modified-bessel": 0.5 }[basis];
  for (let k = 1; k < order; k++) H.set(k, k - 1, above ? 0.5 : 1).set(k - 1, k, k === 1 ? 2 * above : above);
  return H;
}

/** The triangular matrix K = [e₁, H e₁, H² e₁, …]. */
export function krylovMatrix(H: Dense): Dense {
  const K = Dense.zeros(H.rows, H.rows).set(0, 0, 1);
  for (let k = 1; k < H.rows; k++) K.setBlock(0, k, multiply(H, K.column(k - 1)));
  return K;
}

/** W = [g(0), g′(0), …] K⁻¹ of (2.9), for the Krylov matrix of any Hessenberg H; a row for each function. */
export const expansionCoefficients = (K: Dense, derivatives: Dense): Dense =>
  solveTriangular(K, derivatives.adjoint(), { adjoint: true }).adjoint();
