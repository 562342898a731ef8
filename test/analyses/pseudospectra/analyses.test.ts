import assert from "node:assert/strict";
import { runAnalysis } from "../../../src/analyses/run";
import * as cx from "../../../src/linalg/complex";
import { add } from "../../../src/linalg/dense/arithmetic";
import { eigenvalues } from "../../../src/linalg/dense/eigen";
import { norm2 } from "../../../src/linalg/dense/svd";
import { analyse, systemOf } from "../../support/analyse";
import { assertNear, assertRelative } from "../../support/check";
import { dataPath, itWithData } from "../../support/data";

const linear = (A, rest = {}) => ({ type: "linear", A, ...rest });
const demmel = linear({ gallery: "demmel", n: 5 });
const quick = { points: 0 };

const degenerate = {
  "order 1": linear([[-2]]),
  zero: linear({ gallery: "zeros", n: 20 }),
  identity: linear({ gallery: "identity", n: 3 }),
  "a long Jordan block": linear({ gallery: "jordan", n: 60, eigenvalue: -2 }),
  "a nilpotent matrix in discrete time": linear({ gallery: "jordan", n: 4 }, { discrete: true }),
  huge: linear([
    [-1e150, 3e150],
    [0, -2e150],
  ]),
  tiny: linear([
    [-1e-150, 3e-150],
    [0, -2e-150],
  ]),
  "a singular pencil": linear(
    [
      [1, 0],
      [0, 0],
    ],
    {
      E: [
        [1, 0],
        [0, 0],
      ],
    },
  ),
  "E = 0": linear(
    [
      [1, 2],
      [0, 3],
    ],
    {
      E: [
        [0, 0],
        [0, 0],
      ],
    },
  ),
  "a zero leading coefficient": { type: "polynomial", coefficients: [[[1]], [[1]], [[0]]] },
  "a zero delayed matrix": { type: "delay", A: [[-1]], delays: [{ tau: 1, A: [[0]] }] },
  "a Kronecker sum": {
    type: "kronecker",
    factors: [
      [
        [-1, 2],
        [0, -3],
      ],
      [
        [-1, 0],
        [1, "-1+2i"],
      ],
    ],
  },
};

const hasNaN = (value) =>
  typeof value === "object" && value !== null ? Object.values(value).some(hasNaN) : Number.isNaN(value);

