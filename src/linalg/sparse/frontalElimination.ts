// The numerical phase of the multifrontal LU (Duff and Reid, SIAM J. Sci. Stat. Comput. 5, 1984). Each front gathers
// its matrix entries and the blocks that its children left on a stack, and takes the pivots that pass the threshold.
// The rows and columns without a pivot are delayed: they go to the parent as part of the block.
import { blasKernels } from "../kernels/generated/blas";
import { frontalKernels } from "../kernels/generated/frontal";
import { Workspace } from "../kernels/workspace";
import { SingularMatrixError } from "../operator";
import { splitKernel } from "../parallel/splitKernel";
import { threadCount } from "../parallel/threads";
import type { AssemblyTree } from "./ordering/assemblyTree";
import { ExcessFillError } from "./permutedFactors";
import type { Sparse } from "./sparse";

export interface FrontalPivoting {
  /** A pivot must reach this share of the largest entry in its column. */
  threshold: number;
  /** The diagonal entry stays the pivot if it reaches this share of the best one in the front. */
  preference: number;
  /** ExcessFillError is thrown when delays enlarge the factors by more than this factor. */
  maxGrowth: number;
}

/** What a front leaves to its parent. Its nodes, rows and then columns, begin with the delayed ones. */
interface Block {
  size: number;
  delayed: number;
  firstNode: number;
  stackOffset: number;
}

const PANEL_WIDTH = 32;
/** Below this many multiplications a second thread costs more than it gains. */
const THREADED_SIZE = 5e5;

/** Kernel memory that keeps its contents as it grows. */
class GrowingArray<Values extends Int32Array | Float64Array> implements Disposable {
  values: Values;
  private space = new Workspace();

  constructor(private readonly allocate: (space: Workspace, length: number) => Values) {
    this.values = allocate(this.space, 0);
  }

  reserve(length: number, kept: number): void {
    if (length <= this.values.length) return;
    const space = new Workspace();
    const larger = this.allocate(space, Math.max(length, Math.ceil(1.5 * this.values.length)));
    larger.set(this.values.subarray(0, kept));
    this.space[Symbol.dispose]();
    [this.space, this.values] = [space, larger];
  }

  [Symbol.dispose](): void {
    this.space[Symbol.dispose]();
  }
}

export class FrontalElimination implements Disposable {
  /** Four integers a front, as the kernel `sweepFronts` reads them. */
  readonly table: Int32Array;
  /** The nodes of each front's other rows and columns. */
  readonly borders = new GrowingArray((space, length) => space.integers(length));
  bordersUsed = 0;
  /** The arrays that hold the fronts' records. */
  readonly chunks: Float64Array[] = [];
  entries = 0;

  private readonly kernels = frontalKernels();
  private readonly front = new GrowingArray((space, length) => space.doubles(length));
  private readonly stack = new GrowingArray((space, length) => space.doubles(length));
  private readonly blocks: Block[] = [];
  private readonly values: number[];
  private readonly entryLists: number[];
  private readonly rows: Int32Array;
  private readonly cols: Int32Array;
  private readonly rowPlace: Int32Array;
  private readonly colPlace: Int32Array;
  /** The last front that took in each node. */
  private readonly listedIn: Int32Array;
  private readonly trial: number;
  private readonly productScratch: number[];
  private order = 0;
  private pivotCount = 0;
  private stackUsed = 0;
  private nextRecord = 0;
  private recordRoom = 0;

