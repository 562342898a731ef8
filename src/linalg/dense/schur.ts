// The Schur form A = Q T Q*: a permutation, the Hessenberg reduction and the QR algorithm. It is backward stable:
// T and Q are exact for a matrix within a few rounding errors of A in norm. Entries that are not finite are refused.
import * as cx from "../complex";
import { Workspace } from "../kernels/workspace";
import { isolateEigenvalues, principalSubmatrix, scatterRows } from "./balance";
import type { Dense } from "./dense";
import { reduceToHessenberg } from "./hessenberg";
import { iterateToSchur } from "./qrIteration";
import { makeRotation, rotateColumns, rotateRows, type Rotation } from "./rotations";
import { Similarity } from "./similarity";

/**
 * T is upper triangular, except that a real T holds each conjugate pair in a block [a b; c a] with b c < 0.
 * The values are in diagonal order; of a pair, the one in the upper half-plane is first.
 */
export interface SchurForm {
  T: Dense;
  Q: Dense;
  values: cx.Complex[];
}

/** Whether a block of order two starts in row k. */
export const startsBlock = (T: Dense, k: number): boolean => k + 1 < T.cols && T.re[k + 1 + k * T.rows] !== 0;

function blockEigenvalues({ re, rows }: Dense, k: number): cx.Complex[] {
  const corner = k + k * rows;
  const [a, c, b, d] = [re[corner], re[corner + 1], re[corner + rows], re[corner + rows + 1]];
  const [half, coupling] = [Math.abs(a / 2 - d / 2), Math.sqrt(Math.abs(b)) * Math.sqrt(Math.abs(c))];
  let root = cx.complex(Math.hypot(half, coupling));
  if (b < 0 !== c < 0)
    root = half === 0 ? cx.complex(0, coupling) : cx.mul(cx.sqrt(half - coupling), Math.sqrt(half + coupling));
  return [cx.add(a / 2 + d / 2, root), cx.sub(a / 2 + d / 2, root)];
}

/** The eigenvalues of an upper triangular or real quasi-triangular matrix, in diagonal order. */
export function diagonalEigenvalues(T: Dense): cx.Complex[] {
  const values: cx.Complex[] = [];
  for (let k = 0; k < T.cols; k = values.length) {
    if (startsBlock(T, k)) values.push(...blockEigenvalues(T, k));
    else values.push(T.get(k, k));
  }
  return values;
}

/** Real for a real matrix. */
export function schur(A: Dense): SchurForm {
  using space = new Workspace();
  const { order } = isolateEigenvalues(A);
  const form = Similarity.of(space, principalSubmatrix(A, order), true);
  reduceToHessenberg(form);
  iterateToSchur(form);
  const T = form.matrix();
  return { T, Q: scatterRows(form.basis(), order), values: diagonalEigenvalues(T) };
}

/** Always triangular. T and Q are real only if A and all its eigenvalues are. */
export function complexSchur(A: Dense): SchurForm {
  return toComplexSchur(schur(A));
}

/** Triangularizes a complex copy of a real Schur form in kernel memory. Returns the rotation G of each block: T ← G T G*. */
export function splitBlocks(T: Dense, values: cx.Complex[]): Map<number, Rotation> {
  const rotations = new Map<number, Rotation>();
  for (let k = 0; k < T.cols; k++) {
    if (!startsBlock(T, k)) continue;
    const G = makeRotation(values[k].re - T.get(k + 1, k + 1).re, values[k].im, T.get(k + 1, k).re, 0);
    rotateRows(T, k, k + 1, G, k);
    rotateColumns(T, k, k + 1, G, 0, k + 2);
    T.set(k, k, values[k])
      .set(k + 1, k + 1, values[k + 1])
      .set(k + 1, k, 0);
    rotations.set(k, G);
  }
  return rotations;
}

export const hasBlocks = (T: Dense): boolean => Array.from({ length: T.cols }).some((_, k) => startsBlock(T, k));

/** A triangular form with the same values in the same order; the form itself if it is triangular. */
export function toComplexSchur(form: SchurForm): SchurForm {
  if (!hasBlocks(form.T)) return form;
  using space = new Workspace();
  const [T, Q] = [space.copy(form.T, true), space.copy(form.Q, true)];
  const values = diagonalEigenvalues(form.T);
  for (const [k, G] of splitBlocks(T, values)) rotateColumns(Q, k, k + 1, G);
  return { T: T.clone(), Q: Q.clone(), values };
}

/** The Schur form of A*, which is that of A read backwards: its k-th value from the end is the conjugate of the k-th. */
export function adjointSchur({ T, Q, values }: SchurForm): SchurForm {
  const flipped = T.adjoint();
  for (const part of flipped.parts) part.reverse();
  const backwards = Array.from({ length: Q.cols }, (_, k) => Q.cols - 1 - k);
  return { T: flipped, Q: Q.selectColumns(backwards), values: values.map(cx.conj).reverse() };
}
