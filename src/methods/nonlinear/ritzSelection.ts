// What a restart of the infinite Arnoldi method keeps: the ordered Schur form (5.3)–(5.4) of Jarlebring, Meerbergen and
// Michiels (2014), and its Hessenberg form (5.5)–(5.6).
import * as cx from "../../linalg/complex";
import { adjointTimes, multiply } from "../../linalg/dense/arithmetic";
import { blockDiagonal } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { schurEigenvectors } from "../../linalg/dense/eigen";
import { hessenberg } from "../../linalg/dense/hessenberg";
import { qr } from "../../linalg/dense/qr";
import { reorderSchur } from "../../linalg/dense/reorder";
import { complexSchur } from "../../linalg/dense/schur";

export interface Criteria {
  /** How many of the columns are locked already, and how many are to be in the end. */
  locked: number;
  count: number;
  tolerance: number;
  /** Ritz values 1/λ below this lie where the Taylor series fail. */
  smallest: number;
}

/** ℬ F Q = F Q R + f aᵀ, where F holds the functions of the cycle and f is the next one. */
export interface Selection {
  Q: Dense;
  R: Dense;
  lastRow: Dense;
  /** The leading columns, whose entries of aᵀ are negligible. */
  locked: number;
  /** Those of the wanted Ritz pairs that were not locked before, largest value first. */
  residuals: number[];
}

/** Orders the (k + 1) × k matrix H as locked, converged and wanted, and drops the rest. */
export function selectRitzPairs(H: Dense, { locked, count, tolerance, smallest }: Criteria): Selection {
  const [steps, active] = [H.cols, H.cols - locked];
  const tail = H.block(steps, locked, 1, active);
  const form = complexSchur(H.block(locked, locked, active, active));
  const wanted = form.values
    .map((value, index) => ({ size: cx.abs(value), index }))
    .filter(({ size }) => size > smallest)
    .sort((a, b) => b.size - a.size)
    .slice(0, count - locked);
  const indices = wanted.map(({ index }) => index);
  const residuals = indices.length
    ? multiply(tail, schurEigenvectors(form, { indices }).right).entries().map(cx.abs)
    : [];
  const ranks = form.values.map((_, index) => residuals[indices.indexOf(index)] ?? Infinity);
  // Equal values are told apart by their order, in which the ranks are asked for.
  let asked = 0;
  const ordered = reorderSchur(form, () => ranks[asked++], wanted.length);
  const Q = blockDiagonal([Dense.identity(locked), ordered.Q.block(0, 0, active, wanted.length)]);
  const R = adjointTimes(Q, multiply(H.block(0, 0, steps, steps), Q));
  for (let col = 0; col < R.cols; col++) for (let row = col + 1; row < R.rows; row++) R.set(row, col, 0);
  const lastRow = multiply(H.block(steps, 0, 1, steps), Q);
  let settled = locked;
  for (; settled < Q.cols; settled++) {
    const size = cx.abs(R.get(settled, settled));
    if (!(size > smallest && cx.abs(lastRow.get(0, settled)) <= tolerance * Math.min(1, 4 * size))) break;
  }
  return { Q, R, lastRow, locked: settled, residuals };
}

/** The same relation with the unlocked block of R in Hessenberg form, and aᵀ zero there but for its last entry. */
export function toHessenberg({ Q, R, lastRow, locked }: Selection): { Q: Dense; R: Dense } {
  const open = R.cols - locked;
  if (open === 0) return { Q, R };
  const U = qr(lastRow.block(0, locked, 1, open).adjoint(), { full: true }).Q;
  const W = multiply(U, hessenberg(multiply(U.adjoint(), R.block(locked, locked, open, open).adjoint(), U)).Q);
  const P = blockDiagonal([
    Dense.identity(locked),
    W.selectColumns(Array.from({ length: open }, (_, k) => open - 1 - k)),
  ]);
  return { Q: multiply(Q, P), R: adjointTimes(P, multiply(R, P)) };
}
