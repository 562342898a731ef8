import assert from "node:assert/strict";
import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import * as cx from "../../../src/linalg/complex";
import { add, multiply, norm, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { generalizedEigen } from "../../../src/linalg/dense/generalizedEigen";
import { qr } from "../../../src/linalg/dense/qr";
import { Random } from "../../../src/linalg/random";
import { assertNear, assertSameValues } from "../../support/check";
import { forHardPencils } from "../../support/factorizationCases";

/** The backward error of each eigenpair; with `adjoint`, of each left one. */
function backwardErrors(A, B, { alpha, beta }, X, adjoint) {
  const [aNorm, bNorm] = [norm(A) || 1, norm(B) || 1];
  const [AX, BX] = [scale(1 / aNorm, A), scale(1 / bNorm, B)].map((M) => multiply(adjoint ? M.adjoint() : M, X));
  return alpha.map((_, k) => {
    const [a, b] = [cx.div(adjoint ? cx.conj(alpha[k]) : alpha[k], aNorm), beta[k].re / bNorm];
    const size = cx.abs(a) + b;
    return norm(add(scale(b / size, AX.column(k)), BX.column(k), cx.div(a, -size)));
  });
}

describe("generalizedEigen", () => {
  it("gives unit vectors with small residuals on hard pencils", () => {
    forHardPencils(new Random(1), [0, 1, 2, 3, 6, 21], (A, B) => {
      const system = generalizedEigen(A, B, { left: true, right: true });
      assert.ok(system.values.every(({ re, im }) => !Number.isNaN(re + im)));
      for (const X of [system.right, system.left]) {
        for (let k = 0; k < A.rows; k++) assertNear(norm(X.column(k)), 1, 1e-14);
        if (system.singularPencil) continue;
        for (const error of backwardErrors(A, B, system, X, X === system.left)) assertNear(error, 0, 1e-11);
      }
    });
  });

  it("agrees with ml-matrix, in exactly conjugate pairs", () => {
    const random = new Random(2);
    const [A, B] = [random.matrix(30, 30), random.matrix(30, 30)];
    const [a, b] = [A, B].map((M) => Matrix.from1DArray(30, 30, M.re));
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(solve(b, a));
    const { values } = generalizedEigen(A, B);
    assertSameValues(
      values,
      realEigenvalues.map((re, k) => cx.complex(re, imaginaryEigenvalues[k])),
      1e-10,
    );
    assertSameValues(values, values.map(cx.conj), 0);
  });

  it("finds infinite eigenvalues of higher index, however they are disguised", () => {
    const random = new Random(3);
    for (let trial = 0; trial < 60; trial++) {
      const [finite, index] = [trial % 7, 1 + (trial % 4)];
      const n = finite + 2 * index;
      const A = Dense.from(n, n, (i, j) => (i !== j ? 0 : i < finite ? -1 - i : 1));
      const B = Dense.from(n, n, (i, j) => +(i < finite ? i === j : j === i + 1 && j !== finite + index));
      const [P, Q] = [random.matrix(n, n, trial % 3 === 0), random.matrix(n, n)];
      const { values, singularPencil } = generalizedEigen(multiply(P, A, Q), multiply(P, B, Q));
      assert.equal(singularPencil, false);
      assertSameValues(values.filter(cx.isFinite), A.diagonalEntries().slice(0, finite), 1e-7);
    }
  });

  it("keeps a fast finite eigenvalue beside an infinite one", () => {
    const { Q } = qr(new Random(6).matrix(3, 3));
    const { values } = generalizedEigen(Q, multiply(Q, Dense.diagonal([1, 1e-12, 0])));
    assertSameValues(values.filter(cx.isFinite).map(cx.log), [0, Math.log(1e12)], 1e-3);
  });

  it("reads the eigenvalues of a triangular pencil off its diagonals", () => {
    const A = Dense.from(12, 12, (i, j) => (i === j ? 3 : +(i > j)));
    const B = Dense.from(12, 12, (i, j) => (i === j ? -2 : (i > j) * 0.3));
    assertSameValues(generalizedEigen(A, B).values, Array(12).fill(-1.5), 0);
  });

  it("recognises singular pencils", () => {
    const random = new Random(4);
    // A Kronecker block of size 1 × 2 and its transpose.
    const A = Dense.fromRows([
      [1, 0, 0],
      [0, 0, 1],
      [0, 0, 0],
    ]);
    const B = Dense.fromRows([
      [0, 1, 0],
      [0, 0, 0],
      [0, 0, 1],
    ]);
    for (let trial = 0; trial < 50; trial++) {
      const [P, Q] = [random.matrix(3, 3), random.matrix(3, 3)];
      assert.ok(generalizedEigen(multiply(P, A, Q), multiply(P, B, Q)).singularPencil);
    }
    assert.ok(generalizedEigen(Dense.zeros(2, 2), Dense.zeros(2, 2)).singularPencil);
  });

  it("is not misled by the scaling of rows and columns", () => {
    const random = new Random(5);
    const [A, B] = [random.matrix(12, 12), random.matrix(12, 12)];
    const scaling = () => Dense.diagonal(Array.from({ length: 12 }, () => 10 ** (100 * random.uniform() - 50)));
    const [P, Q] = [scaling(), scaling()];
    assertSameValues(
      generalizedEigen(multiply(P, A, Q), multiply(P, B, Q)).values,
      generalizedEigen(A, B).values,
      1e-11,
    );
  });

  it("finds the frequencies of a stiff, light structure from its companion form", () => {
    const n = 10;
    const difference = (centre, side) => Dense.from(n, n, (i, j) => [centre, side][Math.abs(i - j)] ?? 0);
    const [identity, zero] = [Dense.identity(n), Dense.zeros(n, n)];
    const A = Dense.fromBlocks([
      [zero, identity],
      [difference(-2e14, 1e14), zero],
    ]);
    const B = Dense.fromBlocks([
      [identity, zero],
      [zero, difference(4e-6, 1e-6)],
    ]);
    const expected = Array.from({ length: n }, (_, k) => Math.cos(((k + 1) * Math.PI) / (n + 1)))
      .map((cosine) => 1e10 * Math.sqrt((1 - cosine) / (2 + cosine)))
      .flatMap((frequency) => [cx.complex(0, frequency), cx.complex(0, -frequency)]);
    assertSameValues(generalizedEigen(A, B).values, expected, 1e-3);
  });
});
