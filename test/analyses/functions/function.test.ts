import assert from "node:assert/strict";
import { norm, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { solve } from "../../../src/linalg/dense/lu";
import { Random } from "../../../src/linalg/random";
import { expand, sumOfProducts } from "../../../src/methods/functions";
import { assembleKroneckerSum } from "../../../src/systems/splitForm";
import { distance, exactAction, ones, tridiagonal } from "../../methods/functions/problems";
import { analyse } from "../../support/analyse";
import { assertMatrixNear, assertNear, assertRelative } from "../../support/check";

const run = (A, options) => analyse("function", { type: "linear", A }, options);
const runSum = (factors, options) => analyse("function", { type: "kronecker", factors }, options);
const ANY_FUNCTION = ["auto", "dense", "schur-parlett", "polynomial", "extended", "rational"];
const heat = (n, more = {}) => ({ gallery: "finite-elements", elements: n + 1, ...more });

function assertResult(report, expected, tolerance = 1e-10) {
  assert.equal(report.status, "converged", `${report.options.method}: ${report.summary}`);
  assertMatrixNear(
    Dense.vector(report.values.result),
    Array.isArray(expected) ? Dense.vector(expected) : expected,
    tolerance,
  );
}

describe("the function analysis on hard inputs", () => {
  it("gives a stiff exponential", async () => {
    const A = [
      [-200, 0],
      [6000, -6000],
    ];
    const [first, second] = [1.383896526736738e-87, 1.431617096624211e-87];
    assertMatrixNear(
      Dense.fromRows((await run(A, { matrix: true })).values.matrix),
      Dense.fromRows([
        [first, 0],
        [second, 0],
      ]),
      1e-12,
    );
    for (const method of [...ANY_FUNCTION, "substeps"])
      assertResult(await run(A, { method, b: "e1" }), [first, second]);
  });

  it("reaches times far from zero, of either sign", async () => {
    const t = [50, 50.5, 51, -20];
    for (const method of [...ANY_FUNCTION, "substeps"]) {
      const { values, status } = await run(
        [
          [0, 2],
          [-2, 0],
        ],
        { method, t, b: [1, 0] },
      );
      assert.equal(status, "converged");
      t.forEach((time, k) =>
        assertMatrixNear(
          Dense.vector(values.result[k]),
          Dense.vector([Math.cos(2 * time), -Math.sin(2 * time)]),
          1e-12,
        ),
      );
      assertNear(values.norm[3], 1, 1e-12);
    }
  });

  it("stops when the Krylov space ends at once", async () => {
    for (const method of [...ANY_FUNCTION, "substeps"])
      for (const [f, factor] of Object.entries({ exp: 0.1353352832366127, phi1: 0.4323323583816937 }))
        for (const b of [[1, -2, 4], [1], [0, 0, 0]])
          assertResult(
            await run(scale(-2, Dense.identity(b.length)), { method, f, b }),
            b.map((x) => factor * x),
            1e-13,
          );
  });

  it("differentiates f on a Jordan block", async () => {
    const expected = {
      exp: [27.29907501657212, 54.59815003314424, 54.59815003314424],
      cos: [0.326821810431806, 0.7568024953079283, -0.6536436208636119],
      sqrt: [-0.015625, 0.25, 2],
    };
    for (const method of ANY_FUNCTION)
      for (const [f, x] of Object.entries(expected))
        assertResult(await run({ gallery: "jordan", n: 3, eigenvalue: 4 }, { method, f, b: "e3" }), x, 1e-12);
  });

  it("finds a real logarithm, and refuses that of a singular matrix", async () => {
    const A = Dense.fromRows([
      [1, 2],
      [-1, -1],
    ]);
    const { matrix } = (await run(A, { f: "log(z)" })).values;
    assert.equal(typeof matrix[0][0], "number");
    assertMatrixNear(Dense.fromRows(matrix), scale(Math.PI / 2, A), 1e-14);
    for (const method of ANY_FUNCTION)
      await assert.rejects(
        run(
          [
            [2, -4],
            [1, -2],
          ],
          { method, f: "log(z)" },
        ),
        /singular/,
      );
  });

  it("knows a constant vector for a null vector of a large Laplacian", async () => {
    const A = heat(700, { nodes: "s + s^2", left: "neumann", right: "neumann" });
    assertResult(await run(A, { f: "sqrt(z)" }), Dense.zeros(702));
    for (const b of ["ones", "random"]) await assert.rejects(run(A, { f: "log(z)", b }), /singular/);
  });

  it("does not call a result converged when rounding has taken its digits", async () => {
    for (const method of ["dense", "substeps"]) {
      const outcome = await run(
        [
          [0, 1],
          [-1, 0],
        ],
        { method, t: 1e40 },
      ).then(
        ({ status }) => status,
        ({ message }) => message,
      );
      assert.match(outcome, /incomplete|overflow/);
    }
    assert.equal(
      (
        await run(
          [
            [1, 1],
            [1, 1 + 1e-12],
          ],
          { f: "1/z", b: "e1" },
        )
      ).status,
      "incomplete",
    );
    assert.equal((await run(heat(400), { f: "sqrt(z)", method: "polynomial", maxSteps: 20 })).status, "incomplete");
  });

  it("reports a true zero as such", async () => {
    for (const [A, f] of [
      [
        [
          [1, 0],
          [0, 1],
        ],
        "log(z)",
      ],
      [
        [
          [2, 1],
          [1, 2],
        ],
        "sin(pi*z)",
      ],
      [[[-1e150]], "exp(z)"],
    ])
      assert.match((await run(A, { f })).summary, /is zero/);
  });
});

describe("the function analysis", () => {
  it("takes the function of E⁻¹A, and refuses a singular E", async () => {
    const [A, E] = [tridiagonal(60, 1, -2, 1), tridiagonal(60, 1, 4, 1)];
    for (const method of [...ANY_FUNCTION, "substeps"]) {
      const report = await analyse("function", { type: "linear", A, E }, { method, f: "phi1", t: 30 });
      assertResult(report, exactAction("phi1", solve(E.toDense(), A.toDense()), ones(60), 30));
    }
    await assert.rejects(analyse("function", { type: "linear", A: [[1]], E: [[0]] }), /E is singular/);
  });

  it("gives condition numbers", async () => {
    const { values } = await run(
      [
        [3, 0],
        [0, -4],
      ],
      { condition: true, b: "e1" },
    );
    assertRelative(values.matrixCondition, 5, 1e-2);
    assertRelative(values.condition, 6, 1e-2);
    const large = await run({ gallery: "diagonal", n: 400, f: "k" }, { f: "1/z", condition: true });
    assertRelative(
      large.values.condition,
      (Math.sqrt((400 * 401 * 801) / 6) * large.values.norm + 20) / large.values.norm,
      0.05,
    );
  });

  it("refuses what does not apply, naming the option", async () => {
    const A = [
      [1, 2],
      [3, 4],
    ];
    const refusals = [
      [{ f: "foo(z)" }, "f"],
      [{ method: "factors" }, "method"],
      [{ f: "sqrt", method: "substeps" }, "method"],
      [{ matrix: true, method: "rational" }, "matrix"],
      [{ bFactors: [[1], [1]] }, "bFactors"],
    ];
    for (const [options, option] of refusals)
      await assert.rejects(run(A, options), ({ place }) => place.option === option);
  });
});

describe("the function analysis on Kronecker sums", () => {
  const random = new Random(1);
  const sums = {
    symmetric: [tridiagonal(9, -1, 2, -1), tridiagonal(8, -2, 5, -2)],
    "non-normal": [tridiagonal(9, -1.9, 2, -0.1), tridiagonal(8, 0, 1, -0.8)],
    "complex threefold": [
      tridiagonal(5, -1, 2, -0.5),
      tridiagonal(4, { re: -1, im: 0.3 }, 2, -1),
      tridiagonal(4, 0, 1, 1),
    ],
  };
  const general = ["auto", "tensor-polynomial", "tensor-extended", "tensor-rational", "factors", "contour-quadrature"];
  const special = {
    "exp(-2*z)": ["tensor-substeps", "identities"],
    sin: ["identities"],
    cos: ["identities"],
    phi2: ["identities", "phi-sylvester", "phi-direct"],
    "z^-0.5": ["laplace-quadrature"],
    "log(1+1/z)": ["laplace-quadrature"],
  };

  for (const [name, factors] of Object.entries(sums)) {
    it(`agrees with the dense result by every method, on a ${name} sum`, async () => {
      const bFactors = factors.map((M) => random.matrix(M.rows, 2));
      for (const [f, methods] of Object.entries(special)) {
        const exact = exactAction(f, assembleKroneckerSum(factors), expand(sumOfProducts(bFactors)), 0.7);
        for (const method of [...general, ...methods].filter(
          (name) => factors.length === 2 || !name.startsWith("phi"),
        )) {
          const report = await runSum(factors, { f, method, bFactors, t: 0.7 });
          assertResult(report, exact, 1e-9);
          assert.equal(typeof report.values.result[0], exact.isComplex ? "object" : "number");
          const error = distance(Dense.vector(report.values.result), exact);
          for (const { kind, value } of report.errors)
            assert.ok(kind !== "bound" || error <= value + 1e-14 * norm(exact), method);
        }
      }
    });
  }

  it("gives the factors of the heat problem to 1e-10", async () => {
    const factors = {
      7: [0.295842671898, 0.578160309025, 0.126149852512, 0.00689667473899],
      63: [0.291285076825, 0.574578043683, 0.125741896843, 0.00688120020914],
      127: [0.291230968528, 0.574535378337, 0.12573702882, 0.00688101541544],
      511: [0.29121406041, 0.574522045326, 0.125735507508, 0.00688095766465],
    };
    for (const [order, expected] of Object.entries(factors)) {
      const n = Number(order);
      const mode = Dense.from(n, 1, (k) => Math.sin((Math.PI * (k + 1)) / (n + 1)) * Math.sqrt(2 / (n + 1)));
      for (const [k, p] of [0, 1, 3, 5].entries()) {
        const { values } = await runSum([heat(n), heat(n)], { f: `phi${p}`, t: -1 / 16, bFactors: [mode, mode] });
        assertRelative(values.norm, expected[k], 1e-10);
      }
    }
  });

  it("gives the Eriksson–Johnson norms on the coarse mesh", async () => {
    const layer = heat(7, { nodes: "-(1 - s)^2", diffusion: 0.01, velocity: 1, left: "neumann" });
    const factors = [layer, heat(7, { nodes: "s - 1/2", diffusion: 0.01 })];
    const [fast, slow] = [1, -1].map((sign) => 50 * (1 + sign * Math.hypot(1, 0.02 * Math.PI)));
    const b = `10*x*(y^2 - 1/4) + cos(pi*y)*(exp(${fast}*x) - exp(${slow}*x))/(${Math.exp(-fast) - Math.exp(-slow)})`;
    for (const [p, expected] of Object.entries({ 0: 12.95275796, 1: 12.56027895, 3: 2.060587097, 5: 0.1024803384 }))
      assertRelative((await runSum(factors, { f: `phi${p}`, t: -1 / 16, b })).values.norm, expected, 1e-9);
  });

  it("says when recovery by solves has lost its digits, and avoids it for a singular sum", async () => {
    const lost = await runSum([heat(63), heat(63)], { f: "phi5", t: -1 / 16, method: "phi-sylvester", merged: false });
    assert.equal(lost.status, "incomplete");
    const neumann = heat(5, { left: "neumann", right: "neumann" });
    const report = await runSum([neumann, neumann], { f: "phi2", t: -1, method: "phi-direct" });
    assertResult(report, scale(0.5, ones(49)));
    assert.match(report.findings[0].message, /singular/);
  });

  it("works in factors on a sum too large to form", async () => {
    const M = tridiagonal(20000, 1, -2, 1);
    const report = await runSum([M, M], { t: 3 });
    assertRelative(report.values.norm, (await run(M, { t: 3 })).values.norm ** 2, 1e-10);
    assert.deepEqual([report.charts[0].kind, report.outputs[0].name], ["heatmap", "factors"]);
  });

  it("notices a sum in a plain matrix unless told not to, and compares on request", async () => {
    const A = assembleKroneckerSum([tridiagonal(70, 1, -2, 1), tridiagonal(20, 1.2, -2, 0.8)]);
    const noticed = await run(A, { compare: true, t: 2 });
    assert.match(noticed.findings[0].message, /Kronecker sum of matrices of orders 70, 20/);
    assert.ok(noticed.values.comparison.difference < 1e-9 && noticed.values.comparison.memoryRatio > 5);
    const plain = await run(A, { detect: false, t: 2 });
    assert.deepEqual([plain.options.method, plain.findings], ["substeps", []]);
    assertResult(noticed, Dense.vector(plain.values.result));
  });
});
