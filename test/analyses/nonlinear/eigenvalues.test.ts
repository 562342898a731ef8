import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { analyse } from "../../support/analyse";
import { assertNear, assertRelative, assertSameValues } from "../../support/check";
import { dataPath, itWithData } from "../../support/data";

const eigenvalues = (system, options) => analyse("eigenvalues", system, options);
const nonlinear = (...terms) => ({ type: "nonlinear", terms: terms.map(([matrix, f]) => ({ matrix, f })) });
const polynomial = (...coefficients) => ({ type: "polynomial", coefficients });
const scalar = (f) => nonlinear([[[1]], f]);
const findingOn = (report, field) => report.findings.find((finding) => finding.field === field);

describe("eigenvalues in a region", () => {
  const diagonal = { gallery: "diagonal", n: 10, f: "2*k" };
  const systems = [
    nonlinear(["identity", "z"], [diagonal, "1"]),
    { type: "linear", A: { matrix: diagonal, scale: -1 } },
  ];

  for (const method of ["auto", "infinite-arnoldi"]) {
    it(`are all listed and none invented, by the method ${method}`, async () => {
      for (const system of systems) {
        for (const [near, radius, expected] of [
          [-6, 1, [-6]],
          [-7, 0.4, []],
          [-7, 4, [-4, -6, -8, -10]],
        ]) {
          const { status, values } = await eigenvalues(system, { near, radius, count: 3, method });
          assert.deepEqual([status, values.counted], ["converged", expected.length]);
          assertSameValues(values.eigenvalues, expected, 1e-12);
        }
      }
    });
  }

  it("are incomplete when the count exceeds what was found", async () => {
    const system = nonlinear([{ gallery: "identity", n: 140 }, "exp(z)-2"]);
    const { status, values, summary } = await eigenvalues(system, { radius: 1 });
    assert.deepEqual([status, values.counted, values.found], ["incomplete", 140, 128]);
    assert.match(summary, /counts 140/);
  });

  it("are incomplete when a curved cut prevents the count", async () => {
    const { status, values } = await eigenvalues(scalar("sqrt(z^2+1)-2"), { radius: 3 });
    assert.deepEqual([status, values.counted], ["incomplete", null]);
    assertSameValues(values.eigenvalues, [Math.sqrt(3), -Math.sqrt(3)], 1e-12);
  });

  it("need a region with an area", () =>
    assert.rejects(eigenvalues(scalar("sin(z)"), { region: [1, 0, 0, 1] }), { place: { option: "region" } }));
});

describe("the verdict on a nonlinear system", () => {
  it("warns of instability on the coefficients", async () => {
    const report = await eigenvalues(polynomial([[5]], [[-2]], [[1]]));
    assert.equal(report.values.stable, false);
    assert.equal(findingOn(report, "coefficients").message, "Unstable: rightmost eigenvalue 1 ± 2i.");
  });

  it("does not call a double root at zero stable", async () => {
    const { values, status } = await eigenvalues({ type: "delay", A: [[1]], delays: [{ tau: 1, A: [[-1]] }] });
    assert.deepEqual([status, values.stable, values.multiplicities], ["converged", false, [2, 2, 1, 1, 1, 1]]);
  });

  it("covers a distributed delay, and is open when the rightmost were not asked for", async () => {
    const system = nonlinear([[[1]], "z+1"], [[[2]], "(1-exp(-z))/z"]);
    assert.equal((await eigenvalues(system)).values.stable, true);
    assert.equal((await eigenvalues(system, { near: 1 })).values.stable, null);
  });

  it("admits that there may be no rightmost eigenvalue", async () => {
    const { status, summary } = await eigenvalues(scalar("exp(z)-z"), { which: "rightmost" });
    assert.equal(status, "incomplete");
    assert.match(summary, /no rightmost/);
  });

  it("names a singular leading coefficient", async () => {
    const report = await eigenvalues(
      polynomial("identity", "identity", [
        [1, 0],
        [0, 0],
      ]),
    );
    assert.match(findingOn(report, "coefficients.2").message, /singular: 1 eigenvalue is infinite/);
  });

  it("names an ill-conditioned eigenvalue", async () => {
    const report = await eigenvalues(
      polynomial(
        [
          [1, 1e7],
          [0, 2],
        ],
        "identity",
      ),
    );
    assert.match(findingOn(report, "coefficients").message, /Ill-conditioned/);
    assertRelative(report.values.conditionNumbers[0], 1e7, 1e-6);
  });

  it("refuses a system that is singular everywhere", () =>
    assert.rejects(
      eigenvalues(
        nonlinear(
          [
            [
              [1, 2],
              [3, 6],
            ],
            "exp(z)",
          ],
          [
            [
              [2, 4],
              [1, 2],
            ],
            "z",
          ],
        ),
      ),
      /singular, or has no value, at every z/,
    ));

  it("is repeated by the options that it reports", async () => {
    const first = await eigenvalues(scalar("z^1.5*exp(z)-2"), { count: 2 });
    assert.deepEqual((await eigenvalues(scalar("z^1.5*exp(z)-2"), first.options)).values, first.values);
  });
});

