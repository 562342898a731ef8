import assert from "node:assert/strict";
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { scaleColumns, timesAdjoint } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { norm2, singularValues, svd } from "../../../src/linalg/dense/svd";
import { NoConvergenceError } from "../../../src/linalg/operator";
import { Random } from "../../../src/linalg/random";
import { assertMatrixNear, assertRelative } from "../../support/check";
import { assertOrthonormal, forHardMatrices } from "../../support/factorizationCases";

describe("SVD", () => {
  it("decomposes hard matrices", () => {
    const shapes = [0, 1, 2, 3, 4, 9, 25, 110, [0, 3], [3, 0], [1, 4], [50, 1], [7, 20], [70, 50], [40, 300]];
    forHardMatrices(new Random(1), shapes, (A, tolerance) => {
      const { U, values, V } = svd(A);
      assert.equal(U.isComplex, A.isComplex);
      assertOrthonormal(U, tolerance);
      assertOrthonormal(V, tolerance);
      assertMatrixNear(timesAdjoint(scaleColumns(U, values), V), A, tolerance);
      assert.deepEqual(values, values.map(Math.abs).sort().reverse());
      assertMatrixNear(Dense.vector(singularValues(A)), Dense.vector(values), tolerance);
    });
  });

  it("agrees with ml-matrix", () => {
    const A = new Random(2).matrix(12, 30);
    const reference = new SingularValueDecomposition(Matrix.from1DArray(30, 12, A.re));
    assertMatrixNear(Dense.vector(singularValues(A)), Dense.vector(reference.diagonal), 1e-14);
    assertRelative(norm2(A), reference.norm2, 1e-14);
    assert.equal(norm2(Dense.zeros(0, 3)), 0);
  });

  it("keeps the tiny singular value of a shifted Jordan block to full relative accuracy", () => {
    const values = singularValues(Dense.from(40, 40, (i, j) => (i === j ? 0.01 : j === i + 1 ? 1 : 0)));
    assertRelative(values[39], 1e-80 * (1 - 1e-4), 1e-12);
  });

  it("refuses entries that are not finite", () => {
    assert.throws(() => svd(Dense.diagonal([1, NaN])), NoConvergenceError);
  });
});
