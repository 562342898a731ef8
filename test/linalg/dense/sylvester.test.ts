import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { add, addIdentity, multiply, norm, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { schur } from "../../../src/linalg/dense/schur";
import { solveSylvester, solveTriangularSylvester } from "../../../src/linalg/dense/sylvester";
import { SingularMatrixError } from "../../../src/linalg/operator";
import { Random } from "../../../src/linalg/random";
import { assertMatrixNear } from "../../support/check";
import { disguised } from "../../support/hardMatrices";
import { forHardMatrices, roundingAt } from "../../support/schurChecks";

function assertSolves(A, B, C, X) {
  const tolerance = roundingAt(Math.max(A.rows, B.rows));
  assertMatrixNear(add(multiply(A, X), multiply(X, B)), C, tolerance, (norm(A) + norm(B)) * norm(X));
  assert.equal(X.isComplex, A.isComplex || B.isComplex || C.isComplex);
}

const solveLyapunov = (A, C) => solveSylvester(A, A.adjoint(), C);

describe("Sylvester and Lyapunov equations", () => {
  it("solves every shape and every mixture of real and complex data", () => {
    const random = new Random(1);
    // prettier-ignore
    for (const [m, n] of [[0, 2], [2, 0], [1, 1], [1, 4], [2, 2], [5, 3], [25, 26], [90, 7], [51, 77]]) {
      for (let kinds = 0; kinds < 8; kinds++) {
        const [A, B] = [random.matrix(m, m, (kinds & 1) > 0), random.matrix(n, n, (kinds & 2) > 0)];
        const [S, T, C] = [schur(A).T, schur(B).T, random.matrix(m, n, (kinds & 4) > 0)];
        assertSolves(A, B, C, solveSylvester(A, B, C));
        assertSolves(S, T, C, solveTriangularSylvester(S, T, C));
      }
    }
  });

  it("solves Lyapunov equations with hard matrices made stable", () => {
    forHardMatrices([1, 2, 5, 30], (hard) => {
      const size = norm(hard) || 1;
      const A = addIdentity(hard, -1.01 * size);
      const C = scale(size, new Random(2).matrix(A.rows, A.rows));
      assertSolves(A, A.adjoint(), C, solveLyapunov(A, C));
    });
  });

  it("gives the Gramian of a diagonal system, a Cauchy matrix", () => {
    const poles = [cx.complex(-1, 2), -3, cx.complex(-1e-3, -5), -1e6];
    const expected = Dense.from(4, 4, (i, j) => cx.div(1, cx.add(poles[i], cx.conj(poles[j]))));
    const ones = Dense.from(4, 4, () => 1);
    assertMatrixNear(solveLyapunov(Dense.diagonal(poles), ones), expected, 1e-15);
  });

  it("refuses equations without a unique solution", () => {
    const random = new Random(4);
    const G = random.matrix(6, 6);
    const [skew, mirrored] = [add(G, G.transpose(), -1), disguised(Dense.diagonal([1, 2, 3, 4, 5, -2]), random, true)];
    for (const A of [Dense.zeros(6, 6), skew, mirrored]) assert.throws(() => solveLyapunov(A, G), SingularMatrixError);
    const rotation = Dense.fromRows([
      [0, 1],
      [-1, 0],
    ]);
    assert.throws(() => solveTriangularSylvester(rotation, rotation, Dense.identity(2)), SingularMatrixError);
    const jordan = Dense.from(60, 60, (i, j) => (i === j ? 1e-8 : +(j === i + 1)));
    assert.throws(() => solveLyapunov(jordan, Dense.identity(60)), /overflows/);
  });
});
