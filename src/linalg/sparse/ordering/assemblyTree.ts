// The fronts of a multifrontal factorization: steps of the elimination tree merged into supernodes, with a few
// stored zeros where that saves assembly (Ashcraft and Grimes, ACM Trans. Math. Software 15, 1989).
import { bucketStarts } from "../sparse";
import { type Elimination, ROOT } from "./elimination";
import type { Pattern } from "./graph";

/** A merge may always add so many zeros to L. */
const FREE_ZEROS = 16;
const ZERO_SHARE = 0.08;

/** Children come before their parent, and each subtree is consecutive. */
export interface AssemblyTree {
  childCount: Int32Array;
  /** Front f eliminates nodes[nodeStart[f]] … nodes[nodeStart[f + 1] − 1]. */
  nodeStart: Int32Array;
  nodes: Int32Array;
  /** The matrix entries that each front takes in: their indices, and the nodes of their rows and columns. */
  entryStart: Int32Array;
  entryIndex: Int32Array;
  entryRow: Int32Array;
  entryCol: Int32Array;
  /** The size of the factors and the order of the largest front, if no pivot is delayed. */
  factorEntries: number;
  largestFront: number;
}

/** The pivots of the front that ends at each step; zero for a step that was merged into its parent. */
function amalgamate({ parent, below }: Elimination): Int32Array {
  const pivots = new Int32Array(parent.length).fill(1);
  const zeros = new Float64Array(parent.length);
  for (let step = 0; step < parent.length; step++) {
    const above = parent[step];
    if (above === ROOT) continue;
    const added = pivots[step] * (pivots[above] + below[above] - below[step]);
    const total = zeros[step] + zeros[above] + added;
    const width = pivots[step] + pivots[above];
    const pays = added <= below[step] ** 2 / 4 && total <= ZERO_SHARE * width * (width / 2 + below[above]);
    if (added > FREE_ZEROS && !pays) continue;
    pivots[above] = width;
    zeros[above] = total;
    pivots[step] = 0;
  }
  return pivots;
}

/** Each entry goes to the first front that holds its row or its column. */
function distributeEntries(
  { cols, colStart, rowIndex }: Pattern,
  nodeOfRow: Int32Array,
  frontOf: Int32Array,
  frontCount: number,
): Pick<AssemblyTree, "entryStart" | "entryIndex" | "entryRow" | "entryCol"> {
  const [owner, entryIndex, entryRow, entryCol] = Array.from({ length: 4 }, () => new Int32Array(colStart[cols]));
  for (let j = 0; j < cols; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++)
      owner[k] = Math.min(frontOf[j], frontOf[nodeOfRow[rowIndex[k]]]);
  }
  const entryStart = bucketStarts(owner, owner.length, frontCount);
  const next = entryStart.slice();
  for (let j = 0; j < cols; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++) {
      const place = next[owner[k]]++;
      entryIndex[place] = k;
      entryRow[place] = nodeOfRow[rowIndex[k]];
      entryCol[place] = j;
    }
  }
  return { entryStart, entryIndex, entryRow, entryCol };
}

export function assemblyTree(pattern: Pattern, nodeOfRow: Int32Array, elimination: Elimination): AssemblyTree {
  const { order, parent, below } = elimination;
  const size = order.length;
  const pivots = amalgamate(elimination);
  const frontCount = pivots.reduce((count, width) => count + Math.sign(width), 0);
  const [frontOf, childCount] = [new Int32Array(size), new Int32Array(frontCount)];
  let [factorEntries, largestFront] = [0, 0];
  for (let step = size - 1, front = frontCount; step >= 0; step--) {
    const frontAbove = parent[step] === ROOT ? ROOT : frontOf[order[parent[step]]];
    frontOf[order[step]] = pivots[step] > 0 ? --front : frontAbove;
    if (pivots[step] > 0 && frontAbove !== ROOT) childCount[frontAbove]++;
    factorEntries += pivots[step] * (pivots[step] + 2 * below[step]);
    largestFront = Math.max(largestFront, pivots[step] + below[step]);
  }
  const nodeStart = bucketStarts(frontOf, size, frontCount);
  const [nodes, next] = [new Int32Array(size), nodeStart.slice()];
  for (let step = 0; step < size; step++) nodes[next[frontOf[order[step]]]++] = order[step];
  const entries = distributeEntries(pattern, nodeOfRow, frontOf, frontCount);
  return { childCount, nodeStart, nodes, ...entries, factorEntries, largestFront };
}
