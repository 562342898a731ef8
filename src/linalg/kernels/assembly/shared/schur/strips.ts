// A list of short reflectors applied from the right to a strip of 32 real or 16 complex rows.
import { reflectColumns, REFLECTOR_BYTES, ShortReflector } from "./shortReflectors";

/** The bytes in one column of a strip. */
export const LINE_BYTES: usize = 256;

export function stripWidth(gap: usize): i32 {
  return gap ? 16 : 32;
}

/** Column j of the strip is at x + j step. */
export function reflectStrip(log: usize, logEnd: usize, x: usize, step: usize, gap: usize): void {
  for (; log < logEnd; log += REFLECTOR_BYTES) {
    const reflector = changetype<ShortReflector>(log);
    reflectColumns(reflector, stripWidth(gap), x + reflector.position * step, step, gap);
  }
}
