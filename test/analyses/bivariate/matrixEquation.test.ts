import assert from "node:assert/strict";
import { runAnalysis } from "../../../src/analyses/run";
import * as cx from "../../../src/linalg/complex";
import { add, addIdentity, multiply, norm, scale, subtract, timesAdjoint } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { inverse } from "../../../src/linalg/dense/lu";
import { Random } from "../../../src/linalg/random";
import { phiApproximationBound } from "../../../src/methods/bivariate";
import { expm } from "../../../src/methods/functions";
import { analyse, systemOf } from "../../support/analyse";
import { assertMatrixNear, assertRelative } from "../../support/check";
import { dataPath, itWithData } from "../../support/data";

const linear = (A, rest = {}) => ({ type: "linear", A, ...rest });
const stable = (random, n, isComplex) => addIdentity(scale(0.4 / Math.sqrt(n), random.matrix(n, n, isComplex)), -2);

async function resultOf(system, options, name = "matrix-equation") {
  const { status, summary, values } = await analyse(name, system, options);
  assert.equal(status, "converged", summary);
  return Dense.fromRows(values.result);
}

describe("matrix equations", () => {
  it("are summed up by their error when rounding alone leaves a large residual", async () => {
    const A = { gallery: "demmel", n: 14 };
    const { status, summary, values } = await analyse("matrix-equation", linear(A, { B: "ones" }), { method: "dense" });
    assert.equal(status, "converged");
    assert.ok(values.residual > 1e-8);
    assert.match(summary, /estimated relative error/);
  });

  for (const method of ["dense", "krylov", "extended", "rational"]) {
    it(`are solved by the ${method} method, real and complex, with a right-hand side of rank two`, async () => {
      for (const isComplex of [false, true]) {
        const random = new Random(1);
        const [A, second, c, d] = [
          stable(random, 40, isComplex),
          stable(random, 25, isComplex),
          random.matrix(40, 2, isComplex),
          random.matrix(25, 2),
        ];
        const [C, T] = [multiply(c, d.transpose()), second.transpose()];
        const solve = (options) =>
          resultOf(linear(A), { method, second, c, d, tolerance: 1e-11, separate: isComplex, ...options });
        const sylvester = await solve({});
        assertMatrixNear(add(multiply(A, sylvester), multiply(sylvester, T)), C, 1e-10);
        const stein = await solve({ equation: "stein" });
        assertMatrixNear(subtract(stein, multiply(A, stein, T)), C, 1e-10);
        const polynomial = await solve({ f: "2/(x^2*y + x - 3)" });
        assertMatrixNear(
          add(add(multiply(A, A, polynomial, T), multiply(A, polynomial)), polynomial, -3),
          scale(2, C),
          1e-10,
        );
        assertMatrixNear(await solve({ f: "exp(x + y)" }), multiply(expm(A), C, expm(T)), 1e-10);
        assertMatrixNear(await solve({ f: "exp(x)/y" }), multiply(expm(A), C, inverse(T)), 1e-10);
        const gramian = await resultOf(linear(A, { B: c }), { method, tolerance: 1e-11 });
        assertMatrixNear(add(multiply(A, gramian), timesAdjoint(gramian, A)), scale(-1, timesAdjoint(c, c)), 1e-10);
      }
    });

    it(`give limited Gramians that add up to the whole, by the ${method} method`, async () => {
      const random = new Random(2);
      const system = linear(stable(random, 30, false), { B: random.matrix(30, 2) });
      const solve = (options) => resultOf(system, { method, tolerance: 1e-10, ...options });
      for (const name of ["times", "frequencies"]) {
        const parts = [
          await solve({ [name]: [0, 0.5] }),
          await solve({ [name]: [0.5, 2] }),
          await solve({ [name]: [2, Infinity] }),
        ];
        assertMatrixNear(add(add(parts[0], parts[1]), parts[2]), await solve({}), 1e-9);
      }
    });
  }

  it("take any formula on defective matrices, and at removable singularities", async () => {
    const random = new Random(3);
    const jordan = addIdentity(
      Dense.from(5, 5, (i, j) => Number(j === i + 1)),
      -1,
    );
    const [plain, rhs] = [stable(random, 5, false), random.matrix(5, 5)];
    for (const [A, second] of [
      [jordan, plain],
      [plain, jordan],
      [jordan, jordan],
    ]) {
      assertMatrixNear(
        await resultOf(linear(A), { second, rhs, f: "exp(x)/y" }),
        multiply(expm(A), rhs, inverse(second.transpose())),
        1e-11,
      );
    }
    const symmetric = add(plain, plain.transpose());
    const derivative = await resultOf(linear(symmetric), { direction: rhs }, "frechet");
    assertMatrixNear(await resultOf(linear(symmetric), { rhs, f: "(exp(x) - exp(y))/(x - y)" }), derivative, 1e-9);
  });

  it("are exact for polynomials of low degree, as Lemma 4.1 says", async () => {
    const random = new Random(4);
    const [A, second, c] = [random.matrix(30, 30), random.matrix(30, 30), random.matrix(30)];
    const expected = add(multiply(A, A, c, c.transpose(), second.transpose()), timesAdjoint(c, c));
    assertMatrixNear(await resultOf(linear(A), { second, c, f: "x^2*y + 1", steps: [3, 2] }), expected, 1e-12);
  });

  it("honour a mass matrix, on both sides", async () => {
    const random = new Random(5);
    const [A, E, B, C] = [
      stable(random, 12, false),
      scale(-1, stable(random, 12, false)),
      random.matrix(12),
      random.matrix(2, 12),
    ];
    for (const method of ["dense", "rational"]) {
      const P = await resultOf(linear(A, { E, B, C }), { method });
      assertMatrixNear(
        add(timesAdjoint(multiply(A, P), E), timesAdjoint(multiply(E, P), A)),
        scale(-1, timesAdjoint(B, B)),
        1e-7,
      );
      const Q = await resultOf(linear(A, { E, B, C }), { method, side: "output" });
      assertMatrixNear(
        add(multiply(A.adjoint(), Q, E), multiply(E.adjoint(), Q, A)),
        scale(-1, multiply(C.adjoint(), C)),
        1e-7,
      );
    }
  });

  it("keep every bound above the true error", async () => {
    const random = new Random(6);
    let checked = 0;
    for (let trial = 0; trial < 18; trial++) {
      const G = stable(random, 40, trial % 2 === 1);
      const A = trial % 3 ? scale(0.5, add(G, G.adjoint())) : addIdentity(scale(0.2, G), -3);
      const [name, given] = [
        ["matrix-equation", {}],
        ["matrix-equation", { times: [0, 1] }],
        ["matrix-equation", { f: "exp(x)*cos(y/4)" }],
        ["frechet", {}],
      ][trial % 4];
      const options = { ...given, c: random.matrix(40, 1 + (trial % 2)) };
      const { values, errors } = await analyse(name, linear(A), { ...options, steps: 2 + (trial % 7) });
      const error = norm(
        subtract(Dense.fromRows(values.result), await resultOf(linear(A), { ...options, method: "dense" }, name)),
      );
      for (const { value, note } of errors.filter(({ kind }) => kind === "bound"))
        assert.ok(value >= error && ++checked, `${note} ${value} < ${error}`);
    }
    assert.ok(checked >= 15, `only ${checked} bounds applied`);
  });

  it("reproduce Lemma A.1", () => {
    for (const [width, k, bound] of [
      [10, 10, 0.541],
      [10, 30, 2.29e-9],
      [1000, 200, 1.68e-3],
    ])
      assertRelative(phiApproximationBound(width, k), bound, 3e-3);
  });

  it("refuse a singular equation, flag an unstable system, and admit an unconverged run", async () => {
    await assert.rejects(
      analyse(
        "matrix-equation",
        linear([
          [0, 1],
          [-1, 0],
        ]),
      ),
      /no unique solution/,
    );
    await assert.rejects(analyse("matrix-equation", linear([[1]]), { frequencies: [0, 1] }), /stable/);
    assert.match((await analyse("matrix-equation", linear([[1]]))).findings[0].message, /not stable/);
    assertMatrixNear(await resultOf(linear([[0]]), { times: [1, 4] }), Dense.vector([3]), 1e-15);
    assert.equal(
      (await analyse("matrix-equation", linear({ gallery: "tridiagonal", n: 900 }), { method: "krylov", maxSteps: 10 }))
        .status,
      "incomplete",
    );
  });

  it("give thin factors for a large matrix", async () => {
    const n = 20_000;
    const { report, outputs } = await runAnalysis(
      "matrix-equation",
      await systemOf(linear({ gallery: "diagonal", n, f: "-k" })),
    );
    const { Z } = outputs.find(({ name }) => name === "factor").matrices;
    assert.ok(report.status === "converged" && Z.cols < 100);
    assertRelative(
      report.values.trace,
      Array.from({ length: n }, (_, k) => 0.5 / (k + 1)).reduce((a, b) => a + b),
      1e-7,
    );
    assertRelative(norm(Z) ** 2, report.values.trace, 1e-9);
  });

  itWithData("solve for the Gramian of the rail", async () => {
    const { status, values } = await analyse("matrix-equation", dataPath("systems/rail_1357.mat"), {
      method: "rational",
    });
    assert.ok(status === "converged" && values.residual < 1e-8);
  });
});

