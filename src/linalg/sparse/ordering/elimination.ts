// What an order of elimination leads to when pivots stay on the diagonal: the elimination tree (Liu, SIAM J. Matrix
// Anal. Appl. 11, 1990) and the column counts of L (Gilbert, Ng and Peyton, same journal, 15, 1994), in near-linear time.
import { nestedSeparators } from "./dissection";
import { denseAbove, type Graph, identityPermutation, invert, withinGroups } from "./graph";
import { minimumDegreeOrder } from "./minimumDegree";

export const ROOT = -1;
/** A second ordering can repay its time in the factorization above the first, in the solves above the second. */
const HEAVY_FLOPS_PER_EDGE = 8000;
const HEAVY_ENTRIES = 1e7;

/** Indexed by step. Every subtree takes consecutive steps. */
export interface Elimination {
  order: Int32Array;
  parent: Int32Array;
  /** The entries of L below the diagonal. */
  below: Int32Array;
  /** Of L and U together. */
  entries: number;
  flops: number;
}

function eliminationTree({ size, start, neighbours }: Graph, order: Int32Array): Int32Array {
  const stepOf = invert(order);
  const parent = new Int32Array(size).fill(ROOT);
  const shortcut = parent.slice();
  for (let step = 0; step < size; step++) {
    for (let k = start[order[step]]; k < start[order[step] + 1]; k++) {
      for (let earlier = stepOf[neighbours[k]]; earlier !== ROOT && earlier < step;) {
        const next = shortcut[earlier];
        shortcut[earlier] = step;
        if (next === ROOT) parent[earlier] = step;
        earlier = next;
      }
    }
  }
  return parent;
}

/** Renumbers the steps so that each subtree is consecutive; `first` is where a step's subtree begins. */
function postorder(order: Int32Array, parent: Int32Array): Record<"order" | "parent" | "first", Int32Array> {
  const size = order.length;
  const subtree = new Int32Array(size).fill(1);
  for (let step = 0; step < size; step++) if (parent[step] !== ROOT) subtree[parent[step]] += subtree[step];
  const [renumbered, free] = [new Int32Array(size), new Int32Array(size)];
  const result = { order: new Int32Array(size), parent: new Int32Array(size), first: new Int32Array(size) };
  for (let step = size - 1, freeAtTop = size; step >= 0; step--) {
    const above = parent[step];
    const first = above === ROOT ? (freeAtTop -= subtree[step]) : (free[above] -= subtree[step]);
    const place = (free[step] = renumbered[step] = first + subtree[step] - 1);
    result.order[place] = order[step];
    result.parent[place] = above === ROOT ? ROOT : renumbered[above];
    result.first[place] = first;
  }
  return result;
}

/** Row i of L is a subtree: add 1 at its leaves, take 1 where their paths meet and at i, then sum up the tree. */
function countBelow(graph: Graph, order: Int32Array, parent: Int32Array, first: Int32Array): Int32Array {
  const { size, start, neighbours } = graph;
  const stepOf = invert(order);
  const below = new Int32Array(size);
  const lastSeen = new Int32Array(size).fill(-1);
  const ancestor = identityPermutation(size);
  for (let step = 0; step < size; step++) {
    for (let k = start[order[step]]; k < start[order[step] + 1]; k++) {
      const row = stepOf[neighbours[k]];
      if (row < step) continue;
      let meeting = lastSeen[row];
      lastSeen[row] = step;
      if (meeting >= first[step]) continue;
      if (meeting < 0) meeting = row;
      while (ancestor[meeting] !== meeting) meeting = ancestor[meeting] = ancestor[ancestor[meeting]];
      below[step]++;
      below[meeting]--;
    }
    if (parent[step] !== ROOT) ancestor[step] = parent[step];
  }
  for (let step = 0; step < size; step++) if (parent[step] !== ROOT) below[parent[step]] += below[step];
  return below;
}

function eliminate(graph: Graph, givenOrder: Int32Array): Elimination {
  const { order, parent, first } = postorder(givenOrder, eliminationTree(graph, givenOrder));
  const below = countBelow(graph, order, parent, first);
  let [entries, flops] = [0, 0];
  for (let step = 0; step < graph.size; step++) {
    entries += 2 * below[step] + 1;
    flops += (2 * below[step] + 1) * below[step] + 1;
  }
  return { order, parent, below, entries, flops };
}

/** Dense rows and columns would make the orderings quadratic: they are set aside, to be eliminated last. */
function separateHubs(graph: Graph): { hubs: number[]; rest: Graph } {
  const { size, start } = graph;
  const hubs: number[] = [];
  const group = new Int32Array(size);
  const limit = denseAbove(size);
  for (let node = 0; node < size; node++) if (start[node + 1] - start[node] > limit) group[node] = hubs.push(node);
  return { hubs, rest: hubs.length > 0 ? withinGroups(graph, group) : graph };
}

/** Minimum degree, or nested dissection if that is allowed, worth trying and cheaper. */
export function reduceFill(graph: Graph, mayDissect: boolean): Elimination {
  const { hubs, rest } = separateHubs(graph);
  const byDegree = eliminate(graph, minimumDegreeOrder(rest, hubs));
  const flopsPerEdge = byDegree.flops / (graph.neighbours.length + graph.size);
  const isHeavy = flopsPerEdge > HEAVY_FLOPS_PER_EDGE || byDegree.entries > HEAVY_ENTRIES;
  if (!mayDissect || !isHeavy) return byDegree;
  const dissected = eliminate(graph, minimumDegreeOrder(rest, nestedSeparators(rest).concat(hubs)));
  return dissected.flops < byDegree.flops ? dissected : byDegree;
}
