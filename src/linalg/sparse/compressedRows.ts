// A sparse matrix by rows in kernel memory, for products. Runs of rows that repeat one stencil, as in Toeplitz
// matrices and on uniform grids, are multiplied in SIMD without reading the matrix again.
import type { Dense } from "../dense/dense";
import { sparseProductsKernels } from "../kernels/generated/sparseProducts";
import type { Workspace } from "../kernels/workspace";
import { splitKernel } from "../parallel/splitKernel";
import { threadCount } from "../parallel/threads";
import type { Sparse } from "./sparse";

const SHORTEST_STENCIL_RUN = 16;
/** Segments are the pieces that threads share. */
const SEGMENT_ENTRIES = 8192;
const THREADED_ENTRIES = 150_000;

function repeatsLastColumn({ colStart, rowIndex, re, im }: Sparse, col: number): boolean {
  const length = colStart[col + 1] - colStart[col];
  if (length !== colStart[col] - colStart[col - 1]) return false;
  for (let k = colStart[col]; k < colStart[col + 1]; k++) {
    const before = k - length;
    if (rowIndex[k] !== rowIndex[before] + 1 || re[k] !== re[before] || (im && im[k] !== im[before])) return false;
  }
  return true;
}

/** Pairs of a first column and whether the segment is a stencil, closed by the order. */
function findSegments(A: Sparse): Int32Array {
  const segments: number[] = [];
  for (let col = 0, end; col < A.cols; col = end) {
    const isShort = (from: number, to: number): boolean => A.colStart[to] - A.colStart[from] < SEGMENT_ENTRIES;
    for (end = col + 1; end < A.cols && isShort(col, end) && repeatsLastColumn(A, end);) end++;
    if (end - col >= SHORTEST_STENCIL_RUN) segments.push(col, 1);
    else if (segments.at(-1) !== 0 || !isShort(segments.at(-2)!, col)) segments.push(col, 0);
  }
  return Int32Array.from(segments.concat(A.cols));
}

export class CompressedRows {
  private readonly segments: Int32Array;
  private readonly rowStart: Int32Array;
  private readonly columns: Int32Array;
  private readonly re: Float64Array;
  private readonly im: Float64Array | null;
  /** The first segment of each thread's part, and the end of the last. */
  private readonly cuts: number[] = [0];

  /** The rows are the columns of `transpose`, conjugated if `imaginarySign` is −1. */
  constructor(
    transpose: Sparse,
    private readonly imaginarySign: 1 | -1,
    space: Workspace,
  ) {
    this.segments = space.copyIntegers(findSegments(transpose));
    this.rowStart = space.copyIntegers(transpose.colStart);
    this.columns = space.copyIntegers(transpose.rowIndex);
    this.re = space.copyDoubles(transpose.re);
    this.im = transpose.im && space.copyDoubles(transpose.im);
    const [count, entries] = [this.segments.length >> 1, this.re.length];
    const parts = entries < THREADED_ENTRIES ? 1 : threadCount();
    for (let segment = 1; segment < count && this.cuts.length < parts; segment++) {
      if (this.rowStart[this.segments[2 * segment]] >= (entries * this.cuts.length) / parts) this.cuts.push(segment);
    }
    this.cuts.push(count);
  }

  /** y = beta y + alpha (values) x. */
  private multiplyPart(values: Float64Array, alpha: number, x: Float64Array, beta: number, y: Float64Array): void {
    const { cuts, segments, rowStart, columns } = this;
    // prettier-ignore
    splitKernel(sparseProductsKernels, "multiplySegments", cuts.length - 1, (part) => [
      cuts[part], cuts[part + 1], segments.byteOffset, rowStart.byteOffset, columns.byteOffset, values.byteOffset,
      alpha, x.byteOffset, beta, y.byteOffset,
    ]);
  }

  /** y = A x for single columns in kernel memory; y is complex exactly if A or x is. */
  multiply(x: Dense, y: Dense): void {
    this.multiplyPart(this.re, 1, x.re, 0, y.re);
    if (x.im) this.multiplyPart(this.re, 1, x.im, 0, y.im!);
    if (this.im) this.multiplyPart(this.im, this.imaginarySign, x.re, x.im ? 1 : 0, y.im!);
    if (this.im && x.im) this.multiplyPart(this.im, -this.imaginarySign, x.im, 1, y.re);
  }
}
