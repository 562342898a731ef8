// Exact similarities that prepare a matrix for the QR algorithm: a permutation that exposes eigenvalues (Parlett and
// Reinsch 1969), and a scaling by powers of two that evens out the norms of rows and columns. The norms include the
// diagonal (James, Langou and Lowery 2014), which keeps nearly triangular matrices from being scaled without need.
import { requireSquare } from "./blocks";
import { Dense } from "./dense";
import { finiteSize } from "./range";

/** Graded bands converge slowly, and a large matrix should not take longer to balance than to factorize. */
const sweepLimit = (size: number): number => 20 + 1e4 / size;
const SCALE_LIMIT = 2 ** 480;

/** A(order, order) is upper triangular outside rows and columns start … end − 1. */
export interface Isolation {
  order: Int32Array;
  start: number;
  end: number;
}

export function isolateEigenvalues(A: Dense): Isolation {
  requireSquare(A);
  const { rows: n, re, im } = A;
  const couples = (i: number, j: number): boolean => i !== j && (re[i + j * n] !== 0 || (!!im && im[i + j * n] !== 0));
  const [inRow, inColumn, order] = [new Int32Array(n), new Int32Array(n), new Int32Array(n)];
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) {
      if (!couples(i, j)) continue;
      inRow[i]++;
      inColumn[j]++;
    }
  }
  let [start, end] = [0, n];
  while (start < end) {
    const row = inRow.lastIndexOf(0);
    const k = row >= 0 ? row : inColumn.indexOf(0);
    if (k < 0) break;
    order[row >= 0 ? --end : start++] = k;
    inRow[k] = inColumn[k] = -1;
    for (let other = 0; other < n; other++) {
      if (couples(other, k)) inRow[other]--;
      if (couples(k, other)) inColumn[other]--;
    }
  }
  for (let k = 0, next = start; k < n; k++) if (inRow[k] >= 0) order[next++] = k;
  return { order, start, end };
}

const isIdentityOrder = (order: Int32Array, size: number): boolean =>
  order.length === size && order.every((index, k) => index === k);

/** A(order, order); A itself if that changes nothing. */
export function principalSubmatrix(A: Dense, order: Int32Array): Dense {
  if (isIdentityOrder(order, A.rows)) return A;
  const size = order.length;
  const result = Dense.zeros(size, size, A.isComplex);
  result.parts.forEach((target, part) => {
    const source = A.parts[part];
    for (let j = 0; j < size; j++)
      for (let i = 0; i < size; i++) target[i + j * size] = source[order[i] + order[j] * A.rows];
  });
  return result;
}

/** Moves row k of X to row order[k]; X itself if that changes nothing. */
export function scatterRows(X: Dense, order: Int32Array): Dense {
  if (isIdentityOrder(order, X.rows)) return X;
  const { rows, cols } = X;
  const result = Dense.zeros(rows, cols, X.isComplex);
  result.parts.forEach((target, part) => {
    const source = X.parts[part];
    for (let j = 0; j < cols; j++) for (let i = 0; i < rows; i++) target[order[i] + j * rows] = source[i + j * rows];
  });
  return result;
}

/** The 2-norm of a row or column of a square matrix, whose entries are `stride` apart. */
function lineNorm(parts: Float64Array[], first: number, stride: number, size: number, factor = 1): number {
  let sum = 0;
  for (const part of parts)
    for (let k = 0, index = first; k < size; k++, index += stride) sum += (factor * part[index]) ** 2;
  if (factor !== 1 || (sum > 1e-280 && sum < Infinity)) return Math.sqrt(sum) / factor;
  return lineNorm(parts, first, stride, size, sum < 1 ? 2 ** 600 : 2 ** -600);
}

/** The power of two by which to multiply column k and divide row k; 1 if that gains little. */
function improvement(parts: Float64Array[], size: number, k: number): number {
  const [column, row] = [lineNorm(parts, k * size, 1, size), lineNorm(parts, k, size, size)];
  if (column === 0 || row === 0) return 1;
  const factor = 2 ** Math.max(-200, Math.min(200, Math.round((Math.log2(row) - Math.log2(column)) / 2)));
  return column * factor + row / factor < 0.95 * (column + row) ? factor : 1;
}

/** balanced = D⁻¹ A D, where D = diag(scales) holds powers of two. */
export function balance(A: Dense): { balanced: Dense; scales: Float64Array } {
  requireSquare(A);
  finiteSize(A);
  const [balanced, size] = [A.clone(), A.rows];
  const { parts } = balanced;
  const scales = new Float64Array(size).fill(1);
  for (let sweep = 0, changed = true; changed && sweep < sweepLimit(size); sweep++) {
    changed = false;
    for (let k = 0; k < size; k++) {
      const factor = improvement(parts, size, k);
      if (factor === 1 || Math.max(scales[k] * factor, 1 / (scales[k] * factor)) > SCALE_LIMIT) continue;
      changed = true;
      scales[k] *= factor;
      for (const part of parts) {
        for (let other = 0; other < size; other++) {
          if (other === k) continue;
          part[other + k * size] *= factor;
          part[k + other * size] /= factor;
        }
      }
    }
  }
  return { balanced, scales };
}
