import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { multiply, timesAdjoint } from "../../../src/linalg/dense/arithmetic";
import { upperTriangle } from "../../../src/linalg/dense/blocks";
import { Dense } from "../../../src/linalg/dense/dense";
import { diagonalPairs, qz, realQz, reorderQz } from "../../../src/linalg/dense/qz";
import { NoConvergenceError } from "../../../src/linalg/operator";
import { Random } from "../../../src/linalg/random";
import { assertMatrixNear, assertSameValues } from "../../support/check";
import { assertOrthonormal, forHardPencils } from "../../support/factorizationCases";

function assertForm({ S, T, Q, Z }, A, B, tolerance, blocks) {
  assertOrthonormal(Q, tolerance);
  assertOrthonormal(Z, tolerance);
  assertMatrixNear(timesAdjoint(multiply(Q, S), Z), A, tolerance);
  // Rank decisions of higher index may change B by more than rounding.
  const infinite = T.diagonalEntries().some(cx.isZero);
  assertMatrixNear(timesAdjoint(multiply(Q, T), Z), B, infinite ? 1e-10 : tolerance);
  assertMatrixNear(T, upperTriangle(T), 0);
  assert.ok(T.diagonalEntries().every(({ re, im }) => re >= 0 && im === 0));
  const expected = upperTriangle(S);
  for (let k = 0; blocks && k + 1 < S.rows; k++)
    if (S.get(k + 1, k).re !== 0) expected.set(k + 1, k, S.get(k + 1, k++));
  assertMatrixNear(S, expected, 0);
}

const modulus = (alpha, beta) => cx.abs(alpha) / beta.re;
const moduli = (form) => diagonalPairs(form).map(({ alpha, beta }) => modulus(alpha, beta));

describe("QZ", () => {
  it("triangularizes and reorders hard pencils", () => {
    forHardPencils(new Random(1), [0, 1, 2, 3, 4, 7, 16], (A, B, tolerance) => {
      const [real, triangular] = [realQz(A, B), qz(A, B)];
      assert.equal(real.S.isComplex, A.isComplex || B.isComplex);
      assertForm(real, A, B, tolerance, !real.S.isComplex);
      assertForm(triangular, A, B, tolerance, false);
      assertForm(reorderQz(real, modulus), A, B, 4 * tolerance, !real.S.isComplex);
      assertForm(reorderQz(triangular, modulus), A, B, 4 * tolerance, false);
    });
  });

  it("triangularizes pencils wider than the window of a sweep", () => {
    const random = new Random(3);
    const [A, B, C] = [random.matrix(96, 96), random.matrix(96, 96), random.matrix(96, 96, true)];
    assertForm(realQz(A, B), A, B, 3e-14, true);
    assertForm(qz(A, C), A, C, 3e-14, false);
  });

  it("sorts either kind of form, and keeps infinite eigenvalues infinite", () => {
    const random = new Random(2);
    const [A, B] = [random.matrix(40, 40), multiply(random.matrix(40, 35), random.matrix(35, 40))];
    for (const form of [realQz(A, B), qz(A, B)]) {
      const expected = moduli(form).sort((a, b) => a - b);
      const ascending = reorderQz(form, modulus);
      const descending = reorderQz(ascending, (alpha, beta) => -modulus(alpha, beta));
      for (const found of [moduli(ascending), moduli(descending).reverse()]) {
        assert.deepEqual(found.slice(35), Array(5).fill(Infinity));
        assertMatrixNear(Dense.vector(found.slice(0, 35)), Dense.vector(expected.slice(0, 35)), 1e-11);
      }
      assertSameValues(moduli(reorderQz(form, modulus, 6)).slice(0, 6), expected.slice(0, 6), 1e-12);
    }
  });

  it("refuses entries that are not finite", () => {
    assert.throws(() => qz(Dense.identity(2), Dense.diagonal([1, NaN])), NoConvergenceError);
  });
});
