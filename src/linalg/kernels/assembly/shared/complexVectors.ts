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