describe("poles and branch points", () => {
  it("are refused as shifts", async () => {
    await assert.rejects(eigenvalues(scalar("z-1/(z-2)"), { near: 2 }), /shift 2 is a pole of "z-1\/\(z-2\)"/);
    await assert.rejects(eigenvalues(scalar("sqrt(z)-2"), { near: 0 }), /branch point/);
  });

  it("bring a warning when eigenvalues lie beyond them", async () => {
    const report = await eigenvalues(scalar("sqrt(z)-2"), { near: 1, count: 1 });
    assertSameValues(report.values.eigenvalues, [4], 1e-13);
    assert.match(findingOn(report, "terms.0.f").message, /outside the disc of analyticity/);
  });
});

describe("large and published nonlinear problems", () => {
  const inFile = (file) => (variable) => `${dataPath("nonlinear", file)}#${variable}`;

  function assertAccurate({ status, values }, count = 6) {
    assert.deepEqual([status, values.eigenvalues.length], ["converged", count]);
    assert.ok(Math.max(...values.backwardErrors) < 1e-13);
  }

  it("include the rightmost eigenvalues of a delay PDE, beyond those nearest the origin", async () => {
    const matrix = (term) => ({ gallery: "delay-pde", n: 1000, term });
    const report = await eigenvalues({ type: "delay", A: matrix(0), delays: [{ tau: 1, A: matrix(1) }] }, { count: 3 });
    assertAccurate(report, 3);
    assertNear(report.values.spectralAbscissa, -0.33121333, 2e-6);
    assert.ok(report.values.stable && report.values.eigenvalues[1].im > 5);
  });

  itWithData("include the ten modes of the gun cavity", async () => {
    const gun = inFile("gun.mat");
    const system = nonlinear(
      [gun("K"), "1"],
      [gun("M"), "-z"],
      [gun("W1"), "i*sqrt(z)"],
      [gun("W2"), "i*sqrt(z-108.8774^2)"],
    );
    const report = await eigenvalues(system, { near: 62500, count: 10 });
    assertAccurate(report, 10);
    // prettier-ignore
    const roots = [
      [233.5617838, 0.9837165], [220.8817154, 0.0143152], [274.7434264, 9.0053998], [219.4130299, 0.0954629],
      [277.9223945, 0.2588877], [210.3792258, 0.0084989], [284.5906879, 0.0569012], [209.4220698, 0.0490052],
      [288.3737437, 0.7956115], [294.674223, 0.0774709],
    ];
    roots.forEach(([re, im], k) => assertNear(cx.sqrt(report.values.eigenvalues[k]), cx.complex(re, im), 2e-7));
  });

  itWithData("include the sandwich beam", async () => {
    const [beam, power] = [inFile("sandwich_beam_168.mat"), "(8.23e-9*i*z)^0.675"];
    const system = nonlinear(
      [beam("Ke"), "1"],
      [beam("M"), "-z^2"],
      [beam("Kv"), `(3.504e5+3.062e9*${power})/(1+${power})`],
    );
    const report = await eigenvalues(system, { region: [50, 23000, -100, 5000], near: 0 });
    assertAccurate(report, 10);
    assertRelative(report.values.eigenvalues[0], cx.complex(130.89, 3.9759), 1e-4);
  });

  itWithData("include badly scaled quadratics", async () => {
    const [player, speaker] = [inFile("cd_player.mat"), inFile("speaker_box.mat")];
    assertAccurate(await eigenvalues(polynomial(player("K"), player("D"), "identity"), { count: 120 }), 120);
    assertAccurate(await eigenvalues(polynomial(speaker("C"), speaker("B"), speaker("A")), { near: "2000i" }));
  });

  itWithData("include a sparse quadratic, by either method", async () => {
    const system = polynomial(
      ...["K", "D", "M"].map((name) => dataPath("nonlinear", "triple_chain_301", `${name}.mtx`)),
    );
    const [expected, found] = [
      await eigenvalues(system, { near: 0, method: "linearization" }),
      await eigenvalues(system, { near: 0 }),
    ];
    [expected, found].forEach((report) => assertAccurate(report));
    assertSameValues(found.values.eigenvalues, expected.values.eigenvalues, 1e-11);
  });
});
