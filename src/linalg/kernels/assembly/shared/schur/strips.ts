// A list of short reflectors applied from the right to a strip of 32 real or 16 complex rows.
import { reflectColumns, REFLECTOR_BYTES, reflectRealPair, ShortReflector } from "./shortReflectors";

/** The bytes in one column of a strip. */
export const LINE_BYTES: usize = 256;

export function stripWidth(gap: usize): i32 {
  return gap ? 16 : 32;
}

function reflectRealLines(reflector: ShortReflector, x: usize, step: usize): void {
  const tau = f64x2.splat(reflector.tau);
  const v1 = v128.load64_splat(changetype<usize>(reflector));
  const v2 = v128.load64_splat(changetype<usize>(reflector), 16);
  const t1 = f64x2.mul(tau, v1);
  const t2 = f64x2.mul(tau, v2);
  for (const end = x + LINE_BYTES; x < end; x += 64) {
    const y = x + step;
    const z = y + step;
    inline.always(reflectRealPair(x, y, z, tau, v1, v2, t1, t2));
    inline.always(reflectRealPair(x + 16, y + 16, z + 16, tau, v1, v2, t1, t2));
    inline.always(reflectRealPair(x + 32, y + 32, z + 32, tau, v1, v2, t1, t2));
    inline.always(reflectRealPair(x + 48, y + 48, z + 48, tau, v1, v2, t1, t2));
  }
}

/** Column j of the strip is at x + j step. */
export function reflectStrip(log: usize, logEnd: usize, x: usize, step: usize, gap: usize): void {
  for (; log < logEnd; log += REFLECTOR_BYTES) {
    const reflector = changetype<ShortReflector>(log);
    const line = x + reflector.position * step;
    if (gap) inline.always(reflectColumns(reflector, 16, line, step, gap));
    else inline.always(reflectRealLines(reflector, line, step));
  }
}
