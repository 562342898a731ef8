// The Sylvester equation A X + X B = C by Schur forms (Bartels and Stewart 1972). The triangular equation is halved
// recursively, so that nearly all its work is matrix products (Jonsson and Kågström 2002). The residual is small beside
// (‖A‖ + ‖B‖) ‖X‖; the error in X grows as the spectra of A and −B approach each other.
import * as cx from "../complex";
import { gemm, panel } from "../kernels/gemm";
import { substitutionKernels } from "../kernels/generated/substitution";
import { Workspace } from "../kernels/workspace";
import { SingularMatrixError } from "../operator";
import { adjointTimes, largestPart, multiply, subtract, timesAdjoint } from "./arithmetic";
import { gapOf, reversedAdjoint } from "./blocks";
import { Dense } from "./dense";
import { diagonalEigenvalues, hasBlocks, schur, type SchurForm, startsBlock, toComplexSchur } from "./schur";
import { finiteSize } from "./range";

const LEAF_SIZE = 24;

const notUnique = (): Error =>
  new SingularMatrixError(
    "The matrix equation has no unique solution: two eigenvalues of its coefficients sum to zero.",
  );

/** Refuses eigenvalues whose sum is within `uncertainty`, or within their own rounding, of zero. */
function requireSeparated(first: cx.Complex[], second: cx.Complex[], uncertainty: number): void {
  for (const a of first) {
    const tolerance = uncertainty + 2 * Number.EPSILON * cx.abs(a);
    for (const b of second)
      if (Math.abs(a.re + b.re) <= tolerance && Math.abs(a.im + b.im) <= tolerance) throw notUnique();
  }
}

/** A cut near the middle of start … end − 1 that splits no block. */
function middle(T: Dense, start: number, end: number): number {
  const cut = start + 4 * ((end - start + 4) >> 3);
  return startsBlock(T, cut - 1) ? cut + 1 : cut;
}

/** Overwrites X; the three matrices are in kernel memory, and all real or all complex. */
function substitute(S: Dense, T: Dense, X: Dense, scratch: number): void {
  const solve = (top: number, bottom: number, left: number, right: number): void => {
    const [rows, cols] = [bottom - top, right - left];
    if (Math.max(rows, cols) <= LEAF_SIZE) {
      const [s, t, x] = [panel(S, top, top), panel(T, left, left), panel(X, top, left)];
      // prettier-ignore
      substitutionKernels().sylvester(
        rows, cols, s.re, gapOf(s), S.rows, t.re, gapOf(t), T.rows, x.re, gapOf(x), X.rows, scratch,
      );
    } else if (rows >= cols) {
      const cut = middle(S, top, bottom);
      solve(cut, bottom, left, right);
      const solved = panel(X, cut, left, bottom - cut, cols);
      gemm(-1, panel(S, top, cut, cut - top, bottom - cut), solved, panel(X, top, left, cut - top, cols));
      solve(top, cut, left, right);
    } else {
      const cut = middle(T, left, right);
      solve(top, bottom, left, cut);
      const solved = panel(X, top, left, rows, cut - left);
      gemm(-1, solved, panel(T, left, cut, cut - left, right - cut), panel(X, top, cut, rows, right - cut));
      solve(top, bottom, cut, right);
    }
  };
  solve(0, X.rows, 0, X.cols);
}

/** S and T are both real, or both triangular. */
function solveReduced(S: Dense, T: Dense, C: Dense): Dense {
  using space = new Workspace();
  const isComplex = S.isComplex || T.isComplex;
  const [left, right, X] = [S, T, C].map((matrix) => space.copy(matrix, isComplex));
  const scratch = space.doubles(24).byteOffset;
  const sides = isComplex ? [X] : X.parts.map((part) => new Dense(X.rows, X.cols, part));
  for (const side of sides) substitute(left, right, side, scratch);
  if (!Number.isFinite(largestPart(X))) throw new SingularMatrixError("The solution of the matrix equation overflows.");
  return X.clone();
}

function requireFit(A: Dense, B: Dense, C: Dense): void {
  if (A.rows !== C.rows || B.rows !== C.cols)
    throw new RangeError(`Orders ${A.rows} and ${B.rows} do not fit a ${C.rows} × ${C.cols} right-hand side`);
  finiteSize(C);
}

/** S X + X T = C for upper triangular or real quasi-triangular S and T. */
export function solveTriangularSylvester(S: Dense, T: Dense, C: Dense): Dense {
  requireFit(S, T, C);
  if ((S.isComplex || T.isComplex) && (hasBlocks(S) || hasBlocks(T))) return solveSylvester(S, T, C);
  requireSeparated(diagonalEigenvalues(S), diagonalEigenvalues(T), 0);
  return solveReduced(S, T, C);
}

/** A X + X B = C, given the Schur forms of A and B. */
export function solveSchurSylvester(first: SchurForm, second: SchurForm, C: Dense): Dense {
  requireFit(first.T, second.T, C);
  requireSeparated(first.values, second.values, 4 * Number.EPSILON * (largestPart(first.T) + largestPart(second.T)));
  const isComplex = first.T.isComplex || second.T.isComplex;
  const [left, right] = isComplex ? [toComplexSchur(first), toComplexSchur(second)] : [first, second];
  const reduced = solveReduced(left.T, right.T, multiply(adjointTimes(left.Q, C), right.Q));
  return timesAdjoint(multiply(left.Q, reduced), right.Q);
}

/** The Schur form of A*, from that of A with its order reversed. */
function adjointForm({ T, Q, values }: SchurForm): SchurForm {
  const reversed = values.map((_, k) => values.length - 1 - k);
  return { T: reversedAdjoint(T), Q: Q.selectColumns(reversed), values: reversed.map((k) => cx.conj(values[k])) };
}

/** C ↦ X with A X + X B = C. A Lyapunov equation needs one Schur form. */
export function sylvesterSolver(A: Dense, B: Dense): (C: Dense) => Dense {
  const first = schur(A);
  const isLyapunov = A.rows === B.rows && A.isComplex === B.isComplex && largestPart(subtract(A.adjoint(), B)) === 0;
  const second = isLyapunov ? adjointForm(first) : schur(B);
  return (C) => solveSchurSylvester(first, second, C);
}

export const solveSylvester = (A: Dense, B: Dense, C: Dense): Dense => sylvesterSolver(A, B)(C);
