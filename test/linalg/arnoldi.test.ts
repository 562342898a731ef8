import assert from "node:assert/strict";
import { adjointTimes, multiply } from "../../src/linalg/dense/arithmetic";
import { Dense } from "../../src/linalg/dense/dense";
import { Arnoldi } from "../../src/linalg/krylov/arnoldi";
import { largestSingularTriplet } from "../../src/linalg/krylov/norms";
import { Random } from "../../src/linalg/random";
import { assertMatrixNear, assertRelative } from "../support/check";

const operatorOf = (A) => ({
  size: A.rows,
  isComplex: A.isComplex,
  apply: (x) => multiply(A, x),
  applyAdjoint: (x) => adjointTimes(A, x),
});

function assertDecomposition(A, arnoldi, B = Dense.identity(A.rows)) {
  const V = arnoldi.basis.columns();
  assertMatrixNear(multiply(A, V.columns(0, arnoldi.steps)), multiply(V, arnoldi.extendedMatrix()), 1e-13);
  assertMatrixNear(adjointTimes(V, multiply(B, V)), Dense.identity(V.cols), 1e-13);
}

describe("the Arnoldi process", () => {
  for (const isComplex of [false, true]) {
    it(`keeps its relation while it outgrows its room, ${isComplex ? "complex" : "real"}`, () => {
      const random = new Random(3);
      const [A, B] = [random.matrix(90, 90, isComplex), Dense.from(90, 90, (i, j) => (i === j ? 1 + i : 0))];
      for (const inner of [undefined, B]) {
        using arnoldi = new Arnoldi(operatorOf(A), random.matrix(90), {
          capacity: 2,
          inner: inner && operatorOf(inner),
        });
        arnoldi.expand(30);
        assertDecomposition(A, arnoldi, inner);
        const [Q, H] = [Dense.identity(31, 11), arnoldi.extendedMatrix(10)];
        arnoldi.restart(Q, H);
        arnoldi.expand(20);
        assertDecomposition(A, arnoldi, inner);
      }
    });
  }

  it("stops at an invariant space, and can go on from a random direction", () => {
    const A = Dense.identity(4);
    using arnoldi = new Arnoldi(operatorOf(A), Dense.vector([1, -2, 4, 3]), { capacity: 9 });
    arnoldi.expand(9);
    assert.equal(arnoldi.steps, 1);
    const random = new Random(5);
    while (arnoldi.continueRandomly(random)) arnoldi.step();
    assertMatrixNear(arnoldi.squareMatrix(), A, 1e-14);
    using empty = new Arnoldi(operatorOf(A), Dense.zeros(4), { capacity: 9 });
    assert.equal(empty.step(), false);
  });

  it("finds the 2-norm at any scale", () => {
    for (const scale of [1e-200, 1, 1e200]) {
      const A = Dense.from(50, 50, (i, j) => (j === (i + 1) % 50 ? scale * (i + 1) : 0));
      assertRelative(largestSingularTriplet(operatorOf(A)).value, 50 * scale, 1e-12);
    }
  });
});