  /** The records go to `space`, and the nodes of the pivots' rows and columns to `rowAt` and `colAt`. */
  constructor(
    A: Sparse,
    private readonly tree: AssemblyTree,
    private readonly pivoting: FrontalPivoting,
    private readonly result: { space: Workspace; rowAt: Int32Array; colAt: Int32Array },
    scratch: Workspace,
  ) {
    this.values = A.parts.map((part) => part.byteOffset);
    this.entryLists = [tree.entryIndex, tree.entryRow, tree.entryCol].map(
      (list) => scratch.copyIntegers(list).byteOffset,
    );
    [this.rows, this.cols, this.rowPlace, this.colPlace] = Array.from({ length: 4 }, () => scratch.integers(A.cols));
    this.listedIn = new Int32Array(A.cols).fill(-1);
    this.trial = scratch.doubles(2 * A.cols).byteOffset;
    const scratchLength = blasKernels().gemmScratch();
    this.productScratch = Array.from({ length: threadCount() }, () => scratch.doubles(scratchLength).byteOffset);
    this.table = result.space.integers(4 * tree.childCount.length);
  }

  run(): void {
    const { tree, blocks } = this;
    for (let index = 0; index < tree.childCount.length; index++) {
      const firstChild = blocks.length - tree.childCount[index];
      const summed = this.listNodes(index, firstChild);
      const allowed = this.pivoting.maxGrowth * (tree.factorEntries + 10_000);
      if (this.entries + summed * (2 * this.order - summed) > allowed) throw new ExcessFillError();
      this.assemble(index, firstChild);
      this.store(index, this.eliminate(summed), summed);
    }
  }

  private addLine(row: number, col: number): void {
    this.rows[this.order] = row;
    this.cols[this.order] = col;
    this.rowPlace[row] = this.colPlace[col] = this.order++;
  }

  private addNode(node: number, index: number): void {
    if (this.listedIn[node] === index) return;
    this.listedIn[node] = index;
    this.addLine(node, node);
  }

  /** Lists the front's rows and columns, and returns how many of them, the first, are fully summed. */
  private listNodes(index: number, firstChild: number): number {
    const { nodeStart, nodes, entryStart, entryRow, entryCol } = this.tree;
    const [borders, blocks] = [this.borders.values, this.blocks];
    this.order = 0;
    for (let k = nodeStart[index]; k < nodeStart[index + 1]; k++) this.addNode(nodes[k], index);
    for (let child = firstChild; child < blocks.length; child++) {
      const { firstNode, size, delayed } = blocks[child];
      for (let k = firstNode; k < firstNode + delayed; k++) this.addLine(borders[k], borders[k + size]);
    }
    const summed = this.order;
    for (let child = blocks.length - 1; child >= firstChild; child--) {
      const { firstNode, size, delayed } = blocks[child];
      for (let k = firstNode + delayed; k < firstNode + size; k++) this.addNode(borders[k], index);
    }
    for (let k = entryStart[index]; k < entryStart[index + 1]; k++) {
      this.addNode(entryRow[k], index);
      this.addNode(entryCol[k], index);
    }
    return summed;
  }

  /** The doubles between the parts of the front: even, since it is cleared in pairs. */
  private get partLength(): number {
    return this.order * this.order + (this.order & 1);
  }

  private get gap(): number {
    return 8 * this.partLength * (this.values.length - 1);
  }

  private assemble(index: number, firstChild: number): void {
    const { kernels, order, blocks, values, entryLists } = this;
    const { entryStart, largestFront } = this.tree;
    this.front.reserve(values.length * Math.max(this.partLength, largestFront ** 2 + 1), 0);
    const [rowPlace, colPlace] = [this.rowPlace.byteOffset, this.colPlace.byteOffset];
    for (let part = 0; part < values.length; part++) {
      const front = this.front.values.byteOffset + part * this.gap;
      // prettier-ignore
      kernels.startFront(
        order, front, entryStart[index], entryStart[index + 1], entryLists[0], entryLists[1], entryLists[2],
        values[part], rowPlace, colPlace,
      );
      for (let child = firstChild; child < blocks.length; child++) {
        const { size, firstNode, stackOffset } = blocks[child];
        const block = this.stack.values.byteOffset + 8 * (stackOffset + part * size * size);
        const nodes = this.borders.values.byteOffset + 4 * firstNode;
        kernels.addChild(order, front, size, block, nodes, rowPlace, colPlace, this.trial);
      }
    }
    while (blocks.length > firstChild) this.stackUsed = blocks.pop()!.stackOffset;
  }

