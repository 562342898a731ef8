import assert from "node:assert/strict";
import * as cx from "../../src/linalg/complex";
import { adjointTimes, multiply, norm, timesAdjoint } from "../../src/linalg/dense/arithmetic";
import { Dense } from "../../src/linalg/dense/dense";
import { Workspace } from "../../src/linalg/kernels/workspace";
import { apply, applyAdjoint, combine, toSparse } from "../../src/linalg/matrix";
import { Random } from "../../src/linalg/random";
import { Triplets } from "../../src/linalg/sparse/triplets";
import { InputError } from "../../src/report/inputError";
import { assertMatrixNear, assertRelative } from "../support/check";

function productByDefinition(A, B) {
  return Dense.from(A.rows, B.cols, (i, j) => {
    let sum = cx.ZERO;
    for (let k = 0; k < A.cols; k++) sum = cx.add(sum, cx.mul(A.get(i, k), B.get(k, j)));
    return sum;
  });
}

describe("matrix arithmetic", () => {
  it("multiplies every shape, real and complex, dense and sparse", () => {
    const random = new Random(1);
    for (let trial = 0; trial < 200; trial++) {
      const [m, n, k] = [0, 0, 0].map(() => random.integer(14));
      const [A, B] = [random.matrix(m, k, trial % 2 === 0), random.matrix(k, n, trial % 3 === 0)];
      const expected = productByDefinition(A, B);
      assertMatrixNear(multiply(A, B), expected, 1e-14);
      assertMatrixNear(adjointTimes(A.adjoint(), B), expected, 1e-14);
      assertMatrixNear(timesAdjoint(A, B.adjoint()), expected, 1e-14);
      assertMatrixNear(apply(toSparse(A), B), expected, 1e-14);
      assertMatrixNear(applyAdjoint(toSparse(A).adjoint(), B), expected, 1e-14);
    }
  });

  it("multiplies across cache blocks and threads", () => {
    const random = new Random(2);
    const [A, B, x] = [random.matrix(203, 301, true), random.matrix(301, 1070, true), random.matrix(1070)];
    const expected = productByDefinition(A, productByDefinition(B, x));
    for (let repeat = 0; repeat < 5; repeat++) assertMatrixNear(multiply(A, B, x), expected, 1e-13);
  });

  it("takes norms of huge and tiny vectors", () => {
    for (const size of [1e-300, 1e300]) assertRelative(norm(Dense.vector([3 * size, 4 * size])), 5 * size, 1e-15);
  });

  it("sums duplicates and drops zeros in a sparse matrix", () => {
    const entries = new Triplets(2, 2);
    entries.add(1, 1, 2);
    entries.add(0, 1, 1, 3);
    entries.add(1, 1, -2);
    const A = entries.build();
    assert.equal(A.re.length, 1);
    assert.deepEqual(combine([cx.I, 1], [A, A]).get(0, 1), { re: -2, im: 4 });
  });

  it("hands out zeroed kernel memory, and refuses more than there is", () => {
    for (let repeat = 0; repeat < 2; repeat++) {
      using space = new Workspace();
      const values = space.doubles(1e6);
      assert.ok(values.every((x) => x === 0));
      values.fill(1);
      assert.throws(() => space.doubles(1e9), InputError);
    }
  });
});
