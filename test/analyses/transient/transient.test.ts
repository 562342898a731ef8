import assert from "node:assert/strict";
import { addIdentity, multiply, scale } from "../../../src/linalg/dense/arithmetic";
import { eigenvalues } from "../../../src/linalg/dense/eigen";
import { norm2 } from "../../../src/linalg/dense/svd";
import { Random } from "../../../src/linalg/random";
import { expm } from "../../../src/methods/functions";
import { analyse } from "../../support/analyse";
import { assertRelative } from "../../support/check";

const transient = (A, options, rest) => analyse("transient", { type: "linear", A, ...rest }, options);

describe("transient growth", () => {
  it("finds the closed-form peak of a Jordan block, at any scale", async () => {
    // ‖exp(tA)‖ = exp(−t) (5t + √(25t² + 1)), which is greatest at t = √24/5.
    const time = Math.sqrt(24) / 5;
    for (const size of [1, 1e-100, 1e100]) {
      const { values, status } = await transient([
        [-size, 10 * size],
        [0, -size],
      ]);
      assert.equal(status, "converged");
      assertRelative(values.peak, Math.exp(-time) * (5 * time + 5), 1e-11);
      assertRelative(values.time, time / size, 1e-5);
      assert.ok(values.kreiss > 2 && values.kreiss <= 2.6 + 1e-9 && values.upperBound >= values.peak);
      assertRelative(values.upperBound, values.peak, 1e-4);
    }
  });

  it("matches a fine scan, between its bounds, in continuous and in discrete time", async () => {
    const random = new Random(1);
    for (let trial = 0; trial < 12; trial++) {
      const G = random.matrix(trial < 10 ? 6 : 30, trial < 10 ? 6 : 30, trial % 3 === 0);
      const discrete = trial % 2 === 1;
      const spectrum = eigenvalues(G);
      const A = discrete
        ? scale(0.97 / Math.max(...spectrum.map(({ re, im }) => Math.hypot(re, im))), G)
        : addIdentity(G, -0.1 - Math.max(...spectrum.map(({ re }) => re)));
      const step = discrete ? A : expm(scale(0.02, A));
      let scanned = 1;
      for (let k = 0, power = step; k < 1000; k++, power = multiply(power, step))
        scanned = Math.max(scanned, norm2(power));
      const { values, status } = await transient(A, {}, { discrete });
      assert.equal(status, "converged");
      assert.ok(values.peak >= scanned * (1 - 1e-8) && values.peak <= scanned * 1.002, `${values.peak}, ${scanned}`);
      assert.ok(values.kreiss <= values.peak && values.peak <= values.upperBound);
      assert.ok(scanned <= values.upperBound * (1 + 1e-8));
    }
  });

  it("gives the same peak by products with a sparse matrix", async () => {
    for (const [diagonal, discrete] of [
      [-1, false],
      [0.2, true],
    ]) {
      const A = { gallery: "tridiagonal", n: 20, lower: 0.05, diagonal, upper: discrete ? 0.9 : 1.2 };
      const [dense, sparse] = [
        await transient(A, { method: "dense" }, { discrete }),
        await transient(A, { method: "krylov" }, { discrete }),
      ];
      assert.ok(dense.values.peak > 2 && sparse.status === "converged");
      assertRelative(sparse.values.peak, dense.values.peak, 1e-4);
    }
  });

  it("tells contraction, instability and an unsettled search apart", async () => {
    assert.deepEqual(
      (
        await transient([
          [0, 2],
          [-2, 0],
        ])
      ).values.peak,
      1,
    );
    assert.deepEqual((await transient([[0.1]])).values.peak, Infinity);
    assertRelative((await transient([[0.1]], { until: 30 })).values.peak, Math.exp(3), 1e-12);
    assert.equal(
      (
        await transient([
          [0, 1],
          [0, 0],
        ])
      ).status,
      "incomplete",
    );
    assertRelative(
      (
        await transient(
          [
            [-2, 20],
            [0, -2],
          ],
          {},
          {
            E: [
              [2, 0],
              [0, 2],
            ],
          },
        )
      ).values.time,
      Math.sqrt(24) / 5,
      1e-5,
    );
  });
});
