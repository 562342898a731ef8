// Nested dissection by level sets (George and Liu, SIAM J. Numer. Anal. 15, 1978). Its separators are good on grids
// and regular meshes and can be poor elsewhere, so the caller compares the result with minimum degree.
import type { Graph } from "./graph";

/** Smaller pieces are left to minimum degree. */
const LEAF_SIZE = 200;
const SMALLEST_SHARE = 0.2;
/** The visit number of a node that lies in a separator or a leaf. */
const SETTLED = 2 ** 31 - 1;

class Dissection {
  readonly separators: number[] = [];
  private readonly visited: Int32Array;
  private readonly level: Int32Array;
  private readonly queue: Int32Array;
  private visit = 0;

  constructor(private readonly graph: Graph) {
    this.visited = new Int32Array(graph.size);
    this.level = new Int32Array(graph.size);
    this.queue = new Int32Array(graph.size);
  }

  /** Searches the root's piece breadth first. Returns where each level begins in the queue, and the end. */
  private search(root: number): number[] {
    const { visited, level, queue } = this;
    const { start, neighbours } = this.graph;
    const visit = ++this.visit;
    const levelStart = [0];
    visited[(queue[0] = root)] = visit;
    for (let head = 0, tail = 1; head < tail; levelStart.push(head)) {
      for (const end = tail; head < end; head++) {
        const node = queue[head];
        level[node] = levelStart.length - 1;
        for (let k = start[node]; k < start[node + 1]; k++) {
          const other = neighbours[k];
          if (visited[other] < visit) visited[(queue[tail++] = other)] = visit;
        }
      }
    }
    return levelStart;
  }

  /** Cuts the piece that holds the seed, and adds seeds for the new pieces. */
  split(seed: number, seeds: number[]): void {
    const { visited, queue, level } = this;
    const { start, neighbours } = this.graph;
    if (visited[seed] === SETTLED) return;
    const count = this.search(seed).at(-1)!;
    const levelStart = count > LEAF_SIZE ? this.search(queue[count - 1]) : [];
    const cut = bestLevel(levelStart);
    if (cut < 0) {
      for (let k = 0; k < count; k++) visited[queue[k]] = SETTLED;
      return;
    }
    seeds.push(queue[0]);
    for (let k = levelStart[cut]; k < levelStart[cut + 1]; k++) {
      const node = queue[k];
      const seedsBefore = seeds.length;
      for (let p = start[node]; p < start[node + 1]; p++) {
        if (visited[neighbours[p]] === this.visit && level[neighbours[p]] > cut) seeds.push(neighbours[p]);
      }
      if (seeds.length === seedsBefore) continue;
      visited[node] = SETTLED;
      this.separators.push(node);
    }
  }
}

/** The level that is narrowest for the sizes of the two sides; −1 if none leaves them balanced. */
function bestLevel(levelStart: number[]): number {
  const count = levelStart.at(-1)!;
  let [best, lowest] = [-1, Infinity];
  for (let level = 1; level + 2 < levelStart.length; level++) {
    const [before, after] = [levelStart[level], count - levelStart[level + 1]];
    const score = (count - before - after) / (before * after);
    if (score < lowest && Math.min(before, after) >= SMALLEST_SHARE * count) [best, lowest] = [level, score];
  }
  return best;
}

/** The nodes of all separators, those of the smallest pieces first. */
export function nestedSeparators(graph: Graph): number[] {
  const dissection = new Dissection(graph);
  for (let node = 0; node < graph.size; node++) {
    for (const seeds = [node]; seeds.length > 0;) dissection.split(seeds.pop()!, seeds);
  }
  return dissection.separators.reverse();
}
