// Plane rotations G = [c, s; −s̄, c] with c real, as in LAPACK's lartg and rot.
// The matrices that they act on lie in kernel memory, and are complex if the rotation is.
import { modulus } from "../complex";
import { unitaryKernels } from "../kernels/generated/unitary";
import type { Dense } from "./dense";

export interface Rotation {
  cosine: number;
  sineRe: number;
  sineIm: number;
}

/** The rotation with G (f, g)ᵀ = (r, 0)ᵀ. It is the identity if g = 0, and real if f and g are. */
export function makeRotation(fRe: number, fIm: number, gRe: number, gIm: number): Rotation {
  const [first, second] = [modulus(fRe, fIm), modulus(gRe, gIm)];
  if (second === 0) return { cosine: 1, sineRe: 0, sineIm: 0 };
  // Subnormal numbers have too few digits to give a unitary G.
  const lift = 2 ** 200;
  if (Math.max(first, second) < 1e-290) return makeRotation(fRe * lift, fIm * lift, gRe * lift, gIm * lift);
  const length = modulus(first, second);
  const factor = first < 1e-290 ? lift : 1;
  const size = modulus(fRe * factor, fIm * factor);
  const [phaseRe, phaseIm] = size === 0 ? [1, 0] : [(fRe * factor) / size, (fIm * factor) / size];
  const [re, im] = [gRe / length, gIm / length];
  return { cosine: first / length, sineRe: phaseRe * re + phaseIm * im, sineIm: phaseIm * re - phaseRe * im };
}

/** A ← G A on rows `first` and `second`, in columns start … end − 1. */
export function rotateRows(A: Dense, first: number, second: number, G: Rotation, start = 0, end = A.cols): void {
  const [re, im, offset] = [A.re.byteOffset, A.im?.byteOffset ?? 0, start * A.rows];
  unitaryKernels().rotate(end - start, re, im, first + offset, second + offset, A.rows, G.cosine, G.sineRe, G.sineIm);
}

/** A ← A G* on columns `first` and `second`, in rows start … end − 1. */
export function rotateColumns(A: Dense, first: number, second: number, G: Rotation, start = 0, end = A.rows): void {
  const [re, im] = [A.re.byteOffset, A.im?.byteOffset ?? 0];
  const [x, y] = [start + first * A.rows, start + second * A.rows];
  unitaryKernels().rotate(end - start, re, im, x, y, 1, G.cosine, G.sineRe, -G.sineIm);
}
