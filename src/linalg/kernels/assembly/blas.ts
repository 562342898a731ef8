// BLAS on column-major data: the matrix product, real or complex, and real vector operations.
import { addComplexColumns } from "./shared/complexVectors";
import { generalProduct, PRODUCT_SCRATCH, tile } from "./shared/product";
import { at } from "./shared/simd";
import { addColumnDots, addColumns, addMultiple, dotProduct } from "./shared/vectors";

/** The piece of a matrix that a product with a vector takes at a time: so many contiguous lines of this length. */
const THIN_LINES: i32 = 8;
const THIN_LENGTH: i32 = 4096;

export function gemmScratch(): i32 {
  return PRODUCT_SCRATCH;
}

/** y += alpha A x for a real A with contiguous columns or rows. */
function addRealProduct(m: i32, k: i32, alpha: f64, a: usize, aRow: i32, aCol: i32, x: usize, y: usize): void {
  if (aRow === 1) addColumns(m, k, alpha, a, aCol, x, y);
  else addColumnDots(k, m, alpha, a, aRow, x, y);
}

/** C += alpha A B, with the arguments of `generalProduct`. One or two columns go without packing. */
// prettier-ignore
export function gemm(
  m: i32, n: i32, k: i32, alpha: f64,
  a: usize, aGap: usize, aSign: f64, aRow: i32, aCol: i32,
  b: usize, bGap: usize, bSign: f64, bRow: i32, bCol: i32,
  c: usize, cGap: usize, ldc: i32, scratch: usize,
): void {
  if (n > 2 || bRow !== 1 || (aRow !== 1 && aCol !== 1)) {
    generalProduct(m, n, k, alpha, a, aGap, aSign, aRow, aCol, b, bGap, bSign, bRow, bCol, c, cGap, ldc, scratch);
    return;
  }
  // A is read from memory once: each piece serves every column and part while it is in cache.
  const rows = aRow === 1 ? THIN_LENGTH : THIN_LINES;
  const depth = aRow === 1 ? THIN_LINES : THIN_LENGTH;
  for (let i = 0; i < m; i += rows) {
    for (let p = 0; p < k; p += depth) {
      const height = min(rows, m - i);
      const width = min(depth, k - p);
      const piece = at(a, i * aRow + p * aCol);
      for (let j = 0; j < n; j++) {
        const x = at(b, p + j * bCol);
        const y = at(c, i + j * ldc);
        if (aGap && bGap && aRow === 1 && aSign > 0 && bSign > 0) {
          addComplexColumns(height, width, alpha, piece, piece + aGap, aCol, x, x + bGap, y, y + cGap);
          continue;
        }
        addRealProduct(height, width, alpha, piece, aRow, aCol, x, y);
        if (bGap) addRealProduct(height, width, alpha * bSign, piece, aRow, aCol, x + bGap, y + cGap);
        if (aGap) addRealProduct(height, width, alpha * aSign, piece + aGap, aRow, aCol, x, y + cGap);
        if (aGap && bGap) addRealProduct(height, width, -alpha * aSign * bSign, piece + aGap, aRow, aCol, x + bGap, y);
      }
    }
  }
}

export function dot(n: i32, x: usize, y: usize): f64 {
  return dotProduct(n, x, y);
}

export function axpy(n: i32, alpha: f64, x: usize, y: usize): void {
  addMultiple(n, alpha, x, y);
}

/** y = alpha x; the two may coincide. */
export function scaleInto(n: i32, alpha: f64, x: usize, y: usize): void {
  const factor = f64x2.splat(alpha);
  for (const end = at(x, n & ~1); x < end; x += 16, y += 16) v128.store(y, f64x2.mul(factor, v128.load(x)));
  if (n & 1) store<f64>(y, alpha * load<f64>(x));
}

export function clear(address: usize, bytes: usize): void {
  memory.fill(address, 0, bytes);
}

/** The bare register tile on data in cache: the speed limit of `gemm`. */
export function repeatTile(times: i32, depth: i32, a: usize, b: usize, c: usize): void {
  for (let k = 0; k < times; k++) tile(depth, 1, a, b, c, 4);
}
