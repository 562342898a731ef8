// Multifrontal sparse LU: the factors as one dense record a front, and the solves with them.
// The pattern is taken as that of A + Aᵀ, which wastes room on strongly unsymmetric matrices.
import * as cx from "../complex";
import type { Dense } from "../dense/dense";
import { blasKernels } from "../kernels/generated/blas";
import { frontalKernels } from "../kernels/generated/frontal";
import { Workspace } from "../kernels/workspace";
import { splitKernel } from "../parallel/splitKernel";
import { threadCount } from "../parallel/threads";
import { FrontalElimination, type FrontalPivoting } from "./frontalElimination";
import { type FrontList, type FrontSchedule, scheduleFronts } from "./frontSchedule";
import type { AssemblyTree } from "./ordering/assemblyTree";
import { invert } from "./ordering/graph";
import { PermutedFactors } from "./permutedFactors";
import { applyScaling, type Scaling } from "./scaling";
import type { Sparse } from "./sparse";

/** Right-hand sides are solved so many at a time. */
const BLOCK_COLUMNS = 32;
/** Smaller factors are solved sooner than a thread wakes. */
const THREADED_ENTRIES = 1e6;

interface Fronts {
  table: Int32Array;
  /** The steps of each front's other rows and columns. */
  borders: Int32Array;
  chunks: Float64Array[];
  entries: number;
  largestBorder: number;
}

/** Clears the listed rows of X, whose columns have `size` entries, and returns them in a matrix of its shape. */
function moveEntries(X: Float64Array, rows: Int32Array, size: number, space: Workspace): Float64Array {
  const moved = space.doubles(X.length);
  for (let column = 0; column < X.length; column += size) {
    for (let k = 0; k < rows.length; k++) {
      moved[column + rows[k]] = X[column + rows[k]];
      X[column + rows[k]] = 0;
    }
  }
  return moved;
}

export class FrontalLU extends PermutedFactors {
  private readonly fronts: Fronts;
  private readonly schedule: FrontSchedule;

  /** A lies in kernel memory. Node j of the tree is column j with row rowOf[j]. */
  constructor(A: Sparse, scaling: Scaling, rowOf: Int32Array, tree: AssemblyTree, pivoting: FrontalPivoting) {
    super(A, scaling);
    this.fronts = this.guarded(() => {
      const { space, rowAt, colAt } = this;
      using scratch = new Workspace();
      const scaled = applyScaling(A, scaling, scratch);
      using elimination = new FrontalElimination(scaled, tree, pivoting, { space, rowAt, colAt }, scratch);
      elimination.run();
      return this.keep(elimination);
    });
    const { table, borders, entries } = this.fronts;
    const parts = entries < THREADED_ENTRIES ? 1 : threadCount();
    this.schedule = this.guarded(() => scheduleFronts(table, borders, parts, this.space));
    for (let k = 0; k < this.size; k++) this.rowAt[k] = rowOf[this.rowAt[k]];
  }

  get entries(): number {
    return this.fronts.entries;
  }

  /** Copies the borders, with steps in place of nodes. */
  private keep({ table, chunks, entries, borders: { values: nodes }, bordersUsed }: FrontalElimination): Fronts {
    const [rowStep, colStep] = [invert(this.rowAt), invert(this.colAt)];
    const borders = this.space.integers(bordersUsed);
    let largestBorder = 0;
    for (let place = 0; place < table.length; place += 4) {
      const size = table[place + 1] - table[place];
      for (let k = table[place + 3], end = k + size; k < end; k++) {
        borders[k] = rowStep[nodes[k]];
        borders[k + size] = colStep[nodes[k + size]];
      }
      largestBorder = Math.max(largestBorder, size);
    }
    return { table, borders, chunks, entries, largestBorder };
  }

  solveInPlace(x: Dense, adjoint: boolean): void {
    for (let col = 0; col < x.cols; col += BLOCK_COLUMNS) {
      this.solveBlock(x.columns(col, Math.min(x.cols, col + BLOCK_COLUMNS)), adjoint);
    }
  }

  /** Real factors take the parts of a complex block as further columns. */
  private solveBlock(x: Dense, adjoint: boolean): void {
    const { size, isComplex } = this;
    const { table, borders, largestBorder } = this.fronts;
    const vectors = x.parts.flatMap((part) =>
      Array.from({ length: x.cols }, (_, col) => part.byteOffset + 8 * col * size),
    );
    const count = isComplex ? x.cols : vectors.length;
    using scratch = new Workspace();
    const pivoted = scratch.doubles(size * vectors.length);
    const at = (k: number): number => pivoted.byteOffset + 8 * k * size;
    vectors.forEach((vector, k) => this.enter(vector, at(k), 1, adjoint, k >= count));
    const { trunk, branches } = this.schedule;
    const lanes = Array.from({ length: Math.max(1, branches.length) }, () => [
      scratch.doubles(largestBorder * vectors.length).byteOffset,
      count > 2 ? scratch.doubles(blasKernels().gemmScratch()).byteOffset : 0,
    ]);
    const problem = [table.byteOffset, borders.byteOffset, +isComplex, +adjoint, size, count];
    const sweep = (lists: FrontList[], forward: boolean, targets: Float64Array[]): void =>
      splitKernel(frontalKernels, "sweepFronts", lists.length, (part) => [
        lists[part].length / 2,
        lists[part].byteOffset,
        +forward,
        ...problem,
        (targets[part] ?? pivoted).byteOffset,
        ...lanes[part],
      ]);
    const lists = branches.map(({ list }) => list);
    if (lists.length) {
      // All branches add into the trunk's entries, so each after the first takes its own entries to a vector apart.
      const apart = branches.slice(1).map(({ steps }) => moveEntries(pivoted, steps, size, scratch));
      sweep(lists, true, [pivoted, ...apart]);
      for (const part of apart) blasKernels().axpy(part.length, 1, part.byteOffset, pivoted.byteOffset);
    }
    sweep([trunk], true, []);
    sweep([trunk], false, []);
    if (lists.length) sweep(lists, false, []);
    vectors.forEach((vector, k) => this.leave(vector, at(k), 1, adjoint, k >= count));
  }

  forEachPivot(visit: (pivot: cx.Complex) => void): void {
    const { table, chunks } = this.fronts;
    for (let place = 0; place < table.length; place += 4) {
      const [pivots, order, address] = [table[place], table[place + 1], table[place + 2] >>> 0];
      if (pivots === 0) continue;
      const chunk = chunks.find(
        ({ byteOffset, byteLength }) => address >= byteOffset && address < byteOffset + byteLength,
      )!;
      for (let k = 0; k < pivots; k++) {
        const index = (address - chunk.byteOffset) / 8 + k * (order + 1);
        visit(cx.complex(chunk[index], this.isComplex ? chunk[index + pivots * (2 * order - pivots)] : 0));
      }
    }
  }
}
