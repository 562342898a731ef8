import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { add, norm, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { hermitianEigenvalues } from "../../../src/linalg/dense/hermitian";
import { Random } from "../../../src/linalg/random";
import {
  MatrixResolvents,
  phi,
  phiCombination,
  polynomialKrylov,
  rationalKrylov,
  scalarFunction,
} from "../../../src/methods/functions";
import { checkedSubsteps } from "../../../src/methods/functions/krylov/checkedSubsteps";
import { enclosure } from "../../../src/methods/functions/krylov/enclosure";
import { assertMatrixNear } from "../../support/check";
import { bySineTransform, distance, exactAction, ones, tridiagonal } from "./problems";

/** Converged, accurate, and with an estimate that is not far below the error. */
function assertSolves(action, exact, what, accuracy = 1e-9) {
  assert.ok(action.converged, what);
  exact.forEach((x, k) => {
    const [error, estimate] = [distance(action.results[k], x), action.truncation[k] + action.rounding[k]];
    assert.ok(error <= accuracy * norm(x), `${what}: relative error ${error / norm(x)}`);
    assert.ok(error <= 3 * estimate + 1e-13 * norm(x), `${what}: error ${error}, estimate ${estimate}`);
  });
}

describe("Krylov methods for f(tA) b", () => {
  const matrices = {
    symmetric: tridiagonal(70, -1, 2.2, -1),
    convective: tridiagonal(70, -1.5, 2.2, -0.5),
    complex: tridiagonal(70, cx.complex(-1, 0.3), cx.complex(2.6, 0.2), -1),
    hermitian: tridiagonal(70, cx.complex(0, 1), 2.2, cx.complex(0, -1)),
  };
  const cases = {
    exp: [-6, 0, 0.5],
    phi1: [-20, -0.01],
    phi3: [2, -2],
    sin: [4],
    cosh: [1],
    sqrt: [1, 3],
    "1/z": [-1],
    "log(1+z)/z": [2],
  };

  for (const [name, A] of Object.entries(matrices)) {
    it(`agree with the dense result on a ${name} matrix`, () => {
      const b = new Random(1).matrix(70, 1, name === "convective");
      using matrix = new MatrixResolvents(A);
      const { operator, enclosure } = matrix;
      for (const [f, times] of Object.entries(cases)) {
        const exact = times.map((t) => exactAction(f, A, b, t));
        assertSolves(polynomialKrylov(f, operator, b, times, { enclosure }), exact, `${f}, polynomial`);
        assertSolves(polynomialKrylov(f, operator, b, times, { enclosure, basisSize: 12 }), exact, `${f}, restarted`);
        assertSolves(rationalKrylov(f, matrix, b, times), exact, `${f}, rational`);
        assertSolves(rationalKrylov(f, matrix, b, times, { extended: true }), exact, `${f}, extended`);
        if (/^(exp|phi|sin|cos)/.test(f))
          assertSolves(
            checkedSubsteps(scalarFunction(f).form, matrix, b, times, { basisSize: 12 }),
            exact,
            `${f}, substeps`,
          );
      }
    });
  }

  it("solve stiff problems of order 2500 to their estimates", () => {
    const b = new Random(2).matrix(2500);
    using matrix = new MatrixResolvents(tridiagonal(2500, -1, 2, -1));
    const solve = (f, t, scalar) =>
      assertSolves(rationalKrylov(f, matrix, b, [t]), [bySineTransform(scalar, b)], f, 1e-8);
    solve("z^-0.5", 1, (x) => x ** -0.5);
    solve("log", 1, Math.log);
    solve("phi2", -1e6, (x) => phi(2, -1e6 * x).re);
    const exact = [bySineTransform((x) => phi(1, -800 * x).re, b)];
    assertSolves(checkedSubsteps(scalarFunction("phi1").form, matrix, b, [-800], {}), exact, "substeps");
  });

  it("are not fooled while the Ritz values miss the place where f varies", () => {
    const [A, b] = [tridiagonal(150, -1, 2, -1), new Random(3).matrix(150)];
    using matrix = new MatrixResolvents(A);
    const exact = [bySineTransform((x) => 1 - Math.exp(-3000 * x), b)];
    assertSolves(
      polynomialKrylov("1 - exp(-z)", matrix.operator, b, [3000], { enclosure: matrix.enclosure }),
      exact,
      "polynomial",
    );
    assertSolves(rationalKrylov("1 - exp(-z)", matrix, b, [3000]), exact, "rational");
  });

  it("estimate the error of a solution that is flushed out", () => {
    const [A, b] = [tridiagonal(40, 1.9, -2, 0.1), ones(40)];
    using matrix = new MatrixResolvents(A);
    assertSolves(
      checkedSubsteps(scalarFunction("exp").form, matrix, b, [45], { basisSize: 10 }),
      [exactAction("exp", A, b, 45)],
      "substeps",
    );
  });

  it("combine φ-functions for an integrator, with short recurrences on a large matrix", () => {
    const random = new Random(4);
    const vectors = [random.matrix(2100), Dense.zeros(2100), scale(1e3, random.matrix(2100))];
    using matrix = new MatrixResolvents(tridiagonal(2100, -1, 2, -1));
    const exact = (t) => add(...[0, 2].map((p) => bySineTransform((x) => t ** p * phi(p, t * x).re, vectors[p])));
    const times = [-300, 0.5, 0];
    assertSolves(phiCombination(matrix.operator, vectors, times), times.map(exact), "combination");
  });

  it("hold no more vectors than allowed, and say when the steps run out", () => {
    using matrix = new MatrixResolvents(tridiagonal(300, -1, 2, -1));
    const options = { enclosure: matrix.enclosure, basisSize: 10, maxSteps: 40 };
    const b = new Random(5).matrix(300);
    for (const action of [
      polynomialKrylov("sqrt", matrix.operator, b, [1], options),
      phiCombination(matrix.operator, [b], [-1e4], options),
    ]) {
      assert.ok(!action.converged);
      assert.ok(action.storage < 12 * 300);
    }
  });

  it("take given poles, even one on an eigenvalue", () => {
    const [A, b] = [Dense.diagonal(Array.from({ length: 50 }, (_, k) => k + 1)), ones(50)];
    using matrix = new MatrixResolvents(A);
    const { results } = rationalKrylov("sqrt", matrix, b, [1], { poles: [cx.complex(-5), cx.complex(3)] });
    assertMatrixNear(
      results[0],
      Dense.from(50, 1, (k) => Math.sqrt(k + 1)),
      1e-10,
    );
  });

  it("enclose the numerical range", () => {
    const random = new Random(6);
    for (let trial = 0; trial < 20; trial++) {
      const full = random.matrix(6, 6, trial % 2 === 1);
      const A = Dense.from(6, 6, (i, j) => (random.uniform() < 0.4 ? full.get(i, j) : 0));
      const { lowest, highest, height } = enclosure(A);
      const [real, imaginary] = [A, scale(cx.I, A)].map((M) => hermitianEigenvalues(scale(0.5, add(M, M.adjoint()))));
      assert.ok(lowest <= real[0] + 1e-14 && real[5] <= highest + 1e-14);
      assert.ok(Math.max(-imaginary[0], imaginary[5]) <= height + 1e-14);
    }
  });
});
