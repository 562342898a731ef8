// Elementary unitary transformations: Householder reflectors and plane rotations.
import { addComplexMultiple, atOptional } from "./shared/complexVectors";
import { rotateComplex, rotateReal } from "./shared/planes";
import { reflectLeft } from "./shared/reflectors";
import { at } from "./shared/simd";
import { addMultiple } from "./shared/vectors";

// prettier-ignore
export function applyLeft(
  m: i32, n: i32, vRe: usize, vIm: usize, tauRe: f64, tauIm: f64, cRe: usize, cIm: usize, ldc: i32,
): void {
  reflectLeft(m, n, vRe, vIm, tauRe, tauIm, cRe, cIm, ldc);
}

/** Sets column j of the compact WY factor T to (−τ T g, τ), where g holds v_i* v_j for i < j. */
// prettier-ignore
export function extendFactor(
  j: i32, tauRe: f64, tauIm: f64, gRe: usize, gIm: usize, tRe: usize, tIm: usize, ldt: i32,
): void {
  const columnRe = at(tRe, j * ldt);
  const columnIm = atOptional(tIm, j * ldt);
  for (let i = 0; i < j; i++) {
    const re = load<f64>(at(gRe, i));
    const im = tIm ? load<f64>(at(gIm, i)) : 0;
    if (!tIm) addMultiple(i + 1, -tauRe * re, at(tRe, i * ldt), columnRe);
    else addComplexMultiple(i + 1, tauIm * im - tauRe * re, -tauRe * im - tauIm * re, at(tRe, i * ldt), at(tIm, i * ldt), columnRe, columnIm);
  }
  store<f64>(at(columnRe, j), tauRe);
  if (tIm) store<f64>(at(columnIm, j), tauIm);
}

/** Rotates the vectors that start at entries x and y of a matrix. */
export function rotate(n: i32, re: usize, im: usize, x: i32, y: i32, stride: i32, c: f64, sRe: f64, sIm: f64): void {
  if (im) rotateComplex(n, at(re, x), at(im, x), at(re, y), at(im, y), stride, c, sRe, sIm);
  else rotateReal(n, at(re, x), at(re, y), stride, c, sRe);
}
