// Matrices in the form left · core · rightᵀ.
import { multiply, norm, scaleColumns } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { qr } from "../../linalg/dense/qr";
import { svd } from "../../linalg/dense/svd";
import { forEachNonzero, type Matrix, toSparse, apply } from "../../linalg/matrix";
import type { Factored } from "./types";

export function expand({ left, core, right }: Factored): Dense {
  const half = left ? multiply(left, core) : core;
  return right ? multiply(half, right.transpose()) : half;
}

/** c dᵀ. */
export const outerProduct = (c: Dense, d: Dense): Factored => ({ left: c, core: Dense.identity(c.cols), right: d });

/** The same matrix with orthonormal factors and a diagonal core, less singular values below `tolerance` of the largest. */
export function compress({ left, core, right }: Factored, tolerance: number): Required<Factored> {
  const [first, second] = [left && qr(left), right && qr(right)];
  const { U, values, V } = svd(expand({ left: first?.R, core, right: second?.R }));
  const rank = Math.max(1, values.filter((value) => value > tolerance * values[0]).length);
  const lift = (Q: Dense | undefined, X: Dense): Dense =>
    Q ? multiply(Q, X.columns(0, rank)) : X.columns(0, rank).clone();
  return {
    left: lift(first?.Q, U),
    core: Dense.diagonal(values.subarray(0, rank)),
    right: lift(second?.Q, V.conjugate()),
  };
}

/** The Frobenius norm of Σ leftₖ rightₖᵀ, which is never formed unless it is the smaller. */
export function normOfSum(terms: { left: Dense; right: Dense }[]): number {
  const reduce = (blocks: Dense[]): Dense => {
    const joined = sideBySide(blocks);
    return joined.rows > joined.cols ? qr(joined).R : joined;
  };
  return norm(multiply(reduce(terms.map(({ left }) => left)), reduce(terms.map(({ right }) => right)).transpose()));
}

/** A matrix with at most `most` nonzero columns as a product of thin factors; nothing if it has more. */
export function byColumns(C: Matrix, most: number): Factored | undefined {
  const used = new Set<number>();
  forEachNonzero(C, (_, col) => used.add(col));
  if (used.size > most) return undefined;
  const picks = [...used].reduce((X, col, k) => X.set(col, k, 1), Dense.zeros(C.cols, Math.max(1, used.size)));
  return outerProduct(apply(toSparse(C), picks), picks);
}

/** Z with Z Z* = X, for a compressed X that is Hermitian and positive semidefinite. */
export const gramianFactor = ({ left, core }: Required<Factored>): Dense =>
  scaleColumns(
    left,
    core.diagonalEntries().map(({ re }) => Math.sqrt(re)),
  );
