import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { axpy, multiply, norm } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { apply } from "../../../src/linalg/matrix";
import { matrixFunction } from "../../../src/methods/functions";
import { nonlinearEigenpairs } from "../../../src/methods/nonlinear";
import { systemOf } from "../../support/analyse";
import { assertNear, assertSameValues } from "../../support/check";
import { scalar, valuesOf } from "./systems";

const NEAREST_MINUS_ONE = [
  0.21746138542918, 0.88496152085976, 1.3947241845756, -3.4918526333886, -3.5717558506453, -3.6274681511105,
  -3.7027615774108, 1.7263041411828, -3.8012748975342, -3.9681690566212,
];

const hadeler = () =>
  systemOf({
    type: "nonlinear",
    terms: ["-1", "z^2", "exp(z)-1"].map((f, term) => ({ f, matrix: { gallery: "hadeler", n: 8, term } })),
  });

describe("the infinite Arnoldi method", () => {
  const variants = {
    "structured restarts": { dimension: 20, scale: 1 },
    "implicit restarts": { dimension: 20, scale: 1, restart: "implicit" },
    "no restart": { dimension: 100, maxRestarts: 0 },
    "its defaults": {},
  };
  for (const [name, options] of Object.entries(variants)) {
    it(`gives an invariant pair of Hadeler's problem with ${name}`, async () => {
      const system = await hadeler();
      const { run } = nonlinearEigenpairs(system, { near: cx.complex(-1), count: 10, monitor: true, ...options });
      assertSameValues(run.S.diagonalEntries(), NEAREST_MINUS_ONE, 1e-10);
      const residual = Dense.zeros(8, 10);
      for (const { matrix, f } of system.terms)
        axpy(1, apply(matrix, multiply(run.Y, matrixFunction(f, run.S))), residual);
      assert.ok(norm(residual) < 1e-9 * norm(run.Y));
      assert.ok(run.cycles.at(-1).gamma < 1e-12 && run.cycles.length <= 15);
    });
  }

  it("moves a shift that is an eigenvalue", () => {
    const spectrum = nonlinearEigenpairs(scalar("sin(z)"), { near: cx.ZERO, count: 3, verify: false });
    assert.ok(spectrum.converged);
    assertSameValues(valuesOf(spectrum), [0, Math.PI, -Math.PI], 1e-13);
  });

  it("expands about a removable singularity", () => {
    const { pairs, run } = nonlinearEigenpairs(scalar("sin(z)/z"), { near: cx.complex(0.01), count: 1 });
    assertNear(pairs[0].value, Math.PI, 1e-13);
    assertNear(run.S.get(0, 0), Math.PI * Math.sign(run.S.get(0, 0).re), 1e-10);
  });

  it("invents nothing where there is no eigenvalue", () => {
    assert.deepEqual(nonlinearEigenpairs(scalar("exp(z)"), { near: cx.ZERO, count: 2 }).pairs, []);
  });
});
