// Sums of sparse matrices, and their products with vectors.
import { integer, place } from "./shared/interleaved";
import { at, madd } from "./shared/simd";

/** target[positions[k] × stride] += alpha values[k]. */
export function scatterAdd(count: i32, alpha: f64, values: usize, positions: usize, target: usize, stride: i32): void {
  for (let k = 0; k < count; k++) {
    const entry = at(target, integer(positions, k) * stride);
    store<f64>(entry, load<f64>(entry) + alpha * load<f64>(at(values, k)));
  }
}

/** y = beta y + alpha A x on rows first … end − 1, which are compressed. A zero beta ignores the old y. */
// prettier-ignore
function multiplyRows(
  first: i32, end: i32, rowStart: usize, columns: usize, values: usize, alpha: f64, x: usize, beta: f64, y: usize,
): void {
  let k = integer(rowStart, first);
  for (let i = first; i < end; i++) {
    const stop = integer(rowStart, i + 1);
    let even: f64 = 0;
    let odd: f64 = 0;
    for (; k + 1 < stop; k += 2) {
      even += load<f64>(at(values, k)) * load<f64>(at(x, integer(columns, k)));
      odd += load<f64>(at(values, k), 8) * load<f64>(at(x, integer(columns, k + 1)));
    }
    if (k < stop) even += load<f64>(at(values, k)) * load<f64>(at(x, integer(columns, k++)));
    store<f64>(at(y, i), beta === 0 ? alpha * (even + odd) : beta * load<f64>(at(y, i)) + alpha * (even + odd));
  }
}

/** The same on rows that each repeat the one before, a column further right: eight at a time, reading one row of A. */
// prettier-ignore
function multiplyStencil(
  first: i32, end: i32, rowStart: usize, columns: usize, values: usize, alpha: f64, x: usize, beta: f64, y: usize,
): void {
  const start = integer(rowStart, first);
  const stop = integer(rowStart, first + 1);
  const factor = f64x2.splat(alpha);
  const kept = f64x2.splat(beta);
  let i = first;
  for (; i + 8 <= end; i += 8) {
    const shifted = at(x, i - first);
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let k = start; k < stop; k++) {
      const entry = v128.load64_splat(at(values, k));
      const source = at(shifted, integer(columns, k));
      sum0 = madd(entry, v128.load(source), sum0);
      sum1 = madd(entry, v128.load(source, 16), sum1);
      sum2 = madd(entry, v128.load(source, 32), sum2);
      sum3 = madd(entry, v128.load(source, 48), sum3);
    }
    const target = at(y, i);
    if (beta === 0) for (let k = 0; k < 8; k += 2) v128.store(at(target, k), f64x2.splat(0));
    v128.store(target, madd(factor, sum0, f64x2.mul(kept, v128.load(target))));
    v128.store(target, madd(factor, sum1, f64x2.mul(kept, v128.load(target, 16))), 16);
    v128.store(target, madd(factor, sum2, f64x2.mul(kept, v128.load(target, 32))), 32);
    v128.store(target, madd(factor, sum3, f64x2.mul(kept, v128.load(target, 48))), 48);
  }
  multiplyRows(i, end, rowStart, columns, values, alpha, x, beta, y);
}

/** y = beta y + alpha A x on segments first … end − 1. A segment is two integers: its first row, and 1 for a stencil. */
// prettier-ignore
export function multiplySegments(
  first: i32, end: i32, segments: usize, rowStart: usize, columns: usize, values: usize,
  alpha: f64, x: usize, beta: f64, y: usize,
): void {
  for (let index = first; index < end; index++) {
    const segment = place<i64>(segments, index);
    const from = integer(segment, 0);
    const to = integer(segment, 2);
    if (integer(segment, 1)) multiplyStencil(from, to, rowStart, columns, values, alpha, x, beta, y);
    else multiplyRows(from, to, rowStart, columns, values, alpha, x, beta, y);
  }
}
