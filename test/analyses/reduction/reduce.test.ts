import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { runAnalysis } from "../../../src/analyses/run";
import * as cx from "../../../src/linalg/complex";
import { scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { InputError } from "../../../src/report/inputError";
import { outputFiles } from "../../../src/solver/outputFiles";
import { analyse } from "../../support/analyse";
import { dataPath, itWithData } from "../../support/data";
import { assertNear, diagonal, improper, linear, nonMinimal, randomSystem, reduced, rotated } from "./support";

const METHODS = [
  "balanced",
  "modal",
  "krylov",
  "one-sided",
  "pade",
  "prima",
  "hybrid",
  "greedy",
  "arksm",
  "irka",
  "aaa",
];
const gallery = (name, more) => (part) => ({ gallery: name, part, ...more });
const chain = gallery("mass-chain", { n: 6 });
const ladder = gallery("rlc-ladder", { sections: 4 });
const ports = (part, at) => ({ gallery: "ports", n: 6, at, part });
const secondOrder = {
  type: "polynomial",
  coefficients: [chain("K"), chain("D"), "identity"],
  B: ports("B", [2]),
  C: ports("C", [4]),
};
const matricesOf = (model) =>
  [...(model.coefficients ?? [model.A, model.E]), model.B, model.C, model.D].filter(Boolean);

describe("reduce", () => {
  it("finds the one pole of a system that is not minimal, by every method", async () => {
    for (const system of [nonMinimal, rotated(nonMinimal)]) {
      for (const method of METHODS) {
        const { values, status } = await reduced(system, { order: 2, method });
        assert.deepEqual([status, values.order, values.stable], ["converged", 1, true], method);
        assertNear(values.poles[0].re, -2, 1e-10, method);
        assert.ok(values.error < 1e-11, method);
      }
    }
  });

  const kinds = {
    "several channels": randomSystem({ size: 14, inputs: 2, outputs: 3 }),
    "complex data": randomSystem({ size: 14, isComplex: true }),
    "discrete time": randomSystem({ size: 14, discrete: true }),
    "a singular E": linear(ladder("A"), ladder("B"), ladder("C"), { E: ladder("E") }),
    "second order": secondOrder,
  };
  for (const [kind, system] of Object.entries(kinds)) {
    it(`meets a tolerance with ${kind}, by every method`, async () => {
      const frequencies = [0.013, 0.21, 0.9, 2.7, 31];
      const { gains, hInfinity } = (await analyse("response", system, { frequencies })).values;
      for (const method of METHODS) {
        const { values, status, model, summary } = await reduced(system, { tolerance: 1e-3, method });
        assert.equal(status, "converged", `${method}: ${summary}`);
        assert.ok(values.error <= 1e-3 * hInfinity * 1.001 && !(values.bound < values.error), method);
        assert.equal(
          matricesOf(model).some((M) => M.isComplex),
          kind === "complex data",
          method,
        );
        const { report } = await runAnalysis("response", model, { frequencies, norms: false });
        const allowed = 1.01 * values.error + 1e-11 * hInfinity;
        report.values.gains.forEach((gain, k) => assert.ok(Math.abs(gain - gains[k]) <= allowed, method));
      }
    });
  }

  it("has an error between the next Hankel value and the bound, equal to the H∞ norm of the difference", async () => {
    for (const discrete of [false, true]) {
      const system = randomSystem({ size: 12, inputs: 2, outputs: 2, discrete, seed: 3 });
      const { values, model } = await reduced(system, { order: 4 });
      const { hankel } = (await analyse("response", system)).values;
      assert.ok(values.stable && hankel[4] <= values.error && values.error <= values.bound);
      const A = Dense.zeros(16, 16).setBlock(0, 0, system.A).setBlock(12, 12, model.A);
      const [B, C] = [Dense.fromBlocks([[system.B], [model.B]]), Dense.fromBlocks([[system.C, scale(-1, model.C)]])];
      assertNear(values.error, (await analyse("response", linear(A, B, C, { discrete }))).values.hInfinity, 1e-3);
    }
  });

  it("keeps unstable poles and the polynomial part", async () => {
    const unstable = linear(diagonal([0.5, 0, -1, -2, -3, -4]), [[1], [1], [1], [1], [1], [1]], [[1, 1, 1, 1, 1, 1]]);
    const { values } = await reduced(unstable, { order: 4 });
    assert.ok(!values.stable && values.order === 4 && values.error <= values.bound);
    assertNear(values.poles[0].re, 0.5);
    assert.equal((await reduced(unstable, { order: 1 })).options.method, "modal");
    const { model } = await reduced(improper, { order: 1 });
    const { report } = await runAnalysis("response", model, { frequencies: [1] });
    assertNear(report.values.gains[0], Math.hypot(2.5, 2.5));
  });

  it("keeps second order and stability under one-sided projection", async () => {
    const { model, values } = await reduced(secondOrder, { order: 5, method: "one-sided", shifts: [1] });
    assert.deepEqual(
      [model.type, model.coefficients[2].rows, values.stable, values.poles.length],
      ["polynomial", 5, true, 10],
    );
  });

  it("interpolates at the shifts, conjugates included", async () => {
    const system = randomSystem({ size: 14, inputs: 2, outputs: 2 });
    const { model, values } = await reduced(system, { shifts: ["2i", 0] });
    assert.equal(values.order, 6);
    const frequencies = [0, 2];
    const full = (await analyse("response", system, { frequencies })).values.magnitudes.flat();
    const { report } = await runAnalysis("response", model, { frequencies });
    report.values.magnitudes.flat().forEach((value, k) => assertNear(value, full[k]));
  });

  it("ends IRKA with shifts that mirror the poles", async () => {
    const { values } = await reduced(randomSystem({ size: 14 }), { order: 3, method: "irka" });
    for (const pole of values.poles)
      assert.ok(values.shifts.some((s) => cx.distance(s, cx.neg(pole)) < 1e-5 * cx.abs(s)));
  });

  it("says so when the tolerance is not met, and refuses what cannot be done", async () => {
    const { status, summary } = await reduced(secondOrder, { order: 2, tolerance: 1e-9 });
    assert.equal(status, "incomplete");
    assert.match(summary, /^Incomplete/);
    await assert.rejects(reduced(nonMinimal, { shifts: [-2] }), /is an eigenvalue/);
    await assert.rejects(reduced(improper, { shifts: ["Infinity"] }), /invertible E/);
    await assert.rejects(reduced(nonMinimal, { shifts: [1], method: "aaa" }), InputError);
  });

  it("reduces a zero response to order zero, by every method", async () => {
    for (const method of METHODS) {
      const { values } = await reduced(linear(diagonal([-1, -2]), [[0], [0]], [[1, 1]]), { method });
      assert.deepEqual([values.order, values.error], [0, 0], method);
    }
  });

  it("exports a model on which other analyses run", async () => {
    const folder = mkdtempSync(path.join(tmpdir(), "reduced-"));
    try {
      for (const [system, method] of [
        [secondOrder, "balanced"],
        [secondOrder, "one-sided"],
        [kinds["discrete time"], "irka"],
      ]) {
        const { model, values } = await reduced(system, { order: 4, method });
        const files = outputFiles({ name: "reduced", description: "", system: model }, "reduced", "mat");
        for (const [name, content] of Object.entries(files)) writeFileSync(path.join(folder, name), content);
        const file = path.join(folder, "reduced.system.json");
        const [first] = (await analyse("eigenvalues", file, { count: 1 })).values.eigenvalues;
        assert.ok(values.poles.some((pole) => cx.distance(pole, first) < 1e-8 * cx.abs(pole)));
        const [own, whole] = [await analyse("response", file), await analyse("response", system)];
        assert.ok(Math.abs(own.values.hInfinity - whole.values.hInfinity) <= 1.001 * values.error);
      }
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  for (const [name, error] of [
    ["iss", 2.676e-5],
    ["beam", 0.6765],
  ]) {
    itWithData(`reproduces Option 2 of Table 6.1 in Lin (2024) on ${name}, and warns that it is unstable`, async () => {
      const options = { method: "greedy", order: 40, range: [1e-3, 1e5], points: 700, input: 1, output: 1 };
      const { values, findings, model } = await reduced(dataPath("systems", `${name}.mat`), options);
      assertNear(values.gridError, error, 2e-4);
      assert.ok(!values.stable && !model.A.isComplex);
      assert.ok(findings.some(({ message }) => /though the system has none/.test(message)));
    });
  }
});
