// f{A, B}(C) for dense matrices, with its evidence.
import { axpy, largestPart, multiply, norm } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { norm2Bound } from "../../linalg/structure";
import { UndefinedFunctionError } from "../functions/scalar/scalarFunction";
import { denseSource } from "./namedFunctions";
import { equationSolver } from "./polynomialEquation";
import { equationTerms, type Residual, roundingFloor } from "./residual";
import type { BivariateFunction } from "./types";

export interface DenseSolution {
  X: Dense;
  /** An estimate of the error, in the Frobenius norm. */
  error: number;
  residual?: Residual;
}

/** Throws SingularMatrixError or UndefinedFunctionError when f is singular at a pair of eigenvalues. */
export function denseBivariate(f: BivariateFunction, A: Dense, B: Dense, C: Dense): DenseSolution {
  const { X, error = 0, solve } = f.dense(A, B, C);
  if (!Number.isFinite(largestPart(X)))
    throw new UndefinedFunctionError("The result overflows. Scale the matrices down.");
  const least = Math.max(error, Number.EPSILON * Math.sqrt(A.rows + B.rows) * norm(X));
  if (!f.equation) return { X, error: least };
  const { coefficients } = f.equation;
  const source = denseSource(f.equation, A, B, C);
  const terms = equationTerms(
    coefficients,
    (Z) => multiply(A, Z),
    (Z) => multiply(B, Z),
    { left: X, core: Dense.identity(B.rows), right: Dense.identity(B.rows) },
  );
  const rest = terms.reduce((sum, { left, right }) => axpy(-1, multiply(left, right.transpose()), sum), source.clone());
  const residual = {
    size: norm(rest),
    source: norm(source),
    floor: roundingFloor(coefficients, norm2Bound(A), norm2Bound(B), X),
  };
  if (f.isEntire) return { X, error: least, residual };
  // The correction that a step of refinement would make.
  const correction = (solve ?? equationSolver(coefficients, A, B))(rest);
  return { X, error: Math.max(least, norm(correction)), residual };
}