  /** Takes pivots panel by panel, and returns their number. The border's columns are updated once, at the end. */
  private eliminate(summed: number): number {
    const { order, gap, rows, cols } = this;
    const { threshold, preference } = this.pivoting;
    let done = 0;
    while (done < summed) {
      // prettier-ignore
      const next = this.kernels.takePivots(
        order, this.front.values.byteOffset, gap, summed, done, PANEL_WIDTH, threshold, preference,
        rows.byteOffset, cols.byteOffset, this.trial,
      );
      if (next < 0) throw new SingularMatrixError();
      if (next === done) break;
      this.update(done, next, next, summed);
      done = next;
    }
    this.update(0, done, summed, order);
    return done;
  }

  /** Applies the pivots from … to − 1 to the columns col … end − 1. */
  private update(from: number, to: number, col: number, end: number): void {
    const { order, gap, productScratch } = this;
    const front = this.front.values.byteOffset;
    const products = (order - from) * (to - from) * (end - col) * this.values.length ** 2;
    if (products === 0) return;
    if (products < THREADED_SIZE)
      return this.kernels.updateColumns(order, front, gap, from, to, col, end - col, productScratch[0]);
    const parts = productScratch.length;
    const cut = (part: number): number =>
      part === parts ? end : col + 4 * Math.floor(((end - col) * part) / (4 * parts));
    splitKernel(frontalKernels, "updateColumns", parts, (part) => [
      order,
      front,
      gap,
      from,
      to,
      cut(part),
      cut(part + 1) - cut(part),
      productScratch[part],
    ]);
  }

  /** The address of room for a record. The first chunk holds all records unless pivots are delayed. */
  private reserveRecord(length: number): number {
    if (length > this.recordRoom) {
      const planned = this.values.length * this.tree.factorEntries;
      this.recordRoom = Math.max(length, this.chunks.length === 0 ? planned : Math.ceil(planned / 16));
      this.chunks.push(this.result.space.doubles(this.recordRoom));
      this.nextRecord = this.chunks.at(-1)!.byteOffset;
    }
    this.recordRoom -= length;
    this.nextRecord += 8 * length;
    return this.nextRecord - 8 * length;
  }

  private store(index: number, pivots: number, summed: number): void {
    const { order, rows, cols, table, stackUsed, bordersUsed } = this;
    const parts = this.values.length;
    const size = order - pivots;
    const length = pivots * (order + size);
    const record = this.reserveRecord(parts * length);
    this.stack.reserve((this.stackUsed += parts * size * size), stackUsed);
    for (let part = 0; part < parts; part++) {
      const block = this.stack.values.byteOffset + 8 * (stackUsed + part * size * size);
      const front = this.front.values.byteOffset + part * this.gap;
      this.kernels.storeFront(order, front, pivots, record + 8 * part * length, block);
    }
    for (let k = 0; k < pivots; k++, this.pivotCount++) {
      this.result.rowAt[this.pivotCount] = rows[k];
      this.result.colAt[this.pivotCount] = cols[k];
    }
    this.borders.reserve((this.bordersUsed += 2 * size), bordersUsed);
    const borders = this.borders.values;
    for (let k = 0; k < size; k++) {
      borders[bordersUsed + k] = rows[pivots + k];
      borders[bordersUsed + size + k] = cols[pivots + k];
    }
    table[4 * index] = pivots;
    table[4 * index + 1] = order;
    table[4 * index + 2] = record;
    table[4 * index + 3] = bordersUsed;
    this.entries += length;
    if (size > 0) this.blocks.push({ size, delayed: summed - pivots, firstNode: bordersUsed, stackOffset: stackUsed });
  }

  [Symbol.dispose](): void {
    for (const array of [this.front, this.stack, this.borders]) array[Symbol.dispose]();
  }
}
