// Operations that treat dense and sparse matrices alike.
import * as cx from "./complex";
import { adjointTimes, axpy, multiply } from "./dense/arithmetic";
import { Dense } from "./dense/dense";
import { Sparse } from "./sparse/sparse";
import { Triplets } from "./sparse/triplets";

export type Matrix = Dense | Sparse;

/** Visits the nonzero entries, column by column. */
export function forEachNonzero(A: Matrix, visit: (row: number, col: number, re: number, im: number) => void): void {
  const { re, im, rows } = A;
  const sparse = A.storage === "sparse" ? A : undefined;
  for (let j = 0, k = 0; j < A.cols; j++) {
    for (const end = sparse ? sparse.colStart[j + 1] : (j + 1) * rows; k < end; k++) {
      if (re[k] !== 0 || (im && im[k] !== 0))
        visit(sparse ? sparse.rowIndex[k] : k - j * rows, j, re[k], im ? im[k] : 0);
    }
  }
}

export function countNonzeros({ re, im }: Matrix): number {
  let count = 0;
  for (let k = 0; k < re.length; k++) if (re[k] !== 0 || (im && im[k] !== 0)) count++;
  return count;
}

/** The modulus of each stored entry. */
export function moduli({ re, im }: Matrix): Float64Array {
  const sizes = new Float64Array(re.length);
  for (let k = 0; k < re.length; k++) sizes[k] = cx.modulus(re[k], im ? im[k] : 0);
  return sizes;
}

/** |A|, entry by entry. */
export function absolute<Kind extends Matrix>(A: Kind): Kind {
  const M: Matrix = A;
  if (M.storage === "dense") return new Dense(M.rows, M.cols, moduli(M)) as Kind;
  return new Sparse(M.rows, M.cols, M.colStart, M.rowIndex, moduli(M)) as Kind;
}

export function toSparse(A: Matrix): Sparse {
  if (A.storage === "sparse") return A;
  const entries = new Triplets(A.rows, A.cols, countNonzeros(A));
  forEachNonzero(A, (i, j, re, im) => entries.add(i, j, re, im));
  return entries.build();
}

/** Σ cᵢ Aᵢ: sparse if all the terms are. */
export function combine(coefficients: readonly cx.Scalar[], matrices: readonly Matrix[]): Matrix {
  const { rows, cols } = matrices[0];
  if (matrices.some((A) => A.storage === "dense")) {
    return matrices.reduce<Dense>((sum, A, k) => axpy(coefficients[k], A.toDense(), sum), Dense.zeros(rows, cols));
  }
  const stored = matrices.reduce((sum, A) => sum + A.re.length, 0);
  const entries = new Triplets(rows, cols, stored);
  matrices.forEach((A, k) => {
    const c = cx.from(coefficients[k]);
    forEachNonzero(A, (i, j, re, im) => entries.add(i, j, c.re * re - c.im * im, c.re * im + c.im * re));
  });
  return entries.build();
}

/** Assembles rows of blocks; null is a zero block. Each block row and column needs one matrix to fix its size. */
export function sparseFromBlocks(blocks: readonly (readonly (Matrix | null)[])[]): Sparse {
  const starts = (sizes: number[]): number[] => sizes.reduce((sums, size, k) => [...sums, sums[k] + size], [0]);
  const rowStart = starts(blocks.map((line) => line.find(Boolean)!.rows));
  const colStart = starts(blocks[0].map((_, q) => blocks.find((line) => line[q])![q]!.cols));
  const entries = new Triplets(rowStart.at(-1)!, colStart.at(-1)!);
  blocks.forEach((line, p) =>
    line.forEach(
      (A, q) => A && forEachNonzero(A, (i, j, re, im) => entries.add(rowStart[p] + i, colStart[q] + j, re, im)),
    ),
  );
  return entries.build();
}

/** A ⊗ B. */
export function kroneckerProduct(A: Matrix, B: Matrix): Sparse {
  const entries = new Triplets(A.rows * B.rows, A.cols * B.cols, countNonzeros(A) * countNonzeros(B));
  forEachNonzero(A, (i, j, a, b) =>
    forEachNonzero(B, (k, l, c, d) => entries.add(i * B.rows + k, j * B.cols + l, a * c - b * d, a * d + b * c)),
  );
  return entries.build();
}

function sparseProduct(A: Sparse, X: Dense, adjoint: boolean): Dense {
  const { colStart, rowIndex, cols } = A;
  if (X.rows !== (adjoint ? A.rows : cols)) throw new RangeError(`${A.rows} × ${cols} does not fit ${X.rows} rows`);
  const result = Dense.zeros(adjoint ? cols : A.rows, X.cols, A.isComplex || X.isComplex);
  const accumulate = (sign: number, a: Float64Array, x: Float64Array, y: Float64Array): void => {
    for (let j = 0; j < cols; j++) {
      const end = colStart[j + 1];
      if (adjoint) for (let k = colStart[j]; k < end; k++) y[j] += sign * a[k] * x[rowIndex[k]];
      else for (let k = colStart[j], factor = sign * x[j]; k < end; k++) y[rowIndex[k]] += a[k] * factor;
    }
  };
  const conjugation = adjoint ? -1 : 1;
  for (let col = 0; col < X.cols; col++) {
    const [x, y] = [X.column(col), result.column(col)];
    accumulate(1, A.re, x.re, y.re);
    if (x.im) accumulate(1, A.re, x.im, y.im!);
    if (A.im) accumulate(conjugation, A.im, x.re, y.im!);
    if (A.im && x.im) accumulate(-conjugation, A.im, x.im, y.re);
  }
  return result;
}

/** A X. For many products with one matrix, `matrixOperator` is faster. */
export function apply(A: Matrix, X: Dense): Dense {
  return A.storage === "dense" ? multiply(A, X) : sparseProduct(A, X, false);
}

/** A* X. */
export function applyAdjoint(A: Matrix, X: Dense): Dense {
  return A.storage === "dense" ? adjointTimes(A, X) : sparseProduct(A, X, true);
}
