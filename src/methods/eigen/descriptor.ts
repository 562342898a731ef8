// Where the finite eigenvalues of a pencil with singular E end. If the algebraic equations are rows in which E is zero,
// differentiating them gives F x′ = G x with the same finite eigenvalues, and zeros for the infinite ones. F is
// nonsingular for index one, and with a like step for the multipliers also for a saddle point [K C; D 0], of index two.
// Any other pencil gets a horizon far beyond the scale of its entries.
import { forEachNonzero, type Matrix } from "../../linalg/matrix";
import { matrixOperator } from "../../linalg/matrixOperator";
import { composeOperators, type Factorization, inverseOperator } from "../../linalg/operator";
import type { Sparse } from "../../linalg/sparse/sparse";
import { Triplets } from "../../linalg/sparse/triplets";
import { krylovSchur } from "./krylovSchur";
import { absoluteImage, soundFactors } from "./singularity";

/** Times the largest ratio of a row of A to that of E. */
const HORIZON = 1e4;

/** Which rows and columns of E are not zero. */
export function occupancy(E: Matrix): { rows: Uint8Array; cols: Uint8Array } {
  const [rows, cols] = [new Uint8Array(E.rows), new Uint8Array(E.cols)];
  forEachNonzero(E, (i, j) => (rows[i] = cols[j] = 1));
  return { rows, cols };
}

export const indicesOf = (marks: Uint8Array): number[] => Array.from(marks.keys()).filter((k) => marks[k]);

/** Whether no algebraic equation holds an algebraic variable. */
export function isSaddlePoint(A: Matrix, E: Matrix): boolean {
  const { rows, cols } = occupancy(E);
  let holds = rows.includes(0);
  forEachNonzero(A, (i, j) => (holds &&= rows[i] + cols[j] > 0));
  return holds;
}

export interface Differentiated extends Disposable {
  factors: Factorization;
  G: Sparse;
}

/** Undefined if the pencil has neither structure. */
export function differentiated(A: Matrix, E: Matrix): Differentiated | undefined {
  const { rows, cols } = occupancy(E);
  if (!rows.includes(0)) return undefined;
  const isSaddle = isSaddlePoint(A, E);
  const [F, G] = [new Triplets(A.rows, A.cols), new Triplets(A.rows, A.cols)];
  forEachNonzero(E, (i, j, re, im) => F.add(i, j, re, im));
  forEachNonzero(A, (i, j, re, im) => (rows[i] && (cols[j] || !isSaddle) ? G : F).add(i, j, re, im));
  const factors = soundFactors(F.build());
  return factors && { factors, G: G.build(), [Symbol.dispose]: () => factors[Symbol.dispose]() };
}

export interface Horizon {
  radius: number;
  /** Every finite eigenvalue lies within it. Otherwise those beyond are merely taken for infinite. */
  isBound: boolean;
}

export function horizonOf(A: Matrix, E: Matrix, scale: number): Horizon {
  using system = differentiated(A, E);
  if (system) {
    using G = matrixOperator(system.G);
    const operator = composeOperators(inverseOperator(system.factors), G);
    const { exclusion } = krylovSchur(operator, { count: 2, maxRestarts: 0, multiples: false });
    return { radius: Math.max(2 * exclusion.outerRadius(), 1e-6 * scale), isBound: true };
  }
  const [rowsA, rowsE] = [A, E].map((M) => absoluteImage([[1, M]]));
  const ratio = rowsE.reduce((most, row, i) => (row > 0 ? Math.max(most, rowsA[i] / row) : most), scale);
  return { radius: HORIZON * ratio, isBound: false };
}
