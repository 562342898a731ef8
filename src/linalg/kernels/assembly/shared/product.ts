// The matrix product after Goto and van de Geijn: packed panels and a 4 × 4 register tile.
import { at, madd } from "./simd";

const DEPTH: i32 = 256;
const BLOCK_ROWS: i32 = 96;
const BLOCK_COLS: i32 = 512;

/** The doubles of scratch space that `product` needs. */
export const PRODUCT_SCRATCH: i32 = 16 + DEPTH * (BLOCK_ROWS + BLOCK_COLS);

function transposePairs(from: usize, across: usize, target: usize): void {
  const first = v128.load(from);
  const second = v128.load(from + across);
  v128.store(target, f64x2.shuffle(first, second, 0, 2));
  v128.store(target, f64x2.shuffle(first, second, 1, 3), 32);
}

/** Copies `count` lines of length `depth` into panels of four interleaved lines, padded with zeros. */
function pack(count: i32, depth: i32, source: usize, lineStride: i32, depthStride: i32, target: usize): void {
  const across = (lineStride as usize) << 3;
  const along = (depthStride as usize) << 3;
  for (let line = 0; line < count; line += 4) {
    let from = at(source, line * lineStride);
    const end = at(target, 4 * depth);
    const width = count - line;
    if (width >= 4 && lineStride === 1) {
      for (; target < end; target += 32, from += along) {
        v128.store(target, v128.load(from));
        v128.store(target, v128.load(from, 16), 16);
      }
    } else {
      if (width >= 4 && depthStride === 1) {
        for (; target + 32 < end; target += 64, from += 16) {
          inline.always(transposePairs(from, across, target));
          inline.always(transposePairs(from + 2 * across, across, target + 16));
        }
      }
      for (; target < end; target += 32, from += along) {
        store<f64>(target, load<f64>(from));
        store<f64>(target, width > 1 ? load<f64>(from + across) : 0, 8);
        store<f64>(target, width > 2 ? load<f64>(from + 2 * across) : 0, 16);
        store<f64>(target, width > 3 ? load<f64>(from + 3 * across) : 0, 24);
      }
    }
  }
}

/** Adds alpha times the product of two packed panels to a 4 × 4 block. */
export function tile(depth: i32, alpha: f64, a: usize, b: usize, c: usize, ldc: i32): void {
  let top0 = f64x2.splat(0);
  let top1 = top0;
  let top2 = top0;
  let top3 = top0;
  let low0 = top0;
  let low1 = top0;
  let low2 = top0;
  let low3 = top0;
  const end = at(a, 4 * depth);
  do {
    const top = v128.load(a);
    const low = v128.load(a, 16);
    let factor = v128.load64_splat(b);
    top0 = madd(top, factor, top0);
    low0 = madd(low, factor, low0);
    factor = v128.load64_splat(b, 8);
    top1 = madd(top, factor, top1);
    low1 = madd(low, factor, low1);
    factor = v128.load64_splat(b, 16);
    top2 = madd(top, factor, top2);
    low2 = madd(low, factor, low2);
    factor = v128.load64_splat(b, 24);
    top3 = madd(top, factor, top3);
    low3 = madd(low, factor, low3);
    a += 32;
    b += 32;
  } while (a < end);
  const scale = f64x2.splat(alpha);
  inline.always(addColumn(c, scale, top0, low0));
  inline.always(addColumn(at(c, ldc), scale, top1, low1));
  inline.always(addColumn(at(c, 2 * ldc), scale, top2, low2));
  inline.always(addColumn(at(c, 3 * ldc), scale, top3, low3));
}

function addColumn(c: usize, scale: v128, top: v128, low: v128): void {
  v128.store(c, madd(scale, top, v128.load(c)));
  v128.store(c, madd(scale, low, v128.load(c, 16)), 16);
}

