import assert from "node:assert/strict";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import * as cx from "../../../src/linalg/complex";
import { adjointTimes, dot, multiply, norm, scale, scaleColumns } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { eigen, eigenvalues, schurEigenvectors } from "../../../src/linalg/dense/eigen";
import { complexSchur, schur } from "../../../src/linalg/dense/schur";
import { singularValues } from "../../../src/linalg/dense/svd";
import { Random } from "../../../src/linalg/random";
import { assertMatrixNear, assertNear, assertRelative, assertSameValues } from "../../support/check";
import { disguised } from "../../support/hardMatrices";
import { forHardMatrices, roundingAt } from "../../support/schurChecks";

function assertEigensystem(A, { values, right, left }) {
  assertMatrixNear(multiply(A, right), scaleColumns(right, values), roundingAt(A.rows), norm(A));
  assertMatrixNear(adjointTimes(A, left), scaleColumns(left, values.map(cx.conj)), roundingAt(A.rows), norm(A));
  for (const X of [right, left]) values.forEach((_, j) => assertNear(norm(X.column(j)), 1, 1e-14));
}

describe("eigenvalues", () => {
  it("agree with ml-matrix, in exactly conjugate pairs", () => {
    for (const n of [1, 2, 3, 10, 57, 150]) {
      const A = new Random(n).matrix(n, n);
      const reference = new EigenvalueDecomposition(Matrix.from1DArray(n, n, Array.from(A.re)));
      const expected = reference.realEigenvalues.map((re, k) => cx.complex(re, reference.imaginaryEigenvalues[k]));
      const values = eigenvalues(A);
      assertSameValues(values, expected, 1e-11);
      values.forEach((z, k) => z.im > 0 && assert.deepEqual(values[k + 1], cx.conj(z)));
      const factor = cx.complex(0.6, 0.8);
      const turned = expected.map((z) => cx.mul(z, factor));
      assertSameValues(eigenvalues(scale(factor, A)), turned, 1e-11);
    }
  });

  it("are the roots of unity for cyclic permutations, on which plain shifts stall", () => {
    for (const n of [2, 3, 4, 5, 8, 31, 64, 160]) {
      const A = Dense.from(n, n, (i, j) => +(i === (j + 1) % n));
      const roots = Array.from({ length: n }, (_, k) => cx.polar(1, (2 * Math.PI * k) / n));
      assertSameValues(eigenvalues(A), roots, 1e-13);
      A.makeComplex();
      assertSameValues(eigenvalues(A), roots, 1e-13);
    }
  });

  it("are found for a matrix on which the plain QR iteration cycles", () => {
    // prettier-ignore
    const A = Dense.fromRows([[0, 0, 0, 0, 0], [0, 0, 0, 0, 1], [0, 0, 0, 1, 0], [1, 1, 0, 0, 1], [1, 0, 1, 0, 1]]);
    const expected = [0, cx.I, cx.neg(cx.I), (1 + Math.sqrt(5)) / 2, (1 - Math.sqrt(5)) / 2];
    for (const values of [eigenvalues(A), eigen(A).values, schur(A).values]) assertSameValues(values, expected, 1e-14);
  });

  it("are exact for a permuted triangular matrix, however wide their range", () => {
    const order = [2, 0, 3, 1];
    const A = Dense.from(4, 4, (i, j) => (i === j ? [1e300, 1e-300, 2, 2][i] : +(order[i] < order[j])));
    assertSameValues(eigenvalues(A), [1e300, 1e-300, 2, 2], 0);
  });

  it("do not suffer from a diagonal similarity, nor from the scale", () => {
    for (const isComplex of [false, true]) {
      const B = new Random(1).matrix(12, 12, isComplex);
      const A = Dense.from(12, 12, (i, j) => cx.mul(B.get(i, j), 10 ** (9 * (i - j))));
      assertSameValues(eigenvalues(A), eigenvalues(B), 1e-12);
      assertSameValues(eigen(A, { left: true }).values, eigenvalues(B), 1e-12);
      for (const size of [1e-300, 1e-150, 1e150, 1e306]) {
        const values = eigenvalues(scale(size, B)).map((z) => cx.div(z, size));
        assertSameValues(values, eigenvalues(B), 1e-12);
      }
    }
  });

  it("keep their relative accuracy in a graded matrix", () => {
    // The determinant of D M D is that of M, which is n + 1, times that of D².
    const A = Dense.from(8, 8, (i, j) => ([2, -1][Math.abs(i - j)] ?? 0) * 10 ** (-4 * (i + j)));
    assertRelative(eigenvalues(A).reduce(cx.mul), 9e-224, 1e-12);
  });

  it("are backward stable on hard matrices, despite balancing", () => {
    forHardMatrices([1, 2, 3, 5, 12], (A) => {
      for (const z of eigenvalues(A)) {
        const shifted = Dense.from(A.rows, A.rows, (i, j) => cx.sub(A.get(i, j), i === j ? z : 0));
        assertNear(singularValues(shifted).at(-1), 0, roundingAt(A.rows) * norm(A));
      }
    });
  });
});

