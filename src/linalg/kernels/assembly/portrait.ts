// Inverse Lanczos for the smallest singular values of four matrices Σ cᵢ Aᵢ at once, which differ in the cᵢ.
// A "quad" is one complex number for each of the four: four real parts, then four imaginary parts.
import { madd, msub } from "./shared/simd";

const QUAD: usize = 64;
const IMAGINARY: usize = 32;

function quad(base: usize, index: i32): usize {
  return base + ((index as usize) << 6);
}

function entry(table: usize, index: i32): i32 {
  return load<i32>(table + ((index as usize) << 2));
}

/** Two lanes of target += factor (re + i im). */
function addProduct(target: usize, factor: usize, re: v128, im: v128): void {
  const a = v128.load(factor);
  const b = v128.load(factor, IMAGINARY);
  v128.store(target, msub(b, im, madd(a, re, v128.load(target))));
  v128.store(target, madd(b, re, madd(a, im, v128.load(target, IMAGINARY))), IMAGINARY);
}

/** Adds factor × (two rows of a real matrix, interleaved) × (the `count` solved unknowns) to two quads. */
function addRowPair(count: i32, rows: usize, x: usize, stride: isize, factor: usize, sums: usize): void {
  // prettier-ignore
  let a0 = f64x2.splat(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
  for (const end = rows + ((count as usize) << 4); rows < end; rows += 16, x += stride) {
    const first = v128.load64_splat(rows);
    const second = v128.load64_splat(rows, 8);
    let unknown = v128.load(x);
    a0 = madd(first, unknown, a0);
    b0 = madd(second, unknown, b0);
    unknown = v128.load(x, 16);
    a1 = madd(first, unknown, a1);
    b1 = madd(second, unknown, b1);
    unknown = v128.load(x, 32);
    a2 = madd(first, unknown, a2);
    b2 = madd(second, unknown, b2);
    unknown = v128.load(x, 48);
    a3 = madd(first, unknown, a3);
    b3 = madd(second, unknown, b3);
  }
  addProduct(sums, factor, a0, a2);
  addProduct(sums + 16, factor + 16, a1, a3);
  addProduct(sums + QUAD, factor, b0, b2);
  addProduct(sums + QUAD + 16, factor + 16, b1, b3);
}

function copyQuad(source: usize, target: usize): void {
  for (let part: usize = 0; part < QUAD; part += 16) v128.store(target + part, v128.load(source + part));
}

function clearQuad(target: usize): void {
  for (let part: usize = 0; part < QUAD; part += 16) v128.store(target + part, f64x2.splat(0));
}

/** Σ cᵢ aᵢ for one complex aᵢ a term, which all lanes share. Returns the address after the aᵢ. */
function combineTerms(terms: i32, factors: usize, values: usize, target: usize): usize {
  clearQuad(target);
  for (let term = 0; term < terms; term++, values += 16, factors += QUAD) {
    const re = v128.load64_splat(values);
    const im = v128.load64_splat(values, 8);
    addProduct(target, factors, re, im);
    addProduct(target + 16, factors + 16, re, im);
  }
  return values;
}

/** Two lanes of target ← source (re + i im). */
function setProduct(target: usize, source: usize, re: v128, im: v128): void {
  const a = v128.load(source);
  const b = v128.load(source, IMAGINARY);
  v128.store(target, msub(b, im, f64x2.mul(a, re)));
  v128.store(target, madd(b, re, f64x2.mul(a, im)), IMAGINARY);
}

/** Two lanes of Cramer's rule, in place, on the quads d, b, c, a of the matrix [a b; c d]. */
function invertBlock(block: usize, scratch: usize): void {
  const c = quad(block, 2);
  const a = quad(block, 3);
  setProduct(scratch, block, v128.load(a), v128.load(a, IMAGINARY));
  addProduct(scratch, block + QUAD, f64x2.neg(v128.load(c)), f64x2.neg(v128.load(c, IMAGINARY)));
  const x = v128.load(scratch);
  const y = v128.load(scratch, IMAGINARY);
  const square = madd(x, x, f64x2.mul(y, y));
  const re = f64x2.div(x, square);
  const im = f64x2.div(y, square);
  setProduct(block, block, re, f64x2.neg(im));
  setProduct(a, a, re, f64x2.neg(im));
  setProduct(block + QUAD, block + QUAD, f64x2.neg(re), im);
  setProduct(c, c, f64x2.neg(re), im);
}

/**
 * The inverses of the diagonal blocks [a b; c d] of Σ cᵢ Tᵢ, by rows. `values` has each term's d, then b, c and a.
 * A block of order one has only a, and is bordered by the identity.
 */
// prettier-ignore
export function invertBlocks(
  blocks: i32, sizes: usize, terms: i32, values: usize, factors: usize, inverses: usize, scratch: usize,
): void {
  for (let block = 0; block < blocks; block++, inverses += 4 * QUAD) {
    for (let place = 0; place < 4; place++) values = combineTerms(terms, factors, values, quad(inverses, place));
    if (entry(sizes, block) === 1) storeQuad(inverses, f64x2.splat(1), f64x2.splat(1), f64x2.splat(0), f64x2.splat(0));
    invertBlock(inverses, scratch);
    invertBlock(inverses + 16, scratch);
  }
}

/**
 * Substitution with diagonal blocks of order one or two, from the quad `x` onwards in steps of `stride` bytes.
 * `rows` has, for each block and each real term, the entries that multiply the solved unknowns. `factors` has −cᵢ,
 * and `inverses` four quads a block: its inverse, by rows. `sums` is room for two quads.
 */
// prettier-ignore
export function substituteBlocks(
  blocks: i32, sizes: usize, terms: i32, rows: usize, factors: usize, inverses: usize,
  x: usize, stride: isize, sums: usize,
): void {
  for (let block = 0, solved = 0; block < blocks; block++, inverses += 4 * QUAD) {
    const size = entry(sizes, block);
    const unknowns = x + solved * stride;
    for (let k = 0; k < size; k++) copyQuad(unknowns + k * stride, quad(sums, k));
    for (let term = 0; term < terms; term++, rows += (solved as usize) << 4) {
      addRowPair(solved, rows, x, stride, quad(factors, term), sums);
    }
    for (let i = 0; i < size; i++) {
      const target = unknowns + i * stride;
      clearQuad(target);
      for (let j = 0; j < size; j++) {
        const sum = quad(sums, j);
        const inverse = quad(inverses, 2 * i + j);
        addProduct(target, inverse, v128.load(sum), v128.load(sum, 32));
        addProduct(target + 16, inverse + 16, v128.load(sum, 16), v128.load(sum, 48));
      }
    }
    solved += size;
  }
}

/** Two lanes of the rotation that clears the head of `row` against the real head of `pivotRow`. */
function rotate(count: i32, pivotRow: usize, row: usize): void {
  const one = f64x2.splat(1);
  const a = v128.load(pivotRow);
  const re = v128.load(row);
  const im = v128.load(row, IMAGINARY);
  const length = f64x2.sqrt(madd(a, a, madd(re, re, f64x2.mul(im, im))));
  // Where both heads vanish the rows are exchanged, so that an empty pivot row is always filled.
  const vanishes = f64x2.eq(length, f64x2.splat(0));
  const scale = f64x2.div(one, v128.bitselect(one, length, vanishes));
  const cosine = f64x2.mul(a, scale);
  const sineRe = v128.bitselect(one, f64x2.mul(re, scale), vanishes);
  const sineIm = f64x2.mul(im, scale);
  v128.store(pivotRow, length);
  for (let k = 1; k < count; k++) {
    const p = quad(pivotRow, k);
    const q = quad(row, k);
    const pRe = v128.load(p);
    const pIm = v128.load(p, IMAGINARY);
    const qRe = v128.load(q);
    const qIm = v128.load(q, IMAGINARY);
    v128.store(p, madd(cosine, pRe, madd(sineRe, qRe, f64x2.mul(sineIm, qIm))));
    v128.store(p, madd(cosine, pIm, msub(sineIm, qRe, f64x2.mul(sineRe, qIm))), IMAGINARY);
    v128.store(q, madd(sineIm, pIm, msub(sineRe, pRe, f64x2.mul(cosine, qRe))));
    v128.store(q, msub(sineIm, pRe, msub(sineRe, pIm, f64x2.mul(cosine, qIm))), IMAGINARY);
  }
}

/**
 * The triangular factor R of Σ cᵢ Aᵢ by rotations, a row at a time, with the reciprocals of its real diagonal.
 * Row i spans the columns first[i] … last[i], and `values` has each term's complex entry at each of these places.
 * Row j of R starts at quad starts[j]. `row` is room for the longest row.
 */
// prettier-ignore
export function factorProfile(
  rows: i32, cols: i32, first: usize, last: usize, terms: i32, values: usize, factors: usize,
  starts: usize, R: usize, row: usize,
): void {
  for (let k = 0, end = entry(starts, cols); k < end; k++) clearQuad(quad(R, k));
  for (let i = 0; i < rows; i++) {
    const from = entry(first, i);
    const width = entry(last, i) - from + 1;
    for (let k = 0; k < width; k++) values = combineTerms(terms, factors, values, quad(row, k));
    for (let k = 0; k < width && from + k <= i; k++) {
      const pivotRow = quad(R, entry(starts, from + k));
      rotate(width - k, pivotRow, quad(row, k));
      rotate(width - k, pivotRow + 16, quad(row, k) + 16);
    }
  }
  for (let j = 0; j < cols; j++) {
    const head = quad(R, entry(starts, j));
    v128.store(head, f64x2.div(f64x2.splat(1), v128.load(head)));
    v128.store(head, f64x2.div(f64x2.splat(1), v128.load(head, 16)), 16);
  }
}

/** x ← R⁻* x. */
function solveProfileAdjoint(cols: i32, starts: usize, R: usize, x: usize): void {
  for (let j = 0; j < cols; j++, x += QUAD) {
    const head = quad(R, entry(starts, j));
    const end = quad(R, entry(starts, j + 1));
    const re0 = f64x2.mul(v128.load(x), v128.load(head));
    const re1 = f64x2.mul(v128.load(x, 16), v128.load(head, 16));
    const im0 = f64x2.mul(v128.load(x, 32), v128.load(head));
    const im1 = f64x2.mul(v128.load(x, 48), v128.load(head, 16));
    storeQuad(x, re0, re1, im0, im1);
    for (let r = head + QUAD, y = x + QUAD; r < end; r += QUAD, y += QUAD) {
      v128.store(y, msub(v128.load(r), re0, msub(v128.load(r, 32), im0, v128.load(y))));
      v128.store(y, msub(v128.load(r, 16), re1, msub(v128.load(r, 48), im1, v128.load(y, 16))), 16);
      v128.store(y, msub(v128.load(r), im0, madd(v128.load(r, 32), re0, v128.load(y, 32))), 32);
      v128.store(y, msub(v128.load(r, 16), im1, madd(v128.load(r, 48), re1, v128.load(y, 48))), 48);
    }
  }
}

function storeQuad(target: usize, re0: v128, re1: v128, im0: v128, im1: v128): void {
  v128.store(target, re0);
  v128.store(target, re1, 16);
  v128.store(target, im0, 32);
  v128.store(target, im1, 48);
}

/** x ← R⁻¹ R⁻* x. */
export function solveProfile(cols: i32, starts: usize, R: usize, x: usize): void {
  solveProfileAdjoint(cols, starts, R, x);
  for (let j = cols - 1; j >= 0; j--) {
    const head = quad(R, entry(starts, j));
    const target = quad(x, j);
    // prettier-ignore
    let re0 = v128.load(target), re1 = v128.load(target, 16), im0 = v128.load(target, 32), im1 = v128.load(target, 48);
    // The unknown solved last is needed last.
    for (let k = entry(starts, j + 1) - entry(starts, j) - 1; k > 0; k--) {
      const r = quad(head, k);
      const y = quad(target, k);
      re0 = madd(v128.load(r, 32), v128.load(y, 32), msub(v128.load(r), v128.load(y), re0));
      re1 = madd(v128.load(r, 48), v128.load(y, 48), msub(v128.load(r, 16), v128.load(y, 16), re1));
      im0 = msub(v128.load(r, 32), v128.load(y), msub(v128.load(r), v128.load(y, 32), im0));
      im1 = msub(v128.load(r, 48), v128.load(y, 16), msub(v128.load(r, 16), v128.load(y, 48), im1));
    }
    const low = v128.load(head);
    const high = v128.load(head, 16);
    storeQuad(target, f64x2.mul(re0, low), f64x2.mul(re1, high), f64x2.mul(im0, low), f64x2.mul(im1, high));
  }
}

/** Two lanes of y ← y − factor x; returns the real part of z* y. */
function subtractAndDot(size: i32, factor: v128, x: usize, y: usize, z: usize): v128 {
  let sumRe = f64x2.splat(0);
  let sumIm = sumRe;
  for (const end = quad(y, size); y < end; x += QUAD, y += QUAD, z += QUAD) {
    const re = msub(factor, v128.load(x), v128.load(y));
    const im = msub(factor, v128.load(x, IMAGINARY), v128.load(y, IMAGINARY));
    v128.store(y, re);
    v128.store(y, im, IMAGINARY);
    sumRe = madd(re, v128.load(z), sumRe);
    sumIm = madd(im, v128.load(z, IMAGINARY), sumIm);
  }
  return f64x2.add(sumRe, sumIm);
}

/**
 * The three-term recurrence. `image` is the operator times `current`; the next vector replaces both `image` and
 * `previous`. `scalars` gets four diagonal entries, and its four off-diagonal entries are updated.
 */
export function lanczosStep(size: i32, image: usize, current: usize, previous: usize, scalars: usize): void {
  for (let half: usize = 0; half < IMAGINARY; half += 16) {
    const next = image + half;
    const diagonal = subtractAndDot(size, v128.load(scalars + half, IMAGINARY), previous + half, next, current + half);
    const length = f64x2.sqrt(subtractAndDot(size, diagonal, current + half, next, next));
    v128.store(scalars + half, diagonal);
    v128.store(scalars + half, length, IMAGINARY);
    const scale = f64x2.div(f64x2.splat(1), length);
    for (let offset = half; offset < quad(0, size); offset += IMAGINARY) {
      const value = f64x2.mul(scale, v128.load(image + offset));
      v128.store(image + offset, value);
      v128.store(previous + offset, value);
    }
  }
}
