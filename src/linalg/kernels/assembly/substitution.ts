// Back substitution with Schur forms: eigenvectors, and small triangular Sylvester equations.
import { addColumnMultiple } from "./shared/columns";
import { imaginaryAt, scaleVector } from "./shared/complexVectors";
import { complex, magnitude, quotient, read, write } from "./shared/scalars";
import { solveBlock } from "./shared/schur/blockSylvester";
import { EPSILON } from "./shared/schur/scaling";
import { at } from "./shared/simd";

/** y −= factor x. */
function subtractMultiple(n: i32, factor: v128, x: usize, xGap: usize, y: usize, yGap: usize): void {
  addColumnMultiple(n, f64x2.neg(factor), x, xGap, y, yGap);
}

/** An entry of an eigenvector, where the largest so far is at least 1. Equal eigenvalues are moved apart. */
function eigenvectorEntry(remainder: v128, diagonal: v128, value: v128): v128 {
  const pivot = f64x2.sub(diagonal, value);
  const smallest = max(EPSILON * magnitude(value), 1e-200);
  // Rounding error over rounding error: the eigenvalue is repeated but not defective, and 0 keeps its vectors apart.
  if (magnitude(pivot) <= 8 * smallest && magnitude(remainder) <= 8 * EPSILON) return f64x2.splat(0);
  return quotient(remainder, magnitude(pivot) < smallest ? complex(smallest, 0) : pivot);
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
      let entry = complex(1, 0);
      if (k > j) {
        const value = read(at(t, k + k * n), tGap);
        entry = eigenvectorEntry(read(at(vector, j), xGap), read(at(column, j), tGap), value);
      }
      write(at(vector, j), xGap, entry);
      if (magnitude(entry) > 1e80) scaleVector(k + 1, 1 / magnitude(entry), 0, vector, imaginaryAt(vector, xGap));
      if (magnitude(entry) !== 0) subtractMultiple(j, read(at(vector, j), xGap), column, tGap, vector, xGap);
    }
  }
}

/** Overwrites the m × n block C by the X of S X + X T = C. Real S and T may be quasi-triangular. */
// prettier-ignore
export function sylvester(
  m: i32, n: i32, s: usize, sGap: usize, lds: i32, t: usize, tGap: usize, ldt: i32, c: usize, cGap: usize, ldc: i32, scratch: usize,
): void {
  for (let j = 0; j < n; ) {
    const width = j + 1 < n && load<f64>(at(t, j + 1 + j * ldt)) !== 0 ? 2 : 1;
    for (let col = j; col < j + width; col++) {
      for (let k = 0; k < j; k++) {
        subtractMultiple(m, read(at(t, k + col * ldt), tGap), at(c, k * ldc), cGap, at(c, col * ldc), cGap);
      }
    }
    for (let end = m; end > 0; ) {
      const height = end > 1 && load<f64>(at(s, end - 1 + (end - 2) * lds)) !== 0 ? 2 : 1;
      const i = end - height;
      const left = at(s, i + i * lds);
      const right = at(t, j + j * ldt);
      const x = at(c, i + j * ldc);
      if (width + height > 2) solveBlock(height, width, left, lds, 1, right, ldt, x, ldc, 0, scratch);
      else write(x, cGap, quotient(read(x, cGap), f64x2.add(read(left, sGap), read(right, tGap))));
      for (let col = j; col < j + width; col++) {
        for (let k = i; k < end; k++) {
          subtractMultiple(i, read(at(c, k + col * ldc), cGap), at(s, k * lds), sGap, at(c, col * ldc), cGap);
        }
      }
      end = i;
    }
    j += width;
  }
}
