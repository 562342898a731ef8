import assert from "node:assert/strict";
import { determinant, Matrix } from "ml-matrix";
import * as cx from "../../../src/linalg/complex";
import { addIdentity, adjointTimes, multiply, norm, normalize, scale } from "../../../src/linalg/dense/arithmetic";
import { upperTriangle } from "../../../src/linalg/dense/blocks";
import { cholesky } from "../../../src/linalg/dense/cholesky";
import { Dense } from "../../../src/linalg/dense/dense";
import { DenseLU, inverse, solve } from "../../../src/linalg/dense/lu";
import { solveTriangular } from "../../../src/linalg/dense/triangular";
import { NoConvergenceError, SingularMatrixError } from "../../../src/linalg/operator";
import { Random } from "../../../src/linalg/random";
import { takeWork } from "../../../src/linalg/work";
import { assertMatrixNear, assertRelative } from "../../support/check";

const orders = [0, 1, 2, 3, 5, 13, 49, 97, 290];
const assertSolves = (A, X, B) => assertMatrixNear(multiply(A, X), B, 2e-15, norm(A) * norm(X));

for (const isComplex of [false, true]) {
  describe(`elimination, ${isComplex ? "complex" : "real"}`, () => {
    it("solves with a matrix and its adjoint, at any scale", () => {
      const random = new Random(1);
      for (const n of orders) {
        for (const size of [1, 1e200, 1e-200]) {
          const A = scale(size, random.matrix(n, n, isComplex));
          using factors = new DenseLU(A);
          for (const B of [random.matrix(n, 1), random.matrix(n, 2, true), random.matrix(n, 19, size > 1)]) {
            assertSolves(A, factors.solve(B), B);
            assertSolves(A.adjoint(), factors.solveAdjoint(B), B);
            assert.equal(factors.solve(B).isComplex, isComplex || B.isComplex);
          }
        }
      }
    });

    it("reads only the triangle that it is told to", () => {
      const random = new Random(2);
      for (const n of orders) {
        const A = addIdentity(scale(1 / n, random.matrix(n, n, isComplex)), 2);
        for (let flags = 0; flags < 8; flags++) {
          const [lower, adjoint, unitDiagonal] = [1, 2, 4].map((bit) => (flags & bit) > 0);
          const T = lower ? upperTriangle(A.adjoint()).adjoint() : upperTriangle(A);
          for (let k = 0; k < n && unitDiagonal; k++) T.set(k, k, 1);
          const B = random.matrix(n, 17, true);
          assertSolves(adjoint ? T.adjoint() : T, solveTriangular(A, B, { lower, adjoint, unitDiagonal }), B);
        }
      }
    });

    it("finds the Cholesky factor exactly when there is one", () => {
      const random = new Random(3);
      for (const n of orders.slice(1)) {
        const G = random.matrix(n + 3, n, isComplex);
        const A = adjointTimes(G, G);
        const R = cholesky(A);
        assertMatrixNear(adjointTimes(R, R), A, 2e-15);
        assert.deepEqual(R, upperTriangle(R));
        for (const entry of [0, -1, NaN, Infinity]) assert.equal(cholesky(A.set(n - 1, n - 1, entry)), undefined);
      }
    });
  });
}

describe("DenseLU", () => {
  it("gives the logarithm of the determinant", () => {
    const rows = Matrix.from1DArray(6, 6, new Random(4).matrix(6, 6).re).to2DArray();
    using factors = new DenseLU(scale(cx.complex(1, 2), Dense.fromRows(rows)));
    assertRelative(cx.exp(factors.logDeterminant()), cx.mul(cx.pow(cx.complex(1, 2), 6), determinant(rows)), 1e-13);
    using huge = new DenseLU(scale(-1e200, Dense.identity(5)));
    assertRelative(huge.logDeterminant(), cx.complex(1000 * Math.LN10, Math.PI), 1e-15);
  });

  it("refuses a singular matrix, or on request leads to its null vector", () => {
    const A = Dense.from(2, 2, (i, j) => (i + 1) * (j + 1));
    assert.throws(() => inverse(A), SingularMatrixError);
    assert.throws(() => solveTriangular(Dense.zeros(2, 2), A), SingularMatrixError);
    using factors = new DenseLU(A, { perturbZeroPivots: true });
    assert.ok(norm(multiply(A, normalize(factors.solve(Dense.vector([1, 1]))))) < 1e-14);
  });

  it("refuses entries that are not finite", () => {
    assert.throws(() => inverse(Dense.diagonal([1, NaN])), NoConvergenceError);
  });

  it("counts its work", () => {
    takeWork();
    solve(Dense.identity(3), Dense.zeros(3, 2));
    assert.deepEqual(takeWork(), { products: 0, factorizations: 1, solves: 2 });
  });
});
