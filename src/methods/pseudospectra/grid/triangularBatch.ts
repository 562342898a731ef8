// Batched solves with Σ cᵢ Tᵢ for (quasi-)triangular Tᵢ, as the Schur and QZ forms give them. The lanes share the
// entries. A complex term counts as two real ones, so a real Schur form takes half the work of a complex one.
import * as cx from "../../../linalg/complex";
import type { Dense } from "../../../linalg/dense/dense";
import { startsBlock } from "../../../linalg/dense/schur";
import { portraitKernels } from "../../../linalg/kernels/generated/portrait";
import type { Workspace } from "../../../linalg/kernels/workspace";
import type { Matrix } from "../../../linalg/matrix";
import { bandwidths } from "../../../linalg/structure";
import { type BatchSolver, QUAD, setLane } from "./batch";

/** The real or the imaginary part of a term that has entries above the diagonal. */
interface Part {
  term: number;
  isImaginary: boolean;
  entries: Float64Array;
}

/** Groups the rows in ones and twos, without parting a conjugate pair. */
function diagonalBlocks(terms: readonly Dense[]): number[][] {
  const size = terms[0].rows;
  const isPair = (k: number): boolean => terms.some((T) => startsBlock(T, k));
  const blocks: number[][] = [];
  for (let k = 0; k < size; k += blocks.at(-1)!.length) blocks.push(k + 1 < size && !isPair(k + 1) ? [k, k + 1] : [k]);
  return blocks;
}

/** For each block and part, two rows interleaved: their entries in the columns solved before, in the order of solving. */
function packRows(
  size: number,
  blocks: number[][],
  parts: readonly Part[],
  adjoint: boolean,
  space: Workspace,
): Float64Array {
  const solvedBefore = (block: number[]): number => (adjoint ? block[0] : size - 1 - block[0]);
  const rows = space.doubles(2 * parts.length * blocks.reduce((sum, block) => sum + solvedBefore(block), 0));
  let position = 0;
  for (const block of blocks) {
    const solved = solvedBefore(block);
    for (const { entries } of parts) {
      for (let r = 0; r < block.length; r++) {
        const [first, stride] = adjoint ? [block[r] * size, 1] : [block[r] + (size - 1) * size, -size];
        for (let k = 0; k < solved; k++) rows[position + 2 * k + r] = entries[first + k * stride];
      }
      position += 2 * solved;
    }
  }
  return rows;
}

function packDiagonal(terms: readonly Dense[], blocks: number[][], adjoint: boolean): Float64Array {
  const entry = (T: Dense, i: number | undefined, j: number | undefined): cx.Complex =>
    i === undefined || j === undefined ? cx.ZERO : adjoint ? cx.conj(T.get(j, i)) : T.get(i, j);
  const entries = blocks.flatMap(([p, q]) =>
    [
      [q, q],
      [p, q],
      [q, p],
      [p, p],
    ].flatMap(([i, j]) => terms.map((T) => entry(T, i, j))),
  );
  return Float64Array.from(entries.flatMap(({ re, im }) => [re, im]));
}

/** Back substitution with T, or forward substitution with T*. */
function sweep(terms: readonly Dense[], parts: readonly Part[], adjoint: boolean, space: Workspace): BatchSolver {
  const size = terms[0].rows;
  const downwards = diagonalBlocks(terms);
  const blocks = adjoint ? downwards : downwards.map((block) => block.reverse()).reverse();
  const sizes = space.copyIntegers(Int32Array.from(blocks, (block) => block.length));
  const rows = packRows(size, blocks, parts, adjoint, space);
  const diagonal = space.copyDoubles(packDiagonal(terms, blocks, adjoint));
  const [termFactors, partFactors, inverses, sums] = [terms.length, parts.length, 4 * blocks.length, 2].map((count) =>
    space.doubles(QUAD * count),
  );
  const [first, stride] = adjoint ? [0, 8 * QUAD] : [8 * QUAD * (size - 1), -8 * QUAD];
  const sign = adjoint ? -1 : 1;
  const { invertBlocks, substituteBlocks } = portraitKernels();
  return {
    size,
    load(lanes) {
      lanes.forEach((coefficients, lane) => {
        coefficients.forEach(({ re, im }, k) => setLane(termFactors, k, lane, re, sign * im));
        parts.forEach(({ term, isImaginary }, k) => {
          const { re, im } = cx.mul(isImaginary ? cx.I : 1, coefficients[term]);
          setLane(partFactors, k, lane, -re, -sign * im);
        });
      });
      // prettier-ignore
      invertBlocks(
        blocks.length, sizes.byteOffset, terms.length, diagonal.byteOffset, termFactors.byteOffset,
        inverses.byteOffset, sums.byteOffset,
      );
    },
    solve(x) {
      // prettier-ignore
      substituteBlocks(
        blocks.length, sizes.byteOffset, parts.length, rows.byteOffset, partFactors.byteOffset,
        inverses.byteOffset, x.byteOffset + first, stride, sums.byteOffset,
      );
    },
  };
}

export function triangularBatch(matrices: readonly Matrix[], space: Workspace): BatchSolver {
  const terms = matrices.map((T) => T.toDense());
  const parts = terms.flatMap((T, term) =>
    bandwidths(matrices[term]).upper ? T.parts.map((entries, k) => ({ term, isImaginary: k === 1, entries })) : [],
  );
  const sweeps = [true, false].map((adjoint) => sweep(terms, parts, adjoint, space));
  return {
    size: terms[0].rows,
    load: (lanes) => sweeps.forEach((each) => each.load(lanes)),
    solve: (x) => sweeps.forEach((each) => each.solve(x)),
  };
}
