// A product that skips tiles of zeros. Triangular, banded and block triangular matrices stay so under products, and
// their powers then cost a fraction of the full product.
import { gemm, panel } from "../kernels/gemm";
import type { Dense } from "./dense";

const TILES = 4;
/** Smaller tiles run too far below the kernel's full speed. */
const SMALLEST_TILE = 64;

const edge = (size: number, tile: number): number => Math.round((size * tile) / TILES);
const indices = Array.from({ length: TILES }, (_, k) => k);

function hasEntries({ rows, cols, parts }: Dense, tileRow: number, tileCol: number): boolean {
  const [top, bottom] = [edge(rows, tileRow), edge(rows, tileRow + 1)];
  for (const part of parts) {
    for (let j = edge(cols, tileCol); j < edge(cols, tileCol + 1); j++)
      for (let i = top; i < bottom; i++) if (part[i + j * rows] !== 0) return true;
  }
  return false;
}

/** C += A B, all in kernel memory. */
export function addProduct(A: Dense, B: Dense, C: Dense): void {
  const isLarge = Math.min(A.rows, A.cols, B.cols) >= TILES * SMALLEST_TILE && A.cols === B.rows;
  const [inA, inB] = isLarge ? [A, B].map((M) => indices.map((i) => indices.map((j) => hasEntries(M, i, j)))) : [];
  if (!isLarge || [inA, inB].flat(2).every(Boolean)) return gemm(1, panel(A), panel(B), panel(C));
  for (const i of indices) {
    for (const j of indices) {
      const needed = indices.filter((k) => inA[i][k] && inB[k][j]);
      if (needed.length === 0) continue;
      const [row, col, first] = [edge(A.rows, i), edge(B.cols, j), edge(A.cols, needed[0])];
      const [rows, cols] = [edge(A.rows, i + 1) - row, edge(B.cols, j + 1) - col];
      const depth = edge(A.cols, needed.at(-1)! + 1) - first;
      gemm(1, panel(A, row, first, rows, depth), panel(B, first, col, depth, cols), panel(C, row, col, rows, cols));
    }
  }
}
