// Householder reflectors H = I − τ v v* with v₀ = 1. An imaginary address of 0 means real data.
import { addComplexColumns, addComplexMultiple, atOptional, complexDot, scaleVector } from "./complexVectors";
import { at } from "./simd";
import { addColumns, addMultiple, dotProduct } from "./vectors";

function isZero(n: i32, x: usize): bool {
  for (let i = 0; i < n; i++) if (load<f64>(at(x, i)) !== 0) return false;
  return true;
}

function sumOfSquares(n: i32, re: usize, im: usize): f64 {
  return dotProduct(n, re, re) + (im ? dotProduct(n, im, im) : 0);
}

/** Replaces x by β, v₁, v₂, … so that H* x = β e₁ with β real. Returns τ as the pair (real, imaginary). */
export function makeReflector(n: i32, re: usize, im: usize): v128 {
  if (isZero(n - 1, re + 8) && (!im || isZero(n, im))) return f64x2.splat(0);
  let squares = sumOfSquares(n, re, im);
  let unscale: f64 = 1;
  if (!(squares > 1e-250 && squares < 1e250)) {
    // 2^∓600, which brings the largest entry of any nonzero vector into the safe range.
    unscale = reinterpret<f64>(((squares < 1 ? 1023 - 600 : 1023 + 600) as i64) << 52);
    scaleVector(n, 1 / unscale, 0, re, im);
    squares = sumOfSquares(n, re, im);
  }
  const headRe = load<f64>(re);
  const headIm = im ? load<f64>(im) : 0;
  const beta = -copysign(sqrt(squares), headRe);
  const gap = headRe - beta;
  const ratio = headIm / gap;
  const inverse = 1 / (gap + headIm * ratio);
  scaleVector(n - 1, inverse, -ratio * inverse, re + 8, atOptional(im, 1));
  store<f64>(re, beta * unscale);
  if (im) store<f64>(im, 0);
  return f64x2(-gap / beta, -headIm / beta);
}

/** C ← (I − τ v v*) C for an m × n block. The first entry of v is not read. */
// prettier-ignore
export function reflectLeft(
  m: i32, n: i32, vRe: usize, vIm: usize, tauRe: f64, tauIm: f64, cRe: usize, cIm: usize, ldc: i32,
): void {
  if (tauRe === 0 && tauIm === 0) return;
  for (let j = 0; j < n; j++) {
    const re = at(cRe, j * ldc);
    if (!vIm) {
      const factor = -tauRe * (load<f64>(re) + dotProduct(m - 1, vRe + 8, re + 8));
      store<f64>(re, load<f64>(re) + factor);
      addMultiple(m - 1, factor, vRe + 8, re + 8);
      continue;
    }
    const im = at(cIm, j * ldc);
    const sum = complexDot(m - 1, vRe + 8, vIm + 8, re + 8, im + 8);
    const sumRe = load<f64>(re) + f64x2.extract_lane(sum, 0);
    const sumIm = load<f64>(im) + f64x2.extract_lane(sum, 1);
    const factorRe = tauIm * sumIm - tauRe * sumRe;
    const factorIm = -tauRe * sumIm - tauIm * sumRe;
    store<f64>(re, load<f64>(re) + factorRe);
    store<f64>(im, load<f64>(im) + factorIm);
    addComplexMultiple(m - 1, factorRe, factorIm, vRe + 8, vIm + 8, re + 8, im + 8);
  }
}

/** C ← C (I − τ v v*) for an m × n block, with 2 m doubles of scratch. The first entry of v is not read. */
// prettier-ignore
export function reflectRight(
  m: i32, n: i32, vRe: usize, vIm: usize, tauRe: f64, tauIm: f64, cRe: usize, cIm: usize, ldc: i32, scratch: usize,
): void {
  if (tauRe === 0 && tauIm === 0) return;
  for (let i = 0; i < m; i++) store<f64>(at(scratch, i), load<f64>(at(cRe, i)));
  if (!vIm) {
    addColumns(m, n - 1, 1, at(cRe, ldc), ldc, vRe + 8, scratch);
    for (let j = 0; j < n; j++) addMultiple(m, j ? -tauRe * load<f64>(at(vRe, j)) : -tauRe, scratch, at(cRe, j * ldc));
    return;
  }
  const scratchIm = at(scratch, m);
  for (let i = 0; i < m; i++) store<f64>(at(scratchIm, i), load<f64>(at(cIm, i)));
  addComplexColumns(m, n - 1, 1, at(cRe, ldc), at(cIm, ldc), ldc, vRe + 8, vIm + 8, scratch, scratchIm);
  for (let j = 0; j < n; j++) {
    const re = j ? load<f64>(at(vRe, j)) : 1;
    const im = j ? load<f64>(at(vIm, j)) : 0;
    addComplexMultiple(m, -tauRe * re - tauIm * im, tauRe * im - tauIm * re, scratch, scratchIm, at(cRe, j * ldc), at(cIm, j * ldc));
  }
}
