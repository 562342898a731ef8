import { read, write } from "../scalars";
import { at } from "../simd";

/**
 * A = Q T Q* under transformation, as laid out by dense/similarity.ts. T and Q have a spare column and at least two
 * spare rows, so that loops may overrun by one. Without Q only eigenvalues are wanted, and only active blocks are updated.
 */
@unmanaged
export class Similarity {
  order: i32;
  stride: i32;
  t: usize;
  /** Bytes from a real part to its imaginary part; 0 for real data. */
  gap: usize;
  q: usize;
  qGap: usize;
  /** 128 + 4 stride doubles. */
  scratch: usize;

  @inline entry(row: i32, col: i32): usize {
    return at(this.t, row + col * this.stride);
  }

  @inline basisEntry(row: i32, col: i32): usize {
    return at(this.q, row + col * this.stride);
  }

  @inline get(row: i32, col: i32): v128 {
    return read(this.entry(row, col), this.gap);
  }

  @inline set(row: i32, col: i32, value: v128): void {
    write(this.entry(row, col), this.gap, value);
  }

  @inline clear(row: i32, col: i32): void {
    this.set(row, col, f64x2.splat(0));
  }

  /** The size of the diagonal block of a quasi-triangular T that ends in row `last`. */
  @inline blockEndingAt(last: i32): i32 {
    return last > 0 && load<f64>(this.entry(last, last - 1)) !== 0 ? 2 : 1;
  }
}
