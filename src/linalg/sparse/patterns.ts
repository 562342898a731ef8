// Patterns of nonzeros: the one that several matrices share, its symmetry and its dense rows.
import { denseAbove, identityPermutation, type Pattern } from "./ordering/graph";
import { bucketStarts, type Sparse } from "./sparse";

/** The union of the patterns, and the position in it of each entry of each term. */
export function unionPattern(terms: readonly Sparse[]): Pattern & { positions: Int32Array[] } {
  const { cols } = terms[0];
  if (terms.length === 1) {
    const { colStart, rowIndex } = terms[0];
    return { cols, colStart, rowIndex, positions: [identityPermutation(rowIndex.length)] };
  }
  const positions = terms.map((A) => new Int32Array(A.rowIndex.length));
  const colStart = new Int32Array(cols + 1);
  const rowIndex = new Int32Array(positions.reduce((sum, list) => sum + list.length, 0));
  const next = new Int32Array(terms.length);
  const nextRow = (t: number, col: number): number =>
    next[t] < terms[t].colStart[col + 1] ? terms[t].rowIndex[next[t]] : cols;
  let count = 0;
  for (let j = 0; j < cols; colStart[++j] = count) {
    for (; ; count++) {
      let row = cols;
      for (let t = 0; t < terms.length; t++) row = Math.min(row, nextRow(t, j));
      if (row === cols) break;
      rowIndex[count] = row;
      for (let t = 0; t < terms.length; t++) if (nextRow(t, j) === row) positions[t][next[t]++] = count;
    }
  }
  return { cols, colStart, rowIndex: rowIndex.subarray(0, count), positions };
}

/** The share of the entries off the diagonal whose mirror images are entries too. */
export function symmetricShare({ cols, colStart, rowIndex }: Pattern): number {
  const next = colStart.slice(0, cols);
  let [total, mirrored] = [0, 0];
  for (let j = 0; j < cols; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++) {
      const i = rowIndex[k];
      if (i === j) continue;
      while (next[i] < colStart[i + 1] && rowIndex[next[i]] < j) next[i]++;
      if (next[i] < colStart[i + 1] && rowIndex[next[i]] === j) mirrored++;
      total++;
    }
  }
  return total === 0 ? 1 : mirrored / total;
}

export function denseRows({ cols, rowIndex }: Pattern): { row: number; length: number }[] {
  const [starts, limit] = [bucketStarts(rowIndex, rowIndex.length, cols), denseAbove(cols)];
  const found = [];
  for (let row = 0; row < cols; row++) {
    const length = starts[row + 1] - starts[row];
    if (length > limit) found.push({ row, length });
  }
  return found;
}

/** Whether many unknowns have at most two neighbours, as in circuits and power systems, and in no mesh. */
export function looksLikeNetwork({ cols, colStart }: Pattern): boolean {
  let thin = 0;
  for (let j = 0; j < cols; j++) if (colStart[j + 1] - colStart[j] <= 3) thin++;
  return thin >= cols / 4;
}
