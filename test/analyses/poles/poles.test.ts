import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { adjointTimes, multiply } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { solve } from "../../../src/linalg/dense/lu";
import { qr } from "../../../src/linalg/dense/qr";
import { Random } from "../../../src/linalg/random";
import { randomSystem } from "../../methods/poles/systems";
import { analyse } from "../../support/analyse";
import { assertNear, assertRelative, assertSameValues } from "../../support/check";

const nonMinimal = {
  type: "linear",
  A: [
    [-2, 0, 0],
    [0, -5, 0],
    [0, 0, -7],
  ],
  B: [[1], [1], [0]],
  C: [[3, 0, 1]],
};
const scalar = (more) => ({ type: "linear", A: [[-1]], B: [[1]], C: [[1]], ...more });

describe("poles", () => {
  it("finds the only pole of a system that is not minimal", async () => {
    const { status, values, findings } = await analyse("poles", nonMinimal, { count: 2 });
    assert.deepEqual([status, values.poles], ["converged", [cx.complex(-2)]]);
    assertNear(values.residues[0], 3, 1e-14);
    assert.match(findings[0].message, /2 modes without a residue/);
  });

  it("links the rows of its table to both charts, and bounds the error that it shows", async () => {
    const { values, errors, tables, charts } = await analyse("poles", randomSystem(1, { inputs: 2 }), { count: 3 });
    const [bode, map] = charts;
    assert.deepEqual(bode.series.at(-1).keys, tables[0].keys);
    assert.deepEqual([...new Set(map.sets[0].keys)], tables[0].keys);
    assert.deepEqual(map.sets[0].points, values.poles);
    assert.ok(errors.find(({ kind }) => kind === "bound").value >= values.remainingError);
  });

  it("measures dominance from the unit circle in discrete time", async () => {
    const system = {
      type: "linear",
      discrete: true,
      A: [
        [-0.99, 0],
        [0, 0.01],
      ],
      B: [[1], [1]],
      C: [[1, 2]],
    };
    const { values } = await analyse("poles", system);
    assertSameValues(values.poles.slice(0, 1), [-0.99], 1e-15);
    assertRelative(values.dominance[0], 100, 1e-12);
    assertRelative(values.frequencies[0], Math.hypot(Math.PI, Math.log(0.99)), 1e-12);
  });

  it("honours the other rankings and a band", async () => {
    const system = {
      type: "linear",
      A: { gallery: "diagonal", n: 30, f: "-k" },
      B: { gallery: "random", n: 30, cols: 1 },
    };
    for (const method of ["dense", "rational-krylov"]) {
      const polesBy = async (options) =>
        (await analyse("poles", system, { count: 2, method, points: 0, ...options })).values.poles;
      assertSameValues(await polesBy({ rank: "rightmost" }), [-1, -2], 1e-9);
      assertSameValues(await polesBy({ rank: "nearest", near: -17.4 }), [-17, -18], 1e-9);
      assertSameValues(await polesBy({ band: [10.5, 12.5] }), [-11, -12], 1e-9);
    }
  });

  it("stops at the fewest poles that meet an error goal", async () => {
    const system = {
      type: "linear",
      ...Object.fromEntries(["A", "B", "C"].map((part) => [part, { gallery: "penzl", n: 60, part }])),
    };
    const { values } = await analyse("poles", system, { errorGoal: 0.7 });
    const fewer = await analyse("poles", system, { count: values.count - 1 });
    assert.ok(values.remainingError <= 0.7 && fewer.values.remainingError > 0.7);
  });

  it("is incomplete when an iteration fails, or the residues are rounding error", async () => {
    const stuck = await analyse("poles", randomSystem(1, {}), { method: "dpa", near: "50i", maxSteps: 1 });
    assert.match(stuck.summary, /No pole was found: the iteration did not converge/);
    // The transfer function of a long upwind scheme is moderate, but its terms are huge.
    const A = Dense.from(60, 60, (i, j) => (i === j ? -2 : i === j + 1 ? 1.9 : i === j - 1 ? 0.1 : 0));
    const { Q } = qr(new Random(1).matrix(60, 60));
    const mixed = { type: "linear", A: adjointTimes(Q, multiply(A, Q)), B: Q.column(0) };
    assert.match((await analyse("poles", mixed, { points: 0 })).summary, /^Incomplete.*ill-conditioned/);
  });

  it("answers for degenerate systems", async () => {
    for (const system of [scalar({ B: [[0]] }), scalar({ E: [[0]] })])
      assert.equal((await analyse("poles", system)).summary, "The transfer function has no poles.");
    assert.deepEqual((await analyse("poles", scalar({ A: [[0]] }))).values.dominance, [Infinity]);
    assert.match((await analyse("poles", scalar({ A: [[2]] }))).findings[0].message, /unstable/);
  });

  it("refuses a pencil that is singular, if only to rounding, and options that conflict", async () => {
    const singular = {
      type: "linear",
      A: [
        [0.1, 0.3],
        [0.2, 0.6],
      ],
      E: [
        [0.7, 2.1],
        [0.3, 0.9],
      ],
      B: [[1], [1]],
    };
    for (const name of ["poles", "zeros"]) await assert.rejects(analyse(name, singular), /singular at every s/);
    for (const options of [{ band: [2, 1] }, { kept: 10 }, { innerSteps: 5 }, { rank: "nearest" }, { input: 2 }])
      await assert.rejects(
        analyse("poles", nonMinimal, options),
        ({ place }) => place.option === Object.keys(options)[0],
      );
  });
});

describe("zeros", () => {
  it("flags a zero outside the unit circle", async () => {
    const filter = {
      type: "linear",
      discrete: true,
      A: [
        [0, 0],
        [1, 0],
      ],
      B: [[1], [0]],
      C: [[-2.5, 1]],
      D: [[1]],
    };
    const { values, findings } = await analyse("zeros", filter);
    assertSameValues(values.zeros, [2, 0.5], 1e-12);
    assertSameValues(values.unstable, [2], 1e-12);
    assert.equal(findings[0].severity, "warning");
  });

  it("does not take a zero at the origin for an unstable one", async () => {
    for (let seed = 1; seed <= 6; seed++) {
      const { A, B, C } = randomSystem(seed, { n: 5 });
      const { values } = await analyse(
        "zeros",
        { type: "linear", A, B, C, D: multiply(C, solve(A, B)) },
        { points: 0 },
      );
      assert.deepEqual([values.zeros[0], values.dominance[0]], [cx.ZERO, Infinity]);
    }
  });

  it("finds none in 3/(s + 2), and refuses H = 0", async () => {
    assert.deepEqual((await analyse("zeros", nonMinimal)).values.zeros, []);
    await assert.rejects(analyse("zeros", scalar({ C: [[0]] })), /zero everywhere/);
  });
});