describe("eigenvectors", () => {
  it("have small residuals on hard matrices", () => {
    forHardMatrices([0, 1, 2, 3, 4, 5, 9, 70], (A) => assertEigensystem(A, eigen(A, { left: true })));
  });

  it("have small residuals where balancing would spoil them", () => {
    const A = Dense.fromRows([
      [1, 1, 0, 0],
      [0, 2, 1, 0],
      [0, 0, 3, 1],
      [1e-32, 0, 0, 4],
    ]);
    const B = Dense.from(4, 4, (i, j) => (i === j ? 1e-9 * i : A.get(i, j)));
    for (const matrix of [A, B]) assertEigensystem(matrix, eigen(matrix, { left: true }));
  });

  it("do not overflow on long Jordan blocks", () => {
    for (const value of [0, 1, cx.I]) {
      const A = Dense.from(200, 200, (i, j) => (i === j ? value : +(j === i + 1)));
      const system = eigen(A, { left: true });
      assertEigensystem(A, system);
      assertNear(cx.abs(dot(system.left.column(100), system.right.column(100))), 0, 1e-100);
    }
  });

  it("are independent for repeated eigenvalues that are not defective", () => {
    const A = Dense.fromRows([
      [3, 1, 0, 0],
      [1, 3, 0, 0],
      [0, 0, 3, 1],
      [0, 0, 1, 3],
    ]);
    assertSameValues(eigen(A).values, [2, 2, 4, 4], 1e-15);
    const projector = disguised(Dense.diagonal([0, 0, 0, 1, 1, 1]), new Random(2), true);
    for (const matrix of [A, Dense.identity(100), Dense.zeros(3, 3), projector]) {
      assert.ok(singularValues(eigen(matrix).right).at(-1) > 0.1);
    }
  });

  it("are real or conjugate for a real matrix", () => {
    const { values, right, left } = eigen(new Random(3).matrix(41, 41), { left: true });
    for (const X of [right, left]) {
      values.forEach(
        (z, k) => z.im >= 0 && assertMatrixNear(X.column(z.im > 0 ? k + 1 : k), X.column(k).conjugate(), 0),
      );
    }
    assert.ok(
      !eigen(
        Dense.fromRows([
          [1, 2],
          [3, 4],
        ]),
      ).right.isComplex,
    );
  });

  it("come for chosen positions of a Schur form", () => {
    const A = new Random(4).matrix(15, 15);
    for (const form of [schur(A), complexSchur(A)]) {
      for (const indices of [[], [14, 0, 7, 7], ...form.values.map((_, k) => [k])]) {
        const system = schurEigenvectors(form, { left: true, indices });
        assert.deepEqual(
          system.values,
          indices.map((k) => form.values[k]),
        );
        assertEigensystem(A, system);
      }
    }
  });
});
