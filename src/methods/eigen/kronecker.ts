// The eigenvalues of I ⊗ M₁ + M₂ ⊗ I are the sums of those of the factors, and its eigenvectors are their Kronecker
// products. So residuals and errors add, condition numbers multiply, and the sum is never assembled.
import * as cx from "../../linalg/complex";
import { multiply } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import type { Matrix } from "../../linalg/matrix";
import { norm2Bound } from "../../linalg/structure";
import type { Eigenpair } from "./quality";
import { type EigenOptions, type EigenSolution, solveEigenproblem } from "./selected";
import { bestFirst, type Rank, rankOf, targetOf } from "./selection";

const [MAX_SUMS, MAX_FACTOR_ORDER, MAX_VECTOR_ENTRIES] = [2e6, 1000, 3e7];
/** Kept beyond the wanted ones, so that their copies can be counted. */
const SPARE = 30;

interface Sum {
  value: cx.Complex;
  terms: Eigenpair[];
}

const isAdditive = (options: EigenOptions): boolean =>
  !targetOf(options) && ["rightmost", "leftmost", "highest", "lowest"].includes(options.which ?? "rightmost");
const orderOf = (factors: readonly Matrix[]): number => factors.reduce((order, M) => order * M.rows, 1);
const isListable = (factors: readonly Matrix[], most: number): boolean =>
  orderOf(factors) <= most && factors.every((M) => M.rows <= MAX_FACTOR_ORDER);

/** Whether the selection can be made from the factors' eigenvalues. */
export function separates(factors: readonly Matrix[], options: EigenOptions): boolean {
  if (options.which === "best-conditioned" && !targetOf(options)) return false;
  return isAdditive(options) || isListable(factors, MAX_SUMS);
}

/** The best sums of one from each list. */
function bestSums(sums: Sum[], pairs: Eigenpair[], rank: Rank, count: number): Sum[] {
  const values = sums.flatMap((sum) => pairs.map((pair) => cx.add(sum.value, pair.value)));
  const limit = Float64Array.from(values, rank).sort()[Math.min(count, values.length) - 1];
  const indices = Array.from(values.keys()).filter((k) => rank(values[k]) <= limit);
  const order = bestFirst(
    indices.map((k) => values[k]),
    rank,
  );
  return order.slice(0, count).map((position) => {
    const k = indices[position];
    return { value: values[k], terms: [...sums[Math.floor(k / pairs.length)].terms, pairs[k % pairs.length]] };
  });
}

function product(vectors: Dense[]): Dense {
  return vectors.reduce((fast, slow) => multiply(fast, slow.transpose()).reshape(fast.rows * slow.rows, 1));
}

function pairOf({ value, terms }: Sum, sums: Sum[], normA: number, withVectors: boolean): Eigenpair {
  const total = (part: (pair: Eigenpair) => number): number => terms.reduce((sum, pair) => sum + part(pair), 0);
  const vector = (side: "right" | "left"): Dense =>
    withVectors ? product(terms.map((pair) => pair[side])) : Dense.zeros(0);
  const [residual, leftResidual] = [total((pair) => pair.residual), total((pair) => pair.leftResidual)];
  const error = total((pair) => pair.error + Number.EPSILON * cx.abs(pair.value));
  const copies = sums.filter((other) => cx.distance(other.value, value) <= Math.min(4 * error, 1e-8 * normA)).length;
  return {
    value,
    right: vector("right"),
    left: vector("left"),
    residual,
    leftResidual,
    error,
    backwardError: Math.max(residual, leftResidual) / (normA + cx.abs(value) || 1),

    condition: terms.reduce((all, pair) => all * pair.condition, 1),
    localScale: total((pair) => pair.localScale),
    multiplicity: Math.max(copies, ...terms.map((pair) => pair.multiplicity)),
    isDefective: terms.some((pair) => pair.isDefective),
  };
}

/** For a selection that `separates`. The vectors are empty if they would not fit in memory. */
export function solveKroneckerSum(factors: readonly Matrix[], options: EigenOptions): EigenSolution {
  const [rank, kept] = [rankOf(options), options.count + SPARE];
  const listsAll = !isAdditive(options) || isListable(factors, 1e4);
  const solutions = factors.map((M) => {
    const selection = listsAll ? { count: M.rows, near: undefined, which: undefined } : { count: options.count + 1 };
    return solveEigenproblem(M, undefined, { ...options, ...selection, method: "auto", start: undefined });
  });
  const select = (by: Rank, count: number): Sum[] =>
    solutions.reduce<Sum[]>(
      (sums, { pairs }, k) => bestSums(sums, pairs, by, listsAll && k + 1 < factors.length ? Infinity : count),
      [{ value: cx.ZERO, terms: [] }],
    );
  const sums = select(rank, kept);
  const normA = factors.reduce((sum, M) => sum + norm2Bound(M), 0);
  const withVectors = orderOf(factors) * options.count <= MAX_VECTOR_ENTRIES;
  const watched = listsAll && options.watch ? select(options.watch, 1)[0] : undefined;
  return {
    pairs: sums.slice(0, options.count).map((sum) => pairOf(sum, sums, normA, withVectors)),
    watched: watched && pairOf(watched, sums, normA, false),
    others: (isListable(factors, 1e4) ? select(rank, Infinity) : sums).slice(options.count).map(({ value }) => value),
    converged: solutions.every(({ converged }) => converged),
    verified: solutions.every(({ verified }) => verified),
    method: "kronecker",
    hasSingularE: false,
    isHermitian: solutions.every(({ isHermitian }) => isHermitian),
  };
}
