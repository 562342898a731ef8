import assert from "node:assert/strict";
import {
  add,
  addIdentity,
  adjointTimes,
  multiply,
  norm,
  normalize,
  scale,
  subtract,
} from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { leastSquares } from "../../../src/linalg/dense/qr";
import { singularValues, svd } from "../../../src/linalg/dense/svd";
import { Random } from "../../../src/linalg/random";
import { BASIS_METHODS, growthBounds, makeSketch } from "../../../src/methods/krylov";
import { selections } from "../../../src/methods/krylov/selection";
import { analyse } from "../../support/analyse";
import { assertMatrixNear, assertRelative } from "../../support/check";
import { dataPath, itWithData } from "../../support/data";

/** The basis of the paper's §5. */
const V = scale(
  1 / Math.sqrt(5),
  Dense.fromRows([
    [1, 0, 0],
    [2, 2, 0],
    [0, 1, 1],
    [0, 0, 2],
  ]),
);

describe("sketch-and-select Arnoldi", () => {
  it("samples rows of an orthogonal transform", () => {
    for (const kind of ["hadamard", "cosine"]) {
      const sketch = makeSketch(kind, 32, 20, new Random(1));
      const S = Dense.fromBlocks([Array.from({ length: 32 }, (_, j) => sketch.apply(Dense.unit(32, j)))]);
      assertMatrixNear(multiply(S, S.adjoint()), scale(32 / 20, Dense.identity(20)), 1e-14);
    }
  });

  it("selects as in the paper's example", () => {
    const y = Dense.vector([8, 8, 9, 7]);
    const problem = { B: V, y, k: 1, fit: () => leastSquares(V, y) };
    const [byFit, byCorrelation] = [selections.pinv(problem), selections.corr(problem)];
    assert.deepEqual([byFit.indices, byCorrelation.indices], [[2], [1]]);
    assertRelative(byFit.coefficients.get(0), 9.9505, 1e-5);
    assertRelative(byCorrelation.coefficients.get(0), 11.18034, 1e-6);
  });

  it("tells greedy from OMP, by renormalizing what is left of the columns", () => {
    const B = Dense.fromBlocks([
      [
        [1, 0, 0],
        [1, -0.1, 0],
        [0, 1, 1],
      ].map((column) => normalize(Dense.vector(column))),
    ]);
    const problem = { B, y: Dense.vector([10, 1, 0]), k: 2 };
    assert.deepEqual(
      [selections.omp(problem).indices, selections.greedy(problem).indices],
      [
        [0, 2],
        [0, 1],
      ],
    );
  });

  it("attains Theorem 4.1 with the worst vector, as (4.2) and (4.5) say", () => {
    const { U, values } = svd(Dense.fromBlocks([[V, Dense.zeros(4)]]));
    const longer = Dense.fromBlocks([[V, scale(0.5, add(U.column(2), U.column(3), Math.sqrt(3)))]]);
    const [bound] = growthBounds(longer, [4]);
    assertRelative(bound.smallestAtLeast ** 2, 0.12525596252631, 1e-12);
    assertRelative(singularValues(longer)[3], bound.smallestAtLeast, 1e-12);
    [
      [bound.actual, 3.81669],
      [bound.byCorrelation, 3.86876],
      [bound.byAngle, 5.58674],
    ].forEach(([value, expected]) => assertRelative(value, expected, 2e-6));
    assert.ok(bound.actual >= 1 / bound.smallestAtLeast && bound.smallestAtLeast <= Math.sqrt(7 / 8) * values[2]);
  });

  it("bounds the growth of random bases", () => {
    const random = new Random(2);
    for (let trial = 0; trial < 30; trial++) {
      for (const { actual, byAngle, byCorrelation } of growthBounds(
        random.matrix(12 + 4 * trial, 8, trial % 2 === 1),
        [2, 3, 5, 8],
      )) {
        assert.ok(actual <= (1 + 1e-12) * Math.min(byAngle, byCorrelation));
      }
    }
  });

  it("solves with every basis, real and complex, and says when it does not", async () => {
    for (const isComplex of [false, true]) {
      const random = new Random(3);
      const [A, b] = [addIdentity(random.matrix(150, 150, isComplex), 60), random.matrix(150)];
      for (const method of BASIS_METHODS) {
        const options = {
          method,
          b,
          solve: true,
          dimension: 20,
          compare: [],
          sketch: isComplex ? "cosine" : "hadamard",
        };
        const { status, values, errors } = await analyse("krylov", { type: "linear", A }, options);
        assert.equal(status, "converged", method);
        assert.ok(norm(subtract(b, multiply(A, Dense.vector(values.solution)))) <= 1e-8 * norm(b));
        assert.ok(errors.find(({ of }) => of === "basis").value < 1e-14);
      }
      assert.equal(
        (await analyse("krylov", { type: "linear", A }, { solve: true, dimension: 3 })).status,
        "incomplete",
      );
    }
  });

  it("stops at an invariant space", async () => {
    const { values } = await analyse(
      "krylov",
      { type: "linear", A: { gallery: "identity", n: 300 } },
      { solve: true, b: "ones", dimension: 20 },
    );
    assert.deepEqual(new Set(Object.values(values.dimensions)), new Set([1]));
    assertRelative(adjointTimes(Dense.vector(values.solution), Dense.vector(values.solution)).get(0), 300, 1e-13);
  });

  itWithData("reproduces the deterministic table on pde900", async () => {
    const methods = ["truncated", "pinv", "pinv2", "corr", "corr-pinv", "omp", "sp", "greedy"];
    const table = [
      [30, 3, [5648.62, 6.3211, 3.1496, 8.15204, 4.26533, 8.94973, 5.48031, 8.94973]],
      [40, 5, [265.767, 3.86092, 3.15824, 48.8117, 3.75445, 3.25569, 3.69651, 3.25569]],
    ];
    for (const [dimension, k, expected] of table) {
      const { values } = await analyse("krylov", dataPath("matrices/pde900.mtx"), {
        dimension,
        k,
        sketch: "identity",
        b: "sin(k^2)",
        compare: methods,
      });
      methods.forEach((method, place) => assertRelative(values.conditions[method], expected[place], 1e-4, method));
    }
  });

  itWithData("outlasts truncation on pde900, and gains digits in sketched GMRES", async () => {
    const file = dataPath("matrices/pde900.mtx");
    const { dimensions } = (await analyse("krylov", file, { dimension: 150, sketchSize: 300, compare: ["truncated"] }))
      .values;
    assert.ok(dimensions.pinv >= 105 && dimensions.truncated <= 90, JSON.stringify(dimensions));
    const { residuals } = (
      await analyse("krylov", file, {
        method: "pinv",
        solve: true,
        dimension: 140,
        sketch: "cosine",
        stopAtLimit: true,
        compare: ["truncated"],
      })
    ).values;
    assert.ok(residuals.pinv < 1e-8 && residuals.truncated > 1e-7, JSON.stringify(residuals));
  });
});
