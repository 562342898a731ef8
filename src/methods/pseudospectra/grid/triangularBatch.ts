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

/** Back substitution with T, or forward substitution with T*. */
class Sweep {
  private readonly blocks: number;
  private readonly sizes: Int32Array;
  private readonly rows: Float64Array;
  private readonly factors: Float64Array;
  private readonly inverses: Float64Array;
  private readonly sums: Float64Array;

  constructor(
    private readonly size: number,
    blocks: readonly number[][],
    private readonly parts: readonly Part[],
    private readonly adjoint: boolean,
    space: Workspace,
  ) {
    const ordered = adjoint ? blocks : blocks.map((block) => [...block].reverse()).reverse();
    const solvedBefore = (block: number[]): number => (adjoint ? block[0] : size - 1 - block[0]);
    this.blocks = blocks.length;
    this.sizes = space.copyIntegers(Int32Array.from(ordered, (block) => block.length));
    this.rows = space.doubles(2 * parts.length * ordered.reduce((sum, block) => sum + solvedBefore(block), 0));
    let position = 0;
    for (const block of ordered) {
      const solved = solvedBefore(block);
      for (const { entries } of parts) {
        block.forEach((row, r) => {
          const [first, stride] = adjoint ? [row * size, 1] : [row + (size - 1) * size, -size];
          for (let k = 0; k < solved; k++) this.rows[position + 2 * k + r] = entries[first + k * stride];
        });
        position += 2 * solved;
      }
    }
    this.factors = space.doubles(QUAD * parts.length);
    this.inverses = space.doubles(4 * QUAD * blocks.length);
    this.sums = space.doubles(2 * QUAD);
  }

  setCoefficients(lane: number, coefficients: readonly cx.Complex[]): void {
    this.parts.forEach(({ term, isImaginary }, k) => {
      const { re, im } = isImaginary ? cx.mul(cx.I, coefficients[term]) : coefficients[term];
      setLane(this.factors, k, lane, -re, this.adjoint ? im : -im);
    });
  }

  /** Entry (i, j) of the inverse of a diagonal block of T that has `order` rows. */
  setInverse(lane: number, block: number, order: number, i: number, j: number, re: number, im: number): void {
    if (this.adjoint) setLane(this.inverses, 4 * block + 2 * j + i, lane, re, -im);
    else setLane(this.inverses, 4 * (this.blocks - 1 - block) + 3 * (order - 1) - 2 * i - j, lane, re, im);
  }

  solve(x: Float64Array): void {
    const [first, stride] = this.adjoint ? [0, 8 * QUAD] : [8 * QUAD * (this.size - 1), -8 * QUAD];
    // prettier-ignore
    portraitKernels().substituteBlocks(
      this.blocks, this.sizes.byteOffset, this.parts.length, this.rows.byteOffset, this.factors.byteOffset,
      this.inverses.byteOffset, x.byteOffset + first, stride, this.sums.byteOffset,
    );
  }
}

export function triangularBatch(matrices: readonly Matrix[], space: Workspace): BatchSolver {
  const terms = matrices.map((T) => T.toDense());
  const size = terms[0].rows;
  const blocks = diagonalBlocks(terms);
  const parts = terms.flatMap((T, term) =>
    bandwidths(matrices[term]).upper ? T.parts.map((entries, k) => ({ term, isImaginary: k === 1, entries })) : [],
  );
  const sweeps = [true, false].map((adjoint) => new Sweep(size, blocks, parts, adjoint, space));
  // A block by rows; one of order 1 is bordered by the identity.
  const [re, im] = [new Float64Array(4), new Float64Array(4)];
  const assemble = (block: number[], coefficients: readonly cx.Complex[]): void => {
    for (let place = 0; place < 4; place++) {
      re[place] = place === 3 && block.length === 1 ? 1 : 0;
      im[place] = 0;
      if (place > 0 && block.length === 1) continue;
      const index = block[place >> 1] + size * block[place & 1];
      for (let term = 0; term < terms.length; term++) {
        const c = coefficients[term];
        const imaginary = terms[term].im?.[index] ?? 0;
        re[place] += c.re * terms[term].re[index] - c.im * imaginary;
        im[place] += c.im * terms[term].re[index] + c.re * imaginary;
      }
    }
  };
  const invert = (lane: number, index: number, order: number): void => {
    const determinantRe = re[0] * re[3] - im[0] * im[3] - (re[1] * re[2] - im[1] * im[2]);
    const determinantIm = re[0] * im[3] + im[0] * re[3] - (re[1] * im[2] + im[1] * re[2]);
    const square = determinantRe ** 2 + determinantIm ** 2;
    for (let place = 0; place < order * order; place++) {
      const isDiagonal = place === 0 || place === 3;
      const source = isDiagonal ? 3 - place : place;
      const scale = (isDiagonal ? 1 : -1) / square;
      const x = scale * (re[source] * determinantRe + im[source] * determinantIm);
      const y = scale * (im[source] * determinantRe - re[source] * determinantIm);
      for (const sweep of sweeps) sweep.setInverse(lane, index, order, place >> 1, place & 1, x, y);
    }
  };
  return {
    size,
    load: (lanes) =>
      lanes.forEach((coefficients, lane) => {
        for (const sweep of sweeps) sweep.setCoefficients(lane, coefficients);
        blocks.forEach((block, index) => {
          assemble(block, coefficients);
          invert(lane, index, block.length);
        });
      }),
    solve: (x) => sweeps.forEach((sweep) => sweep.solve(x)),
  };
}
