import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { addIdentity, scale, subtract } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { Random } from "../../../src/linalg/random";
import { problemOf, reduceToOrder, remainderAt, Study } from "../../../src/methods/reduction";
import { frequencySweep, transferOf, transferValues } from "../../../src/methods/response";
import { assertNear, linear, randomDense, randomSystem } from "../../analyses/reduction/support";

/** The error of a projection at s, by subtraction and by the formula. */
function errorsAt(s, system, method, order, settings) {
  const transfer = transferOf(system);
  const { reduction } = reduceToOrder(problemOf(new Study(system, transfer), order, settings), method);
  const [[full], [model]] = [transfer, transferOf(reduction.system)].map((each) => transferValues(each, [s]));
  const { errors, bounds } = remainderAt(reduction.interpolation, [s]);
  return { measured: subtract(full, model).get(0, 0), formula: errors[0], bound: bounds[0] };
}

describe("the remainder formula", () => {
  it("gives the error that rational arithmetic does", () => {
    const system = linear(Dense.diagonal([-1, -2, -3, -4]), Dense.vector([1, 1, 1, 1]), Dense.fromRows([[1, 1, 1, 1]]));
    const settings = { shifts: [0, 1].map(cx.from), leftShifts: [2, 3].map(cx.from) };
    const { measured, formula } = errorsAt(cx.I, system, "krylov", 2, settings);
    for (const error of [measured, formula])
      assert.ok(cx.distance(error, cx.complex(0.00237708955309, 0.00158292140167)) < 1e-14);
  });

  it("holds with E, with repeated and infinite shifts, on one side and on two", () => {
    const [a, b, infinite] = [cx.complex(0.3, 1), cx.complex(1, -2), cx.complex(Infinity)];
    const E = addIdentity(scale(0.2, randomDense(12, 12, new Random(2), true)), 1);
    const plain = randomSystem({ size: 12, isComplex: true });
    for (const system of [plain, { ...plain, E }]) {
      for (const [method, shifts, leftShifts] of [
        ["krylov", [a, a, infinite], [b, infinite, infinite]],
        ["krylov", [infinite]],
        ["one-sided", [a, b, infinite]],
        ["greedy"],
        ["arksm"],
      ]) {
        const { measured, formula, bound } = errorsAt(cx.complex(-0.3, 0.4), system, method, 3, { shifts, leftShifts });
        assert.ok(cx.distance(measured, formula) < 1e-10 * cx.abs(measured), method);
        assert.ok(cx.abs(measured) <= bound);
      }
    }
  });
});

describe("the frequency grid", () => {
  it("finds a sharp resonance from its tails, without knowing the poles", () => {
    const [frequency, damping] = [3.21, 1e-6];
    const A = Dense.fromRows([
      [-1, 0, 0],
      [0, -damping, frequency],
      [0, -frequency, -damping],
    ]);
    const { gains, resolved } = frequencySweep(
      transferOf(linear(A, Dense.vector([1, 1e-3, 0]), Dense.fromRows([[1, 1, 0]]))),
    );
    assertNear(Math.max(...gains), 1e-3 / (2 * damping), 0.01);
    assert.ok(resolved && gains.length < 250);
  });
});
