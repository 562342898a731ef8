// Real vector and matrix-vector loops on contiguous columns.
import { at, laneSum, madd } from "./simd";

export function dotProduct(n: i32, x: usize, y: usize): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  for (const end = at(x, n & ~7); x < end; x += 64, y += 64) {
    first = madd(v128.load(x), v128.load(y), first);
    second = madd(v128.load(x, 16), v128.load(y, 16), second);
    third = madd(v128.load(x, 32), v128.load(y, 32), third);
    fourth = madd(v128.load(x, 48), v128.load(y, 48), fourth);
  }
  let sum = laneSum(f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth)));
  for (let i = 0; i < (n & 7); i++) sum += load<f64>(at(x, i)) * load<f64>(at(y, i));
  return sum;
}

/** y += alpha x. */
export function addMultiple(n: i32, alpha: f64, x: usize, y: usize): void {
  const factor = f64x2.splat(alpha);
  for (const end = at(x, n & ~3); x < end; x += 32, y += 32) {
    v128.store(y, madd(factor, v128.load(x), v128.load(y)));
    v128.store(y, madd(factor, v128.load(x, 16), v128.load(y, 16)), 16);
  }
  for (let i = 0; i < (n & 3); i++) store<f64>(at(y, i), load<f64>(at(y, i)) + alpha * load<f64>(at(x, i)));
}

/** y += alpha A x for an m × n matrix, four columns a pass. */
export function addColumns(m: i32, n: i32, alpha: f64, a: usize, lda: i32, x: usize, y: usize): void {
  const even = ((m & ~1) as usize) << 3;
  for (let j = 0; j + 4 <= n; j += 4, x += 32, a = at(a, 4 * lda)) {
    const a1 = at(a, lda);
    const a2 = at(a1, lda);
    const a3 = at(a2, lda);
    const x0 = f64x2.splat(alpha * load<f64>(x));
    const x1 = f64x2.splat(alpha * load<f64>(x, 8));
    const x2 = f64x2.splat(alpha * load<f64>(x, 16));
    const x3 = f64x2.splat(alpha * load<f64>(x, 24));
    for (let i: usize = 0; i < even; i += 16) {
      const partial = madd(v128.load(a1 + i), x1, madd(v128.load(a + i), x0, v128.load(y + i)));
      v128.store(y + i, madd(v128.load(a3 + i), x3, madd(v128.load(a2 + i), x2, partial)));
    }
    if (m & 1) {
      let sum: f64 = 0;
      for (let k = 0; k < 4; k++) sum += load<f64>(at(a + even, k * lda)) * load<f64>(at(x, k));
      store<f64>(y + even, load<f64>(y + even) + alpha * sum);
    }
  }
  for (let j = 0; j < (n & 3); j++) addMultiple(m, alpha * load<f64>(at(x, j)), at(a, j * lda), y);
}

/** y += alpha Aᵀ x for an m × n matrix, four columns a pass. */
export function addColumnDots(m: i32, n: i32, alpha: f64, a: usize, lda: i32, x: usize, y: usize): void {
  const even = ((m & ~1) as usize) << 3;
  for (let j = 0; j + 4 <= n; j += 4, y += 32, a = at(a, 4 * lda)) {
    const a1 = at(a, lda);
    const a2 = at(a1, lda);
    const a3 = at(a2, lda);
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let i: usize = 0; i < even; i += 16) {
      const pair = v128.load(x + i);
      sum0 = madd(v128.load(a + i), pair, sum0);
      sum1 = madd(v128.load(a1 + i), pair, sum1);
      sum2 = madd(v128.load(a2 + i), pair, sum2);
      sum3 = madd(v128.load(a3 + i), pair, sum3);
    }
    store<f64>(y, load<f64>(y) + alpha * laneSum(sum0));
    store<f64>(y, load<f64>(y, 8) + alpha * laneSum(sum1), 8);
    store<f64>(y, load<f64>(y, 16) + alpha * laneSum(sum2), 16);
    store<f64>(y, load<f64>(y, 24) + alpha * laneSum(sum3), 24);
    if (m & 1) {
      const last = alpha * load<f64>(x + even);
      for (let k = 0; k < 4; k++) store<f64>(at(y, k), load<f64>(at(y, k)) + last * load<f64>(at(a + even, k * lda)));
    }
  }
  for (let j = 0; j < (n & 3); j++)
    store<f64>(at(y, j), load<f64>(at(y, j)) + alpha * dotProduct(m, at(a, j * lda), x));
}
