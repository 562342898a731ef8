import assert from "node:assert/strict";
import { runAnalysis } from "../../../src/analyses/run";
import { add, addIdentity, multiply, norm, subtract, timesAdjoint } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { norm2 } from "../../../src/linalg/dense/svd";
import { Random } from "../../../src/linalg/random";
import { shiftedResidual } from "../../../src/methods/krylov/accurateSum";
import { analyse, systemOf } from "../../support/analyse";
import { assertMatrixNear, assertRelative } from "../../support/check";
import { dataPath, itWithData } from "../../support/data";

const linear = (A) => ({ type: "linear", A });
const resultOf = async (A, options) => runAnalysis("backward-error", await systemOf(linear(A)), options);
const matricesOf = ({ outputs }) => Object.assign({}, ...outputs.map(({ matrices }) => matrices));

describe("the backward error of shift-and-invert Arnoldi", () => {
  it("forms residuals in twice the working precision", () => {
    const [A, x] = [Dense.vector([1 + 2 ** -40]), Dense.vector([1 - 2 ** -40])];
    assert.equal(shiftedResidual(A, { re: 0, im: 0 }, x, Dense.identity(1), Dense.vector([1])).re[0], -(2 ** -80));
  });

  it("follows the published run step by step", async () => {
    const { charts } = await analyse("backward-error", linear({ gallery: "tridiagonal", n: 1000 }), {
      shift: -2,
      start: "ones",
    });
    const [bounds, conditions] = [charts[0].series[2].y, charts[1].series[0].y];
    for (const [step, condition, bound] of [
      [2, 516.71, 4.35e-12],
      [5, 624.693, 2.04e-11],
      [10, 633.749, 5.82e-11],
      [20, 636.212, 1.65e-10],
    ]) {
      assertRelative(conditions[step - 1], condition, 1e-5);
      assertRelative(bounds[step - 1], bound, 0.02);
    }
  });

  it("gives a ΔA that makes the relation exact, below every bound", async () => {
    const random = new Random(4);
    for (let trial = 0; trial < 32; trial++) {
      const G = random.matrix(40, 40, trial % 2 === 1);
      const isHermitian = trial % 3 === 0;
      const A = isHermitian ? add(G, G.adjoint()) : G;
      const shift = { re: random.normal(), im: trial % 5 === 1 ? 1 : 0 };
      const solver = ["direct", "perturbed", "gmres", "gmres-ilu"][(trial >> 1) % 4];
      const options = {
        shift,
        solver,
        steps: 12,
        keep: 4,
        tolerance: 1e-7,
        passes: trial % 7 ? 2 : 1,
        stopOn: trial > 16 ? "backward-error" : "residual",
      };
      const result = await resultOf(A, options);
      const { values, errors, status } = result.report;
      const { V, H, left, right } = matricesOf(result);
      const change = timesAdjoint(left, right);
      assert.equal(status, "converged");
      assertRelative(norm2(change), values.backwardError, 1e-8);
      assertMatrixNear(
        multiply(addIdentity(add(A, change), { re: -shift.re, im: -shift.im }), V, H),
        V.columns(0, 12),
        1e-14,
        norm(A) * norm(H),
      );
      assert.equal(values.hermitian !== undefined, isHermitian && shift.im === 0);
      const actual = {
        backwardError: values.backwardError,
        restart: values.restart.actual,
        hermitian: values.hermitian?.actual,
      };
      for (const { of, value, note } of errors.filter(({ kind }) => kind === "bound"))
        assert.ok(actual[of] <= value, note);
      assert.ok(values.bound > 0);
    }
  });

  it("declares breakdown when the space becomes invariant", async () => {
    const A = Dense.diagonal(Array.from({ length: 100 }, (_, k) => 0.5 + (k % 5)));
    const { values } = await analyse("backward-error", linear(A), { start: "ones" });
    assert.deepEqual([values.breakdown, values.steps], [true, 5]);
    assert.ok(values.backwardError <= values.bound && values.bound < 1e-11);
  });

  it("offers no bound when the assumptions fail, and refuses an eigenvalue as the shift", async () => {
    const A = { gallery: "tridiagonal", n: 101 };
    const { values } = await analyse("backward-error", linear(A), {
      shift: -1.3,
      solver: "perturbed",
      tolerance: 0.1,
      steps: 100,
      passes: 1,
    });
    assert.equal(values.bound, null);
    await assert.rejects(analyse("backward-error", linear(A), { shift: -2 }), /Move the shift/);
  });
});

describe("the backward error of two Krylov bases", () => {
  it("gives an E that makes both relations exact, for any bases", async () => {
    const random = new Random(5);
    for (let trial = 0; trial < 8; trial++) {
      const [A, rightBasis, leftBasis] = [30, 5, 5].map((cols) => random.matrix(30, cols, trial % 2 === 1));
      const method = ["two-sided", "two-sided-given", "two-sided-rotated", "two-sided-optimal"][trial >> 1];
      const result = await resultOf(A, { method, rightBasis, leftBasis });
      const { V, W, H, K, left, right } = matricesOf(result);
      const { backwardError, lowerBound, given, rotated, optimal } = result.report.values;
      const E = timesAdjoint(left, right);
      assertRelative(norm(E), backwardError, 1e-10);
      assertMatrixNear(multiply(add(A, E), V.columns(0, 4)), multiply(V, H), 1e-11);
      assertMatrixNear(multiply(add(A, E).adjoint(), W.columns(0, 4)), multiply(W, K), 1e-11);
      assert.ok(lowerBound <= optimal && optimal <= rotated && rotated <= given);
    }
  });

  it("is symmetric for a symmetric matrix and one basis, at √2 times Stewart's", async () => {
    const random = new Random(6);
    const G = random.matrix(20, 20);
    const result = await resultOf(add(G, G.adjoint()), {
      method: "two-sided-rotated",
      rightBasis: random.matrix(20, 4),
    });
    const E = timesAdjoint(matricesOf(result).left, matricesOf(result).right);
    assert.ok(norm(subtract(E, E.adjoint())) < 1e-12);
    assertRelative(norm(E), Math.SQRT2 * result.report.values.lowerBound, 1e-12);
  });

  it("is at rounding level for true Krylov spaces, and refuses unusable bases", async () => {
    const A = { gallery: "grcar", n: 50 };
    for (const process of ["arnoldi", "lanczos"])
      assert.ok(
        (await analyse("backward-error", linear(A), { method: "two-sided", process, steps: 5 })).values.relative <
          1e-13,
      );
    await assert.rejects(
      analyse("backward-error", linear(A), { rightBasis: Dense.zeros(50, 2) }),
      /linearly dependent/,
    );
    await assert.rejects(
      analyse("backward-error", linear(A), { rightBasis: Dense.unit(50, 0), leftBasis: Dense.unit(50, 1) }),
      /singular/,
    );
  });

  itWithData("reproduces the table's rows for olm1000", async () => {
    for (const noise of [1e-6, 1e-10]) {
      const draws = [];
      for (const seed of [1, 3, 5, 7, 9])
        draws.push(
          (
            await analyse("backward-error", dataPath("matrices/olm1000.mtx"), {
              method: "two-sided-optimal",
              steps: 20,
              noise,
              seed,
            })
          ).values,
        );
      const median = (pick) =>
        draws.map((values) => (pick(values) * values.relative) / values.optimal / noise).sort((a, b) => a - b)[2];
      const [first, second] = [median(({ rotated }) => rotated), median(({ optimal }) => optimal)];
      assert.ok(first >= 2 && first <= 10 && second >= 0.4 && second <= 5, `${first}, ${second}`);
    }
  });
});
