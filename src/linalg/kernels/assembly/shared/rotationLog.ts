// The product of many real plane rotations. They are logged, then applied in batches to strips of eight rows, which
// stay in cache; a column that two successive rotations share stays in registers.
// Layout: the order and the number of logged rotations (16 bytes), the log, then the strips. Address 0 keeps nothing.
import { at, madd, msub } from "./simd";

const HEADER: i32 = 16;
const ENTRY: i32 = 24;

function capacity(n: i32): i32 {
  return min(65536, 8 + n * n);
}

function stripAt(log: usize, row: i32): usize {
  const n = load<i32>(log);
  return at(log + HEADER + ENTRY * capacity(n), row * n);
}

function entryAt(log: usize, row: i32, col: i32): usize {
  return at(stripAt(log, row & ~7), 8 * col + (row & 7));
}

export function logDoubles(n: i32): i32 {
  return (HEADER + ENTRY * capacity(n)) / 8 + (n + 7) * n;
}

/** Starts from the identity, in memory that is zero. */
export function startLog(log: usize, n: i32): void {
  if (!log) return;
  store<i32>(log, n);
  for (let k = 0; k < n; k++) store<f64>(entryAt(log, k, k), 1);
}

function applyToStrip(entry: usize, end: usize, strip: usize): void {
  while (entry < end) {
    let x = strip + load<u32>(entry, 16);
    let x0 = v128.load(x);
    let x1 = v128.load(x, 16);
    let x2 = v128.load(x, 32);
    let x3 = v128.load(x, 48);
    do {
      const c = v128.load64_splat(entry);
      const s = v128.load64_splat(entry, 8);
      const y = strip + load<u32>(entry, 20);
      x0 = inline.always(rotatePair(x, x0, v128.load(y), c, s));
      x1 = inline.always(rotatePair(x + 16, x1, v128.load(y, 16), c, s));
      x2 = inline.always(rotatePair(x + 32, x2, v128.load(y, 32), c, s));
      x3 = inline.always(rotatePair(x + 48, x3, v128.load(y, 48), c, s));
      x = y;
      entry += ENTRY;
    } while (entry < end && strip + load<u32>(entry, 16) === x);
    v128.store(x, x0);
    v128.store(x, x1, 16);
    v128.store(x, x2, 32);
    v128.store(x, x3, 48);
  }
}

/** Stores c x + s y and returns c y − s x. */
function rotatePair(target: usize, x: v128, y: v128, c: v128, s: v128): v128 {
  v128.store(target, madd(c, x, f64x2.mul(s, y)));
  return msub(s, x, f64x2.mul(c, y));
}

function flush(log: usize): void {
  const end = log + HEADER + ENTRY * load<i32>(log, 4);
  for (let row = 0; row < load<i32>(log); row += 8) applyToStrip(log + HEADER, end, stripAt(log, row));
  store<i32>(log, 0, 4);
}

/** Columns x, y ← c x + s y, c y − s x, for the rotation (c, s). */
export function logRotation(log: usize, x: i32, y: i32, rotation: v128): void {
  if (!log) return;
  const count = load<i32>(log, 4);
  const entry = log + HEADER + ENTRY * count;
  v128.store(entry, rotation);
  store<i32>(entry, 64 * x, 16);
  store<i32>(entry, 64 * y, 20);
  store<i32>(log, count + 1, 4);
  if (count + 1 === capacity(load<i32>(log))) flush(log);
}

/** Writes a multiple of one column of the product to `target`. */
export function readColumn(log: usize, col: i32, factor: f64, target: usize): void {
  if (load<i32>(log, 4)) flush(log);
  for (let row = 0; row < load<i32>(log); row++)
    store<f64>(at(target, row), factor * load<f64>(entryAt(log, row, col)));
}
