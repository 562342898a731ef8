// The QR algorithm and the reordering of Schur forms. `form` and `window` are addresses of a Similarity.
import { conjugate } from "./shared/scalars";
import { exceptionalShift, iterateDoubleShift, roundingLevel, splitAbove } from "./shared/schur/doubleShift";
import { deflateEarly } from "./shared/schur/earlyDeflation";
import { reduceLeadingBlock } from "./shared/schur/reduction";
import { Similarity } from "./shared/schur/similarity";
import { moveBlockUp } from "./shared/schur/swaps";
import { applyLog, chaseChain } from "./shared/schur/sweep";
import { at } from "./shared/simd";

export function reduce(form: usize): void {
  reduceLeadingBlock(changetype<Similarity>(form), changetype<Similarity>(form).order);
}

export function iterate(form: usize): bool {
  return iterateDoubleShift(changetype<Similarity>(form));
}

export function split(form: usize, high: i32, tolerance: f64): i32 {
  return splitAbove(changetype<Similarity>(form), high, tolerance);
}

export function rounding(form: usize, low: i32, high: i32): f64 {
  return roundingLevel(changetype<Similarity>(form), low, high);
}

export function deflate(form: usize, window: usize, top: i32, size: i32, shifts: usize): i32 {
  return deflateEarly(changetype<Similarity>(form), changetype<Similarity>(window), top, size, shifts);
}

export function exceptionalShifts(form: usize, high: i32, bulges: i32, variant: i32, shifts: usize): void {
  for (let b = 0; b < bulges; b++) {
    const shift = exceptionalShift(changetype<Similarity>(form), high - 2 * b, variant + b);
    v128.store(at(shifts, 4 * b), shift);
    v128.store(at(shifts, 4 * b + 2), changetype<Similarity>(form).gap ? shift : conjugate(shift));
  }
}

export function sweep(form: usize, low: i32, high: i32, shifts: usize, bulges: i32, log: usize, strip: usize): usize {
  return chaseChain(changetype<Similarity>(form), low, high, shifts, bulges, log, strip);
}

// prettier-ignore
export function finishSweep(form: usize, low: i32, high: i32, log: usize, bytes: usize, strip: usize, part: i32, parts: i32): void {
  applyLog(changetype<Similarity>(form), low, high, log, log + bytes, strip, part, parts);
}

export function moveUp(form: usize, from: i32, size: i32, to: i32): i32 {
  return moveBlockUp(changetype<Similarity>(form), from, size, to);
}

/** Copies a block to contiguous storage, and leaves zeros in its place. */
export function takeBlock(rows: i32, cols: i32, source: usize, stride: i32, target: usize): void {
  for (let j = 0; j < cols; j++, source = at(source, stride), target = at(target, rows)) {
    for (let i = 0; i < (rows & ~1); i += 2) {
      v128.store(at(target, i), v128.load(at(source, i)));
      v128.store(at(source, i), f64x2.splat(0));
    }
    if (rows & 1) {
      store<f64>(at(target, rows - 1), load<f64>(at(source, rows - 1)));
      store<f64>(at(source, rows - 1), 0);
    }
  }
}
