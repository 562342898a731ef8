import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { norm, scale, subtract } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { gmres } from "../../../src/linalg/krylov/gmres";
import { apply, combine } from "../../../src/linalg/matrix";
import { matrixOperator } from "../../../src/linalg/matrixOperator";
import { inverseOperator } from "../../../src/linalg/operator";
import { Random } from "../../../src/linalg/random";
import { incompleteLU } from "../../../src/linalg/sparse/ilu";
import { Sparse } from "../../../src/linalg/sparse/sparse";
import { assertNear } from "../../support/check";
import { assertSolves, build, grid, randomSparse, saddlePoint } from "./matrices";

function run(A, b, options) {
  using operator = matrixOperator(A);
  const result = gmres(operator, b, { tolerance: 1e-10, maxSteps: 500, ...options });
  assertNear(result.residuals.at(-1), norm(subtract(b, apply(A, result.x))) / (norm(b) || 1), 1e-14, "last residual");
  return { ...result, steps: result.residuals.length - 1 };
}

describe("GMRES", () => {
  const random = new Random(1);

  it("takes as many steps as there are distinct eigenvalues, at any scale", () => {
    const A = build(60, (add) => Array.from({ length: 60 }, (_, k) => add(k, k, 1 + (k % 4), k % 2)));
    for (const size of [1e-150, 1, 1e150]) {
      const { converged, steps } = run(combine([size], [A]), scale(size, random.matrix(60)));
      assert.deepEqual([converged, steps], [true, 4]);
    }
  });

  it("converges monotonically over restarts, real and complex, and stops at once from the solution", () => {
    const A = grid([15, 15], 0.4);
    for (const b of [random.matrix(225), random.matrix(225, 1, true)]) {
      const { x, converged, residuals } = run(A, b, { restart: 10 });
      assert.ok(converged && residuals.length > 20 && x.isComplex === b.isComplex);
      assert.ok(residuals.every((residual, k) => k === 0 || residual <= residuals[k - 1] + 1e-14));
      assert.equal(run(A, b, { start: x }).steps, 0);
    }
  });

  it("reports stagnation, a cap on the steps and an inconsistent system as not converged", () => {
    const cyclic = build(20, (add) => Array.from({ length: 20 }, (_, k) => add((k + 1) % 20, k, 1)));
    assert.equal(run(cyclic, Dense.unit(20, 0), { restart: 5 }).converged, false);
    assert.equal(run(cyclic, Dense.unit(20, 0)).steps, 20);
    assert.equal(run(grid([15, 15]), random.matrix(225), { maxSteps: 7, restart: 5 }).steps, 7);
    const { converged, residuals } = run(Dense.diagonal([1, 2, 0]), Dense.vector([2, 2, 1]));
    assert.equal(converged, false);
    assertNear(residuals.at(-1), 1 / 3, 1e-12);
    assert.equal(run(Dense.zeros(3, 3), Dense.unit(3, 0)).converged, false);
    assert.equal(run(Dense.zeros(3, 3), Dense.zeros(3)).converged, true);
  });
});

describe("incomplete LU", () => {
  const random = new Random(2);

  it("is exact when nothing is dropped", () => {
    for (const A of [randomSparse(random, 80, 2), randomSparse(random, 80, 3, true)]) {
      using factors = incompleteLU(A, { dropTolerance: 0 });
      assertSolves(A, factors);
    }
  });

  it("speeds up GMRES on convection, complex shifts and zero diagonals", () => {
    const shifted = combine([1, cx.complex(-0.1, 0.1)], [grid([40, 40]), Sparse.identity(1600)]);
    for (const A of [grid([14, 14, 14], 0.5), shifted, saddlePoint(30), randomSparse(random, 500, 3)]) {
      using factors = incompleteLU(A);
      const { converged, steps } = run(A, random.matrix(A.rows), { preconditioner: inverseOperator(factors) });
      assert.ok(converged && steps <= 40, `${steps} steps at order ${A.rows}`);
    }
  });

  it("keeps to the limit on fill", () => {
    const A = grid([14, 14, 14]);
    using factors = incompleteLU(A, { dropTolerance: 1e-9, maxFill: 3 });
    assert.ok(factors.entries > A.re.length && factors.entries <= 3 * A.re.length + A.rows);
  });
});
