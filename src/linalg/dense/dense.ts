// The dense matrix: column-major, with real and imaginary parts apart. A vector is a matrix of one column.
import { InputError } from "../../report/inputError";
import * as cx from "../complex";

const MAX_ENTRIES = 2 ** 28;

export class Dense {
  readonly storage = "dense";

  /** Entry (i, j) is at i + j rows. `im` is null for real data. */
  constructor(
    readonly rows: number,
    readonly cols: number,
    readonly re: Float64Array,
    public im: Float64Array | null = null,
  ) {}

  static zeros(rows: number, cols = 1, isComplex = false): Dense {
    if (rows * cols > MAX_ENTRIES) {
      throw new InputError(`A dense ${rows} × ${cols} matrix is beyond the memory limit. Choose a sparse method.`);
    }
    return new Dense(rows, cols, new Float64Array(rows * cols), isComplex ? new Float64Array(rows * cols) : null);
  }

  static identity(rows: number, cols = rows): Dense {
    const result = Dense.zeros(rows, cols);
    for (let k = 0; k < Math.min(rows, cols); k++) result.re[k + k * rows] = 1;
    return result;
  }

  /** The unit vector with a one at `index`. */
  static unit(size: number, index: number): Dense {
    return Dense.zeros(size).set(index, 0, 1);
  }

  static from(rows: number, cols: number, entry: (row: number, col: number) => cx.Scalar): Dense {
    const result = Dense.zeros(rows, cols);
    for (let j = 0; j < cols; j++) for (let i = 0; i < rows; i++) result.set(i, j, entry(i, j));
    return result;
  }

  static fromRows(rows: readonly ArrayLike<cx.Scalar>[]): Dense {
    return Dense.from(rows.length, rows[0]?.length ?? 0, (i, j) => rows[i][j]);
  }

  static vector(entries: ArrayLike<cx.Scalar>): Dense {
    return Dense.from(entries.length, 1, (i) => entries[i]);
  }

  static diagonal(entries: ArrayLike<cx.Scalar>): Dense {
    return Dense.from(entries.length, entries.length, (i, j) => (i === j ? entries[i] : 0));
  }

  /** Assembles rows of blocks; `[[A, B]]` sets them side by side. */
  static fromBlocks(blocks: readonly (readonly Dense[])[]): Dense {
    const rows = blocks.reduce((sum, line) => sum + line[0].rows, 0);
    const cols = blocks[0].reduce((sum, block) => sum + block.cols, 0);
    const result = Dense.zeros(rows, cols);
    let row = 0;
    for (const line of blocks) {
      let col = 0;
      for (const block of line) {
        result.setBlock(row, col, block);
        col += block.cols;
      }
      row += line[0].rows;
    }
    return result;
  }

  get isComplex(): boolean {
    return this.im !== null;
  }

  /** The real part, then the imaginary part if there is one. */
  get parts(): Float64Array[] {
    return this.im ? [this.re, this.im] : [this.re];
  }

  get(row: number, col = 0): cx.Complex {
    const index = row + col * this.rows;
    return { re: this.re[index], im: this.im ? this.im[index] : 0 };
  }

  /** A real matrix turns complex when it is given a complex entry. */
  set(row: number, col: number, value: cx.Scalar): this {
    const index = row + col * this.rows;
    this.re[index] = cx.re(value);
    if (this.im || cx.im(value) !== 0) this.makeComplex()[index] = cx.im(value);
    return this;
  }

  /** Gives the matrix an imaginary part if it has none, and returns that. Not for views. */
  makeComplex(): Float64Array {
    return (this.im ??= new Float64Array(this.re.length));
  }

  clone(): Dense {
    return new Dense(this.rows, this.cols, this.re.slice(), this.im?.slice());
  }

  /** A view that shares its storage with the matrix. */
  column(col: number): Dense {
    return this.columns(col, col + 1);
  }

