import assert from "node:assert/strict";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { add, multiply, scaleColumns } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { hermitianEigen, hermitianEigenvalues } from "../../../src/linalg/dense/hermitian";
import { tridiagonalEigen } from "../../../src/linalg/dense/tridiagonal";
import { NoConvergenceError } from "../../../src/linalg/operator";
import { Random } from "../../../src/linalg/random";
import { assertMatrixNear, assertNear, assertRelative } from "../../support/check";
import { assertOrthonormal, forHardMatrices } from "../../support/factorizationCases";

describe("Hermitian eigenvalues", () => {
  it("diagonalizes hard matrices", () => {
    forHardMatrices(new Random(1), [0, 1, 2, 3, 4, 7, 9, 33, 141], (G, tolerance) => {
      const A = add(G, G.adjoint());
      const { values, vectors } = hermitianEigen(A);
      assert.equal(vectors.isComplex, A.isComplex);
      assertOrthonormal(vectors, tolerance);
      assertMatrixNear(scaleColumns(vectors, values), multiply(A, vectors), tolerance);
      assert.deepEqual(values, values.slice().sort());
      assert.deepEqual(hermitianEigenvalues(A), values);
    });
  });

  it("agrees with ml-matrix on the Hermitian part", () => {
    const G = new Random(2).matrix(20, 20);
    const M = Matrix.from1DArray(20, 20, add(G, G.adjoint()).re).div(2);
    assertMatrixNear(
      Dense.vector(hermitianEigenvalues(G)),
      Dense.vector(new EigenvalueDecomposition(M).realEigenvalues),
      1e-14,
    );
  });

  it("refuses entries that are not finite", () => {
    assert.throws(() => hermitianEigen(Dense.diagonal([1, NaN])), NoConvergenceError);
    assert.throws(() => tridiagonalEigen([1, 2], [Infinity]), NoConvergenceError);
  });
});

describe("tridiagonalEigen", () => {
  it("finds the modes of the second difference", () => {
    const n = 300;
    const { values, vectors } = tridiagonalEigen(Array(n).fill(2), Array(n - 1).fill(-1), { vectors: true });
    values.forEach((value, k) => {
      const angle = ((k + 1) * Math.PI) / (n + 1);
      assertNear(value, 2 - 2 * Math.cos(angle), 1e-14);
      assertNear(Math.abs(vectors.get(0, k).re), Math.sqrt(2 / (n + 1)) * Math.sin(angle), 1e-12);
    });
  });

  it("keeps the small eigenvalues of a graded matrix, whichever way it is graded", () => {
    const diagonal = [1, 1e-20, 1e-40, 1e-60];
    const offDiagonal = [0.5e-10, 0.5e-30, 0.5e-50];
    const pivots = [(5 / 8) * 1e-60, (2 / 3) * 1e-40, (3 / 4) * 1e-20, 1];
    for (const { values } of [
      tridiagonalEigen(diagonal, offDiagonal),
      tridiagonalEigen(diagonal.reverse(), offDiagonal.reverse()),
    ]) {
      values.forEach((value, k) => assertRelative(value, pivots[k], 1e-13));
    }
  });
});
