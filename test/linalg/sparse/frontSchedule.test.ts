import { factorize } from "../../../src/linalg/factorize";
import { apply, applyAdjoint, combine } from "../../../src/linalg/matrix";
import { Random } from "../../../src/linalg/random";
import { Sparse } from "../../../src/linalg/sparse/sparse";
import { grid } from "../../methods/eigen/problems";
import { assertMatrixNear } from "../../support/check";

describe("solves with factors large enough for threads", () => {
  it("are right for real and complex blocks, with delayed pivots", () => {
    const L = grid(150, 0.01);
    for (const shift of [3.9, { re: 1, im: 0.5 }]) {
      const A = combine([1, shift], [L, Sparse.identity(L.rows)]);
      using factors = factorize(A);
      for (const B of [new Random(1).matrix(L.rows), new Random(2).matrix(L.rows, 3, true)]) {
        assertMatrixNear(apply(A, factors.solve(B)), B, 1e-8);
        assertMatrixNear(applyAdjoint(A, factors.solveAdjoint(B)), B, 1e-8);
      }
    }
  });
});