/** The same for a block of fewer than four rows or columns, through 16 doubles at `edge`. */
// prettier-ignore
function partialTile(rows: i32, cols: i32, depth: i32, alpha: f64, a: usize, b: usize, c: usize, ldc: i32, edge: usize): void {
  for (let k = 0; k < 16; k += 2) v128.store(at(edge, k), f64x2.splat(0));
  tile(depth, alpha, a, b, edge, 4);
  for (let col = 0; col < cols; col++) {
    for (let row = 0; row < rows; row++) {
      const entry = at(c, row + col * ldc);
      store<f64>(entry, load<f64>(entry) + load<f64>(at(edge, row + 4 * col)));
    }
  }
}

/** Adds alpha times the product of m packed rows and one packed panel of up to four columns. */
// prettier-ignore
function multiplyPanel(m: i32, cols: i32, depth: i32, alpha: f64, a: usize, b: usize, c: usize, ldc: i32, edge: usize): void {
  for (let i = 0; i < m; i += 4, a = at(a, 4 * depth), c += 32) {
    if (i + 4 <= m && cols === 4) tile(depth, alpha, a, b, c, ldc);
    else partialTile(min(4, m - i), cols, depth, alpha, a, b, c, ldc, edge);
  }
}

/**
 * C += alpha A B, where A(i, p) lies at a[i aRow + p aCol] and B likewise: strides express transposes. Imaginary parts
 * lie a gap of bytes after the real ones (0 if there are none), and are taken with a sign, which expresses conjugates.
 */
// prettier-ignore
export function generalProduct(
  m: i32, n: i32, k: i32, alpha: f64,
  a: usize, aGap: usize, aSign: f64, aRow: i32, aCol: i32,
  b: usize, bGap: usize, bSign: f64, bRow: i32, bCol: i32,
  c: usize, cGap: usize, ldc: i32, scratch: usize,
): void {
  const passes = (aGap | bGap ? 2 * k - 1 : k - 1) / DEPTH + 1;
  const fullDepth = (k + passes - 1) / passes;
  const aRe = at(scratch, 16);
  const aIm = at(aRe, fullDepth * BLOCK_ROWS);
  const packedB = at(aRe, DEPTH * BLOCK_ROWS);
  for (let j = 0; j < n; j += BLOCK_COLS) {
    const cols = min(BLOCK_COLS, n - j);
    for (let p = 0; p < k; p += fullDepth) {
      const depth = min(fullDepth, k - p);
      const packedGap = at(0, depth * ((cols + 3) & ~3));
      pack(cols, depth, at(b, p * bRow + j * bCol), bCol, bRow, packedB);
      if (bGap) pack(cols, depth, at(b + bGap, p * bRow + j * bCol), bCol, bRow, packedB + packedGap);
      for (let i = 0; i < m; i += BLOCK_ROWS) {
        const rows = min(BLOCK_ROWS, m - i);
        pack(rows, depth, at(a, i * aRow + p * aCol), aRow, aCol, aRe);
        if (aGap) pack(rows, depth, at(a + aGap, i * aRow + p * aCol), aRow, aCol, aIm);
        for (let col = 0; col < cols; col += 4) {
          const width = min(4, cols - col);
          const bRe = at(packedB, col * depth);
          const bIm = bRe + packedGap;
          const target = at(c, i + (j + col) * ldc);
          multiplyPanel(rows, width, depth, alpha, aRe, bRe, target, ldc, scratch);
          if (bGap) multiplyPanel(rows, width, depth, alpha * bSign, aRe, bIm, target + cGap, ldc, scratch);
          if (aGap) multiplyPanel(rows, width, depth, alpha * aSign, aIm, bRe, target + cGap, ldc, scratch);
          if (aGap && bGap) multiplyPanel(rows, width, depth, -alpha * aSign * bSign, aIm, bIm, target, ldc, scratch);
        }
      }
    }
  }
}

/** C += alpha A B for real matrices. */
// prettier-ignore
export function product(
  m: i32, n: i32, k: i32, alpha: f64,
  a: usize, aRow: i32, aCol: i32, b: usize, bRow: i32, bCol: i32, c: usize, ldc: i32, scratch: usize,
): void {
  generalProduct(m, n, k, alpha, a, 0, 1, aRow, aCol, b, 0, 1, bRow, bCol, c, 0, ldc, scratch);
}
