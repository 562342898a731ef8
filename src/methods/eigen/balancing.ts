// Diagonal similarities D⁻¹ A D of a sparse or dense matrix. They keep the eigenvalues and can improve their condition
// by hundreds of orders: a convection–diffusion matrix is often diagonally similar to a symmetric one.
import { largestPart, normalize } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { largest, smallest } from "../../linalg/extremes";
import { absolute, forEachNonzero, type Matrix, toSparse } from "../../linalg/matrix";
import { Sparse } from "../../linalg/sparse/sparse";
import { isHermitian } from "../../linalg/structure";

const MAX_SWEEPS = 50;
/** Scales that span fewer powers of two than this are not worth applying. */
const LEAST_SPAN = 8;

/** D = diag(2^exponents); D itself may be out of range. */
export interface Balanced {
  matrix: Matrix;
  exponents: Float64Array;
}

function similar(A: Matrix, exponents: Float64Array): Balanced {
  const { colStart, rowIndex, re, im, rows } = toSparse(A);
  const scaled = new Sparse(rows, rows, colStart, rowIndex, re.slice(), im?.slice());
  for (const part of scaled.parts) {
    for (let j = 0; j < rows; j++) {
      for (let k = colStart[j]; k < colStart[j + 1]; k++)
        part[k] &&= part[k] * 2 ** (exponents[j] - exponents[rowIndex[k]]);
    }
  }
  return { matrix: A.storage === "dense" ? scaled.toDense() : scaled, exponents };
}

/** Powers of two that even out the 2-norms of each row and column, diagonal included, as for a dense matrix. */
function evenExponents(columns: Sparse, rows: Sparse, isPatient = false): Float64Array {
  const scales = new Float64Array(columns.rows).fill(1);
  const inverses = scales.slice();
  const unit = 1 / Math.max(largestPart(columns), 1e-300);
  const length = ({ colStart, rowIndex, re }: Sparse, line: number, weights: Float64Array): number => {
    let sum = 0;
    for (let k = colStart[line]; k < colStart[line + 1]; k++) {
      const entry = unit * re[k] * weights[rowIndex[k]];
      sum += entry * entry;
    }
    return Math.sqrt(sum) / weights[line];
  };
  for (let sweep = 0, changed = true; changed && sweep < MAX_SWEEPS; sweep++) {
    changed = false;
    for (let k = 0; k < scales.length; k++) {
      const [column, row] = [length(columns, k, inverses), length(rows, k, scales)];
      if (row < 2 * column && column < 2 * row) continue;
      const factor = 2 ** Math.round(Math.log2(row / column) / 2);
      if (!(column * factor + row / factor < 0.95 * (column + row))) continue;
      scales[k] *= factor;
      inverses[k] /= factor;
      changed = true;
    }
    if (!isPatient && sweep === 1 && span(scales.map(Math.log2)) < LEAST_SPAN - 2) break;
  }
  return scales.map(Math.log2);
}

/** The exponents that give aᵢⱼ and aⱼᵢ one modulus throughout, if there are any. */
function symmetrizingExponents(columns: Sparse, rows: Sparse): Float64Array | undefined {
  const { colStart, rowIndex, rows: size } = columns;
  if (!colStart.every((start, j) => start === rows.colStart[j])) return undefined;
  const exponents = new Float64Array(size).fill(NaN);
  for (let root = 0; root < size; root++) {
    if (!Number.isNaN(exponents[root])) continue;
    exponents[root] = 0;
    const reached = [root];
    for (const j of reached) {
      for (let k = colStart[j]; k < colStart[j + 1]; k++) {
        const i = rowIndex[k];
        if (i !== rows.rowIndex[k]) return undefined;
        if (columns.re[k] === 0 && rows.re[k] === 0) continue;
        const exponent = exponents[j] + Math.log2(columns.re[k] / rows.re[k]) / 2;
        if (Number.isNaN(exponents[i])) reached.push(i);
        if (Number.isNaN(exponents[i])) exponents[i] = exponent;
        // A mismatch of a fraction of a bit around a cycle leaves most of the gain.
        if (!(Math.abs(exponents[i] - exponent) <= 1)) return undefined;
      }
    }
  }
  return exponents;
}

function span(exponents: Float64Array): number {
  return largest(exponents) - smallest(exponents);
}

function offDiagonalSum(A: Matrix): number {
  let sum = 0;
  forEachNonzero(A, (i, j, re, im) => (sum += i === j ? 0 : Math.abs(re) + Math.abs(im)));
  return sum;
}

/** The classical balancing (Parlett and Reinsch 1969), which makes no rounding errors. */
export function evenlyBalanced(A: Matrix): Matrix {
  const columns = absolute(toSparse(A));
  return similar(A, evenExponents(columns, columns.transpose(), true)).matrix;
}

/** A similar matrix that is nearer to normal; undefined if there is little to gain. */
export function conditioned(A: Matrix): Balanced | undefined {
  const columns = absolute(toSparse(A));
  const rows = columns.transpose();
  for (const find of [symmetrizingExponents, evenExponents]) {
    const exponents = find(columns, rows);
    const least = find === evenExponents ? LEAST_SPAN : 1e-10;
    const balanced = exponents && span(exponents) >= least ? similar(A, exponents) : undefined;
    if (!balanced || !(offDiagonalSum(balanced.matrix) <= offDiagonalSum(A))) continue;
    // Even a mild scaling is worth having if it makes the matrix Hermitian.
    if (span(balanced.exponents) >= LEAST_SPAN || isHermitian(balanced.matrix, 1e-14 * largestPart(A))) return balanced;
  }
  return undefined;
}

/** The unit vector along D x (`power` 1) or D⁻¹ x (`power` −1). */
export function rescaled(x: Dense, exponents: Float64Array, power: 1 | -1): Dense {
  const { re: sizes } = absolute(x);
  const top = sizes.reduce((most, size, k) => Math.max(most, power * exponents[k] + Math.log2(size)), -Infinity);
  const base = Math.round(top);
  const scale = (part: Float64Array): Float64Array =>
    part.map((entry, k) => entry && entry * 2 ** Math.min(1023, power * exponents[k] - base));
  return normalize(new Dense(x.rows, 1, scale(x.re), x.im && scale(x.im)));
}
