// Loops on contiguous columns that are all real or all complex. See scalars.ts for the meaning of `gap`.
import { complex, imagOf, magnitude, quotient, read, realOf, times, write } from "./scalars";
import { at, laneSum, madd, msub } from "./simd";
import { addMultiple, dotProduct } from "./vectors";

/** y += alpha x. */
export function addColumnMultiple(n: i32, alpha: v128, x: usize, xGap: usize, y: usize, yGap: usize): void {
  if (!yGap) return addMultiple(n, realOf(alpha), x, y);
  const re = f64x2.splat(realOf(alpha));
  const im = f64x2.splat(imagOf(alpha));
  for (const end = at(x, n & ~1); x < end; x += 16, y += 16) {
    const xRe = v128.load(x);
    const xIm = v128.load(x + xGap);
    v128.store(y, msub(im, xIm, madd(re, xRe, v128.load(y))));
    v128.store(y + yGap, madd(im, xRe, madd(re, xIm, v128.load(y + yGap))));
  }
  if (n & 1) write(y, yGap, f64x2.add(read(y, yGap), times(alpha, read(x, xGap))));
}

/** x* y. */
export function columnDot(n: i32, x: usize, xGap: usize, y: usize, yGap: usize): v128 {
  if (!yGap) return complex(dotProduct(n, x, y), 0);
  let reRe = f64x2.splat(0);
  let imIm = reRe;
  let reIm = reRe;
  let imRe = reRe;
  for (const end = at(x, n & ~1); x < end; x += 16, y += 16) {
    const xRe = v128.load(x);
    const xIm = v128.load(x + xGap);
    const yRe = v128.load(y);
    const yIm = v128.load(y + yGap);
    reRe = madd(xRe, yRe, reRe);
    imIm = madd(xIm, yIm, imIm);
    reIm = madd(xRe, yIm, reIm);
    imRe = madd(xIm, yRe, imRe);
  }
  const sum = complex(laneSum(f64x2.add(reRe, imIm)), laneSum(f64x2.sub(reIm, imRe)));
  return n & 1 ? f64x2.add(sum, times(complex(load<f64>(x), -load<f64>(x + xGap)), read(y, yGap))) : sum;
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
