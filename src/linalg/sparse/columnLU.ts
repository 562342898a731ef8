// Left-looking sparse LU with threshold pivoting (Gilbert and Peierls, SIAM J. Sci. Stat. Comput. 9, 1988) on the block
// triangular form, for factors too sparse to gain from dense blocks. A later matrix of the same pattern can follow the
// same pivots (Davis and Palamadai Natarajan, ACM Trans. Math. Software 37, 2010). With dropping it is an incomplete LU.
import type { Complex } from "../complex";
import type { Dense } from "../dense/dense";
import { leftLookingKernels } from "../kernels/generated/leftLooking";
import { Workspace } from "../kernels/workspace";
import { SingularMatrixError } from "../operator";
import { invert } from "./ordering/graph";
import { ExcessFillError, PermutedFactors } from "./permutedFactors";
import { forEachPair, invertedEntry } from "./residentFactors";
import { applyScaling, type Scaling } from "./scaling";
import type { Sparse } from "./sparse";

/** Indexed by step: the column, the row meant for its pivot, and the first step of its diagonal block. */
export interface ColumnOrder {
  colAt: Int32Array;
  rowAt: Int32Array;
  blockStart: Int32Array;
}

/** All that a factorization found out but the values. See the kernel for the layout. */
export interface ColumnStructure extends ColumnOrder {
  placeOfRow: Int32Array;
  start: Int32Array;
  diagonal: Int32Array;
  rows: Int32Array;
}

export interface ColumnPivoting {
  /** The planned pivot stays if it reaches this share of the largest candidate. */
  threshold: number;
  /** Smaller entries of the scaled factors are dropped. */
  drop: number;
  /** ExcessFillError is thrown beyond this. */
  maxEntries: number;
}

/** Old pivots are given up when an entry of L exceeds this. */
const LARGEST_MULTIPLIER = 1e4;

export class ColumnLU extends PermutedFactors {
  private readonly start: Int32Array;
  private readonly diagonal: Int32Array;
  private readonly blockStart: Int32Array;
  private rows: Int32Array = new Int32Array();
  private values: Float64Array = new Float64Array();

  private constructor(A: Sparse, scaling: Scaling, order: ColumnOrder) {
    super(A, scaling);
    const { space, size } = this;
    [this.start, this.diagonal, this.blockStart] = this.guarded(() => [
      space.integers(size + 1),
      space.integers(size),
      space.copyIntegers(order.blockStart),
    ]);
    this.rowAt.set(order.rowAt);
    this.colAt.set(order.colAt);
  }

  /** A lies in kernel memory. */
  static factorize(A: Sparse, scaling: Scaling, order: ColumnOrder, pivoting: ColumnPivoting): ColumnLU {
    const factors = new ColumnLU(A, scaling, order);
    using scratch = new Workspace();
    factors.guarded(() => factors.findPivots(applyScaling(A, scaling, scratch), pivoting, scratch));
    return factors;
  }

  /** Factors with a known structure; undefined if its pivots do not suit A. */
  static refactorize(A: Sparse, scaling: Scaling, structure: ColumnStructure): ColumnLU | undefined {
    const factors = new ColumnLU(A, scaling, structure);
    using scratch = new Workspace();
    if (factors.guarded(() => factors.followPivots(applyScaling(A, scaling, scratch), structure, scratch)))
      return factors;
    factors[Symbol.dispose]();
    return undefined;
  }

  get entries(): number {
    return this.start[this.size];
  }

  /** A copy on the ordinary heap. */
  structure(): ColumnStructure {
    return {
      colAt: this.colAt.slice(),
      rowAt: this.rowAt.slice(),
      blockStart: this.blockStart.slice(),
      placeOfRow: invert(this.rowAt),
      start: this.start.slice(),
      diagonal: this.diagonal.slice(),
      rows: this.rows.slice(),
    };
  }

  private selectFactors(): void {
    // prettier-ignore
    leftLookingKernels().selectFactors(
      this.size, this.start.byteOffset, this.diagonal.byteOffset, this.blockStart.byteOffset,
      this.rows.byteOffset, this.values.byteOffset,
    );
  }

  private selectMatrix(A: Sparse, placeOfRow: Int32Array): void {
    // prettier-ignore
    leftLookingKernels().selectMatrix(
      A.colStart.byteOffset, A.rowIndex.byteOffset, A.re.byteOffset, A.im?.byteOffset ?? 0,
      this.colAt.byteOffset, this.rowAt.byteOffset, placeOfRow.byteOffset,
    );
  }

  /** Moves the entries to arrays of another length. */
  private resize(capacity: number, space: Workspace): void {
    const [rows, values] = [space.integers(capacity), space.doubles(capacity * (this.isComplex ? 2 : 1))];
    rows.set(this.rows.subarray(0, rows.length));
    values.set(this.values.subarray(0, values.length));
    [this.rows, this.values] = [rows, values];
    this.selectFactors();
  }

  private findPivots(A: Sparse, { threshold, drop, maxEntries }: ColumnPivoting, scratch: Workspace): void {
    const { size } = this;
    const [x, integers] = [scratch.doubles(2 * size), scratch.integers(3 * size)];
    this.selectMatrix(A, scratch.copyIntegers(invert(this.rowAt)));
    for (let done = 0, room = 3 * A.re.length + size; done < size; room *= 2) {
      if (this.start[done] > maxEntries) throw new ExcessFillError();
      const capacity = Math.ceil(Math.min(room, maxEntries)) + size;
      this.resize(capacity, scratch);
      done = leftLookingKernels().factorColumns(done, capacity, threshold, drop, x.byteOffset, integers.byteOffset);
      if (done < 0) throw new SingularMatrixError();
    }
    this.resize(this.entries, this.space);
  }

  private followPivots(A: Sparse, structure: ColumnStructure, scratch: Workspace): boolean {
    this.start.set(structure.start);
    this.diagonal.set(structure.diagonal);
    this.rows = structure.rows;
    this.resize(this.entries, this.space);
    this.selectMatrix(A, scratch.copyIntegers(structure.placeOfRow));
    return leftLookingKernels().refactorColumns(LARGEST_MULTIPLIER, scratch.doubles(2 * this.size).byteOffset) === 1;
  }

  solveInPlace(x: Dense, adjoint: boolean): void {
    using scratch = new Workspace();
    const pivoted = scratch.doubles(2 * this.size).byteOffset;
    this.selectFactors();
    forEachPair(x, (first, second) => {
      const stride = second ? 2 : 1;
      this.enter(first, pivoted, stride, adjoint, false);
      if (second) this.enter(second, pivoted + 8, stride, adjoint, true);
      leftLookingKernels().solveColumns(+this.isComplex, stride - 1, +adjoint, pivoted);
      this.leave(first, pivoted, stride, adjoint, false);
      if (second) this.leave(second, pivoted + 8, stride, adjoint, true);
    });
  }

  forEachPivot(visit: (pivot: Complex) => void): void {
    for (const place of this.diagonal) visit(invertedEntry(this.values, place, this.isComplex));
  }
}
