import assert from "node:assert/strict";
import { runAnalysis } from "../../../src/analyses/run";
import { readMatrixFile } from "../../../src/formats/read";
import * as cx from "../../../src/linalg/complex";
import { Dense } from "../../../src/linalg/dense/dense";
import { InputError } from "../../../src/report/inputError";
import { analyse, systemOf } from "../../support/analyse";
import { dataPath, itWithData } from "../../support/data";
import { assertNear, chartOf, diagonal, improper, linear, nonMinimal, randomSystem, rotated } from "./support";

const valuesOf = async (system, options = {}) => (await analyse("response", system, options)).values;
const assertCurve = (report, id, exact, tolerance = 1e-10) => {
  const [{ x, y }] = chartOf(report, id).series;
  const size = Math.max(...y.map(Math.abs));
  x.forEach((t, k) => assert.ok(Math.abs(y[k] - exact(t)) <= tolerance * size, `${id} at ${t}: ${y[k]}`));
};

describe("response", () => {
  it("gives the norms of a system that is not minimal, in any basis", async () => {
    for (const system of [nonMinimal, rotated(nonMinimal)]) {
      const report = await analyse("response", system, { ramp: true });
      const { hInfinity, h2, hankel, minimalOrder, controllable, observable, passive } = report.values;
      [hInfinity, h2, 2 * hankel[0]].forEach((value) => assertNear(value, 1.5));
      assert.ok(hankel.length === 3 && hankel[1] < 1e-14);
      assert.deepEqual([minimalOrder, controllable, observable, passive], [1, false, false, true]);
      assertCurve(report, "step", (t) => 1.5 * (1 - Math.exp(-2 * t)));
      assertCurve(report, "impulse", (t) => 3 * Math.exp(-2 * t));
      assertCurve(report, "ramp", (t) => 1.5 * t - 0.75 * (1 - Math.exp(-2 * t)));
    }
  });

  it("keeps given frequencies in their order", async () => {
    const frequencies = [2, 0, -2, 1e6, 2];
    const { gains, phases } = await valuesOf(nonMinimal, { frequencies });
    frequencies.forEach((x, k) => assertNear(gains[k], 3 / Math.hypot(2, x)));
    assertNear(phases[0], -45);
  });

  it("finds the peak of a sharp second-order resonance", async () => {
    const damping = 1e-6;
    const system = { type: "polynomial", coefficients: [[[9]], [[6 * damping]], [[1]]], B: [[9]], C: [[1]] };
    const { hInfinity, h2, proved } = await valuesOf(system);
    assertNear(hInfinity, 1 / (2 * damping * Math.sqrt(1 - damping ** 2)), 1e-8);
    assertNear(h2, Math.sqrt(3 / (4 * damping)), 1e-8);
    assert.ok(proved);
  });

  it("works in discrete time", async () => {
    const report = await analyse("response", linear([[-0.5]], [[1]], [[1]], { D: [[-1]], discrete: true }));
    assertNear(report.values.hInfinity, 3);
    assertNear(report.values.h2, Math.sqrt(7 / 3));
    assertNear(report.values.hankel[0], 4 / 3);
    assertCurve(report, "impulse", (k) => (k ? (-0.5) ** (k - 1) : -1));
    assertCurve(report, "step", (k) => -1 + (1 - (-0.5) ** k) / 1.5);
    const shift = await valuesOf(
      linear(
        [
          [0, 1],
          [0, 0],
        ],
        [[0], [1]],
        [[1, 1]],
        { discrete: true },
      ),
    );
    assertNear(shift.hInfinity, 2);
    assertNear(shift.h2, Math.SQRT2);
  });

  it("looks at negative frequencies of a complex system", async () => {
    const { hInfinity, peakFrequency, h2 } = await valuesOf(linear([["-0.5-7i"]], [[1]], [["2i"]]));
    assertNear(hInfinity, 4);
    assertNear(peakFrequency, -7, 1e-6);
    assertNear(h2, 2);
  });

  it("does not depend on the units of states, time or gain", async () => {
    const { A, B, C } = randomSystem({ size: 8, inputs: 2, outputs: 3 });
    const plain = await valuesOf(linear(A, B, C));
    const unit = (k) => 10 ** (12 * Math.sin(3 * k));
    const scaled = (M, factor) => Dense.from(M.rows, M.cols, (i, j) => cx.mul(M.get(i, j), factor(i, j)));
    for (const [rate, gain] of [
      [1, 1],
      [1e150, 1],
      [1e-150, 1],
      [1, 1e150],
      [1, 1e-150],
    ]) {
      const values = await valuesOf(
        linear(
          scaled(A, (i, j) => (rate * unit(j)) / unit(i)),
          scaled(B, (i) => rate / unit(i)),
          scaled(C, (_, j) => gain * unit(j)),
        ),
      );
      assertNear(values.hInfinity, gain * plain.hInfinity, 1e-9, `${rate} ${gain}`);
      assertNear(values.h2, gain * Math.sqrt(rate) * plain.h2, 1e-9, `${rate} ${gain}`);
      assertNear(values.hankel[3], gain * plain.hankel[3], 1e-9, `${rate} ${gain}`);
    }
  });

  it("calls the norms of an unstable or improper system infinite", async () => {
    const integrators = linear(
      [
        [0, 1, 0],
        [0, 0, 0],
        [0, 0, -1],
      ],
      [[0], [1], [1]],
      [[1, 0, 1]],
    );
    const undamped = linear(
      [
        [0, 1],
        [-1, 0],
      ],
      [[0], [1]],
      [[1, 0]],
    );
    const growing = linear(diagonal([1, -1]), [[1e-8], [1]], [[1, 1]]);
    for (const system of [integrators, rotated(integrators), undamped, growing, linear([[0]], [[1]], [[1]])]) {
      const { hInfinity, h2, stable } = await valuesOf(system);
      assert.deepEqual([hInfinity, h2, stable], [Infinity, Infinity, false]);
    }
    assert.equal((await valuesOf(undamped, { frequencies: [1] })).gains[0], Infinity);
    for (const system of [improper, rotated(improper)]) {
      const { hInfinity, stable, proper, hankel } = await valuesOf(system);
      assert.deepEqual([hInfinity, stable, proper], [Infinity, true, false]);
      assertNear(hankel[0], 0.5);
    }
  });

  it("finds the resonance beside a rigid-body mode", async () => {
    const spring = (stiffness) => [
      [stiffness, -stiffness],
      [-stiffness, stiffness],
    ];
    const system = {
      type: "polynomial",
      coefficients: [spring(1), spring(0.01), diagonal([1, 2])],
      B: [[1], [0]],
      C: [[1, 0]],
    };
    for (const method of ["dense", "projection"]) {
      const { frequencies, unstablePoles, hankel } = await valuesOf(system, { method });
      assert.ok(frequencies[0] > 1e-4 && frequencies.some((x) => Math.abs(x - Math.sqrt(1.5)) < 0.005), method);
      assert.equal(unstablePoles.length, 2, method);
      assertNear(hankel[0], 2 / 3 / (2 * 0.015 * Math.sqrt(1.5)), 0.02, method);
    }
  });

  it("sees through an index of two that does not make H improper", async () => {
    const system = { ...improper, B: [[1], [-2], [0]] };
    for (const given of [system, rotated(system)]) {
      const { hInfinity, h2, h2Stable } = await valuesOf(given);
      assertNear(hInfinity, 3, 1e-7);
      assertNear(h2Stable, Math.SQRT1_2);
      assert.equal(h2, Infinity);
    }
  });

  it("warns of an unstable mode that H does not show", async () => {
    const system = linear(diagonal([2, -1]), [[0], [1]], [[1, 1]]);
    for (const given of [system, rotated(system)]) {
      const { values, findings } = await analyse("response", given);
      assertNear(values.hInfinity, 1);
      assert.match(findings[0].message, /1 unstable mode/);
    }
  });

  it("answers for a zero or constant response", async () => {
    assert.equal((await valuesOf(linear([[-1]], [[0]], [[1]]))).hInfinity, 0);
    assertNear((await valuesOf(linear([[2]], [[1]], [[1]], { E: [[0]] }))).hInfinity, 0.5);
  });

  it("treats delay systems", async () => {
    const system = (gain) => ({ type: "delay", A: [[0]], delays: [{ tau: 1, A: [[-gain]] }], B: [[1]], C: [[1]] });
    const { gains, h2, stable } = await valuesOf(system(1), { frequencies: [2] });
    assertNear(gains[0], 1 / Math.hypot(Math.cos(2), 2 - Math.sin(2)));
    assertNear(h2, Math.sqrt((1 + Math.sin(1)) / (2 * Math.cos(1))), 1e-4);
    assert.equal(stable, true);
    assert.equal((await valuesOf(system(2))).hInfinity, Infinity);
  });

  it("gets the same by projection as from the dense system", async () => {
    const ladder = (part) => ({ gallery: "rlc-ladder", sections: 12, part });
    const shaky = randomSystem({ size: 20, seed: 4 });
    const systems = [
      randomSystem({ size: 40, inputs: 2, outputs: 3 }),
      randomSystem({ size: 30, isComplex: true }),
      randomSystem({ size: 30, inputs: 2, discrete: true }),
      { ...shaky, A: shaky.A.clone().set(0, 0, 1) },
      linear(ladder("A"), ladder("B"), ladder("C"), { E: ladder("E") }),
      linear(
        [
          [0, 1, 0],
          [0, -1, 1],
          [0, 0, -2],
        ],
        [[0], [0], [1]],
        [[1, 0, 0]],
      ),
      improper,
      { ...improper, B: [[1], [-2], [0]] },
    ];
    for (const [k, system] of systems.entries()) {
      const [dense, projected] = [await valuesOf(system), await valuesOf(system, { method: "projection" })];
      for (const name of ["hInfinity", "h2", "h2Stable"])
        assertNear(projected[name], dense[name], 1e-6, `${k} ${name}`);
      assertNear(projected.hankel[0], dense.hankel[0], 1e-6, `${k}`);
      assert.deepEqual([projected.stable, projected.proper], [dense.stable, dense.proper]);
    }
  });

  it("projects a badly scaled system as well as a plain one", async () => {
    const rod = (unit) => {
      const entry = (i, j) => (i === j ? -2.01 : Math.abs(i - j) === 1 ? 1 + 0.05 * (i - j) : 0);
      const A = Dense.from(150, 150, (i, j) => (entry(i, j) * unit(j)) / unit(i));
      return linear(
        A,
        Dense.from(150, 1, (i) => Number(i < 20) / unit(i)),
        Dense.from(1, 150, (_, j) => Number(j > 10) * unit(j)),
      );
    };
    const plain = await valuesOf(rod(() => 1));
    const scaled = await valuesOf(
      rod((k) => 10 ** (7 * Math.sin(3 * k))),
      { method: "projection" },
    );
    for (const name of ["hInfinity", "h2"]) assertNear(scaled[name], plain[name], 1e-6, name);
  });

  it("does no more than it is asked for on a large system, and shows the curve first", async () => {
    const penzl = (part) => ({ gallery: "penzl", part });
    const { work, values } = await analyse("response", linear(penzl("A"), penzl("B"), penzl("C")), {
      frequencies: [1, 2],
    });
    assert.ok(work.factorizations <= 2 && values.hInfinity === null);
    const previews = [];
    await runAnalysis("response", await systemOf(nonMinimal), {}, { preview: (report) => previews.push(report) });
    assert.equal(previews[0].charts[0].id, "bode");
  });

  it("refuses bad input, and says when it supplies C", async () => {
    await assert.rejects(
      valuesOf(
        linear(
          [
            [1, 0],
            [0, 0],
          ],
          [[1], [1]],
          [[1, 1]],
          {
            E: [
              [1, 0],
              [0, 0],
            ],
          },
        ),
      ),
      /singular at every s/,
    );
    await assert.rejects(valuesOf(nonMinimal, { input: 2 }), InputError);
    await assert.rejects(valuesOf(nonMinimal, { range: [2, 1] }), InputError);
    const { findings } = await analyse("response", { type: "linear", A: [[-1]], B: [[2]] });
    assert.match(findings[0].message, /B\* stands in/);
  });

  for (const name of ["build", "CDplayer", "heat-cont", "pde", "random"]) {
    itWithData(`matches the Hankel values and magnitudes stored in ${name}.mat`, async () => {
      const file = dataPath("systems", `${name}.mat`);
      const stored = Object.fromEntries(
        (await readMatrixFile(file)).map(({ name, matrix }) => [name, matrix.toDense()]),
      );
      const { hankel, magnitudes } = await valuesOf(file, { frequencies: [...stored.w.re] });
      const expected = [...stored.hsv.re].sort((a, b) => b - a);
      expected.forEach((value, k) => value > 1e-9 * expected[0] && assertNear(hankel[k], value, 1e-6));
      const peak = Math.max(...stored.mag.entries().map(cx.abs));
      magnitudes.forEach((row, k) =>
        row.forEach((value, j) => value > 1e-9 * peak && assertNear(value, cx.abs(stored.mag.get(k, j)), 1e-6)),
      );
    });
  }
});
