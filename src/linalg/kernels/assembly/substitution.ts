// Back substitution with Schur forms: eigenvectors, and small triangular Sylvester equations.
import { addComplexMultiple, scaleVector } from "./shared/complexVectors";
import { solveBlock } from "./shared/schur/blockSylvester";
import {
  EPSILON,
  imaginary,
  imaginaryAt,
  loadEntry,
  magnitude,
  quotient,
  real,
  storeEntry,
} from "./shared/schur/scalars";
import { at } from "./shared/simd";
import { addMultiple } from "./shared/vectors";

/** y −= factor x. */
function subtractMultiple(n: i32, factor: v128, x: usize, xGap: usize, y: usize, yGap: usize): void {
  if (yGap) addComplexMultiple(n, -real(factor), -imaginary(factor), x, x + xGap, y, y + yGap);
  else addMultiple(n, -real(factor), x, y);
}

/** An entry of an eigenvector, where the largest so far is at least 1. Equal eigenvalues are moved apart. */
function eigenvectorEntry(remainder: v128, diagonal: v128, value: v128): v128 {
  const pivot = f64x2.sub(diagonal, value);
  const smallest = max(EPSILON * magnitude(value), 1e-200);
  // Rounding error over rounding error: the eigenvalue is repeated but not defective, and 0 keeps its vectors apart.
  if (magnitude(pivot) <= 8 * smallest && magnitude(remainder) <= 8 * EPSILON) return f64x2.splat(0);
  return quotient(remainder, magnitude(pivot) < smallest ? f64x2(smallest, 0) : pivot);
}

/**
 * Eigenvectors of a triangular T with entries up to about 1, for the diagonal positions in `positions`, into the zeroed
 * columns of X. They advance together, so that each column of T is read once, and are rescaled before they overflow.
 */
// prettier-ignore
export function triangularEigenvectors(n: i32, t: usize, tGap: usize, positions: usize, count: i32, x: usize, xGap: usize): void {
  for (let j = n - 1; j >= 0; j--) {
    const column = at(t, j * n);
    for (let index = 0; index < count; index++) {
      const k = load<i32>(positions + 4 * index);
      if (k < j) continue;
      const vector = at(x, index * n);
      let entry = f64x2(1, 0);
      if (k > j) {
        const value = loadEntry(at(t, k + k * n), tGap);
        entry = eigenvectorEntry(loadEntry(at(vector, j), xGap), loadEntry(at(column, j), tGap), value);
      }
      storeEntry(at(vector, j), xGap, entry);
      if (magnitude(entry) > 1e80) scaleVector(k + 1, 1 / magnitude(entry), 0, vector, imaginaryAt(vector, xGap));
      if (magnitude(entry) !== 0) subtractMultiple(j, loadEntry(at(vector, j), xGap), column, tGap, vector, xGap);
    }
  }
}

/** Overwrites the m × n block C by the X of S X + X T = C. Real S and T may be quasi-triangular. */
// prettier-ignore
export function sylvester(
  m: i32, n: i32, s: usize, sGap: usize, lds: i32, t: usize, tGap: usize, ldt: i32, c: usize, cGap: usize, ldc: i32, scratch: usize,
): void {
  for (let j = 0, width = 1; j < n; j += width) {
    width = j + 1 < n && load<f64>(at(t, j + 1 + j * ldt)) !== 0 ? 2 : 1;
    for (let col = j; col < j + width; col++) {
      for (let k = 0; k < j; k++) {
        subtractMultiple(m, loadEntry(at(t, k + col * ldt), tGap), at(c, k * ldc), cGap, at(c, col * ldc), cGap);
      }
    }
    for (let end = m, height = 1; end > 0; end -= height) {
      height = end > 1 && load<f64>(at(s, end - 1 + (end - 2) * lds)) !== 0 ? 2 : 1;
      const i = end - height;
      const left = at(s, i + i * lds);
      const right = at(t, j + j * ldt);
      const x = at(c, i + j * ldc);
      if (width + height > 2) solveBlock(height, width, left, lds, 1, right, ldt, x, ldc, 0, scratch);
      else storeEntry(x, cGap, quotient(loadEntry(x, cGap), f64x2.add(loadEntry(left, sGap), loadEntry(right, tGap))));
      for (let col = j; col < j + width; col++) {
        for (let k = i; k < end; k++) {
          subtractMultiple(i, loadEntry(at(c, k + col * ldc), cGap), at(s, k * lds), sGap, at(c, col * ldc), cGap);
        }
      }
    }
  }
}
