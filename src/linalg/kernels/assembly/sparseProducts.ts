// Sums and scalings of sparse matrices, and their products with vectors. An imaginary part at address 0 is absent.
import { integer, place } from "./shared/interleaved";
import { at, madd } from "./shared/simd";

/** target[positions[k] × stride] += alpha values[k]. */
export function scatterAdd(count: i32, alpha: f64, values: usize, positions: usize, target: usize, stride: i32): void {
  for (let k = 0; k < count; k++) {
    const entry = at(target, integer(positions, k) * stride);
    store<f64>(entry, load<f64>(entry) + alpha * load<f64>(at(values, k)));
  }
}

/** y = beta y + alpha A x on rows first … end − 1, which are compressed. A zero beta ignores the old y. */
// prettier-ignore
function multiplyRows(
  first: i32, end: i32, rowStart: usize, columns: usize, values: usize, alpha: f64, x: usize, beta: f64, y: usize,
): void {
  let k = integer(rowStart, first);
  for (let i = first; i < end; i++) {
    const stop = integer(rowStart, i + 1);
    let even: f64 = 0;
    let odd: f64 = 0;
    for (; k + 1 < stop; k += 2) {
      even += load<f64>(at(values, k)) * load<f64>(at(x, integer(columns, k)));
      odd += load<f64>(at(values, k), 8) * load<f64>(at(x, integer(columns, k + 1)));
    }
    if (k < stop) even += load<f64>(at(values, k)) * load<f64>(at(x, integer(columns, k++)));
    store<f64>(at(y, i), beta === 0 ? alpha * (even + odd) : beta * load<f64>(at(y, i)) + alpha * (even + odd));
  }
}

/** The same on rows that each repeat the one before, a column further right: eight at a time, reading one row of A. */
// prettier-ignore
function multiplyStencil(
  first: i32, end: i32, rowStart: usize, columns: usize, values: usize, alpha: f64, x: usize, beta: f64, y: usize,
): void {
  const start = integer(rowStart, first);
  const stop = integer(rowStart, first + 1);
  const factor = f64x2.splat(alpha);
  const kept = f64x2.splat(beta);
  let i = first;
  for (; i + 8 <= end; i += 8) {
    const shifted = at(x, i - first);
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let k = start; k < stop; k++) {
      const entry = v128.load64_splat(at(values, k));
      const source = at(shifted, integer(columns, k));
      sum0 = madd(entry, v128.load(source), sum0);
      sum1 = madd(entry, v128.load(source, 16), sum1);
      sum2 = madd(entry, v128.load(source, 32), sum2);
      sum3 = madd(entry, v128.load(source, 48), sum3);
    }
    const target = at(y, i);
    if (beta === 0) for (let k = 0; k < 8; k += 2) v128.store(at(target, k), f64x2.splat(0));
    v128.store(target, madd(factor, sum0, f64x2.mul(kept, v128.load(target))));
    v128.store(target, madd(factor, sum1, f64x2.mul(kept, v128.load(target, 16))), 16);
    v128.store(target, madd(factor, sum2, f64x2.mul(kept, v128.load(target, 32))), 32);
    v128.store(target, madd(factor, sum3, f64x2.mul(kept, v128.load(target, 48))), 48);
  }
  multiplyRows(i, end, rowStart, columns, values, alpha, x, beta, y);
}

/** y = beta y + alpha A x on segments first … end − 1. A segment is two integers: its first row, and 1 for a stencil. */
// prettier-ignore
export function multiplySegments(
  first: i32, end: i32, segments: usize, rowStart: usize, columns: usize, values: usize,
  alpha: f64, x: usize, beta: f64, y: usize,
): void {
  for (let index = first; index < end; index++) {
    const segment = place<i64>(segments, index);
    const from = integer(segment, 0);
    const to = integer(segment, 2);
    if (integer(segment, 1)) multiplyStencil(from, to, rowStart, columns, values, alpha, x, beta, y);
    else multiplyRows(from, to, rowStart, columns, values, alpha, x, beta, y);
  }
}

function entrySize(re: usize, im: usize, k: i32): f64 {
  return abs(load<f64>(at(re, k))) + (im ? abs(load<f64>(at(im, k))) : 0);
}

