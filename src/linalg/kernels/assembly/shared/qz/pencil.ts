// A pencil (S, T) under plane rotations from both sides, which are gathered in Q and Z where those are kept.
// Rows are strided, so rotations of rows reach the columns from `frontier` on later, a few columns at a time.
import { rotateComplex, rotateReal } from "../planes";
import {
  complex,
  conjugate,
  direction,
  imagOf,
  magnitude,
  modulus,
  read,
  realOf,
  scaled,
  times,
  write,
} from "../scalars";
import { at } from "../simd";

const GROUP: i32 = 16;
const ENTRY: i32 = 32;

/** The fields up to `log` are set by dense/pencil.ts. */
@unmanaged
export class Pencil {
  order: i32;
  stride: i32;
  s: usize;
  t: usize;
  q: usize;
  z: usize;
  gap: usize;
  /** Room for the deferred rotations: 4 (order + 80) doubles. */
  log: usize;
  logged: i32;
  frontier: i32;
  /** Rotations reach the rows from `rowStart` on and the columns before `colEnd`. */
  rowStart: i32;
  colEnd: i32;
}

/** The current rotation: x ← c x + s y, y ← c y − s̄ x. */
let cosine: f64 = 1;
let sine: v128 = f64x2.splat(0);

export function entry(p: Pencil, matrix: usize, row: i32, col: i32): usize {
  return at(matrix, row + col * p.stride);
}

export function get(p: Pencil, matrix: usize, row: i32, col: i32): v128 {
  return read(entry(p, matrix, row, col), p.gap);
}

export function clear(p: Pencil, matrix: usize, row: i32, col: i32): void {
  write(entry(p, matrix, row, col), p.gap, f64x2.splat(0));
}

export function reach(p: Pencil, rowStart: i32, colEnd: i32): void {
  p.rowStart = rowStart;
  p.colEnd = p.frontier = colEnd;
}

/** Makes current the rotation that takes (f, g) to (r, 0), and returns r. */
export function aim(f: v128, g: v128): v128 {
  if (imagOf(f) === 0 && imagOf(g) === 0) {
    const unit = scaled(copysign(1.0, realOf(f)), direction(complex(realOf(f), realOf(g))));
    cosine = magnitude(g) === 0 ? 1 : realOf(unit);
    sine = complex(imagOf(unit), 0);
  } else {
    const unit = direction(complex(modulus(f), modulus(g)));
    cosine = realOf(unit);
    sine = scaled(imagOf(unit), times(direction(f), conjugate(direction(g))));
  }
  return f64x2.add(scaled(cosine, f), times(sine, g));
}

function rotate(n: i32, x: usize, y: usize, stride: i32, gap: usize, c: f64, s: v128): void {
  if (gap) rotateComplex(n, x, x + gap, y, y + gap, stride, c, realOf(s), imagOf(s));
  else rotateReal(n, x, y, stride, c, realOf(s));
}

function rotateRowPair(p: Pencil, matrix: usize, row: i32, start: i32, end: i32, c: f64, s: v128): void {
  const x = entry(p, matrix, row, start);
  if (start < end) rotate(end - start, x, x + 8, p.stride, p.gap, c, s);
}

/** Rotates rows `row` and `row` + 1, of S from column `sStart` on and of T from `tStart` on. */
export function rotateRows(p: Pencil, row: i32, sStart: i32, tStart: i32): void {
  rotateRowPair(p, p.s, row, sStart, p.frontier, cosine, sine);
  rotateRowPair(p, p.t, row, tStart, p.frontier, cosine, sine);
  if (p.q) rotate(p.order, entry(p, p.q, 0, row), entry(p, p.q, 0, row + 1), 1, p.gap, cosine, conjugate(sine));
  if (p.frontier === p.colEnd) return;
  const record = p.log + ENTRY * p.logged++;
  v128.store(record, sine);
  store<f64>(record, cosine, 16);
  store<i32>(record, row, 24);
}

/** Applies the deferred rotations, and moves the frontier. */
export function catchUp(p: Pencil, frontier: i32): void {
  for (let start = p.frontier; start < p.colEnd; start += GROUP) {
    const end = min(p.colEnd, start + GROUP);
    for (let k = 0, record = p.log; k < p.logged; k++, record += ENTRY) {
      const row = load<i32>(record, 24);
      rotateRowPair(p, p.s, row, start, end, load<f64>(record, 16), v128.load(record));
      rotateRowPair(p, p.t, row, max(start, row), end, load<f64>(record, 16), v128.load(record));
    }
  }
  p.logged = 0;
  p.frontier = min(frontier, p.colEnd);
}

function rotateColumnPair(p: Pencil, matrix: usize, col: i32, start: i32, end: i32): void {
  rotate(end - start, entry(p, matrix, start, col + 1), entry(p, matrix, start, col), 1, p.gap, cosine, sine);
}

/** Rotates columns `col` + 1 (as x) and `col` (as y), of S above row `sEnd` and of T above `tEnd`. */
export function rotateColumns(p: Pencil, col: i32, sEnd: i32, tEnd: i32): void {
  rotateColumnPair(p, p.s, col, p.rowStart, sEnd);
  rotateColumnPair(p, p.t, col, p.rowStart, tEnd);
  if (p.z) rotateColumnPair(p, p.z, col, 0, p.order);
}

/** Clears S(row + 1, col) by a rotation of rows. */
export function clearBelow(p: Pencil, row: i32, col: i32): void {
  if (magnitude(get(p, p.s, row + 1, col)) === 0) return;
  write(entry(p, p.s, row, col), p.gap, aim(get(p, p.s, row, col), get(p, p.s, row + 1, col)));
  clear(p, p.s, row + 1, col);
  rotateRows(p, row, col + 1, row);
}

/** Clears T(row, col), the first entry of its row and the last of its column, by a rotation of columns. */
export function clearInT(p: Pencil, row: i32, col: i32, sEnd: i32): void {
  if (magnitude(get(p, p.t, row, col)) === 0) return;
  write(entry(p, p.t, row, col + 1), p.gap, aim(get(p, p.t, row, col + 1), get(p, p.t, row, col)));
  clear(p, p.t, row, col);
  rotateColumns(p, col, sEnd, row);
}
