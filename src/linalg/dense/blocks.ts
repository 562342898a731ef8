// Matrices made of blocks, and the blocks of kernel memory that factorizations work on.
import type { Complex } from "../complex";
import type { Panel } from "../kernels/gemm";
import type { Workspace } from "../kernels/workspace";
import { Dense } from "./dense";

export const sideBySide = (blocks: readonly Dense[]): Dense => Dense.fromBlocks([blocks]);

export function blockDiagonal(blocks: readonly Dense[]): Dense {
  const total = (side: "rows" | "cols"): number => blocks.reduce((sum, block) => sum + block[side], 0);
  const result = Dense.zeros(total("rows"), total("cols"));
  let [row, col] = [0, 0];
  for (const block of blocks) {
    result.setBlock(row, col, block);
    [row, col] = [row + block.rows, col + block.cols];
  }
  return result;
}

/** A block of a column-major panel. */
export function subPanel(A: Panel, row: number, col: number, rows = A.rows - row, cols = A.cols - col): Panel {
  const offset = 8 * (row + col * A.colStride);
  const { colStride, conjugated } = A;
  return { rows, cols, re: A.re + offset, im: A.im && A.im + offset, rowStride: 1, colStride, conjugated };
}

/** The bytes from a real part to its imaginary part, as kernels take them: 0 for real data. */
export const gapOf = (A: Panel): number => A.im && A.im - A.re;

/** Where a recursive factorization cuts `size` in two: near the middle, on the edge of a register tile. */
export const halfway = (size: number): number => 4 * Math.ceil(size / 8);

/** A copy of the first `rows` rows, with zeros below the diagonal. */
export function upperTriangle(A: Dense, rows = A.rows): Dense {
  const R = A.block(0, 0, rows, A.cols);
  for (const part of R.parts) {
    for (let j = 0; j < Math.min(rows, A.cols); j++) part.fill(0, j + 1 + j * rows, (j + 1) * rows);
  }
  return R;
}

export function requireSquare(A: Dense, rows = A.rows): void {
  if (A.rows !== rows || A.cols !== rows) throw new RangeError(`${A.rows} × ${A.cols} is not ${rows} × ${rows}`);
}

/** Zero matrices that all have the same gap between their real and imaginary parts. */
export function zerosWithCommonGap(space: Workspace, isComplex: boolean, shapes: [number, number][]): Dense[] {
  const pool = space.zeros(
    1,
    shapes.reduce((sum, [rows, cols]) => sum + rows * cols, 0),
    isComplex,
  );
  let used = 0;
  return shapes.map(([rows, cols]) => pool.columns(used, (used += rows * cols)).reshape(rows, cols));
}

/** The complex numbers that a kernel stored as (real, imaginary) pairs. */
export function fromPairs(pairs: Float64Array): Complex[] {
  const values: Complex[] = [];
  for (let k = 0; k < pairs.length; k += 2) values.push({ re: pairs[k], im: pairs[k + 1] });
  return values;
}

/** J A* J, where J reverses the order. */
export function reversedAdjoint(A: Dense): Dense {
  const result = A.adjoint();
  for (const part of result.parts) part.reverse();
  return result;
}
