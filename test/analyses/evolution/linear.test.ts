import assert from "node:assert/strict";
import { runAnalysis } from "../../../src/analyses/run";
import { addIdentity, multiply, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { Random } from "../../../src/linalg/random";
import { analyse, systemOf } from "../../support/analyse";
import { assertMatrixNear, assertNear, assertRelative } from "../../support/check";
import { finalOf, grid, integrated, linear, term } from "./problems";

const schrodinger = (epsilon, dimensions = 1) =>
  grid("schrodinger", { n: 100, boundary: "periodic", epsilon, dimensions });
const wavePacket = { initial: "exp(-100*(x-0.5)^2)", forcing: [term("sin(t)^2", "-i*(1+i)*sin(16*pi*x*(1-x))")] };

describe("integrate, without a reaction", () => {
  it("gives the Schrödinger values in each basis", async () => {
    for (const basis of ["monomial", "bessel", "modified-bessel"]) {
      const short = await integrated(schrodinger(1e-3), { ...wavePacket, time: 0.5, basis });
      assert.equal(short.options.method, "infinite-arnoldi");
      assertNear(short.values.norm, 3.5204219537, 1e-10);
      assertNear(short.values.final[50], { re: 0.9851400034, im: -0.0976640347 }, 1e-10);
      assertNear(
        (await integrated(schrodinger(1e-5), { ...wavePacket, time: 10, basis })).values.norm,
        44.3273258572,
        1e-9,
      );
    }
  });

  it("gives them in two dimensions", async () => {
    const packet = {
      initial: "exp(-100*((x-0.5)^2+(y-0.5)^2))",
      forcing: [term("sin(t)^2", "-i*(1+i)*sin(16*pi*x*(1-x)*y*(1-y))")],
    };
    assertNear((await integrated(schrodinger(5e-2, 2), { ...packet, time: 0.25 })).values.norm, 12.5146689941, 1e-9);
    assertNear((await integrated(schrodinger(5e-3, 2), { ...packet, time: 10 })).values.norm, 420.4879853, 1e-7);
  });

  it("charts the error of a single step in each basis", async () => {
    const { charts } = await integrated(schrodinger(1e-5), { ...wavePacket, time: 10, compare: true });
    const { series } = charts.find(({ id }) => id === "bases");
    [
      [545, 2.38e-2],
      [1.81, 6.87e-4],
      [246, 1.02e-2],
    ].forEach((errors, k) =>
      errors.forEach((error, j) => assertRelative(series[k].y[series[k].x.indexOf(10 * j + 10)], error, 5e-3)),
    );
  });

  for (const [f, time, integral] of [
    ["t^0.5", 1, 2 / 3],
    ["1/sqrt(t)", 4, 4],
    ["abs(t-0.3)", 1, 0.29],
    ["sqrt(abs(t-0.5))", 1, (4 / 3) * 0.5 ** 1.5],
    ["sign(sin(20*t))", 10, (64 * Math.PI - 200) / 20],
    ["sign(1e-6-abs(t-0.41))", 1, 4e-6 - 1],
    ["1/(1.0001-t)", 1, Math.log(10001)],
    ["exp(-1e8*(t-0.377)^2)", 1, 1e-4 * Math.sqrt(Math.PI)],
    ["(1-cos(t))/t^2", 1, 0.48638537623532274],
    ["tanh(1000*(t-0.3))", 1, 0.4],
    ["cos(t)", 1000, Math.sin(1000)],
    ["exp(t)", -2, Math.expm1(-2)],
  ]) {
    it(`integrates ${f} from a zero state`, async () => {
      assertRelative((await integrated(linear([[0]]), { time, forcing: [term(f)] })).values.final[0], integral, 1e-10);
    });
  }

  it("solves a stiff heat equation with few solves", async () => {
    const n = 1500;
    const rate = -4 * ((n + 1) * Math.sin(Math.PI / 2 / (n + 1))) ** 2;
    const amplitude = Math.exp(2 * rate) + (rate * (Math.exp(2 * rate) - Math.cos(2)) + Math.sin(2)) / (1 + rate ** 2);
    const report = await integrated(grid("diffusion", { n }), {
      initial: "sin(pi*x)",
      time: 2,
      forcing: [term("cos(t)", "sin(pi*x)")],
    });
    assertRelative(report.values.norm, Math.abs(amplitude) * Math.sqrt((n + 1) / 2), 1e-9);
    assert.ok(report.work.products + report.work.solves < 2000);
  });

  it("gets one answer from every kind of φ-function", async () => {
    const system = grid("advection-diffusion", {
      elements: 8,
      nodes: ["s^2", "s"],
      velocity: [1, -2],
      boundary: ["neumann", "dirichlet"],
    });
    const options = { initial: "random", time: 0.7, forcing: [term("exp(2i*t)", "x*y"), term("abs(t-0.2)", "e3")] };
    const reference = finalOf(await integrated(system, { ...options, phi: "dense" }));
    for (const phi of ["eigenvectors", "kronecker", "krylov"])
      assertMatrixNear(finalOf(await integrated(system, { ...options, phi })), reference, 1e-10);
  });

  it("honours a mass matrix", async () => {
    const random = new Random(3);
    const [E, A, b] = [
      addIdentity(random.matrix(45, 45), 20),
      addIdentity(random.matrix(45, 45, true), -8),
      random.matrix(45),
    ];
    const plain = await integrated(linear(A), { time: 2, forcing: [term("sin(3*t)", b)] });
    const massive = await integrated(linear(multiply(E, A), E), {
      time: 2,
      forcing: [term("sin(3*t)", multiply(E, b))],
    });
    assertMatrixNear(finalOf(massive), finalOf(plain), 1e-10);
  });

  it("copes with degenerate and extreme data", async () => {
    const jordan = await integrated(grid("jordan", { n: 3, eigenvalue: 4 }), { initial: "e3" });
    assertMatrixNear(finalOf(jordan), scale(Math.exp(4), Dense.vector([0.5, 1, 1])), 1e-13);
    const stiff = await integrated(
      linear([
        [-200, 0],
        [6000, -6000],
      ]),
      { initial: "e1" },
    );
    assertRelative(stiff.values.final[1], 1.431617096624211e-87, 1e-10);
    for (const method of ["auto", "infinite-arnoldi", "runge-kutta"]) {
      assert.equal((await integrated(linear([[-2]]), { initial: "zeros", method })).values.norm, 0);
      assert.equal((await integrated(linear([[-2]]), { time: 0, method })).values.norm, 1);
      for (const size of [1e150, 1e-150]) {
        const options = { method, time: 1 / size, forcing: [term("1", [size])] };
        assertRelative((await integrated(linear([[-size]]), options)).values.norm, -Math.expm1(-1), 1e-10);
        assertRelative(
          (await integrated(linear([[-1]]), { method, initial: [size] })).values.norm,
          size / Math.E,
          1e-10,
        );
      }
    }
  });

  it("does not trust a result that rounding errors have swamped", async () => {
    const report = await analyse(
      "integrate",
      linear([
        [0.2, 1.1],
        [0.9, 0.4],
      ]),
      { initial: [1.1, -0.9], time: 40 },
    );
    assert.equal(report.status, "incomplete");
  });

  it("reports a pole of the forcing and an overflow with their times", async () => {
    const pole = await analyse("integrate", linear([[-1]]), { time: 2, forcing: [term("1/(t-0.7)")] });
    assert.equal(pole.status, "incomplete");
    assertNear(pole.values.time, 0.7, 1e-9);
    assertNear((await analyse("integrate", linear([[1000]]))).values.blowUp, 0.69, 0.02);
  });

  it("drives the inputs, and exports a bounded trajectory", async () => {
    const system = await systemOf({ type: "linear", A: [[-2]], B: [[3]], C: [[5]], D: [[7]] });
    const { report, outputs } = await runAnalysis("integrate", system, { input: ["1"], snapshots: 5 });
    assertRelative(report.values.output[0], 7 - 7.5 * Math.expm1(-2), 1e-12);
    const { U, t } = outputs.find(({ name }) => name === "trajectory").matrices;
    assert.deepEqual([...t.re], [0, 0.25, 0.5, 0.75, 1]);
    assertRelative(U.re[2], -1.5 * Math.expm1(-1), 1e-12);
  });

  it("refuses what it cannot do", async () => {
    await assert.rejects(
      analyse(
        "integrate",
        linear(
          [
            [1, 0],
            [0, 1],
          ],
          [
            [1, 0],
            [0, 0],
          ],
        ),
      ),
      /E is singular/,
    );
    await assert.rejects(analyse("integrate", { ...linear([[1]]), discrete: true }), /discrete/);
    await assert.rejects(analyse("integrate", linear([[1]]), { reaction: "u*x" }), /may use u, t/);
    await assert.rejects(
      analyse("integrate", linear([[1]]), { reaction: "u", method: "infinite-arnoldi" }),
      /no reaction/,
    );
  });
});