/** The largest entry in each row and column of the scaled matrix. */
// prettier-ignore
export function largestInLines(
  n: i32, colStart: usize, rowIndex: usize, re: usize, im: usize, rowScales: usize, colScales: usize,
  inRows: usize, inCols: usize,
): void {
  memory.fill(inRows, 0, at(0, n));
  for (let j = 0, k = 0; j < n; j++) {
    let largest: f64 = 0;
    for (const end = integer(colStart, j + 1); k < end; k++) {
      const row = integer(rowIndex, k);
      const size = inline.always(entrySize(re, im, k)) * load<f64>(at(rowScales, row)) * load<f64>(at(colScales, j));
      if (size > largest) largest = size;
      if (size > load<f64>(at(inRows, row))) store<f64>(at(inRows, row), size);
    }
    store<f64>(at(inCols, j), largest);
  }
}

function exponentAt(address: usize): i32 {
  return ((load<u64>(address) >> 52) as i32) - 1023;
}

/** Divides each scale by the power of two near size^(halves/2), and returns how many changed. */
export function divideScales(n: i32, scales: usize, sizes: usize, halves: i32): i32 {
  let changed = 0;
  for (let i = 0; i < n; i++) {
    const shift = (exponentAt(at(sizes, i)) * halves) / 2;
    if (shift === 0 || load<f64>(at(sizes, i)) === 0) continue;
    store<u64>(at(scales, i), ((max(-1000, min(1000, exponentAt(at(scales, i)) - shift)) + 1023) as u64) << 52);
    changed++;
  }
  return changed;
}

// prettier-ignore
export function scaleEntries(
  n: i32, colStart: usize, rowIndex: usize, values: usize, rowScales: usize, colScales: usize, target: usize,
): void {
  for (let j = 0, k = 0; j < n; j++) {
    const colScale = load<f64>(at(colScales, j));
    for (const end = integer(colStart, j + 1); k < end; k++) {
      store<f64>(at(target, k), load<f64>(at(values, k)) * load<f64>(at(rowScales, integer(rowIndex, k))) * colScale);
    }
  }
}

/** target[k × stride] = sign × scales[i] × source[i], where i = order[k]. */
// prettier-ignore
export function gatherScaled(
  n: i32, order: usize, scales: usize, sign: f64, source: usize, target: usize, stride: i32,
): void {
  for (let k = 0; k < n; k++) {
    const i = integer(order, k);
    store<f64>(at(target, k * stride), sign * load<f64>(at(scales, i)) * load<f64>(at(source, i)));
  }
}

/** target[i] = sign × scales[i] × source[k × stride], where i = order[k]. */
// prettier-ignore
export function scatterScaled(
  n: i32, order: usize, scales: usize, sign: f64, target: usize, source: usize, stride: i32,
): void {
  for (let k = 0; k < n; k++) {
    const i = integer(order, k);
    store<f64>(at(target, i), sign * load<f64>(at(scales, i)) * load<f64>(at(source, k * stride)));
  }
}

/** y += alpha A x by columns, all real or all complex. Adds the sizes of each row's entries to `rowSums`, if given. */
// prettier-ignore
export function addColumnProducts(
  n: i32, colStart: usize, rowIndex: usize, re: usize, im: usize,
  alpha: f64, xRe: usize, xIm: usize, yRe: usize, yIm: usize, rowSums: usize,
): void {
  for (let j = 0, k = 0; j < n; j++) {
    const real = alpha * load<f64>(at(xRe, j));
    const imaginary = im ? alpha * load<f64>(at(xIm, j)) : 0;
    for (const end = integer(colStart, j + 1); k < end; k++) {
      const row = at(0, integer(rowIndex, k));
      const a = load<f64>(at(re, k));
      const b = im ? load<f64>(at(im, k)) : 0;
      store<f64>(yRe + row, load<f64>(yRe + row) + (a * real - b * imaginary));
      if (im) store<f64>(yIm + row, load<f64>(yIm + row) + (a * imaginary + b * real));
      if (rowSums) store<f64>(rowSums + row, load<f64>(rowSums + row) + (abs(a) + abs(b)));
    }
  }
}

/** maxᵢ |rᵢ| / (rowSumsᵢ ‖x‖∞); NaN if there is one. */
export function rowwiseError(n: i32, rRe: usize, rIm: usize, xRe: usize, xIm: usize, rowSums: usize): f64 {
  let error: f64 = 0;
  let largest: f64 = 0;
  for (let i = 0; i < n; i++) {
    error = max(error, entrySize(rRe, rIm, i) / load<f64>(at(rowSums, i)));
    largest = max(largest, entrySize(xRe, xIm, i));
  }
  return error / largest;
}
