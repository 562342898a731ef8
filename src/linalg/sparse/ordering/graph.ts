// The graph of a square matrix whose rows have been matched to its columns. Node j stands for column j and its row.
import type { Sparse } from "../sparse";

export type Pattern = Pick<Sparse, "cols" | "colStart" | "rowIndex">;

/** Undirected, without loops. The neighbours of a node lie from start[node] to start[node + 1] − 1. */
export interface Graph {
  size: number;
  start: Int32Array;
  neighbours: Int32Array;
}

/** A row or column with more entries counts as dense. */
export const denseAbove = (size: number): number => 10 * Math.sqrt(size);

export function identityPermutation(size: number): Int32Array {
  const permutation = new Int32Array(size);
  for (let k = 0; k < size; k++) permutation[k] = k;
  return permutation;
}

export function invert(permutation: Int32Array): Int32Array {
  const inverse = new Int32Array(permutation.length);
  for (let k = 0; k < permutation.length; k++) inverse[permutation[k]] = k;
  return inverse;
}

/** Removes repeated neighbours in place, and those that `keep` rejects. */
function compact({ size, start, neighbours }: Graph, keep: (node: number, other: number) => boolean): Graph {
  const seenBy = new Int32Array(size).fill(-1);
  let kept = 0;
  for (let node = 0, k = 0; node < size; node++) {
    for (const end = start[node + 1]; k < end; k++) {
      const other = neighbours[k];
      if (seenBy[other] !== node && other !== node && keep(node, other)) neighbours[kept++] = other;
      seenBy[other] = node;
    }
    start[node + 1] = kept;
  }
  return { size, start, neighbours: neighbours.subarray(0, kept) };
}

/** The graph of A + Aᵀ. */
export function symmetricGraph({ cols: size, colStart, rowIndex }: Pattern, nodeOfRow: Int32Array): Graph {
  const start = new Int32Array(size + 1);
  for (let k = 0; k < colStart[size]; k++) start[nodeOfRow[rowIndex[k]] + 1]++;
  for (let j = 0; j < size; j++) start[j + 1] += start[j] + colStart[j + 1] - colStart[j];
  const next = start.slice(0, size);
  const neighbours = new Int32Array(start[size]);
  for (let j = 0; j < size; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++) {
      const other = nodeOfRow[rowIndex[k]];
      neighbours[next[j]++] = other;
      neighbours[next[other]++] = j;
    }
  }
  return compact({ size, start, neighbours }, () => true);
}

/** The graph without the edges between nodes of different groups. */
export function withinGroups({ size, start, neighbours }: Graph, group: ArrayLike<number>): Graph {
  return compact({ size, start: start.slice(), neighbours: neighbours.slice() }, (a, b) => group[a] === group[b]);
}
