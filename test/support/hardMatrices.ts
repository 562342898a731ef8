// Square matrices of the kinds on which eigenvalue routines have been known to fail.
import * as cx from "../../src/linalg/complex";
import { add, multiply, scale, timesAdjoint } from "../../src/linalg/dense/arithmetic";
import { Dense } from "../../src/linalg/dense/dense";
import { hessenberg } from "../../src/linalg/dense/hessenberg";

/** A random unitary similarity of A. */
export function disguised(A, random, isComplex) {
  const { Q } = hessenberg(random.matrix(A.rows, A.rows, isComplex));
  const shifted = Q.selectColumns(Array.from({ length: A.rows }, (_, k) => (k + 1) % A.rows));
  const U = multiply(shifted, Q);
  return timesAdjoint(multiply(U, A), U);
}

/** Matrices of order n, by name. */
export function hardMatrices(n, random, isComplex) {
  const gaussian = (rows = n, cols = n) => random.matrix(rows, cols, isComplex);
  const build = (entry) => {
    const A = Dense.from(n, n, entry);
    if (isComplex) A.makeComplex();
    return A;
  };
  const weighted = (weight) => {
    const G = gaussian();
    return build((i, j) => cx.mul(G.get(i, j), weight(i, j)));
  };
  const jordan = build((i, j) => (i === j ? 2 : +(j === i + 1)));
  const G = gaussian();
  return {
    random: G,
    zero: build(() => 0),
    identity: build((i, j) => +(i === j)),
    ones: build(() => 1),
    huge: scale(1e300, G),
    large: scale(1e150, G),
    tiny: scale(1e-290, G),
    hermitian: add(G, G.adjoint()),
    skew: add(G, G.adjoint(), -1),
    jordan,
    lowerJordan: jordan.transpose(),
    defective: disguised(jordan, random, isComplex),
    nilpotent: disguised(
      build((i, j) => +(j === i + 1 && j % 3 > 0)),
      random,
      isComplex,
    ),
    repeated: disguised(
      build((i, j) => (i === j ? i % 3 : 0)),
      random,
      isComplex,
    ),
    repeatedPairs: disguised(
      build((i, j) => ((i ^ 1) === j ? i - j : +(j === i + 2))),
      random,
      isComplex,
    ),
    rankTwo: multiply(gaussian(n, 2), gaussian(2, n)),
    cyclic: build((i, j) => +(i === (j + 1) % n)),
    nearlyJordan: build((i, j) => (j === i + 1 ? 1 : i === n - 1 && j === 0 ? 1e-30 : 0)),
    coupledSwaps: build((i, j) => ((i ^ 1) === j ? 1 : i === (j + 1) % n ? 1e-9 : 0)),
    zeroDiagonal: build((i, j) => +(Math.abs(i - j) === 1)),
    grcar: build((i, j) => (i === j + 1 ? -1 : +(j >= i && j <= i + 3))),
    frank: build((i, j) => (j >= i - 1 ? n - Math.max(i, j) : 0)),
    companion: weighted((i, j) => (i === 0 ? 10 ** ((20 * j) / n) : +(i === j + 1))),
    gradedDown: weighted((i, j) => 10 ** ((-100 * (i + j)) / n)),
    gradedUp: weighted((i, j) => 10 ** ((100 * (i + j)) / n)),
    badlyScaled: weighted((i, j) => 10 ** ((30 * (i - j)) / n)),
    wild: weighted(() => (random.uniform() < 3 / n ? 10 ** (300 * random.uniform() - 150) : 0)),
    sparseSigns: build(() => (random.uniform() < 2 / n ? 2 * random.integer(2) - 1 : 0)),
    tinySubdiagonal: weighted((i, j) => (i === j + 1 ? 1e-200 : +(j > i))),
  };
}
