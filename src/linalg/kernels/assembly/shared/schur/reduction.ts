// The reduction to Hessenberg form by one reflector at a time, for small orders.
import { imaginaryAt } from "../complexVectors";
import { makeReflector, reflectLeft, reflectRight } from "../reflectors";
import { imagOf, realOf } from "../scalars";
import { Similarity } from "./similarity";

/** T ← H* T H and Q ← Q H, for the reflector at `v` on rows first … size − 1. Rows from `size` on are zero there. */
export function reflectBothSides(form: Similarity, first: i32, size: i32, v: usize, vIm: usize, tau: v128): void {
  const length = size - first;
  const re = realOf(tau);
  const im = imagOf(tau);
  const right = form.entry(0, first);
  const left = form.entry(first, first);
  reflectRight(size, length, v, vIm, re, im, right, imaginaryAt(right, form.gap), form.stride, form.scratch);
  reflectLeft(length, form.order - first, v, vIm, re, -im, left, imaginaryAt(left, form.gap), form.stride);
  if (!form.q) return;
  const basis = form.basisEntry(0, first);
  reflectRight(form.order, length, v, vIm, re, im, basis, imaginaryAt(basis, form.qGap), form.stride, form.scratch);
}

/** Reduces the leading block of order `size`. */
export function reduceLeadingBlock(form: Similarity, size: i32): void {
  for (let k = 0; k < size - 2; k++) {
    const v = form.entry(k + 1, k);
    const vIm = imaginaryAt(v, form.gap);
    reflectBothSides(form, k + 1, size, v, vIm, makeReflector(size - k - 1, v, vIm));
    for (let i = k + 2; i < size; i++) form.clear(i, k);
  }
}
