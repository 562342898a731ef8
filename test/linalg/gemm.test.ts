import { add, multiply } from "../../src/linalg/dense/arithmetic";
import { Dense } from "../../src/linalg/dense/dense";
import { adjointPanel, gemm, panel } from "../../src/linalg/kernels/gemm";
import { Workspace } from "../../src/linalg/kernels/workspace";
import { apply, toSparse } from "../../src/linalg/matrix";
import { Random } from "../../src/linalg/random";
import { assertMatrixNear } from "../support/check";

describe("the product on blocks", () => {
  it("updates only its block, for thin and deep shapes and every mixture of adjoints and complex data", () => {
    const random = new Random(1);
    // prettier-ignore
    for (const [m, n, k] of [[4101, 1, 11], [11, 2, 4101], [1, 9, 300], [99, 5, 129], [6, 515, 257]]) {
      for (let kinds = 0; kinds < 16; kinds++) {
        using space = new Workspace();
        const [A, B] = [random.matrix(m, k, (kinds & 1) > 0), random.matrix(k, n, (kinds & 2) > 0)];
        const operand = (X, adjoint) => (adjoint ? adjointPanel(panel(space.copy(X.adjoint()))) : panel(space.copy(X)));
        const C = space.copy(random.matrix(m + 2, n + 2, (kinds & 3) > 0));
        const expected = C.clone().setBlock(1, 1, add(C.block(1, 1, m, n), apply(toSparse(A), B), -2));
        gemm(-2, operand(A, kinds & 4), operand(B, kinds & 8), panel(C, 1, 1, m, n));
        assertMatrixNear(C, expected, 1e-14);
      }
    }
  });

  it("skips tiles of zeros without changing the result", () => {
    const random = new Random(2);
    const patterns = [
      (i, j) => i <= j,
      (i, j) => Math.abs(i - j) < 9,
      (i, j) => i < 131 || j >= 131,
      (i, j) => i + j === 3,
    ];
    const shaped = (rows, cols, keeps, isComplex) => {
      const M = random.matrix(rows, cols, isComplex);
      return Dense.from(rows, cols, (i, j) => (keeps(i, j) ? M.get(i, j) : 0));
    };
    patterns.forEach((keeps, k) => {
      const [A, B] = [shaped(262, 259, keeps, k === 1), shaped(259, 257, patterns[k % 3], k === 2)];
      assertMatrixNear(multiply(A, B), apply(toSparse(A), B), 1e-14);
    });
  });
});