  /** A view of columns start … end − 1. */
  columns(start: number, end: number): Dense {
    const [from, to] = [start * this.rows, end * this.rows];
    return new Dense(this.rows, end - start, this.re.subarray(from, to), this.im?.subarray(from, to));
  }

  /** A view of the same entries in another shape. */
  reshape(rows: number, cols: number): Dense {
    if (rows * cols !== this.re.length) throw new RangeError(`${this.re.length} entries are not ${rows} × ${cols}`);
    return new Dense(rows, cols, this.re, this.im);
  }

  /** A copy of the rows × cols block that starts at (row, col). */
  block(row: number, col: number, rows: number, cols: number): Dense {
    this.requireBlock(row, col, rows, cols);
    const result = Dense.zeros(rows, cols, this.isComplex);
    this.parts.forEach((part, k) =>
      copyBlock(rows, cols, part, row + col * this.rows, this.rows, result.parts[k], 0, rows),
    );
    return result;
  }

  setBlock(row: number, col: number, source: Dense): this {
    const { rows, cols } = source;
    this.requireBlock(row, col, rows, cols);
    const start = row + col * this.rows;
    copyBlock(rows, cols, source.re, 0, rows, this.re, start, this.rows);
    if (source.im) copyBlock(rows, cols, source.im, 0, rows, this.makeComplex(), start, this.rows);
    else for (let j = 0; j < cols; j++) this.im?.fill(0, start + j * this.rows, start + j * this.rows + rows);
    return this;
  }

  private requireBlock(row: number, col: number, rows: number, cols: number): void {
    if (row >= 0 && col >= 0 && row + rows <= this.rows && col + cols <= this.cols) return;
    throw new RangeError(`A ${rows} × ${cols} block at (${row}, ${col}) leaves a ${this.rows} × ${this.cols} matrix`);
  }

  selectColumns(indices: ArrayLike<number>): Dense {
    const result = Dense.zeros(this.rows, indices.length, this.isComplex);
    for (let j = 0; j < indices.length; j++) result.setBlock(0, j, this.column(indices[j]));
    return result;
  }

  transpose(): Dense {
    const { rows, cols } = this;
    const result = Dense.zeros(cols, rows, this.isComplex);
    this.parts.forEach((part, k) => {
      const target = result.parts[k];
      for (let first = 0; first < rows; first += 32) {
        const last = Math.min(rows, first + 32);
        for (let j = 0; j < cols; j++) for (let i = first; i < last; i++) target[j + i * cols] = part[i + j * rows];
      }
    });
    return result;
  }

  conjugate(): Dense {
    return new Dense(
      this.rows,
      this.cols,
      this.re.slice(),
      this.im?.map((x) => -x),
    );
  }

  adjoint(): Dense {
    const result = this.transpose();
    if (result.im) for (let k = 0; k < result.im.length; k++) result.im[k] = -result.im[k];
    return result;
  }

  realPart(): Dense {
    return new Dense(this.rows, this.cols, this.re.slice());
  }

  imaginaryPart(): Dense {
    return new Dense(this.rows, this.cols, this.im?.slice() ?? new Float64Array(this.re.length));
  }

  diagonalEntries(): cx.Complex[] {
    return Array.from({ length: Math.min(this.rows, this.cols) }, (_, k) => this.get(k, k));
  }

  /** The entries, column by column. */
  entries(): cx.Complex[] {
    return Array.from(this.re, (re, k) => ({ re, im: this.im ? this.im[k] : 0 }));
  }

  toDense(): Dense {
    return this;
  }
}

// prettier-ignore
function copyBlock(
  rows: number, cols: number,
  source: Float64Array, from: number, sourceStride: number, target: Float64Array, to: number, targetStride: number,
): void {
  for (let j = 0; j < cols; j++, from += sourceStride, to += targetStride) {
    if (rows > 64) target.set(source.subarray(from, from + rows), to);
    else for (let i = 0; i < rows; i++) target[to + i] = source[from + i];
  }
}
