import assert from "node:assert/strict";
import { Matrix, pseudoInverse } from "ml-matrix";
import { adjointTimes, multiply, norm, subtract } from "../../../src/linalg/dense/arithmetic";
import { upperTriangle } from "../../../src/linalg/dense/blocks";
import { Dense } from "../../../src/linalg/dense/dense";
import { leastSquares, orthonormalBasis, pivotedQr, qr } from "../../../src/linalg/dense/qr";
import { NoConvergenceError } from "../../../src/linalg/operator";
import { Random } from "../../../src/linalg/random";
import { assertMatrixNear } from "../../support/check";
import { assertOrthonormal, forHardMatrices } from "../../support/factorizationCases";

const shapes = [0, 1, 2, 3, 9, [0, 3], [3, 0], [1, 4], [5, 1], [7, 20], [30, 11], [170, 120], [50, 260]];

describe("QR", () => {
  it("factors hard matrices, thin and full", () => {
    forHardMatrices(new Random(1), shapes, (A, tolerance) => {
      for (const full of [false, true]) {
        const { Q, R } = qr(A, { full });
        assert.equal(Q.cols, full ? A.rows : Math.min(A.rows, A.cols));
        assert.equal(Q.isComplex, A.isComplex);
        assertOrthonormal(Q, tolerance);
        assertMatrixNear(multiply(Q, upperTriangle(R)), A, tolerance);
      }
    });
  });

  it("pivots so that the diagonal falls", () => {
    forHardMatrices(new Random(2), shapes, (A, tolerance) => {
      const { Q, R, permutation } = pivotedQr(A);
      assertOrthonormal(Q, tolerance);
      assertMatrixNear(multiply(Q, R), A.selectColumns(permutation), tolerance);
      const sizes = R.diagonalEntries().map(({ re }) => Math.abs(re));
      sizes.slice(1).forEach((size, k) => assert.ok(size <= sizes[k] * (1 + 1e-8) + 1e-300 * sizes[0]));
    });
  });

  it("finds a basis of the range", () => {
    forHardMatrices(new Random(3), shapes.slice(0, -2), (A, tolerance) => {
      const Q = orthonormalBasis(A);
      assertMatrixNear(multiply(Q, adjointTimes(Q, A)), A, 4 * tolerance);
    });
    const random = new Random(4);
    assert.equal(orthonormalBasis(multiply(random.matrix(40, 6, true), random.matrix(6, 15))).cols, 6);
    assert.equal(orthonormalBasis(Dense.zeros(4, 2)).cols, 0);
    assert.equal(orthonormalBasis(Dense.diagonal([1e-9, 1, 1e-3]), 1e-6).cols, 2);
  });

  it("refuses entries that are not finite", () => {
    for (const factor of [qr, pivotedQr])
      assert.throws(() => factor(Dense.diagonal([1, Infinity])), NoConvergenceError);
  });
});

describe("leastSquares", () => {
  it("agrees with the pseudoinverse of ml-matrix", () => {
    const A = new Random(5).matrix(9, 4);
    const reference = pseudoInverse(Matrix.from1DArray(4, 9, A.re).transpose());
    assertMatrixNear(leastSquares(A, Dense.identity(9)), Dense.fromRows(reference.to2DArray()), 1e-13);
  });

  it("gives the shortest minimizer at any rank", () => {
    const random = new Random(6);
    // prettier-ignore
    for (const [rows, rank, cols] of [[12, 5, 5], [12, 3, 7], [4, 4, 9], [5, 2, 9], [3, 0, 2], [150, 70, 110]]) {
      for (let kind = 0; kind < 4; kind++) {
        const rowSpace = random.matrix(cols, rank, kind > 1);
        const A = multiply(random.matrix(rows, rank), rowSpace.adjoint());
        const B = random.matrix(rows, 3, kind % 2 === 1);
        const X = leastSquares(A, B);
        assert.ok(norm(adjointTimes(A, subtract(multiply(A, X), B))) <= 1e-13 * norm(A) * norm(B));
        const { Q } = qr(rowSpace);
        assertMatrixNear(multiply(Q, adjointTimes(Q, X)), X, 1e-12);
      }
    }
  });
});
