// Plane rotations of two strided vectors: x ← c x + s y, y ← c y − s̄ x, with c real.
import { madd, msub } from "./simd";

/** Two entries `step` bytes apart; with a step of 0, one entry twice. */
export function loadPair(address: usize, step: usize): v128 {
  return v128.load64_lane(address + step, v128.load64_zero(address), 1);
}

export function storePair(address: usize, step: usize, pair: v128): void {
  v128.store64_lane(address, pair, 0);
  v128.store64_lane(address + step, pair, 1);
}

export function rotateReal(n: i32, x: usize, y: usize, stride: i32, cosine: f64, sine: f64): void {
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sine);
  if (stride === 1) {
    for (; n > 1; n -= 2, x += 16, y += 16) {
      const first = v128.load(x);
      const second = v128.load(y);
      v128.store(x, madd(s, second, f64x2.mul(c, first)));
      v128.store(y, msub(s, first, f64x2.mul(c, second)));
    }
  }
  for (const step = (stride as usize) << 3; n > 0; n--, x += step, y += step) {
    const first = load<f64>(x);
    const second = load<f64>(y);
    store<f64>(x, cosine * first + sine * second);
    store<f64>(y, cosine * second - sine * first);
  }
}

// prettier-ignore
export function rotateComplex(
  n: i32, xRe: usize, xIm: usize, yRe: usize, yIm: usize, stride: i32, cosine: f64, sineRe: f64, sineIm: f64,
): void {
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sineRe);
  const t = f64x2.splat(sineIm);
  let i: usize = 0;
  if (stride === 1) {
    for (; n > 1; n -= 2, i += 16) {
      const a = v128.load(xRe + i);
      const b = v128.load(xIm + i);
      const e = v128.load(yRe + i);
      const f = v128.load(yIm + i);
      v128.store(xRe + i, msub(t, f, madd(s, e, f64x2.mul(c, a))));
      v128.store(xIm + i, madd(t, e, madd(s, f, f64x2.mul(c, b))));
      v128.store(yRe + i, msub(t, b, msub(s, a, f64x2.mul(c, e))));
      v128.store(yIm + i, madd(t, a, msub(s, b, f64x2.mul(c, f))));
    }
  }
  for (const step = (stride as usize) << 3; n > 0; n -= 2, i += 2 * step) {
    const gap = n > 1 ? step : 0;
    const a = inline.always(loadPair(xRe + i, gap));
    const b = inline.always(loadPair(xIm + i, gap));
    const e = inline.always(loadPair(yRe + i, gap));
    const f = inline.always(loadPair(yIm + i, gap));
    inline.always(storePair(xRe + i, gap, msub(t, f, madd(s, e, f64x2.mul(c, a)))));
    inline.always(storePair(xIm + i, gap, madd(t, e, madd(s, f, f64x2.mul(c, b)))));
    inline.always(storePair(yRe + i, gap, msub(t, b, msub(s, a, f64x2.mul(c, e)))));
    inline.always(storePair(yIm + i, gap, madd(t, a, msub(s, b, f64x2.mul(c, f)))));
  }
}
