// Real BLAS on column-major data. Complex products are composed of these, since the parts are stored apart.
import { product, PRODUCT_SCRATCH, tile } from "./shared/product";
import { at } from "./shared/simd";
import { addColumnDots, addColumns, addMultiple, dotProduct } from "./shared/vectors";

export function gemmScratch(): i32 {
  return PRODUCT_SCRATCH;
}

/** C += alpha A B, with a row stride and a column stride for each factor. */
// prettier-ignore
export function gemm(
  m: i32, n: i32, k: i32, alpha: f64,
  a: usize, aRow: i32, aCol: i32, b: usize, bRow: i32, bCol: i32, c: usize, ldc: i32, scratch: usize,
): void {
  if (n <= 2 && bRow === 1 && aRow === 1) {
    for (let j = 0; j < n; j++) addColumns(m, k, alpha, a, aCol, at(b, j * bCol), at(c, j * ldc));
  } else if (n <= 2 && bRow === 1 && aCol === 1) {
    for (let j = 0; j < n; j++) addColumnDots(k, m, alpha, a, aRow, at(b, j * bCol), at(c, j * ldc));
  } else {
    product(m, n, k, alpha, a, aRow, aCol, b, bRow, bCol, c, ldc, scratch);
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
