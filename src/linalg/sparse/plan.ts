// The symbolic analysis of a pattern under one matching of rows to columns: the order of elimination, and the choice
// between the left-looking and the multifrontal LU.
import type { ColumnOrder } from "./columnLU";
import { type AssemblyTree, assemblyTree } from "./ordering/assemblyTree";
import { type Elimination, reduceFill } from "./ordering/elimination";
import { type Graph, invert, type Pattern, symmetricGraph, withinGroups } from "./ordering/graph";
import { triangularBlocks } from "./ordering/triangularBlocks";
import { bucketStarts } from "./sparse";

/** Dense fronts pay above so many flops for each entry of the factors. Below, columns are up to three times as fast. */
const FRONTAL_INTENSITY = 40;

export class Plan {
  private readonly nodeOfRow: Int32Array;
  private readonly graph: Graph;
  private readonly blocks: { blockOf: Int32Array; count: number };
  /** Of the diagonal blocks alone. */
  private readonly withinBlocks: Elimination;
  private readonly couplingEdges: number;
  private onFronts = false;
  private whole?: Elimination;
  private tree?: AssemblyTree;

  constructor(
    private readonly pattern: Pattern,
    readonly rowOf: Int32Array,
    { dissect = true } = {},
  ) {
    this.nodeOfRow = invert(rowOf);
    this.graph = symmetricGraph(pattern, this.nodeOfRow);
    this.blocks = triangularBlocks(pattern, this.nodeOfRow);
    const inner = this.blocks.count > 1 ? withinGroups(this.graph, this.blocks.blockOf) : this.graph;
    this.couplingEdges = (this.graph.neighbours.length - inner.neighbours.length) / 2;
    this.withinBlocks = reduceFill(inner, dissect);
    if (this.couplingEdges === 0) this.whole = this.withinBlocks;
  }

  get flops(): number {
    return this.withinBlocks.flops + this.couplingEdges;
  }

  /** Of the left-looking factors, at most, if the pivots stay on the diagonal. */
  private get entries(): number {
    return this.withinBlocks.entries + this.couplingEdges;
  }

  /** Fronts ignore the block triangular form, so they lose if that saves most of the work. */
  get prefersFronts(): boolean {
    return this.flops > FRONTAL_INTENSITY * this.entries && this.wholeElimination().flops < 8 * this.flops;
  }

  /** The entries up to which the left-looking LU is the better one; zero if it is not worth trying. */
  get columnBudget(): number {
    return this.onFronts || this.prefersFronts ? 0 : 2 * this.entries;
  }

  settleOnFronts(): void {
    this.onFronts = true;
  }

  private wholeElimination(): Elimination {
    return (this.whole ??= reduceFill(this.graph, true));
  }

  assemblyTree(): AssemblyTree {
    return (this.tree ??= assemblyTree(this.pattern, this.nodeOfRow, this.wholeElimination()));
  }

  columnOrder(): ColumnOrder {
    const { blockOf, count } = this.blocks;
    const size = blockOf.length;
    const starts = bucketStarts(blockOf, size, count);
    const next = starts.slice();
    const [colAt, rowAt, blockStart] = Array.from({ length: 3 }, () => new Int32Array(size));
    for (const node of this.withinBlocks.order) {
      const step = next[blockOf[node]]++;
      colAt[step] = node;
      rowAt[step] = this.rowOf[node];
      blockStart[step] = starts[blockOf[node]];
    }
    return { colAt, rowAt, blockStart };
  }
}
