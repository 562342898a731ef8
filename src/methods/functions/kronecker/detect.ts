// Notices that a matrix is I ⊗ M₁ + M₂ ⊗ I, to within rounding in each entry, with the unknowns in their natural order.
// Sums with a diagonal term, such as block diagonal matrices, are not counted.
import * as cx from "../../../linalg/complex";
import { combine, type Matrix, toSparse } from "../../../linalg/matrix";
import { Sparse } from "../../../linalg/sparse/sparse";
import { Triplets } from "../../../linalg/sparse/triplets";
import { enclosure } from "../krylov/enclosure";

const MOST_FACTORS = 4;
const ROUNDING = 4 * Number.EPSILON;

/** The rows and columns 0, stride, 2 stride, … of A, less shift I. */
function sample(A: Sparse, count: number, stride: number, shift: cx.Complex): Sparse {
  const entries = new Triplets(count, count);
  for (let j = 0; j < count; j++) {
    entries.add(j, j, -shift.re, -shift.im);
    for (let k = A.colStart[j * stride]; k < A.colStart[j * stride + 1]; k++) {
      const i = A.rowIndex[k] / stride;
      if (Number.isInteger(i) && i < count) entries.add(i, j, A.re[k], A.im ? A.im[k] : 0);
    }
  }
  return entries.build();
}

/** Whether column (i, j) of A is that of the sum. `column` is zero before and after. */
function matchesColumn(
  A: Sparse,
  first: Sparse,
  second: Sparse,
  i: number,
  j: number,
  column: Float64Array[],
): boolean {
  const [n, own] = [first.rows, i + j * first.rows];
  let [matches, diagonalSize] = [true, Math.abs(first.get(0, 0).re) + Math.abs(first.get(0, 0).im)];
  const visit = (M: Sparse, col: number, offset: number, stride: number, sign: number): void => {
    for (let k = M.colStart[col]; k < M.colStart[col + 1]; k++) {
      const row = offset + stride * M.rowIndex[k];
      const size = Math.abs(M.re[k]) + (M.im ? Math.abs(M.im[k]) : 0);
      if (sign === 0) {
        matches &&=
          Math.abs(column[0][row]) + Math.abs(column[1][row]) <= ROUNDING * (row === own ? diagonalSize : size);
        column[0][row] = column[1][row] = 0;
        continue;
      }
      if (row === own) diagonalSize += size;
      column[0][row] += sign * M.re[k];
      if (M.im) column[1][row] += sign * M.im[k];
    }
  };
  for (let sign = 1; sign >= 0; sign--) {
    visit(A, own, 0, 1, -sign);
    visit(first, i, j * n, 1, sign);
    visit(second, j, i, n, sign);
  }
  return matches;
}

function isCoupled({ cols, colStart, rowIndex }: Sparse): boolean {
  for (let j = 0; j < cols; j++) for (let k = colStart[j]; k < colStart[j + 1]; k++) if (rowIndex[k] !== j) return true;
  return false;
}

/** Whether the entries of a few columns lie where those of a sum with a first factor of order n can. */
function hasPattern({ cols, colStart, rowIndex }: Sparse, n: number): boolean {
  return [n - 1, n, cols >> 1, cols - n].every((j) =>
    rowIndex
      .subarray(colStart[j], colStart[j + 1])
      .every((i) => (i - j) % n === 0 || Math.floor(i / n) === Math.floor(j / n)),
  );
}

function split(A: Sparse, most: number): Sparse[] {
  const order = A.rows;
  for (let n = 2; most > 1 && n <= order / 2; n++) {
    if (order % n !== 0 || !hasPattern(A, n)) continue;
    const [first, second] = [sample(A, n, 1, cx.ZERO), sample(A, order / n, n, A.get(0, 0))];
    if (!isCoupled(first) || !isCoupled(second)) continue;
    const column = [new Float64Array(order), new Float64Array(order)];
    let matches = true;
    for (let k = 0; k < order && matches; k++)
      matches = matchesColumn(A, first, second, k % n, Math.floor(k / n), column);
    if (matches) return [first, ...split(second, most - 1)];
  }
  return [A];
}

/** The factors, or nothing. A multiple of I could go to any of them: it is shared so that they are equally definite. */
export function detectKroneckerSum(A: Matrix): Matrix[] | undefined {
  const factors = split(toSparse(A), MOST_FACTORS);
  if (factors.length === 1) return undefined;
  if (cx.isZero(A.get(0, 0))) return factors;
  const ends = factors.map((M) => enclosure(M)[A.get(0, 0).re > 0 ? "lowest" : "highest"]);
  const mean = ends.reduce((sum, end) => sum + end) / ends.length;
  return factors.map((M, k) => combine([1, mean - ends[k]], [M, Sparse.identity(M.rows)]));
}
