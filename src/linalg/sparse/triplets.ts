import { bucketStarts, Sparse } from "./sparse";

/** Collects entries in any order. `build` sums duplicates and drops zeros. */
export class Triplets {
  count = 0;
  private row: Int32Array;
  private col: Int32Array;
  private re: Float64Array;
  private im: Float64Array | null = null;

  constructor(
    readonly rows: number,
    readonly cols: number,
    capacity = 16,
  ) {
    this.row = new Int32Array(capacity);
    this.col = new Int32Array(capacity);
    this.re = new Float64Array(capacity);
  }

  add(row: number, col: number, re: number, im = 0): void {
    if (!(row >= 0 && row < this.rows && col >= 0 && col < this.cols)) {
      throw new RangeError(`Entry (${row}, ${col}) lies outside a ${this.rows} × ${this.cols} matrix`);
    }
    if (this.count === this.re.length) this.grow(2 * this.count + 16);
    this.row[this.count] = row;
    this.col[this.count] = col;
    if (im !== 0) (this.im ??= new Float64Array(this.re.length))[this.count] = im;
    this.re[this.count++] = re;
  }

  private grow(capacity: number): void {
    const moved = <Values extends Int32Array | Float64Array>(from: Values, to: Values): Values => (to.set(from), to);
    this.row = moved(this.row, new Int32Array(capacity));
    this.col = moved(this.col, new Int32Array(capacity));
    this.re = moved(this.re, new Float64Array(capacity));
    this.im &&= moved(this.im, new Float64Array(capacity));
  }

  /** The entries' indices by column, then by row: two stable counting sorts. */
  private sortedOrder(): Int32Array {
    const { count, row, col } = this;
    const [byRow, order] = [new Int32Array(count), new Int32Array(count)];
    const nextInRow = bucketStarts(row, count, this.rows);
    for (let k = 0; k < count; k++) byRow[nextInRow[row[k]]++] = k;
    const nextInCol = bucketStarts(col, count, this.cols);
    for (let k = 0; k < count; k++) order[nextInCol[col[byRow[k]]]++] = byRow[k];
    return order;
  }

  build(): Sparse {
    const { count, row, col } = this;
    const order = this.sortedOrder();
    const colStart = new Int32Array(this.cols + 1);
    const rowIndex = new Int32Array(count);
    const re = new Float64Array(count);
    const im = this.im && new Float64Array(count);
    let kept = 0;
    for (let k = 0; k < count;) {
      const i = row[order[k]];
      const j = col[order[k]];
      let sumRe = 0;
      let sumIm = 0;
      for (; k < count && row[order[k]] === i && col[order[k]] === j; k++) {
        sumRe += this.re[order[k]];
        if (this.im) sumIm += this.im[order[k]];
      }
      if (sumRe === 0 && sumIm === 0) continue;
      colStart[j + 1]++;
      rowIndex[kept] = i;
      if (im) im[kept] = sumIm;
      re[kept++] = sumRe;
    }
    for (let j = 0; j < this.cols; j++) colStart[j + 1] += colStart[j];
    const imaginary = im?.some((x) => x !== 0) ? im.subarray(0, kept) : null;
    return new Sparse(this.rows, this.cols, colStart, rowIndex.subarray(0, kept), re.subarray(0, kept), imaginary);
  }
}
