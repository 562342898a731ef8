import assert from "node:assert/strict";
import { heatSourceProblem } from "../../../bench/inverseSource";
import { addIdentity } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { Random } from "../../../src/linalg/random";
import { analyse } from "../../support/analyse";
import { assertMatrixNear, assertNear, assertRelative } from "../../support/check";
import { converged, finalOf, grid, integrated, linear, term } from "./problems";

const solved = (system, options) => converged("inverse-source", system, options);
const sourceOf = (report) => Dense.vector(report.values.source);

async function published(dimensions, cells, choices) {
  const { system, options } = heatSourceProblem(dimensions, cells);
  return (await solved(system, { ...options, snapshots: cells + 1, ...choices })).values;
}

describe("inverse-source", () => {
  // Dimensions, cells; shooting's errors in p and u and its iterations; the error in p of Arnoldi with k = 2N.
  for (const [dimensions, cells, sourceError, stateError, iterations, arnoldiError] of [
    [1, 20, 2.9405e-3, 1.3426e-2, 24, 2.937e-3],
    [1, 40, 7.4338e-4, 3.3119e-3, 24, 7.426e-4],
    [1, 80, 1.9307e-4, 8.2852e-4, 24, 1.862e-4],
    [2, 20, 2.9127e-3, 2.0323e-2, 13, 2.907e-3],
    [2, 40, 7.365e-4, 5.0044e-3, 13, 7.356e-4],
    [3, 10, 1.13e-2, 1.1125e-1, 9, 1.123e-2],
    [3, 20, 2.9659e-3, 2.4241e-2, 9, 2.956e-3],
  ]) {
    it(`is of second order: ${dimensions} dimensions, ${cells} cells`, async () => {
      const shooting = await published(dimensions, cells, { method: "shooting", steps: cells });
      assertRelative(shooting.sourceError, sourceError, 1e-4);
      assertRelative(shooting.stateError, stateError, 1e-4);
      assert.equal(shooting.iterations, iterations);
      const arnoldi = await published(dimensions, cells, { method: "arnoldi", steps: cells, basisSize: 2 * cells });
      assertRelative(arnoldi.sourceError, arnoldiError, 1e-3);
    });
  }

  it("keeps its accuracy on a nearly singular matrix", async () => {
    const rates = [1e-11, 1e-5, 0.3, 2];
    const report = await solved(linear(Dense.diagonal(rates.map((rate) => -rate))), {});
    assertMatrixNear(sourceOf(report), Dense.vector(rates.map((rate) => -rate / Math.expm1(-rate))), 1e-9);
  });

  it("refuses a time over which solutions outgrow double precision, and serves a shorter one", async () => {
    const system = linear(Dense.diagonal([-70, 60]));
    await assert.rejects(analyse("inverse-source", system), /grow .*-fold.*Shorten the time/);
    const report = await solved(system, { time: 0.1 });
    assertMatrixNear(sourceOf(report), Dense.vector([-70 / Math.expm1(-7), 60 / Math.expm1(6)]), 1e-8);
  });

  it("gets the same source from the direct methods as from shooting, and from hybrid as from Arnoldi", async () => {
    for (const [dimensions, cells] of [
      [1, 20],
      [2, 7],
    ]) {
      const by = async (method) => Dense.vector((await published(dimensions, cells, { method, steps: cells })).source);
      const direct = await by("direct");
      assertMatrixNear(await by("block-elimination"), direct, 1e-11);
      assertMatrixNear(await by("shooting"), direct, 1e-9);
      assertMatrixNear(await by("hybrid"), await by("arnoldi"), 1e-9);
    }
  });

  it("shows that the plain midpoint rule fails", async () => {
    const { system, options } = heatSourceProblem(1, 40);
    const { values } = await analyse("inverse-source", system, { ...options, steps: 40, quadrature: "midpoint" });
    assert.ok(values.sourceError > 0.1);
  });

  const random = new Random(5);
  for (const [name, system, method, tolerance] of [
    ["a variable coefficient", grid("diffusion", { n: 15, dimensions: 2, coefficient: "1+x*y" }), "arnoldi", 1e-8],
    ["a fine grid", grid("diffusion", { n: 1200 }), "gmres", 1e-7],
    ["a singular matrix", grid("diffusion", { n: 30, boundary: "periodic" }), "gmres", 1e-8],
    [
      "complex data and a mass matrix",
      linear(addIdentity(random.matrix(6, 6, true), -5), addIdentity(random.matrix(6, 6), 6)),
      "gmres",
      1e-8,
    ],
    ["order 1", linear([[-2]]), "arnoldi", 1e-12],
  ]) {
    it(`recovers a known source with ${name}`, async () => {
      const known = { initial: "ones", time: 0.2, forcing: [term("sin(9*t)", "k/n"), term("abs(t-0.07)")] };
      const source = "cos(7*k/n)+2";
      const target = finalOf(
        await integrated(system, { ...known, forcing: [...known.forcing, term("1", source)], tolerance: 1e-13 }),
      );
      const report = await solved(system, { ...known, target, exactSource: source });
      assert.equal(report.options.method, method);
      assert.ok(report.values.sourceError < 10 * tolerance, `${report.values.sourceError}`);
    });
  }

  it("takes a positive definite matrix as that of u′ + A u, and states how noise grows", async () => {
    const report = await solved(
      linear([
        [1, 0],
        [0, 1000],
      ]),
      { target: [1, 0] },
    );
    assertMatrixNear(sourceOf(report), Dense.vector([-1 / Math.expm1(-1), 0]), 1e-12);
    assertRelative(report.values.worstAmplification, -1000 * Math.expm1(-1), 0.01);
    assert.equal((await solved(linear([[3]]), { target: "zeros" })).values.norm, 0);
  });

  it("chooses Crank–Nicolson steps for the tolerance", async () => {
    const [system, options] = [
      grid("diffusion", { n: 20 }),
      { time: 0.1, target: "x*(1-x)", forcing: [term("cos(40*t)")] },
    ];
    const shooting = await solved(system, { ...options, method: "shooting", tolerance: 1e-5 });
    assertMatrixNear(sourceOf(shooting), sourceOf(await solved(system, options)), 1e-5);
  });

  it("says when the target does not determine the source, or the method does not apply", async () => {
    const rotation = linear([
      [0, 1],
      [-1, 0],
    ]);
    assert.equal((await analyse("inverse-source", rotation, { time: 2 * Math.PI })).status, "incomplete");
    assertNear((await solved(rotation, { time: Math.PI, target: [2, 0] })).values.source[1], 1, 1e-10);
    await assert.rejects(analyse("inverse-source", rotation, { method: "shooting" }), /symmetric definite/);
    await assert.rejects(
      analyse("inverse-source", grid("diffusion", { n: 20, dimensions: 3 }), { method: "block-elimination" }),
      /too many/,
    );
  });
});
