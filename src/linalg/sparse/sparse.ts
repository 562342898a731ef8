// The sparse matrix: compressed columns, row indices ascending and distinct, real and imaginary parts apart.
import * as cx from "../complex";
import { Dense } from "../dense/dense";

export class Sparse {
  readonly storage = "sparse";

  /** Column j holds the entries colStart[j] … colStart[j + 1] − 1. Treat the arrays as read-only. */
  constructor(
    readonly rows: number,
    readonly cols: number,
    readonly colStart: Int32Array,
    readonly rowIndex: Int32Array,
    readonly re: Float64Array,
    readonly im: Float64Array | null = null,
  ) {}

  static identity(size: number): Sparse {
    const colStart = new Int32Array(size + 1).map((_, k) => k);
    return new Sparse(size, size, colStart, colStart.slice(0, size), new Float64Array(size).fill(1));
  }

  get isComplex(): boolean {
    return this.im !== null;
  }

  get parts(): Float64Array[] {
    return this.im ? [this.re, this.im] : [this.re];
  }

  get(row: number, col: number): cx.Complex {
    let [low, high] = [this.colStart[col], this.colStart[col + 1]];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.rowIndex[middle] === row) return { re: this.re[middle], im: this.im ? this.im[middle] : 0 };
      if (this.rowIndex[middle] < row) low = middle + 1;
      else high = middle;
    }
    return cx.ZERO;
  }

  transpose(): Sparse {
    const { rows, cols, colStart, rowIndex, re, im } = this;
    const starts = bucketStarts(rowIndex, rowIndex.length, rows);
    const next = starts.slice(0, rows);
    const result = new Sparse(cols, rows, starts, rowIndex.slice(), re.slice(), im?.slice());
    for (let j = 0; j < cols; j++) {
      for (let k = colStart[j]; k < colStart[j + 1]; k++) {
        const target = next[rowIndex[k]]++;
        result.rowIndex[target] = j;
        result.re[target] = re[k];
        if (im) result.im![target] = im[k];
      }
    }
    return result;
  }

  conjugate(): Sparse {
    return new Sparse(
      this.rows,
      this.cols,
      this.colStart,
      this.rowIndex,
      this.re,
      this.im?.map((x) => -x),
    );
  }

  adjoint(): Sparse {
    return this.transpose().conjugate();
  }

  toDense(): Dense {
    const result = Dense.zeros(this.rows, this.cols, this.isComplex);
    for (let j = 0; j < this.cols; j++) {
      for (let k = this.colStart[j]; k < this.colStart[j + 1]; k++) {
        result.re[this.rowIndex[k] + j * this.rows] = this.re[k];
        if (this.im) result.im![this.rowIndex[k] + j * this.rows] = this.im[k];
      }
    }
    return result;
  }
}

/** Where each key's run begins once the first `count` keys are sorted. */
export function bucketStarts(keys: Int32Array, count: number, buckets: number): Int32Array {
  const starts = new Int32Array(buckets + 1);
  for (let k = 0; k < count; k++) starts[keys[k] + 1]++;
  for (let bucket = 0; bucket < buckets; bucket++) starts[bucket + 1] += starts[bucket];
  return starts;
}
