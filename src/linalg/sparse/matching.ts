// The row permutation that puts the largest product on the diagonal, and the scaling under which those entries are
// near one and no other is much larger (Duff and Koster, SIAM J. Matrix Anal. Appl. 22, 2001). It is an assignment
// problem with costs −log₂|aᵢⱼ|, rounded, solved by shortest augmenting paths; the scaling comes from its dual.
import { SingularMatrixError } from "../operator";
import { magnitude, powerOfTwo, type Scaling } from "./scaling";
import type { Sparse } from "./sparse";

const FREE = -1;
/** In bits: among nearly equal matchings, the one that moves fewest rows wins. */
const DIAGONAL_BONUS = 1;
/** Along a chain the dual can grow without bound; beyond so many bits it is not used for scaling. */
const LARGEST_DUAL = 200;

/** A binary heap of numbers, the smallest on top. */
class Heap {
  readonly items: number[] = [];

  push(item: number): void {
    const { items } = this;
    let place = items.length;
    for (let above; place > 0 && items[(above = (place - 1) >> 1)] > item; place = above) items[place] = items[above];
    items[place] = item;
  }

  pop(): number {
    const { items } = this;
    const top = items[0];
    const item = items.pop()!;
    if (items.length === 0) return top;
    let place = 0;
    for (let child; (child = 2 * place + 1) < items.length; place = child) {
      if (child + 1 < items.length && items[child + 1] < items[child]) child++;
      if (items[child] >= item) break;
      items[place] = items[child];
    }
    items[place] = item;
    return top;
  }
}

/** Keeps cost − rowDual − colDual ≥ 0, with equality on the matched entries. */
class Assignment {
  readonly rowOf: Int32Array;
  readonly rowDual: Float64Array;
  readonly colDual: Float64Array;
  private readonly colOf: Int32Array;
  private readonly distance: Float64Array;
  private readonly reachedFrom: Int32Array;

  constructor(
    private readonly A: Sparse,
    private readonly cost: Float64Array,
  ) {
    const { cols: size, colStart, rowIndex } = A;
    this.rowOf = new Int32Array(size).fill(FREE);
    this.colOf = this.rowOf.slice();
    this.reachedFrom = new Int32Array(size);
    this.distance = new Float64Array(size).fill(Infinity);
    const [rowDual, colDual] = ([this.rowDual, this.colDual] = [this.distance.slice(), this.distance.slice()]);
    for (let j = 0; j < size; j++) {
      for (let k = colStart[j]; k < colStart[j + 1]; k++) colDual[j] = Math.min(colDual[j], cost[k]);
      if (colDual[j] === Infinity) throw new SingularMatrixError(`The matrix is singular: column ${j + 1} is zero.`);
      for (let k = colStart[j]; k < colStart[j + 1]; k++) {
        rowDual[rowIndex[k]] = Math.min(rowDual[rowIndex[k]], cost[k] - colDual[j]);
      }
    }
    const emptyRow = rowDual.indexOf(Infinity);
    if (emptyRow >= 0) throw new SingularMatrixError(`The matrix is singular: row ${emptyRow + 1} is zero.`);
  }

  /** Matches the diagonal entries that are tight already. */
  matchDiagonal(): void {
    const { cols, colStart, rowIndex } = this.A;
    for (let j = 0; j < cols; j++) {
      for (let k = colStart[j]; k < colStart[j + 1]; k++) {
        if (rowIndex[k] === j && this.cost[k] === this.rowDual[j] + this.colDual[j]) this.rowOf[j] = this.colOf[j] = j;
      }
    }
  }

  /** Dijkstra's search from a free column to the nearest free row. The heap holds distance × entries + arrival. */
  augment(root: number): void {
    const { cost, rowDual, colDual, colOf, distance, reachedFrom } = this;
    const { colStart, rowIndex } = this.A;
    const [heap, arrivals, scanned] = [new Heap(), [] as number[], [] as number[]];
    let [end, shortest] = [FREE, Infinity];
    for (let col = root, reached = 0; reached < shortest;) {
      for (let k = colStart[col]; k < colStart[col + 1] && reached < shortest; k++) {
        const row = rowIndex[k];
        const length = reached + cost[k] - rowDual[row] - colDual[col];
        if (length >= shortest || length >= distance[row]) continue;
        distance[row] = length;
        reachedFrom[row] = col;
        const arrival = arrivals.push(row) - 1;
        if (colOf[row] === FREE) [end, shortest] = [row, length];
        else heap.push(length * cost.length + arrival);
      }
      for (reached = Infinity; heap.items.length > 0 && reached === Infinity;) {
        const item = heap.pop();
        const row = arrivals[item % cost.length];
        if (Math.floor(item / cost.length) > distance[row]) continue;
        scanned.push(row);
        reached = distance[row];
        col = colOf[row];
      }
    }
    if (end === FREE) {
      throw new SingularMatrixError(
        `The matrix is singular whatever its values: ${scanned.length + 1} columns, among them column ${root + 1}, ` +
          `have all their nonzeros in ${scanned.length} row${scanned.length === 1 ? "" : "s"}.`,
      );
    }
    colDual[root] += shortest;
    for (const row of scanned) {
      const gain = Math.max(0, shortest - distance[row]);
      rowDual[row] -= gain;
      colDual[colOf[row]] += gain;
    }
    for (const row of arrivals) distance[row] = Infinity;
    this.flipPath(end);
  }

  private flipPath(end: number): void {
    for (let row = end; row !== FREE;) {
      const col = this.reachedFrom[row];
      const released = this.rowOf[col];
      this.rowOf[col] = row;
      this.colOf[row] = col;
      row = released;
    }
  }
}

function costs(A: Sparse, { rows, cols }: Scaling): Float64Array {
  const cost = new Float64Array(A.re.length);
  for (let j = 0; j < A.cols; j++) {
    for (let k = A.colStart[j]; k < A.colStart[j + 1]; k++) {
      const row = A.rowIndex[k];
      cost[k] = -Math.round(Math.log2(magnitude(A, k) * rows[row] * cols[j])) - (row === j ? DIAGONAL_BONUS : 0);
    }
  }
  return cost;
}

/** The row matched to each column, and a scaling near `start`. Throws if every permutation meets a zero. */
export function matchRows(A: Sparse, start: Scaling): { rowOf: Int32Array; scaling: Scaling } {
  const assignment = new Assignment(A, costs(A, start));
  const { rowOf, rowDual, colDual } = assignment;
  assignment.matchDiagonal();
  for (let col = 0; col < A.cols; col++) if (rowOf[col] === FREE) assignment.augment(col);
  if (rowDual.some((dual) => Math.abs(dual) > LARGEST_DUAL)) return { rowOf, scaling: start };
  const rescale = (scales: Float64Array, duals: Float64Array): Float64Array =>
    scales.map((scale, k) => powerOfTwo(Math.log2(scale) + duals[k]));
  return { rowOf, scaling: { rows: rescale(start.rows, rowDual), cols: rescale(start.cols, colDual) } };
}
