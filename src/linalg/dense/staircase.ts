// Splits off the infinite eigenvalues of a pencil by rank decisions (Van Dooren, Linear Algebra Appl. 27, 1979).
// Left to the QZ iteration, those of index k would come out finite, at about the k-th root of 1/roundoff.
import { adjointTimes, multiply, norm } from "./arithmetic";
import { reversedAdjoint } from "./blocks";
import { Dense } from "./dense";
import type { Equivalence } from "./pencil";
import { pivotedQr } from "./qr";

/** Relative to ‖B‖: the rounding errors of one step, and the most that those of earlier steps may account for. */
const ROUNDING = 4 * Number.EPSILON;
const INHERITED_LIMIT = 1e-11;
/** Inherited errors are dropped only if what this step and the last one keep is this much larger. */
const GAP = 1e3;

/** A(rows, start …) ← A(rows, start …) W, for the first `rows` rows. */
function mixColumns(A: Dense | undefined, start: number, W: Dense, rows = A?.rows ?? 0): void {
  if (A && rows > 0) A.setBlock(0, start, multiply(A.block(0, start, rows, W.rows), W));
}

function permuteTrailingRows(A: Dense, start: number, order: Int32Array): void {
  const kept = new Float64Array(order.length);
  for (const part of A.parts) {
    for (let first = start + start * A.rows; first < part.length; first += A.rows) {
      for (let i = 0; i < order.length; i++) kept[i] = part[first + order[i]];
      part.set(kept, first);
    }
  }
}

/** Makes T triangular from `start` on, with a rising diagonal that bounds its columns. Returns the diagonal's moduli. */
function revealRank({ S, T, Q, Z }: Equivalence, start: number): number[] {
  const size = T.rows - start;
  const factors = pivotedQr(T.block(start, start, size, size).adjoint());
  const W = factors.Q.selectColumns(Array.from({ length: size }, (_, k) => size - 1 - k));
  const order = factors.permutation.reverse();
  mixColumns(S, start, W);
  mixColumns(T, start, W, start);
  mixColumns(Z, start, W);
  permuteTrailingRows(S, start, order);
  Q?.setBlock(0, start, Q.selectColumns(order.map((k) => start + k)));
  T.setBlock(start, start, reversedAdjoint(factors.R));
  return factors.R.diagonalEntries()
    .map(({ re }) => Math.abs(re))
    .reverse();
}

/** Sets `count` columns of T to zero and makes those of S triangular. Returns the smallest new diagonal entry. */
function splitOff({ S, T, Q, Z }: Equivalence, start: number, count: number): number {
  const size = T.rows - start;
  const { Q: U, R, permutation } = pivotedQr(S.block(start, start, size, count), { full: true });
  const order = permutation.map((k) => start + k);
  for (const A of [S, T, Z]) A?.setBlock(0, start, A.selectColumns(order));
  S.setBlock(start, start, R);
  T.setBlock(start, start, Dense.zeros(size, count));
  for (const A of [S, T])
    A.setBlock(start, start + count, adjointTimes(U, A.block(start, start + count, size, size - count)));
  mixColumns(Q, start, U);
  return Math.abs(R.get(count - 1, count - 1).re);
}

/** How many of the rising `sizes` count as zero. No step finds more than the step before it. */
function nullity(sizes: number[], rounding: number, inherited: number, previous: number): number {
  for (let count = Math.min(previous, sizes.length); count > 0; count--) {
    const size = sizes[count - 1];
    if (size <= rounding || (size <= inherited && (sizes[count] ?? Infinity) >= GAP * size)) return count;
  }
  return 0;
}

/**
 * Makes T triangular, in place, with the infinite eigenvalues first, and returns their number: that many columns of S
 * are triangular too. Each index costs a factorization, so very long chains are partly left to the QZ iteration.
 */
export function deflateInfiniteEigenvalues(form: Equivalence): number {
  const n = form.S.rows;
  const [sNorm, tNorm] = [norm(form.S), norm(form.T)];
  let [start, count, error, smallestKept, budget] = [0, n, ROUNDING, Infinity, 8 * n ** 3 + 1e9];
  while (start < n) {
    const sizes = revealRank(form, start);
    count = nullity(sizes, ROUNDING * tNorm, Math.min(error * tNorm, smallestKept / GAP), count);
    budget -= (n - start) ** 3;
    if (count === 0 || budget < 0) break;
    const pivot = splitOff(form, start, count);
    smallestKept = sizes[count];
    // The null space of T is as sensitive as its gap is small. Its image under S tilts with it, which mixes the rows
    // that were split off into the rest of T.
    const coupling = norm(form.T.block(start, start + count, count, n - start - count));
    const growth = 1 + (coupling / smallestKept) * (sNorm / pivot);
    error = growth * error < INHERITED_LIMIT ? growth * error : INHERITED_LIMIT;
    start += count;
  }
  return start;
}