describe("the pseudospectral analyses", () => {
  for (const [name, system] of Object.entries(degenerate)) {
    it(`answer for ${name}`, async () => {
      for (const analysis of ["abscissa", "stability-radius", "pseudospectra", "pseudomode"]) {
        const report = await analyse(analysis, system, analysis === "pseudomode" ? {} : { points: 6 });
        assert.equal(report.status, "converged", `${analysis}: ${report.summary}`);
        assert.ok(!hasNaN([report.values, report.errors, report.charts]), analysis);
        assert.doesNotMatch(report.summary, /undefined|NaN/);
      }
    });
  }

  it("give the closed forms of degenerate systems", async () => {
    const value = async (name, epsilon) =>
      (await analyse("abscissa", degenerate[name], { epsilon, ...quick })).values.abscissa;
    assertNear(await value("order 1", 0.5), -1.5, 1e-14);
    assertNear(await value("zero", 0.5), 0.5, 1e-14);
    assert.equal(await value("a singular pencil", 1e-9), Infinity);
    assert.equal(await value("E = 0", 0.1), -Infinity);
    assert.equal(await value("a zero leading coefficient", 1e-9), Infinity);
  });

  it("call an ε below the rounding level incomplete", async () => {
    const report = await analyse("abscissa", linear({ gallery: "random", n: 8 }), { epsilon: 1e-19, ...quick });
    assert.equal(report.status, "incomplete");
    assertNear(report.values.abscissa, report.values.spectralAbscissa, 1e-12);
  });

  it("make no claim of stability from a local maximum", async () => {
    const { values, summary } = await analyse("abscissa", demmel, { epsilon: 0.01, global: false, ...quick });
    assert.equal(values.robust, null);
    assert.match(summary, /local maximum/);
  });

  it("give radius 0 to an unstable system, and to one with a double root at 0", async () => {
    const unstable = await analyse("stability-radius", degenerate.identity, quick);
    assert.deepEqual([unstable.values.radius, unstable.values.stable], [0, false]);
    assert.match(unstable.summary, /^Unstable/);
    const marginal = await analyse(
      "stability-radius",
      { type: "delay", A: [[1]], delays: [{ tau: 1, A: [[-1]] }] },
      quick,
    );
    assert.deepEqual([marginal.values.radius, marginal.values.stable], [0, false]);
    assert.match(marginal.summary, /^Not asymptotically stable/);
  });

  it("export a perturbation of the stability radius's size that puts an eigenvalue on the axis", async () => {
    const system = await systemOf(demmel);
    const { report, outputs } = await runAnalysis("stability-radius", system, quick);
    const { dA } = outputs[0].matrices;
    assertRelative(norm2(dA), report.values.radius, 1e-12);
    assertNear(Math.max(...eigenvalues(add(system.A, dA)).map(cx.re)), 0, 1e-9);
    assertNear(
      (await analyse("abscissa", demmel, { epsilon: report.values.radius, ...quick })).values.abscissa,
      0,
      1e-9,
    );
  });

  it("treat a delay system written as formulas like the delay system", async () => {
    const [A, B] = [
      [
        [-5, 1],
        [2, -6],
      ],
      [
        [-2, 1],
        [4, -1],
      ],
    ];
    const terms = [
      { matrix: A, f: "-1" },
      { matrix: B, f: "-exp(-z)" },
      { matrix: "identity", f: "z" },
    ];
    const options = { weights: [1, "Infinity", "Infinity"], ...quick };
    const { values, status } = await analyse("abscissa", { type: "nonlinear", terms }, { epsilon: 4, ...options });
    assert.deepEqual([status, values.proved], ["converged", false]);
    assertNear(values.abscissa, 0.47904478, 1e-8);
  });

  it("give no finite, converged abscissa where the eigenvalues go on to the right", async () => {
    const terms = [
      { matrix: [[1]], f: "exp(z)" },
      { matrix: [[1]], f: "z^2" },
    ];
    const { values, status } = await analyse("abscissa", { type: "nonlinear", terms }, { epsilon: 1e-3, ...quick });
    assert.ok(values.abscissa === Infinity || status === "incomplete");
  });

  it("find the eigenvalue that a perturbation draws out of a pole", async () => {
    // z + 1 + δ/(z − 3) = 0 has the root 1 + √(4 − δ).
    const terms = [
      { matrix: [[1]], f: "z + 1" },
      { matrix: [[0]], f: "1/(z - 3)" },
    ];
    const { values } = await analyse(
      "abscissa",
      { type: "nonlinear", terms },
      { epsilon: 0.1, weights: ["Infinity", 1], ...quick },
    );
    assertNear(values.abscissa, 1 + Math.sqrt(4.1), 1e-10);
  });

  it("fill in live, repeat from their options, and follow a zoom and a click", async () => {
    const system = await systemOf(linear({ gallery: "grcar", n: 30 }));
    const previews = [];
    const { report } = await runAnalysis(
      "abscissa",
      system,
      { weights: [2] },
      { preview: (partial) => previews.push(partial) },
    );
    assert.ok(previews.length > 0 && previews.every(({ charts }) => charts[0].kind === "plane"));
    assert.deepEqual((await runAnalysis("abscissa", system, report.options)).report.values, report.values);
    const follow = async ({ analysis, option, options }, value) =>
      (await runAnalysis(analysis, system, { ...options, [option]: value })).report;
    const [{ onZoom, onClick }, { point, epsilon }] = [report.charts[0], report.values];
    assertRelative((await follow(onClick, point)).values.sigma, epsilon, 1e-8);
    const zoomed = await follow(onZoom, [point.re, point.re + 1, point.im, point.im + 1]);
    assertRelative(zoomed.values.sigma[0][0], epsilon, 0.01);
  });

  it("label a projection approximate, map its error, and call a poor one incomplete", async () => {
    const options = { method: "one-sided", region: [0, 3, 0, 3], points: 5, restarts: 2, basisSize: 8 };
    const { status, values, charts } = await analyse("pseudospectra", linear({ gallery: "grcar", n: 50 }), options);
    assert.deepEqual([status, values.approximate, charts[1].id], ["incomplete", true, "projection-error"]);
    assert.ok(values.meanLogError > -1);
  });

  it("refuse bad options by name", async () => {
    const polynomial = degenerate["a zero leading coefficient"];
    const refusals = [
      ["abscissa", demmel, { weights: [1, 1, 1] }],
      ["abscissa", demmel, { weights: ["Infinity"] }],
      ["abscissa", { ...polynomial, coefficients: [[[1]], [[1]]] }, { method: "criss-cross" }],
      ["stability-radius", demmel, { points: 1 }],
      ["pseudospectra", demmel, { region: [1, 0, 0, 1] }],
      ["pseudospectra", polynomial, { method: "schur" }],
      ["pseudospectra", polynomial, { method: "two-sided" }],
      ["pseudospectra", degenerate["a zero delayed matrix"], { region: [-2000, 0, 0, 1] }],
    ];
    for (const [name, system, options] of refusals) {
      await assert.rejects(analyse(name, system, options), (error) => error.place?.option === Object.keys(options)[0]);
    }
  });

  it("find the abscissa of a large sparse symmetric matrix, and export its perturbation as factors", async () => {
    const system = await systemOf(linear({ gallery: "convection-diffusion", n: 3000, diffusion: 1, velocity: 0 }));
    const { report, outputs } = await runAnalysis("abscissa", system, { epsilon: 2, ...quick });
    assertNear(report.values.abscissa, 2 - (2 * 3001 * Math.sin(Math.PI / 6002)) ** 2, 1e-7);
    assert.deepEqual(Object.keys(outputs[0].matrices), ["u", "v", "coefficients"]);
  });

  itWithData("choose ε = 0.1 for rdb800l, and prove its abscissa", async () => {
    const { values } = await analyse("abscissa", dataPath("matrices", "rdb800l.mtx"), quick);
    assert.deepEqual([values.epsilon, values.proved], [0.1, true]);
    assertNear(values.abscissa, 0.3553027457, 1e-10);
  });
});
