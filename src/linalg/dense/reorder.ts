// Sorting a Schur form by exchanges of adjacent diagonal blocks (Bai and Demmel 1993). Two real blocks that cannot be
// exchanged stably have eigenvalues that rounding errors could merge; they keep their order, and move up together.
import type { Complex } from "../complex";
import { schurKernels } from "../kernels/generated/schur";
import { Workspace } from "../kernels/workspace";
import { multiply } from "./arithmetic";
import type { Dense } from "./dense";
import { diagonalEigenvalues, type SchurForm, startsBlock } from "./schur";
import { Similarity } from "./similarity";

/** One rank a row; the rows of a block share the better of theirs. */
function rowRanks(T: Dense, rank: (value: Complex) => number): number[] {
  const ranks = diagonalEigenvalues(T)
    .map((value) => rank(value))
    .map((value) => (Number.isNaN(value) ? Infinity : value));
  for (let k = 0; k < T.cols; k++) if (startsBlock(T, k)) ranks[k] = ranks[k + 1] = Math.min(ranks[k], ranks[k + 1]);
  return ranks;
}

function sortBlocks({ T, address, order }: Similarity, ranks: number[], count: number): void {
  for (let sorted = 0; sorted < Math.min(count, order);) {
    let best = sorted;
    for (let k = sorted + 1; k < order; k++) if (ranks[k] < ranks[best]) best = k;
    const size = startsBlock(T, best) ? 2 : 1;
    const reached = schurKernels().moveUp(address, best, size, sorted);
    ranks.splice(reached, 0, ...ranks.splice(best, size));
    if (reached === sorted) sorted += size;
    else ranks.fill(ranks[reached], reached > 1 && startsBlock(T, reached - 2) ? reached - 2 : reached - 1, reached);
  }
}

/**
 * Smallest rank first; equal ranks keep their order. Only the first `count` are sorted, and a pair is never split.
 * Q may have any number of rows.
 */
export function reorderSchur(form: SchurForm, rank: (value: Complex) => number, count = form.T.rows): SchurForm {
  using space = new Workspace();
  const exchanges = Similarity.of(space, form.T, true);
  sortBlocks(exchanges, rowRanks(form.T, rank), count);
  const T = exchanges.matrix();
  return { T, Q: multiply(form.Q, exchanges.basis()), values: diagonalEigenvalues(T) };
}
