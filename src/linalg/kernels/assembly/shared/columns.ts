// Loops on contiguous columns that are all real or all complex. See scalars.ts for the meaning of `gap`.
import { addComplexMultiple, complexDot } from "./complexVectors";
import { complex, imagOf, magnitude, quotient, read, realOf, write } from "./scalars";
import { at } from "./simd";
import { addColumnDots, addColumns, addMultiple, dotProduct } from "./vectors";

/** The address of the imaginary part, or 0 for real data. */
export function imagAt(address: usize, gap: usize): usize {
  return gap ? address + gap : 0;
}

/** y += alpha x. */
export function addColumnMultiple(n: i32, alpha: v128, x: usize, xGap: usize, y: usize, yGap: usize): void {
  if (yGap) addComplexMultiple(n, realOf(alpha), imagOf(alpha), x, x + xGap, y, y + yGap);
  else addMultiple(n, realOf(alpha), x, y);
}

/** x* y. */
export function columnDot(n: i32, x: usize, xGap: usize, y: usize, yGap: usize): v128 {
  return yGap ? complexDot(n, x, x + xGap, y, y + yGap) : complex(dotProduct(n, x, y), 0);
}

/** y += alpha A x for an m × n matrix. Complex columns go four at a time, so that each is fetched once. */
export function addProduct(m: i32, n: i32, alpha: f64, a: usize, lda: i32, x: usize, y: usize, gap: usize): void {
  if (!gap) return addColumns(m, n, alpha, a, lda, x, y);
  for (; n > 0; n -= 4, a = at(a, 4 * lda), x += 32) {
    addColumns(m, min(n, 4), alpha, a, lda, x, y);
    addColumns(m, min(n, 4), alpha, a, lda, x + gap, y + gap);
    addColumns(m, min(n, 4), alpha, a + gap, lda, x, y + gap);
    addColumns(m, min(n, 4), -alpha, a + gap, lda, x + gap, y);
  }
}

/** y += A* x for an m × n matrix. */
export function addAdjointProduct(m: i32, n: i32, a: usize, lda: i32, x: usize, y: usize, gap: usize): void {
  if (!gap) return addColumnDots(m, n, 1, a, lda, x, y);
  for (; n > 0; n--, a = at(a, lda), y += 8) write(y, gap, f64x2.add(read(y, gap), columnDot(m, a, gap, x, gap)));
}

export function clearColumn(n: i32, x: usize, gap: usize): void {
  for (const end = at(x, n); x < end; x += 8) write(x, gap, f64x2.splat(0));
}

/** x /= divisor. A real divisor is not inverted first, so that equal rows cancel exactly in an elimination. */
export function divideColumn(n: i32, divisor: v128, x: usize, gap: usize): void {
  if (gap) {
    for (const end = at(x, n); x < end; x += 8) write(x, gap, quotient(read(x, gap), divisor));
    return;
  }
  const both = f64x2.splat(realOf(divisor));
  for (const end = at(x, n & ~1); x < end; x += 16) v128.store(x, f64x2.div(v128.load(x), both));
  if (n & 1) store<f64>(x, load<f64>(x) / realOf(divisor));
}

/** The index of the first entry of largest |Re| + |Im|. */
export function largestIndex(n: i32, x: usize, gap: usize): i32 {
  let best = 0;
  let largest: f64 = 0;
  for (let i = 0; i < n; i++, x += 8) {
    const size = gap ? magnitude(read(x, gap)) : abs(load<f64>(x));
    if (size <= largest) continue;
    largest = size;
    best = i;
  }
  return best;
}

/** Exchanges two real vectors whose entries lie `stride` doubles apart. */
export function exchange(n: i32, x: usize, y: usize, stride: i32): void {
  for (let i = 0; i < n; i++, x = at(x, stride), y = at(y, stride)) {
    const kept = load<f64>(x);
    store<f64>(x, load<f64>(y));
    store<f64>(y, kept);
  }
}
