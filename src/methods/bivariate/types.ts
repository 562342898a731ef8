// Bivariate matrix functions, after Kressner, A Krylov subspace method for the approximation of bivariate matrix
// functions (2018). In f{A, B}(C) the monomial xⁱ yʲ acts as C ↦ Aⁱ C (Bᵀ)ʲ, with the plain transpose.
import type * as cx from "../../linalg/complex";
import type { Dense } from "../../linalg/dense/dense";
import type { ScalarFunction } from "../functions/scalar/scalarFunction";

/** A function of one matrix in a right-hand side: its formula in z, and its value at a small matrix. */
export interface SourceFactor {
  formula: string;
  at(A: Dense): Dense;
}

/** Σ p(i, j) Aⁱ X (Bᵀ)ʲ = Σ sign · left(A) C right(B)ᵀ; a missing factor is the identity. */
export interface Equation {
  coefficients: Dense;
  sources: { sign: number; left?: SourceFactor; right?: SourceFactor }[];
}

export interface BivariateFunction {
  value(x: cx.Complex, y: cx.Complex): cx.Complex;
  /**
   * f{A, B}(C) for small matrices, with the algorithm's estimated error where that can exceed rounding level. `solve`
   * reuses the factorizations for another right-hand side of the equation.
   */
  dense(A: Dense, B: Dense, C: Dense): { X: Dense; error?: number; solve?: (source: Dense) => Dense };
  /** What the result satisfies, if anything. */
  equation?: Equation;
  /** The result exists even where its equation is singular, so a small residual says nothing of the error. */
  isEntire?: boolean;
  /** The function whose rational Krylov poles suit this one; by default 1/z. */
  like?: ScalarFunction;
  /** A function of one variable whose approximation settles that of f: g in g(x + y), or g′ for g[x, y]. */
  reduced?: { over: "sum" | "range"; value(z: cx.Complex): cx.Complex };
}

/** left · core · rightᵀ. A missing factor is the identity; those of a result have orthonormal columns. */
export interface Factored {
  left?: Dense;
  core: Dense;
  right?: Dense;
}
