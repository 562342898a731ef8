// A list of short reflectors applied from the right to a strip of 32 real or 16 complex rows.
import { madd, msub } from "../simd";
import { reflectColumns, REFLECTOR_BYTES, ShortReflector } from "./shortReflectors";

/** The bytes in one column of a strip. */
export const LINE_BYTES: usize = 256;

export function stripWidth(gap: usize): i32 {
  return gap ? 16 : 32;
}

/** Two real reflectors at successive positions, in one pass: alone, each would wait for its stores. */
function reflectTwice(first: ShortReflector, second: ShortReflector, x: usize, step: usize): void {
  const firstTau = f64x2.splat(first.tau);
  const first1 = v128.load64_splat(changetype<usize>(first));
  const first2 = v128.load64_splat(changetype<usize>(first), 16);
  const secondTau = f64x2.splat(second.tau);
  const second1 = v128.load64_splat(changetype<usize>(second));
  const second2 = v128.load64_splat(changetype<usize>(second), 16);
  const end = x + LINE_BYTES;
  do {
    const y = x + step;
    const z = y + step;
    const w = z + step;
    const a = v128.load(x);
    let b = v128.load(y);
    let c = v128.load(z);
    const d = v128.load(w);
    let sum = f64x2.mul(firstTau, madd(first2, c, madd(first1, b, a)));
    v128.store(x, f64x2.sub(a, sum));
    b = msub(first1, sum, b);
    c = msub(first2, sum, c);
    sum = f64x2.mul(secondTau, madd(second1, c, madd(second2, d, b)));
    v128.store(y, f64x2.sub(b, sum));
    v128.store(z, msub(second1, sum, c));
    v128.store(w, msub(second2, sum, d));
  } while ((x += 16) < end);
}

/** Column j of the strip is at x + j step. */
export function reflectStrip(log: usize, logEnd: usize, x: usize, step: usize, gap: usize): void {
  const rows = stripWidth(gap);
  for (; log < logEnd; log += REFLECTOR_BYTES) {
    const reflector = changetype<ShortReflector>(log);
    const next = changetype<ShortReflector>(log + REFLECTOR_BYTES);
    const line = x + reflector.position * step;
    if (!gap && log + REFLECTOR_BYTES < logEnd && next.position === reflector.position + 1) {
      reflectTwice(reflector, next, line, step);
      log += REFLECTOR_BYTES;
    } else {
      inline.always(reflectColumns(reflector, rows, line, step, gap));
    }
  }
}
