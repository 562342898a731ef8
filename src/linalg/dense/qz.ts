// The generalized Schur form A = Q S Z*, B = Q T Z* by the QZ algorithm, and its reordering.
// The diagonal of T is real and not negative, and exactly zero at an infinite eigenvalue. The pencil is not balanced.
import * as cx from "../complex";
import { qzKernels } from "../kernels/generated/qz";
import { Workspace } from "../kernels/workspace";
import { adjointTimes, multiply, scaleInPlace } from "./arithmetic";
import { isolateEigenvalues, principalSubmatrix, scatterRows } from "./balance";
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

interface Sides {
  left: boolean;
  right: boolean;
}

/** Overwrites A and B. */
function triangularizeCore(A: Dense, B: Dense, { left, right }: Sides): Equivalence {
  const [Q, Z] = [left, right].map((wanted) => (wanted ? Dense.identity(A.rows) : undefined));
  const start = { S: A, T: B, Q, Z };
  const infinite = deflateInfiniteEigenvalues(start);
  using space = new Workspace();
  const pencil = new Pencil(space, start);
  qzKernels().reduceToHessenberg(pencil.address, infinite);
  return pencil.triangularize().form();
}

/** First permutes out the eigenvalues that the zeros of A and B expose: those come out exact, even if defective. */
function triangularize(A: Dense, B: Dense, sides: Sides): Equivalence {
  const n = A.rows;
  const pattern = Dense.zeros(n, n);
  for (const part of [...A.parts, ...B.parts]) for (let k = 0; k < part.length; k++) pattern.re[k] ||= part[k];
  const { order, start, end } = isolateEigenvalues(pattern);
  const size = end - start;
  if (size === n) return triangularizeCore(A, B, sides);
  const [S, T] = [A, B].map((M) => principalSubmatrix(M, order));
  const [coreA, coreB] = [S, T].map((M) => M.block(start, start, size, size));
  const whole = sides.left || sides.right;
  const core = triangularizeCore(coreA, coreB, { left: whole, right: whole });
  S.setBlock(start, start, core.S);
  T.setBlock(start, start, core.T);
  for (const M of whole ? [S, T] : []) {
    M.setBlock(0, start, multiply(M.block(0, start, start, size), core.Z!));
    M.setBlock(start, end, adjointTimes(core.Q!, M.block(start, end, size, n - end)));
  }
  const [Q, Z] = [core.Q, core.Z].map((U) => U && scatterRows(Dense.identity(n).setBlock(start, start, U), order));
  using space = new Workspace();
  return new Pencil(space, { S, T, Q, Z }).triangularize().form();
}

/** Real for real data. Q or Z may be left out if its side is not asked for. */
export function generalizedSchur(A: Dense, B: Dense, { left = true, right = true } = {}): Equivalence {
  requireSquare(A);
  requireSquare(B, A.rows);
  const [unitA, unitB] = [A.clone(), B.clone()];
  const [aUnit, bUnit] = [scaleToUnit(unitA), scaleToUnit(unitB)];
  const form = triangularize(unitA, unitB, { left, right });
  scaleInPlace(aUnit, form.S);
  scaleInPlace(bUnit, form.T);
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
