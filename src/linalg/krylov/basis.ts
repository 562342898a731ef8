// A growing set of columns in kernel memory, with Gram–Schmidt orthogonalization against them.
import { axpy, dot, norm, scaleInPlace } from "../dense/arithmetic";
import { Dense } from "../dense/dense";
import { adjointPanel, gemm, panel } from "../kernels/gemm";
import { Workspace } from "../kernels/workspace";
import type { Operator } from "../operator";

/** A second pass follows when the first leaves less than this share of the norm (Daniel, Gragg, Kaufman, Stewart). */
const REPEAT_BELOW = Math.SQRT1_2;
/** What is left below this share of the norm is rounding error. */
const DEPENDENT_BELOW = 16 * Number.EPSILON;
const ROW_BLOCK = 2048;

export interface Orthogonalized {
  /** The vector was V · coefficients + length · (the new unit column). */
  coefficients: Dense;
  /** Zero when the vector lay in the span; it is then not appended. */
  length: number;
}

export class Basis implements Disposable {
  /** The columns in use. Lower it to drop columns. */
  count = 0;
  private space = new Workspace();
  private storage: Dense;

  /** `inner` is a Hermitian positive semidefinite B, for the inner product x* B y. The capacity grows when needed. */
  constructor(
    readonly size: number,
    capacity: number,
    isComplex = false,
    private readonly inner?: Operator,
  ) {
    this.storage = this.space.zeros(size, Math.max(1, capacity), isComplex || inner?.isComplex);
  }

  get isComplex(): boolean {
    return this.storage.isComplex;
  }

  /** A view, valid until the basis grows, turns complex or is disposed. */
  columns(start = 0, end = this.count): Dense {
    return this.storage.columns(start, end);
  }

  column(index: number): Dense {
    return this.storage.column(index);
  }

  /** A view of the column after the last, in which the next vector can be built without a copy. */
  spare(isComplex = false): Dense {
    if (this.count === this.storage.cols) {
      using previous = this.space;
      const used = previous.resident(this.columns());
      this.space = new Workspace();
      this.storage = this.space.zeros(this.size, Math.ceil(1.5 * this.count), this.isComplex).setBlock(0, 0, used);
    }
    if (isComplex) this.storage.im ??= this.space.doubles(this.storage.re.length);
    return this.column(this.count);
  }

  private stage(vector: Dense): Dense {
    // The vector may be a view of columns that growth is about to free.
    const source = this.count === this.storage.cols ? vector.clone() : vector;
    const target = this.spare(source.isComplex);
    const inPlace = source.re.byteOffset === target.re.byteOffset && source.re.buffer instanceof SharedArrayBuffer;
    return inPlace && source.isComplex === target.isComplex ? target : target.setBlock(0, 0, source);
  }

  /** Appends the vector as it is. */
  push(vector: Dense): void {
    this.stage(vector);
    this.count++;
  }

  private length(vector: Dense): number {
    return this.inner ? Math.sqrt(Math.max(0, dot(vector, this.inner.apply(vector)).re)) : norm(vector);
  }

  /** Orthogonalizes the vector against the columns from `first` on, and appends it normalized. */
  append(vector: Dense, first = 0): Orthogonalized {
    const target = this.stage(vector);
    const against = panel(this.columns(first));
    const coefficients = Dense.zeros(against.cols, 1, this.isComplex);
    const original = this.length(target);
    let length = original;
    let settled = against.cols === 0;
    for (let pass = 0; pass < 3 && !settled; pass++) {
      using space = new Workspace();
      const step = space.zeros(against.cols, 1, this.isComplex);
      gemm(
        1,
        adjointPanel(against),
        panel(this.inner ? space.resident(this.inner.apply(target)) : target),
        panel(step),
      );
      gemm(-1, against, panel(step), panel(target));
      axpy(1, step, coefficients);
      const before = length;
      length = this.length(target);
      settled = length > REPEAT_BELOW * before;
    }
    if (!Number.isFinite(original)) throw new RangeError("A basis vector overflowed.");
    const isNew = settled && length > DEPENDENT_BELOW * original && Number.isFinite(1 / length);
    const padded = Dense.zeros(this.count).setBlock(first, 0, coefficients);
    if (!isNew) return { coefficients: padded, length: 0 };
    scaleInPlace(1 / length, target);
    this.count++;
    return { coefficients: padded, length };
  }

  /** Replaces the first Q.rows columns by V Q, which has no more columns; later columns move up behind them. */
  transform(Q: Dense): void {
    if (Q.isComplex) this.storage.im ??= this.space.doubles(this.storage.re.length);
    using space = new Workspace();
    const factor = panel(space.resident(Q));
    for (let row = 0; row < this.size; row += ROW_BLOCK) {
      using block = new Workspace();
      const product = block.zeros(Math.min(ROW_BLOCK, this.size - row), Q.cols, this.isComplex);
      gemm(1, panel(this.storage, row, 0, product.rows, Q.rows), factor, panel(product));
      this.storage.setBlock(row, 0, product);
    }
    for (const part of this.storage.parts)
      part.copyWithin(Q.cols * this.size, Q.rows * this.size, this.count * this.size);
    this.count -= Q.rows - Q.cols;
  }

  [Symbol.dispose](): void {
    this.space[Symbol.dispose]();
  }
}
