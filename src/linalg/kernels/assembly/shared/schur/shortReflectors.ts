// Reflectors I − τ v v* of order three, with v = (1, v₁, v₂) and τ real. Order two is v₂ = 0.
import { loadPair, storePair } from "../planes";
import { complex, conjugate, magnitude, realOf, scaled, times } from "../scalars";
import { madd, msub } from "../simd";
import { squaredModulus, unitFactor } from "./scaling";

export const REFLECTOR_BYTES: usize = 48;

@unmanaged
export class ShortReflector {
  v1: v128;
  v2: v128;
  tau: f64;
  /** It acts on this row or column and the next two. */
  position: i32;
  /** In a sweep: the rows above this one have yet to receive it. */
  firstRow: i32;
}

/** Makes the reflector that maps x to (β, 0, 0), and returns β. */
export function makeShortReflector(reflector: ShortReflector, x0: v128, x1: v128, x2: v128): v128 {
  const tail = magnitude(x1) + magnitude(x2);
  if (tail === 0) {
    reflector.tau = 0;
    reflector.v1 = reflector.v2 = f64x2.splat(0);
    return x0;
  }
  const size = tail + magnitude(x0);
  let unscale: f64 = 1;
  if (size < 1e-100 || size > 1e100) {
    const factor = unitFactor(size);
    x0 = scaled(factor, x0);
    x1 = scaled(factor, x1);
    x2 = scaled(factor, x2);
    unscale = 1 / factor;
  }
  const headSquared = squaredModulus(x0);
  const length = sqrt(headSquared + squaredModulus(x1) + squaredModulus(x2));
  let head = abs(realOf(x0));
  let phase = complex(copysign(1, realOf(x0)), 0);
  if (magnitude(x0) !== head && headSquared > 1e-290) {
    head = sqrt(headSquared);
    phase = f64x2.div(x0, f64x2.splat(head));
  }
  const divisor = f64x2.splat(head + length);
  reflector.v1 = f64x2.div(times(conjugate(phase), x1), divisor);
  reflector.v2 = f64x2.div(times(conjugate(phase), x2), divisor);
  reflector.tau = 1 + head / length;
  return scaled(-length * unscale, phase);
}

/** X ← X H for three columns `step` bytes apart; an odd number of rows is rounded up. */
export function reflectColumns(reflector: ShortReflector, rows: i32, x: usize, step: usize, gap: usize): void {
  const tau = f64x2.splat(reflector.tau);
  const a = v128.load64_splat(changetype<usize>(reflector));
  const c = v128.load64_splat(changetype<usize>(reflector), 16);
  const end = x + ((rows as usize) << 3);
  if (!gap) {
    for (; x < end; x += 16) {
      const first = v128.load(x);
      const second = v128.load(x + step);
      const third = v128.load(x + 2 * step);
      const sum = f64x2.mul(tau, madd(c, third, madd(a, second, first)));
      v128.store(x, f64x2.sub(first, sum));
      v128.store(x + step, msub(a, sum, second));
      v128.store(x + 2 * step, msub(c, sum, third));
    }
    return;
  }
  const b = v128.load64_splat(changetype<usize>(reflector), 8);
  const d = v128.load64_splat(changetype<usize>(reflector), 24);
  for (; x < end; x += 16) {
    const y = x + step;
    const z = y + step;
    const xRe = v128.load(x);
    const xIm = v128.load(x + gap);
    const yRe = v128.load(y);
    const yIm = v128.load(y + gap);
    const zRe = v128.load(z);
    const zIm = v128.load(z + gap);
    const re = f64x2.mul(tau, msub(d, zIm, madd(c, zRe, msub(b, yIm, madd(a, yRe, xRe)))));
    const im = f64x2.mul(tau, madd(d, zRe, madd(c, zIm, madd(b, yRe, madd(a, yIm, xIm)))));
    v128.store(x, f64x2.sub(xRe, re));
    v128.store(x + gap, f64x2.sub(xIm, im));
    v128.store(y, msub(b, im, msub(a, re, yRe)));
    v128.store(y + gap, madd(b, re, msub(a, im, yIm)));
    v128.store(z, msub(d, im, msub(c, re, zRe)));
    v128.store(z + gap, madd(d, re, msub(c, im, zIm)));
  }
}

/** X ← H X for three adjacent rows, in columns `step` bytes apart. */
export function reflectRows(reflector: ShortReflector, cols: i32, x: usize, step: usize, gap: usize): void {
  const tau = f64x2.splat(reflector.tau);
  const a = v128.load64_splat(changetype<usize>(reflector));
  const c = v128.load64_splat(changetype<usize>(reflector), 16);
  if (!gap) {
    for (; cols > 0; cols -= 2, x += 2 * step) {
      const next = cols > 1 ? step : 0;
      const first = loadPair(x, next);
      const second = loadPair(x + 8, next);
      const third = loadPair(x + 16, next);
      const sum = f64x2.mul(tau, madd(c, third, madd(a, second, first)));
      storePair(x, next, f64x2.sub(first, sum));
      storePair(x + 8, next, msub(a, sum, second));
      storePair(x + 16, next, msub(c, sum, third));
    }
    return;
  }
  const b = v128.load64_splat(changetype<usize>(reflector), 8);
  const d = v128.load64_splat(changetype<usize>(reflector), 24);
  for (; cols > 0; cols -= 2, x += 2 * step) {
    const next = cols > 1 ? step : 0;
    const xRe = loadPair(x, next);
    const xIm = loadPair(x + gap, next);
    const yRe = loadPair(x + 8, next);
    const yIm = loadPair(x + gap + 8, next);
    const zRe = loadPair(x + 16, next);
    const zIm = loadPair(x + gap + 16, next);
    const re = f64x2.mul(tau, madd(d, zIm, madd(c, zRe, madd(b, yIm, madd(a, yRe, xRe)))));
    const im = f64x2.mul(tau, msub(d, zRe, madd(c, zIm, msub(b, yRe, madd(a, yIm, xIm)))));
    storePair(x, next, f64x2.sub(xRe, re));
    storePair(x + gap, next, f64x2.sub(xIm, im));
    storePair(x + 8, next, madd(b, im, msub(a, re, yRe)));
    storePair(x + gap + 8, next, msub(b, re, msub(a, im, yIm)));
    storePair(x + 16, next, madd(d, im, msub(c, re, zRe)));
    storePair(x + gap + 16, next, msub(d, re, msub(c, im, zIm)));
  }
}
