import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { addIdentity, multiply, norm, scale, timesAdjoint } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { qr } from "../../../src/linalg/dense/qr";
import { norm2, singularValues } from "../../../src/linalg/dense/svd";
import { Random } from "../../../src/linalg/random";
import { pseudospectralAbscissa, stabilityRadius } from "../../../src/methods/pseudospectra";
import { coverLine } from "../../../src/methods/pseudospectra/cover";
import { Levels } from "../../../src/methods/pseudospectra/levels";
import { perturbedSystem } from "../../../src/methods/pseudospectra/perturbation";
import { defineProblem } from "../../../src/methods/pseudospectra/problem";
import { splitForm } from "../../../src/systems/splitForm";
import { assertNear, assertRelative } from "../../support/check";
import { KINDS, leastLevel, levelFunction, matrixAt, randomCase } from "./reference";

const linear = (A, rest = {}) => ({ type: "linear", A: Array.isArray(A) ? Dense.fromRows(A) : A, ...rest });
const abscissa = (system, epsilon, options = {}) => pseudospectralAbscissa(system, [epsilon], options)[0];

const delaySystem = {
  type: "delay",
  A: Dense.fromRows([
    [-5, 1],
    [2, -6],
  ]),
  delays: [
    {
      tau: 1,
      A: Dense.fromRows([
        [-2, 1],
        [4, -1],
      ]),
    },
  ],
};