describe("the Fréchet derivative", () => {
  it("agrees with a central difference, by every method", async () => {
    const random = new Random(7);
    const [A, c, d] = [
      scale(0.13, random.matrix(60, 60, true)),
      random.matrix(60, 1, true),
      random.matrix(60, 1, true),
    ];
    const step = scale(1e-6, multiply(c, d.transpose()));
    const expected = scale(5e5, subtract(expm(add(A, step)), expm(subtract(A, step))));
    for (const method of ["dense", "krylov", "rational"])
      assertMatrixNear(await resultOf(linear(A), { c, d, method }, "frechet"), expected, 1e-7);
  });

  it("solves the Sylvester equation of the square root, and takes a sparse direction at scale", async () => {
    const [root, direction] = [
      Dense.fromRows([
        [2, 1],
        [0, 2],
      ]),
      Dense.fromRows([
        [1, 2],
        [3, 4],
      ]),
    ];
    const L = await resultOf(linear(multiply(root, root)), { f: "sqrt(z)", direction }, "frechet");
    assertMatrixNear(add(multiply(root, L), multiply(L, root)), direction, 1e-13);
    const n = 5000;
    const corner = {
      blocks: [
        [1, null],
        [null, { gallery: "zeros", n: n - 1 }],
      ],
    };
    const { values } = await analyse("frechet", linear({ gallery: "diagonal", n, f: "-k/n" }), { direction: corner });
    assertRelative(values.norm, cx.abs(cx.exp(-1 / n)), 1e-12);
  });

  it("is refused where f has no derivative", async () => {
    await assert.rejects(
      analyse(
        "frechet",
        linear([
          [0, 0],
          [0, 1],
        ]),
        { f: "sqrt(z)" },
      ),
      /singular/,
    );
  });
});
