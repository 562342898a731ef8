import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { Dense } from "../../../src/linalg/dense/dense";
import { Random } from "../../../src/linalg/random";
import { InputError } from "../../../src/report/inputError";
import { conjugatePair, gridSpectrum, line, stiffWith } from "../../methods/eigen/problems";
import { analyse } from "../../support/analyse";
import { assertNear, assertRelative, assertSameValues } from "../../support/check";
import { dataPath, itWithData } from "../../support/data";

const linear = (A, more = {}) => ({ type: "linear", A, ...more });
const eigenvalues = (system, options) => analyse("eigenvalues", system, options);
const findingOn = ({ findings }, field, pattern) =>
  findings.find((each) => each.field === field && pattern.test(each.message));

describe("the eigenvalues analysis", () => {
  it("accepts an eigenvalue that the pattern makes zero, and keeps those of a Hermitian matrix real", async () => {
    const random = new Random(5);
    for (let trial = 0; trial < 12; trial++) {
      // A star: all entries lie in the last row and column, so the rank is two.
      const [n, spokes] = [3 + (trial % 4), random.matrix(7, 1, trial % 2 === 0)];
      const entry = (i, j) => (i === n - 1 ? spokes.get(j) : j === n - 1 ? cx.conj(spokes.get(i)) : 0);
      const A = Dense.from(n, n, entry).set(n - 1, n - 1, 3);
      const { status, summary, values } = await eigenvalues(linear(A), { count: n });
      assert.equal(status, "converged", summary);
      assert.ok(values.eigenvalues.every(({ im }) => im === 0));
      assert.equal(values.eigenvalues.filter(({ re }) => Math.abs(re) < 1e-14).length, n - 2);
    }
  });

  it("gives the verdict on stability, with a warning on A when it is unstable", async () => {
    const unstable = await eigenvalues(
      linear([
        [0.09, 2.52],
        [-2.52, 0.09],
      ]),
    );
    assert.equal(unstable.values.stable, false);
    assert.deepEqual(unstable.findings, [
      { severity: "warning", field: "A", message: "Unstable: rightmost eigenvalue 0.09 ± 2.52i." },
    ]);
    const stable = await eigenvalues(
      linear([
        [-1, 3],
        [0, -2],
      ]),
      { which: "leftmost", count: 1 },
    );
    assert.equal(stable.summary, "Stable: rightmost eigenvalue −1; the leftmost eigenvalue is −2.");
    assert.deepEqual([stable.values.stable, stable.values.spectralAbscissa, stable.findings], [true, -1, []]);
    const marginal = await eigenvalues(
      linear([
        [1, 2],
        [-1, -1],
      ]),
    );
    assert.match(marginal.summary, /^Not asymptotically stable: rightmost eigenvalue ±1i/);
  });

  it("judges by modulus in discrete time", async () => {
    const [inside, outside] = await Promise.all(
      [0.5, -1.5].map((entry) =>
        eigenvalues(
          linear(
            [
              [0.1, 1],
              [0, entry],
            ],
            { discrete: true },
          ),
        ),
      ),
    );
    assert.deepEqual([inside.values.stable, outside.values.stable, outside.values.spectralRadius], [true, false, 1.5]);
  });

  it("does not claim stability from the eigenvalues near a target", async () => {
    const A = stiffWith([cx.complex(0.5, 800)], 1500);
    assert.equal((await eigenvalues(linear(A), { near: 0 })).values.stable, null);
    assert.equal((await eigenvalues(linear(A))).values.stable, false);
  });

  it("notes a singular E, and counts the infinite eigenvalues", async () => {
    const report = await eigenvalues(
      linear(
        [
          [-1, 1],
          [1, 1],
        ],
        {
          E: [
            [1, 0],
            [0, 0],
          ],
        },
      ),
    );
    assertSameValues(report.values.eigenvalues, [-2], 1e-14);
    assert.deepEqual([report.values.stable, report.values.infiniteCount, report.status], [true, 1, "converged"]);
    assert.ok(findingOn(report, "E", /E is singular/));
  });

  it("warns of ill-conditioned eigenvalues, and is incomplete when digits are lost", async () => {
    const sensitive = await eigenvalues(
      linear([
        [-1, 1e8],
        [0, -2],
      ]),
    );
    assertRelative(sensitive.values.conditionNumbers[0], 1e8, 1e-8);
    assert.ok(findingOn(sensitive, "A", /^Ill-conditioned eigenvalue/) && sensitive.status === "converged");
    const jordan = await eigenvalues(linear({ gallery: "jordan", n: 3, eigenvalue: 4 }));
    assert.ok(findingOn(jordan, "A", /defective/) && jordan.status === "converged");
    const lost = await eigenvalues(linear({ gallery: "frank", n: 30 }), { which: "smallest" });
    assert.match(`${lost.status} ${lost.summary}`, /^incomplete .*no correct digits/);
  });

  it("is incomplete when the iteration is cut short", async () => {
    const report = await eigenvalues(linear(line(2000)), { method: "one-sided", maxRestarts: 1 });
    assert.deepEqual([report.status, report.values.verified, report.values.stable], ["incomplete", false, null]);
  });

  it("finds the eigenvalues of a matrix on which plain QR steps cycle", async () => {
    const A = [
      [0, 0, 0, 0, 0],
      [0, 0, 0, 0, 1],
      [0, 0, 0, 1, 0],
      [1, 1, 0, 0, 1],
      [1, 0, 1, 0, 1],
    ];
    const exact = [0, ...conjugatePair(0, 1), (1 + Math.sqrt(5)) / 2, (1 - Math.sqrt(5)) / 2];
    for (const method of ["dense", "krylov-schur", "two-sided"]) {
      assertSameValues((await eigenvalues(linear(A), { method })).values.eigenvalues, exact, 1e-13);
    }
  });

  it("takes a Kronecker sum by its factors, with the results of the assembled matrix", async () => {
    const system = {
      type: "kronecker",
      factors: [
        { gallery: "random", n: 7 },
        { gallery: "random", n: 5, seed: 2 },
      ],
    };
    for (const selection of [{}, { near: "1+1i" }, { which: "largest" }]) {
      const [factored, dense] = await Promise.all(
        ["auto", "dense"].map((method) => eigenvalues(system, { ...selection, method })),
      );
      assert.equal(factored.options.method, "kronecker");
      assertSameValues(factored.values.eigenvalues, dense.values.eigenvalues, 1e-11);
      assertRelative(factored.values.conditionNumbers[0], dense.values.conditionNumbers[0], 1e-8);
    }
    const cube = await eigenvalues({ type: "kronecker", factors: Array(3).fill(line(400)) }, { count: 4 });
    assertRelative(cube.values.eigenvalues[0], 1.5 * gridSpectrum(400)[0], 1e-9);
    assert.deepEqual(cube.values.multiplicities, [1, 3, 3, 3]);
  });

  it("links the table to the chart, and repeats a run from its options", async () => {
    const system = linear({ gallery: "brusselator", points: 16 });
    const report = await eigenvalues(system, { near: "2i" });
    assert.deepEqual(report.charts[0].sets.flatMap(({ keys }) => keys ?? []).sort(), report.tables[0].keys);
    assert.deepEqual((await eigenvalues(system, report.options)).values, report.values);
  });

  it("refuses options that contradict the method or one another", async () => {
    const cases = [
      [{ near: 1, which: "largest" }, "which"],
      [{ method: "harmonic" }, "near"],
      [{ start: "zeros" }, "start"],
      [{ method: "kronecker" }, "method"],
      [{ innerSteps: 3 }, "innerSteps"],
    ];
    for (const [options, option] of cases) {
      await assert.rejects(
        eigenvalues(
          linear([
            [1, 2],
            [3, 4],
          ]),
          options,
        ),
        (error) => error instanceof InputError && error.place.option === option,
      );
    }
  });

  itWithData("finds the eigenvalues of af23560 nearest 0", async () => {
    const { values, status } = await eigenvalues(dataPath("matrices", "af23560.mat"), { near: 0, count: 5 });
    assertSameValues(
      values.eigenvalues,
      [-0.27306039, -0.29116069, -0.35128495, ...conjugatePair(-0.37816644, 0.36074018)],
      1e-8,
    );
    assert.equal(status, "converged");
  });

  itWithData("finds the rightmost eigenvalues of descriptor systems", async () => {
    for (const [file, abscissa] of [
      ["bips98_606", 2.94465931e-3],
      ["rail_5177", -1.79680952e-5],
      ["MNA_1", -57480.458],
    ]) {
      const { values, status } = await eigenvalues(dataPath("systems", `${file}.mat`), { count: 2 });
      assertRelative(values.spectralAbscissa, abscissa, 1e-7);
      assert.deepEqual([status, values.stable], ["converged", abscissa < 0]);
    }
  });

  itWithData("has gallery matrices with the eigenvalues of the collection's files", async () => {
    for (const [file, gallery] of [
      ["rdb1250", { gallery: "brusselator", points: 25, diffusion: 4 }],
      ["olm1000", { gallery: "olmstead" }],
    ]) {
      const [stored, built] = await Promise.all(
        [dataPath("matrices", `${file}.mtx`), linear(gallery)].map((system) =>
          eigenvalues(system, { near: 0, count: 1 }),
        ),
      );
      assertNear(built.values.eigenvalues[0], stored.values.eigenvalues[0], 1e-4);
    }
  });
});
