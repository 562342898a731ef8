// A QR sweep with a chain of small bulges (Braman, Byers and Mathias 2002). The reflectors are applied at once only
// near the chain. They are logged, and the rest of the matrix takes the whole log in strips that stay in cache,
// which needs about half the arithmetic of gathering them into matrix products.
import { loadPair, storePair } from "../planes";
import { at } from "../simd";
import { advanceBulge, reflectNearby, startBulge } from "./doubleShift";
import { REFLECTOR_BYTES, ShortReflector } from "./shortReflectors";
import { Similarity } from "./similarity";
import { LINE_BYTES, reflectStrip, stripWidth } from "./strips";

/** Copies a part of T, `cols` wide, to the lines of a strip or back. With `conjugated` the sign changes on the way. */
function transposeStrip(x: usize, step: usize, rows: i32, cols: i32, strip: usize, conjugated: bool, back: bool): void {
  const sign = f64x2.splat(conjugated ? -1 : 1);
  for (let j = 0; j < cols; j += 2, x += 2 * step, strip += 16) {
    const next = j + 1 < cols ? step : 0;
    const end = at(x, rows);
    if (back) {
      for (let entry = x, line = strip; entry < end; entry += 8, line += LINE_BYTES) {
        storePair(entry, next, f64x2.mul(sign, v128.load(line)));
      }
    } else {
      for (let entry = x, line = strip; entry < end; entry += 8, line += LINE_BYTES) {
        v128.store(line, f64x2.mul(sign, loadPair(entry, next)));
      }
    }
  }
}

/** Applies the log from the left to rows low … last of a strip of columns, as (H X)* = X* H. */
// prettier-ignore
function updateColumns(form: Similarity, low: i32, last: i32, col: i32, cols: i32, log: usize, logEnd: usize, strip: usize): void {
  const step = (form.stride as usize) << 3;
  const x = form.entry(low, col);
  const gap: usize = form.gap ? LINE_BYTES / 2 : 0;
  for (let pass = 0; pass < 2; pass++) {
    transposeStrip(x, step, last + 1 - low, cols, strip, false, pass === 1);
    if (gap) transposeStrip(x + form.gap, step, last + 1 - low, cols, strip + gap, true, pass === 1);
    if (pass === 0) reflectStrip(log, logEnd, strip - low * LINE_BYTES, LINE_BYTES, gap);
  }
}

/** Chases one bulge for each pair of shifts through the block, and returns the length of the log in bytes. */
// prettier-ignore
export function chaseChain(form: Similarity, low: i32, high: i32, shifts: usize, bulges: i32, log: usize, strip: usize): usize {
  const width = stripWidth(form.gap);
  let logEnd = log;
  // The next reflector of bulge b is at lead − 3 b, once that is inside the block.
  for (let start = low & -width, lead = low; start <= high; start += width) {
    const end = min(start + width, high + 1);
    if (logEnd > log) updateColumns(form, low, start - 1, start, end - start, log, logEnd, strip);
    const top = max(low, lead - 3 * (bulges - 1)) & -width;
    for (let b = 0; b < bulges; b++) {
      for (let k = max(low, lead - 3 * b), stop = end > high ? high : end - 2 - 3 * b; k < stop; k++) {
        const reflector = changetype<ShortReflector>(logEnd);
        if (k === low) startBulge(form, reflector, low, v128.load(at(shifts, 4 * b)), v128.load(at(shifts, 4 * b + 2)));
        else advanceBulge(form, reflector, k, high);
        reflectNearby(form, reflector, k, high, top, end);
        reflector.position = k;
        reflector.firstRow = top;
        logEnd += REFLECTOR_BYTES;
      }
    }
    lead = end - 2;
  }
  return logEnd - log;
}

/** One of `parts` shares of what a sweep has left: the rows above the chain, the columns after the block, and Q. */
// prettier-ignore
export function applyLog(form: Similarity, low: i32, high: i32, log: usize, logEnd: usize, strip: usize, part: i32, parts: i32): void {
  const width = stripWidth(form.gap);
  const step = (form.stride as usize) << 3;
  let pending = log;
  for (let row = form.q ? 0 : low & -width; row < high; row += width) {
    while (pending < logEnd && changetype<ShortReflector>(pending).firstRow <= row) pending += REFLECTOR_BYTES;
    if ((row >> 5) % parts === part) reflectStrip(pending, logEnd, form.entry(row, 0), step, form.gap);
  }
  if (!form.q) return;
  const strips = (form.order + width - 1) / width;
  for (let index = (strips * part) / parts; index < (strips * (part + 1)) / parts; index++) {
    reflectStrip(log, logEnd, form.basisEntry(index * width, 0), step, form.qGap);
  }
  for (let col = high + 1 + part * width; col < form.order; col += parts * width) {
    updateColumns(form, low, high, col, min(width, form.order - col), log, logEnd, strip);
  }
}
