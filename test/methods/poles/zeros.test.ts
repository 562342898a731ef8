import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { Dense } from "../../../src/linalg/dense/dense";
import { singularValues } from "../../../src/linalg/dense/svd";
import { dominantPoles, dominantZeros } from "../../../src/methods/poles";
import { transferOf, transferValues } from "../../../src/methods/response";
import { systemOf } from "../../support/analyse";
import { assertNear, assertRelative } from "../../support/check";
import { assertSamePoles, linear, ports, randomSystem, tridiagonal } from "./systems";

const THREE_LAGS = [
  [-1, 0, 0],
  [0, -2, 0],
  [0, 0, -3],
];

describe("dominantZeros", () => {
  const kinds = [{}, { inputs: 2, outputs: 2 }, { degree: 2, n: 7 }, { isComplex: true, infinite: 3 }];
  for (const kind of kinds) {
    it(`finds points at which H loses rank, by every method: ${JSON.stringify(kind)}`, () => {
      const system = randomSystem(6, kind);
      const { zeros } = dominantZeros(system, { count: 3 });
      const smallest = (s) => singularValues(transferValues(transferOf(system), [s])[0]).at(-1);
      for (const { value, magnitude } of zeros) assertRelative(smallest(cx.add(value, 1e-7)), 1e-7 / magnitude, 1e-3);
      assertSamePoles(dominantZeros(system, { count: 3, method: "rational-krylov" }).zeros, zeros);
      const near = cx.add(zeros[0].value, cx.complex(1e-3, 1e-3));
      for (const method of ["auto", "mdza", "dpa", "sadpa"])
        assertSamePoles(dominantZeros(system, { count: 1, near, method }).zeros, zeros.slice(0, 1));
    });
  }

  it("takes the same steps on H as on the inverse system (Theorem 5.3.3)", () => {
    const system = { ...randomSystem(9, {}), D: Dense.fromRows([[0.3]]) };
    const [direct, inverse] = ["dza", "dpa"].map(
      (method) => dominantZeros(system, { count: 1, near: cx.I, method }).history,
    );
    for (let k = 0; k < 3; k++) assertRelative(direct[k].shift, inverse[k].shift, 1e-10);
  });

  it("finds the one zero that the channels of a tall, wide or rank-deficient H share", () => {
    // (1 − s)/((s + 1)(s + 2)) and 2(1 − s)/((s + 1)(s + 3)).
    const C = [
      [2, -3, 0],
      [2, 0, -4],
    ];
    const tall = linear(THREE_LAGS, [1, 1, 1], C);
    const wide = { ...tall, B: tall.C.transpose(), C: tall.B.transpose() };
    for (const system of [
      tall,
      wide,
      linear(
        THREE_LAGS,
        [
          [1, 2],
          [1, 2],
          [1, 2],
        ],
        C,
      ),
    ]) {
      const { zeros, normalRank, converged } = dominantZeros(system, { count: 5 });
      assert.deepEqual([zeros.length, normalRank, converged], [1, 1, true]);
      assertNear(zeros[0].value, 1, 1e-10);
    }
    assertNear(dominantZeros(tall, { count: 1, near: cx.complex(0.8, 0.1), method: "mdza" }).zeros[0].value, 1, 1e-10);
  });

  it("invents none where channels only nearly share a zero", () => {
    const system = linear(
      THREE_LAGS,
      [1, 1, 1],
      [
        [2, -3, 0],
        [2, 0, -4.00001],
      ],
    );
    assert.deepEqual(dominantZeros(system, { count: 5 }).zeros, []);
    assert.deepEqual(dominantZeros(randomSystem(1, { outputs: 3, inputs: 2 }), { count: 5 }).zeros, []);
  });

  it("leaves out the cancelled zeros of a rod, though true ones lie close beside them", async () => {
    // The input is at a node of every third mode, which hides the 66 zeros on its side; the output's side has 67.
    const A = tridiagonal(200, "400", "-800", "400");
    const rod = await systemOf({ type: "linear", A, B: ports(200, 67), C: ports(200, 133, "C") });
    const { zeros, hidden } = dominantZeros(rod, { count: 200 });
    assert.deepEqual([zeros.length, hidden.length], [67, 66]);
  });

  it("leaves out a zero that cancels a pole, and counts a double zero once", () => {
    // (s + 2)²(s + 5)/((s + 1)³(s + 5)).
    const system = linear(
      [
        [0, 1, 0, 0],
        [0, 0, 1, 0],
        [0, 0, 0, 1],
        [-5, -16, -18, -8],
      ],
      [0, 0, 0, 1],
      [20, 24, 9, 1],
    );
    const { zeros, hidden } = dominantZeros(system, { count: 5 });
    assert.deepEqual(
      zeros.map(({ higher }) => higher.length + 1),
      [2],
    );
    assertNear(zeros[0].value, -2, 1e-10);
    assertNear(hidden[0], -5, 1e-10);
    assert.equal(dominantPoles(system, { count: 5 }).poles.length, 1);
  });
});
