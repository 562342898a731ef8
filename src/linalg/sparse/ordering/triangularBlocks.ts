// The diagonal blocks of the block upper triangular form: the strong components of the matrix's directed graph
// (Tarjan, SIAM J. Comput. 1, 1972), found without recursion.
import type { Pattern } from "./graph";

/** The block of each node. No entry has its row in a later block than its column. */
export function triangularBlocks(
  { cols: size, colStart, rowIndex }: Pattern,
  nodeOfRow: Int32Array,
): { blockOf: Int32Array; count: number } {
  const blockOf = new Int32Array(size).fill(-1);
  const [found, lowest, path, open] = Array.from({ length: 4 }, () => new Int32Array(size));
  const next = colStart.slice(0, size);
  let [count, visits, opened] = [0, 0, 0];
  for (let root = 0; root < size; root++) {
    if (found[root]) continue;
    path[0] = root;
    for (let depth = 0; depth >= 0;) {
      const node = path[depth];
      if (!found[node]) found[(open[opened++] = node)] = lowest[node] = ++visits;
      for (; next[node] < colStart[node + 1]; next[node]++) {
        const other = nodeOfRow[rowIndex[next[node]]];
        if (!found[other]) break;
        if (blockOf[other] < 0 && lowest[other] < lowest[node]) lowest[node] = lowest[other];
      }
      if (next[node] < colStart[node + 1]) {
        path[++depth] = nodeOfRow[rowIndex[next[node]]];
        continue;
      }
      depth--;
      if (lowest[node] < found[node]) continue;
      while (blockOf[node] < 0) blockOf[open[--opened]] = count;
      count++;
    }
  }
  return { blockOf, count };
}