describe("the pseudospectral abscissa", () => {
  for (const kind of KINDS) {
    it(`is global, and so is the stability radius, against a scan: ${kind}`, () => {
      for (let seed = 1; seed <= (kind === "delay" ? 6 : 12); seed++) {
        const { system, options, epsilon } = randomCase(kind, seed);
        const [level, isDiscrete] = [levelFunction(system, options), kind === "discrete"];
        const result = abscissa(system, epsilon, { ...options, starts: 1 });
        assert.ok(result.converged, `seed ${seed}`);
        if (result.value === Infinity) assert.ok(level(1e8) <= epsilon);
        else {
          assertRelative(level(result.point), epsilon, 1e-8, `seed ${seed}`);
          assert.ok(leastLevel(level, result.value + 1e-7, isDiscrete, 200) > epsilon, `seed ${seed}`);
        }
        const { radius, stable } = stabilityRadius(system, options);
        if (stable)
          assertRelative(radius, Math.min(leastLevel(level, Number(isDiscrete), isDiscrete, 200), level(1e10)), 1e-6);
        else assert.equal(radius, 0);
      }
    });
  }

  it("agrees between the methods, and every iterate is a lower bound in the pseudospectrum", () => {
    for (const kind of ["matrix", "pencil", "discrete"]) {
      const { system } = randomCase(kind, 5, 20);
      const [level, reference] = [levelFunction(system), abscissa(system, 0.1, { method: "criss-cross" })];
      for (const method of ["accelerated", "backtracking", "fixed-point"]) {
        const result = abscissa(system, 0.1, { method, starts: 2 });
        assert.ok(result.converged && result.proved, `${kind}, ${method}`);
        assertNear(result.value, reference.value, result.margin + result.error + reference.margin);
        for (const { z } of result.runs.flatMap(({ iterates }) => iterates)) assert.ok(level(z) <= 0.1 + 1e-9);
      }
    }
  });

  it("has closed forms for a normal matrix and a Jordan block of order 2", () => {
    assertNear(
      abscissa(
        linear([
          [-1, 5],
          [-5, -1],
        ]),
        0.25,
      ).value,
      -0.75,
      1e-14,
    );
    const jordan = [
      [0, 3],
      [0, 0],
    ];
    for (const discrete of [false, true])
      assertRelative(abscissa(linear(jordan, { discrete }), 0.01).value, Math.sqrt(0.01 * 3.01), 1e-12);
  });

  it("follows shifts, scalings and unitary similarity, also through the Schur form", () => {
    const { A } = randomCase("matrix", 3, 90).system;
    const { Q } = qr(new Random(2).matrix(90, 90, true));
    const { value } = abscissa(linear(A), 0.05);
    assertNear(
      abscissa(linear(addIdentity(timesAdjoint(multiply(Q, A), Q), cx.complex(1, 7))), 0.05).value,
      value + 1,
      1e-10,
    );
    for (const size of [1e-150, 1e150])
      assertRelative(abscissa(linear(scale(size, A)), 0.05 * size).value, value * size, 1e-10);
  });

  it("returns a perturbation of size ε that puts an eigenvalue at the point, in each measure", () => {
    for (const measure of ["each", "column", "row"]) {
      const options = { weights: [1, 3], measure };
      const { point, perturbation } = abscissa(delaySystem, 0.7, options);
      const perturbed = splitForm(perturbedSystem(defineProblem(delaySystem, options), perturbation));
      assert.ok(singularValues(matrixAt(perturbed, point)).at(-1) < 1e-13);
      const changes = options.weights.map((w, k) =>
        scale(
          cx.mul(w * perturbation.size, perturbation.shares[k]),
          timesAdjoint(perturbation.left, perturbation.right),
        ),
      );
      const stacked = Dense.fromBlocks(measure === "row" ? [changes] : changes.map((change) => [change]));
      assertRelative(measure === "each" ? Math.max(...changes.map(norm)) : norm2(stacked), 0.7, 1e-12);
    }
  });

  it("wanders without backtracking on the paper's Example 2, and says so", () => {
    const options = { weights: [1, Infinity], starts: 1, maxSteps: 80 };
    const plain = abscissa(delaySystem, 5, { ...options, method: "fixed-point" });
    assert.ok(!plain.converged && plain.value < 1.25425652);
    const { runs, value } = abscissa(delaySystem, 5, { ...options, method: "backtracking" });
    assertNear(value, 1.25425652, 1e-8);
    assert.ok(runs[0].iterates.some(({ kind }) => kind === "backtracked"));
  });

  it("converges in its real part at the square of the iterates' rate", () => {
    const { runs, point } = abscissa(delaySystem, 3.5, {
      weights: [1, Infinity],
      starts: 1,
      global: false,
      method: "fixed-point",
    });
    const heights = runs[0].iterates.map(({ z }) => Math.abs(z.im));
    const k = Math.floor(heights.length / 2) + 2;
    assertNear(point.re, 0.05349578, 1e-8);
    assertRelative(runs[0].rate, ((heights[k + 1] - heights[k]) / (heights[k] - heights[k - 1])) ** 2, 0.2);
  });

  it("is finite for a singular E only below the level at infinity", () => {
    // The algebraic equation 0 = 0.5 x₂ can be perturbed away at ε = 0.5.
    const indexOne = linear(
      [
        [-2, 0],
        [0, 0.5],
      ],
      { E: Dense.diagonal([1, 0]) },
    );
    assertNear(abscissa(indexOne, 0.4).value, -1.6, 1e-12);
    assert.equal(abscissa(indexOne, 0.6).value, Infinity);
    assert.equal(abscissa(indexOne, 1e-6, { weights: [1, 1] }).value, Infinity);
    const { radius, frequency } = stabilityRadius(indexOne);
    assertRelative(radius, 0.5, 1e-6);
    assert.ok(frequency === Infinity || frequency === 0);
    const indexTwo = linear(Dense.diagonal([-1, 1, 1]), {
      E: Dense.fromRows([
        [1, 0, 0],
        [0, 0, 1],
        [0, 0, 0],
      ]),
    });
    assert.equal(abscissa(indexTwo, 1e-6).value, Infinity);
    assert.equal(stabilityRadius(indexTwo).radius, 0);
  });

  it("never covers a line that meets the pseudospectrum, however narrowly", () => {
    for (const kind of KINDS) {
      const { system, options } = randomCase(kind, 7, 3);
      const { value } = abscissa(system, 0.02, options);
      using levels = new Levels(defineProblem(system, options));
      const range = kind === "discrete" ? [-Math.PI, Math.PI] : [-60, 60];
      const cover = (out) => coverLine(levels, { out, epsilon: 0.02, range, seeds: [], maxSamples: 3000 });
      assert.ok(cover(value - 1e-7).inside, kind);
      assert.ok(cover(value + 1e-7).covered, kind);
    }
  });
});
