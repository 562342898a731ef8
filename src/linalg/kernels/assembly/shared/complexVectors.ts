// Complex vector loops on split storage: each vector is the address of its real parts and that of its imaginary parts.
import { at, laneSum, madd, msub } from "./simd";

/** x* y, as the pair (real part, imaginary part). */
export function complexDot(n: i32, xRe: usize, xIm: usize, yRe: usize, yIm: usize): v128 {
  let realReal = f64x2.splat(0);
  let imagImag = realReal;
  let realImag = realReal;
  let imagReal = realReal;
  const even = ((n & ~1) as usize) << 3;
  for (let i: usize = 0; i < even; i += 16) {
    const a = v128.load(xRe + i);
    const b = v128.load(xIm + i);
    const c = v128.load(yRe + i);
    const d = v128.load(yIm + i);
    realReal = madd(a, c, realReal);
    imagImag = madd(b, d, imagImag);
    realImag = madd(a, d, realImag);
    imagReal = madd(b, c, imagReal);
  }
  let re = laneSum(f64x2.add(realReal, imagImag));
  let im = laneSum(f64x2.sub(realImag, imagReal));
  if (n & 1) {
    re += load<f64>(xRe + even) * load<f64>(yRe + even) + load<f64>(xIm + even) * load<f64>(yIm + even);
    im += load<f64>(xRe + even) * load<f64>(yIm + even) - load<f64>(xIm + even) * load<f64>(yRe + even);
  }
  return f64x2(re, im);
}

/** y += (re + i im) x. */
export function addComplexMultiple(n: i32, re: f64, im: f64, xRe: usize, xIm: usize, yRe: usize, yIm: usize): void {
  const a = f64x2.splat(re);
  const b = f64x2.splat(im);
  const even = ((n & ~1) as usize) << 3;
  for (let i: usize = 0; i < even; i += 16) {
    const c = v128.load(xRe + i);
    const d = v128.load(xIm + i);
    v128.store(yRe + i, msub(b, d, madd(a, c, v128.load(yRe + i))));
    v128.store(yIm + i, madd(b, c, madd(a, d, v128.load(yIm + i))));
  }
  if (n & 1) {
    const c = load<f64>(xRe + even);
    const d = load<f64>(xIm + even);
    store<f64>(yRe + even, load<f64>(yRe + even) + re * c - im * d);
    store<f64>(yIm + even, load<f64>(yIm + even) + re * d + im * c);
  }
}

/** x *= re + i im. For a real vector `xIm` is 0, and `im` is ignored. */
export function scaleVector(n: i32, re: f64, im: f64, xRe: usize, xIm: usize): void {
  for (let i = 0; i < n; i++) {
    const a = load<f64>(at(xRe, i));
    const b = xIm ? load<f64>(at(xIm, i)) : 0;
    store<f64>(at(xRe, i), re * a - im * b);
    if (xIm) store<f64>(at(xIm, i), re * b + im * a);
  }
}

/** Like `at`, for an imaginary part that may be absent. */
export function atOptional(base: usize, index: i32): usize {
  return base ? at(base, index) : 0;
}

/** y += alpha A x for an m × n matrix, four columns a pass. */
// prettier-ignore
export function addComplexColumns(
  m: i32, n: i32, alpha: f64, aRe: usize, aIm: usize, lda: i32, xRe: usize, xIm: usize, yRe: usize, yIm: usize,
): void {
  const step = (lda as usize) << 3;
  const gap = aIm - aRe;
  const yGap = yIm - yRe;
  const factor = f64x2.splat(alpha);
  const grouped = n & ~3;
  for (let j = 0; j < grouped; j += 4) {
    const re0 = f64x2.mul(factor, v128.load64_splat(at(xRe, j)));
    const re1 = f64x2.mul(factor, v128.load64_splat(at(xRe, j), 8));
    const re2 = f64x2.mul(factor, v128.load64_splat(at(xRe, j), 16));
    const re3 = f64x2.mul(factor, v128.load64_splat(at(xRe, j), 24));
    const im0 = f64x2.mul(factor, v128.load64_splat(at(xIm, j)));
    const im1 = f64x2.mul(factor, v128.load64_splat(at(xIm, j), 8));
    const im2 = f64x2.mul(factor, v128.load64_splat(at(xIm, j), 16));
    const im3 = f64x2.mul(factor, v128.load64_splat(at(xIm, j), 24));
    for (let y = yRe, column = at(aRe, j * lda), end = at(yRe, m & ~1); y < end; y += 16, column += 16) {
      let a = column;
      let re = v128.load(a);
      let im = v128.load(a + gap);
      let sumRe = msub(im, im0, madd(re, re0, v128.load(y)));
      let sumIm = madd(im, re0, madd(re, im0, v128.load(y + yGap)));
      re = v128.load((a += step));
      im = v128.load(a + gap);
      sumRe = msub(im, im1, madd(re, re1, sumRe));
      sumIm = madd(im, re1, madd(re, im1, sumIm));
      re = v128.load((a += step));
      im = v128.load(a + gap);
      sumRe = msub(im, im2, madd(re, re2, sumRe));
      sumIm = madd(im, re2, madd(re, im2, sumIm));
      re = v128.load((a += step));
      im = v128.load(a + gap);
      v128.store(y, msub(im, im3, madd(re, re3, sumRe)));
      v128.store(y + yGap, madd(im, re3, madd(re, im3, sumIm)));
    }
  }
  // What the groups left: an odd last row, and the last columns.
  for (let j = m & 1 ? 0 : grouped; j < n; j++) {
    const row = j < grouped ? m - 1 : 0;
    const a = at(aRe, row + j * lda);
    addComplexMultiple(m - row, alpha * load<f64>(at(xRe, j)), alpha * load<f64>(at(xIm, j)), a, a + gap, at(yRe, row), at(yIm, row));
  }
}

/** The address of the imaginary part that lies `gap` bytes after a real part, or 0 if there is none. */
export function imaginaryAt(address: usize, gap: usize): usize {
  return gap ? address + gap : 0;
}
