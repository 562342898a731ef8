// The matrix product on blocks of kernel memory, real or complex, over threads when it is large.
import type { Dense } from "../dense/dense";
import { splitKernel } from "../parallel/splitKernel";
import { threadCount } from "../parallel/threads";
import { blasKernels } from "./generated/blas";
import { allocate, release } from "./heap";

/** A strided window on kernel memory. Addresses are in bytes, strides in doubles; `im` is 0 for real data. */
export interface Panel {
  rows: number;
  cols: number;
  re: number;
  im: number;
  rowStride: number;
  colStride: number;
  conjugated: boolean;
}

/** Below this many multiplications a second thread costs more than it gains. */
const THREADED_SIZE = 2e6;

/** A block of a matrix that lies in kernel memory. */
export function panel(A: Dense, row = 0, col = 0, rows = A.rows - row, cols = A.cols - col): Panel {
  const offset = 8 * (row + col * A.rows);
  const im = A.im ? A.im.byteOffset + offset : 0;
  return { rows, cols, re: A.re.byteOffset + offset, im, rowStride: 1, colStride: A.rows, conjugated: false };
}

export function adjointPanel({ rows, cols, re, im, rowStride, colStride, conjugated }: Panel): Panel {
  return { rows: cols, cols: rows, re, im, rowStride: colStride, colStride: rowStride, conjugated: !conjugated };
}

const cut = (length: number, part: number, parts: number): number =>
  Math.min(length, 4 * Math.ceil((length * part) / (4 * parts)));

/** The kernel's arguments for one part of a product, which is cut across the longer side of C. */
function share(alpha: number, A: Panel, B: Panel, C: Panel, part: number, parts: number, scratch: number): number[] {
  const byRows = C.rows > C.cols;
  const start = cut(Math.max(C.rows, C.cols), part, parts);
  const length = cut(Math.max(C.rows, C.cols), part + 1, parts) - start;
  const row = byRows ? start : 0;
  const col = byRows ? 0 : start;
  // prettier-ignore
  return [
    byRows ? length : C.rows, byRows ? C.cols : length, A.cols, alpha,
    A.re + 8 * row * A.rowStride, A.im && A.im - A.re, A.conjugated ? -1 : 1, A.rowStride, A.colStride,
    B.re + 8 * col * B.colStride, B.im && B.im - B.re, B.conjugated ? -1 : 1, B.rowStride, B.colStride,
    C.re + 8 * (row + col * C.colStride), C.im && C.im - C.re, C.colStride, scratch,
  ];
}

/** C += alpha A B. C is a plain column-major panel, complex if A or B is, and overlaps neither. */
export function gemm(alpha: number, A: Panel, B: Panel, C: Panel): void {
  const [m, n, k] = [C.rows, C.cols, A.cols];
  if (A.rows !== m || B.cols !== n || B.rows !== k || ((A.im || B.im) && !C.im)) {
    throw new RangeError(`gemm: ${A.rows} × ${A.cols} times ${B.rows} × ${B.cols} does not fit ${m} × ${n}`);
  }
  if (m * n * k === 0) return;
  // A product with a vector is as slow as one with a few columns.
  const size = m * Math.max(n, 4) * k * (A.im ? 2 : 1) * (B.im ? 2 : 1);
  const parts = size < THREADED_SIZE ? 1 : Math.min(threadCount(), Math.ceil(Math.max(m, n) / 32));
  const scratchBytes = 8 * blasKernels().gemmScratch();
  const scratch = allocate(parts * scratchBytes);
  if (parts === 1) Reflect.apply(blasKernels().gemm, undefined, share(alpha, A, B, C, 0, 1, scratch.address));
  else
    splitKernel(blasKernels, "gemm", parts, (part) =>
      share(alpha, A, B, C, part, parts, scratch.address + part * scratchBytes),
    );
  release(scratch);
}
