import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { Workspace } from "../../../src/linalg/kernels/workspace";
import { apply, applyAdjoint, combine } from "../../../src/linalg/matrix";
import { matrixOperator } from "../../../src/linalg/matrixOperator";
import { Random } from "../../../src/linalg/random";
import { takeWork } from "../../../src/linalg/work";
import { assertMatrixNear } from "../../support/check";
import { build, grid, randomSparse } from "./matrices";

describe("matrixOperator", () => {
  const random = new Random(1);

  it("agrees with the plain product on stencils, scattered entries and dense storage", () => {
    const matrices = [
      ...[0, 1, 50].map((size) => build(size, () => {})),
      grid([37, 9], 0.3),
      grid([220, 200], 0.1),
      combine([cx.complex(1, 2)], [grid([43, 5], 0.3)]),
      randomSparse(random, 90, 3),
      randomSparse(random, 90, 3, true).toDense(),
      random.matrix(33, 33),
      random.matrix(33, 33, true),
    ];
    for (const A of matrices) {
      using operator = matrixOperator(A);
      for (const x of [random.matrix(A.rows), random.matrix(A.rows, 3, true)]) {
        assertMatrixNear(operator.apply(x), apply(A, x), 1e-14);
        assertMatrixNear(operator.applyAdjoint(x), applyAdjoint(A, x), 1e-14);
      }
    }
  });

  it("writes into the given matrix whatever it held, even the argument, and counts products", () => {
    const A = grid([40, 4], 0.2);
    using operator = matrixOperator(A);
    using space = new Workspace();
    const x = space.copy(random.matrix(A.rows, 2));
    const expected = apply(A, x);
    takeWork();
    for (const into of [x.clone(), space.copy(x), x]) {
      if (into !== x) into.re.fill(NaN);
      assert.equal(operator.apply(x, into), into);
      assertMatrixNear(into, expected, 1e-14);
    }
    assert.equal(takeWork().products, 6);
  });
});
