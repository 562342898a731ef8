// Multifrontal sparse LU: the factors as one dense record a front, and the solves with them.
// The pattern is taken as that of A + Aᵀ, which wastes room on strongly unsymmetric matrices.
import * as cx from "../complex";
import type { Dense } from "../dense/dense";
import { blasKernels } from "../kernels/generated/blas";
import { frontalKernels } from "../kernels/generated/frontal";
import { Workspace } from "../kernels/workspace";
import { FrontalElimination, type FrontalPivoting } from "./frontalElimination";
import type { AssemblyTree } from "./ordering/assemblyTree";
import { invert } from "./ordering/graph";
import { PermutedFactors } from "./permutedFactors";
import { applyScaling, type Scaling } from "./scaling";
import type { Sparse } from "./sparse";

/** Right-hand sides are solved so many at a time. */
const BLOCK_COLUMNS = 32;

interface Fronts {
  table: Int32Array;
  /** The steps of each front's other rows and columns. */
  borders: Int32Array;
  chunks: Float64Array[];
  entries: number;
  largestBorder: number;
}

export class FrontalLU extends PermutedFactors {
  private readonly fronts: Fronts;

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
    const pivoted = scratch.doubles(size * vectors.length).byteOffset;
    const buffer = scratch.doubles(largestBorder * vectors.length).byteOffset;
    const productScratch = count > 2 ? scratch.doubles(blasKernels().gemmScratch()).byteOffset : 0;
    vectors.forEach((vector, k) => this.enter(vector, pivoted + 8 * k * size, 1, adjoint, k >= count));
    // prettier-ignore
    frontalKernels().solveFronts(
      table.length / 4, table.byteOffset, borders.byteOffset, +isComplex, +adjoint, size, count, pivoted,
      buffer, productScratch,
    );
    vectors.forEach((vector, k) => this.leave(vector, pivoted + 8 * k * size, 1, adjoint, k >= count));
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
