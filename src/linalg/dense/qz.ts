// The generalized Schur form A = Q S Z*, B = Q T Z* by the QZ algorithm, and its reordering.
// The diagonal of T is real and not negative, and exactly zero at an infinite eigenvalue. The pencil is not balanced.
import * as cx from "../complex";
import { qzKernels } from "../kernels/generated/qz";
import { Workspace } from "../kernels/workspace";
import { multiply, scaleInPlace } from "./arithmetic";
import { requireSquare } from "./blocks";
import { Dense } from "./dense";
import { type Equivalence, Pencil } from "./pencil";
import { scaleToUnit } from "./range";
import { hasBlocks, startsBlock } from "./schur";
import { deflateInfiniteEigenvalues } from "./staircase";

/** Once the rank decisions are made, only diagonal entries of T too small to divide by count as zero. */
const SAFE_DIVISOR = 1e-100;

export type QzForm = Required<Equivalence>;

/** The eigenvalue alpha / beta. */
export interface EigenvaluePair {
  alpha: cx.Complex;
  beta: cx.Complex;
}

/** Real for real data. Q is gathered only if `left` is set, Z only if `right` is. */
export function generalizedSchur(A: Dense, B: Dense, { left = true, right = true } = {}): Equivalence {
  requireSquare(A);
  requireSquare(B, A.rows);
  const [Q, Z] = [left, right].map((wanted) => (wanted ? Dense.identity(A.rows) : undefined));
  const start = { S: A.clone(), T: B.clone(), Q, Z };
  const [sUnit, tUnit] = [scaleToUnit(start.S), scaleToUnit(start.T)];
  const infinite = deflateInfiniteEigenvalues(start);
  using space = new Workspace();
  const pencil = new Pencil(space, start);
  qzKernels().reduceToHessenberg(pencil.address, infinite);
  const form = pencil.triangularize().form();
  scaleInPlace(sUnit, form.S);
  scaleInPlace(tUnit, form.T);
  return form;
}

/** Splits the 2 × 2 blocks of a real form; the form itself if it has none. */
export function toTriangular(form: Equivalence): Equivalence {
  if (!hasBlocks(form.S)) return form;
  using space = new Workspace();
  return new Pencil(space, form, true).triangularize(SAFE_DIVISOR).form();
}

/** For real A and B, S has a 2 × 2 block for each complex pair of eigenvalues. For complex data this is `qz`. */
export const realQz = (A: Dense, B: Dense): QzForm => generalizedSchur(A, B) as QzForm;

/** Always triangular. The factors are real only if A, B and all the eigenvalues are. */
export const qz = (A: Dense, B: Dense): QzForm => toTriangular(generalizedSchur(A, B)) as QzForm;

/** The eigenvalues in diagonal order. A real block gives exact conjugates, the one in the upper half-plane first. */
export function diagonalPairs({ S, T }: Equivalence, triangular = toTriangular({ S, T })): EigenvaluePair[] {
  const pairs: EigenvaluePair[] = [];
  for (let k = 0; k < S.rows; k = pairs.length) {
    const [alpha, beta] = [triangular.S.get(k, k), triangular.T.get(k, k)];
    if (!startsBlock(S, k)) pairs.push({ alpha, beta });
    else for (const sign of [1, -1]) pairs.push({ alpha: cx.complex(alpha.re, sign * Math.abs(alpha.im)), beta });
  }
  return pairs;
}

interface RankedBlock {
  size: number;
  rank: number;
}

function rankBlocks(form: QzForm, rank: (alpha: cx.Complex, beta: cx.Complex) => number): RankedBlock[] {
  const ranks = diagonalPairs(form)
    .map(({ alpha, beta }) => rank(alpha, beta))
    .map((value) => (Number.isNaN(value) ? Infinity : value));
  const blocks: RankedBlock[] = [];
  for (let k = 0; k < ranks.length; k += blocks[blocks.length - 1].size) {
    const size = startsBlock(form.S, k) ? 2 : 1;
    blocks.push({ size, rank: Math.min(ranks[k], ranks[k + size - 1]) });
  }
  return blocks;
}

function sortBlocks(pencil: Pencil, blocks: RankedBlock[], count: number): void {
  const { exchange } = qzKernels();
  for (let sorted = 0, sortedRows = 0; sorted < blocks.length && sortedRows < count;) {
    let [best, row] = [sorted, sortedRows];
    for (let k = sorted, start = sortedRows; k < blocks.length; start += blocks[k++].size) {
      if (blocks[k].rank < blocks[best].rank) [best, row] = [k, start];
    }
    for (; best > sorted; best--) {
      const [above, moving] = [blocks[best - 1], blocks[best]];
      row -= above.size;
      if (!exchange(pencil.address, row, above.size, moving.size)) break;
      [blocks[best - 1], blocks[best]] = [moving, above];
    }
    if (best === sorted) sortedRows += blocks[sorted++].size;
    else blocks[best - 1].rank = blocks[best].rank;
  }
}

/**
 * Smallest rank first; equal ranks keep their order. Only the first `count` are sorted, and a pair is never split.
 * Real blocks whose eigenvalues rounding errors could merge are not exchanged: they move up together.
 * Q and Z may have any number of rows.
 */
export function reorderQz(
  form: QzForm,
  rank: (alpha: cx.Complex, beta: cx.Complex) => number,
  count = form.S.rows,
): QzForm {
  using space = new Workspace();
  const identity = Dense.identity(form.S.rows);
  const pencil = new Pencil(space, { S: form.S, T: form.T, Q: identity, Z: identity });
  sortBlocks(pencil, rankBlocks(form, rank), count);
  const { S, T, Q, Z } = pencil.triangularize(SAFE_DIVISOR).form() as QzForm;
  return { S, T, Q: multiply(form.Q, Q), Z: multiply(form.Z, Z) };
}
