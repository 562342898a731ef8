import type { Dense } from "./dense/dense";

/**
 * A square linear map. It takes real or complex blocks of columns, and returns a complex block if it or the
 * argument is complex. `into` is a matrix of that shape and kind that the operator may overwrite and return, to save
 * an allocation; callers always use the returned matrix.
 */
export interface Operator {
  readonly size: number;
  readonly isComplex: boolean;
  apply(x: Dense, into?: Dense): Dense;
  applyAdjoint(x: Dense, into?: Dense): Dense;
}

/** The factors of a square matrix, in kernel memory. Solves take real or complex blocks of columns. */
export interface Factorization extends Disposable {
  readonly size: number;
  readonly isComplex: boolean;
  solve(b: Dense): Dense;
  solveAdjoint(b: Dense): Dense;
}

/** Thrown by a factorization that meets a zero pivot. Callers catch it to move a shift or to name the culprit. */
export class SingularMatrixError extends Error {
  constructor(message = "The matrix is singular.") {
    super(message);
  }
}

/** Thrown when a dense iteration reaches its cap. */
export class NoConvergenceError extends Error {}

export function adjointOperator(A: Operator): Operator {
  const { size, isComplex } = A;
  return { size, isComplex, apply: (x, into) => A.applyAdjoint(x, into), applyAdjoint: (x, into) => A.apply(x, into) };
}

export function inverseOperator(factors: Factorization): Operator {
  const { size, isComplex } = factors;
  return { size, isComplex, apply: (x) => factors.solve(x), applyAdjoint: (x) => factors.solveAdjoint(x) };
}

/** A B. */
export function composeOperators(A: Operator, B: Operator): Operator {
  return {
    size: A.size,
    isComplex: A.isComplex || B.isComplex,
    apply: (x, into) => A.apply(B.apply(x), into),
    applyAdjoint: (x, into) => B.applyAdjoint(A.applyAdjoint(x), into),
  };
}
