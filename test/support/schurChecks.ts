import assert from "node:assert/strict";
import * as cx from "../../src/linalg/complex";
import { adjointTimes, multiply, norm, timesAdjoint } from "../../src/linalg/dense/arithmetic";
import { Dense } from "../../src/linalg/dense/dense";
import { Random } from "../../src/linalg/random";
import { assertMatrixNear } from "./check";
import { hardMatrices } from "./hardMatrices";

/** The backward error allowed at order n: LAPACK's own tests allow 20 n ε. */
export const roundingAt = (n) => 10 * Math.max(n, 4) * Number.EPSILON;

/** Checks every hard matrix of the given orders, real and complex, and names the one that fails. */
export function forHardMatrices(orders, check) {
  for (const n of orders) {
    for (const isComplex of [false, true]) {
      for (const [name, A] of Object.entries(hardMatrices(n, new Random(n), isComplex))) {
        try {
          check(A);
        } catch (cause) {
          throw new Error(`${name}, ${isComplex ? "complex" : "real"}, order ${n}: ${cause.message}`, { cause });
        }
      }
    }
  }
}

/** A = Q T Q* with Q unitary, and T zero below the subdiagonal. */
export function assertSimilarity(A, T, Q) {
  const n = A.rows;
  assertMatrixNear(timesAdjoint(multiply(Q, T), Q), A, roundingAt(n), norm(A));
  assertMatrixNear(adjointTimes(Q, Q), Dense.identity(n), roundingAt(n), 1);
  for (let j = 0; j < n; j++) for (let i = j + 2; i < n; i++) assert.ok(cx.isZero(T.get(i, j)));
}

/** A Schur form of A in standard shape, whose values are those of its diagonal blocks. */
export function assertSchurForm(A, { T, Q, values }) {
  assertSimilarity(A, T, Q);
  assert.equal(values.length, A.rows);
  for (let k = 0; k < A.rows; k++) {
    if (k + 1 === A.rows || cx.isZero(T.get(k + 1, k))) {
      assert.equal(cx.distance(values[k], T.get(k, k)), 0);
      continue;
    }
    const [above, below] = [T.get(k, k + 1).re, T.get(k + 1, k).re];
    assert.ok(!T.isComplex && Math.sign(above) === -Math.sign(below) && T.get(k, k).re === T.get(k + 1, k + 1).re);
    assert.equal(
      cx.distance(values[k], cx.complex(T.get(k, k).re, Math.sqrt(Math.abs(above)) * Math.sqrt(Math.abs(below)))),
      0,
    );
    assert.equal(cx.distance(values[k + 1], cx.conj(values[k])), 0);
    k++;
    assert.ok(k + 1 === A.rows || cx.isZero(T.get(k + 1, k)));
  }
}
