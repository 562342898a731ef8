import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { multiply, norm, scale, subtract } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { Arnoldi } from "../../../src/linalg/krylov/arnoldi";
import { matrixOperator } from "../../../src/linalg/matrixOperator";
import { basisGenerator, expansionCoefficients, krylovMatrix, studyBases } from "../../../src/methods/evolution";
import { borderedOperator, borderedStart } from "../../../src/methods/evolution/propagators/border";
import { phiTable } from "../../../src/methods/evolution/propagators/modal";
import { exponentialBound, inverseBound, shootingContraction } from "../../../src/methods/evolution/source/bounds";
import { forcedResponse } from "../../../src/methods/evolution/source/quadrature";
import { expm, matrixFunction, phi } from "../../../src/methods/functions";
import { factorial } from "../../../src/methods/functions/scalar/elementary";
import { parseFormula } from "../../../src/systems/formula/parse";
import { assertMatrixNear, assertNear, assertRelative } from "../../support/check";

const sineSquared = (basis, count) => {
  const derivatives = Dense.from(1, count, (_, k) => (k === 0 || k % 2 ? 0 : -((-4) ** (k / 2)) / 2));
  return expansionCoefficients(krylovMatrix(basisGenerator(basis, count)), derivatives);
};
const basisAt = (basis, count, t) => expm(scale(t, basisGenerator(basis, count))).column(0);

describe("the bases of infinite Arnoldi", () => {
  it("expands sin² t", () => {
    assert.deepEqual([...sineSquared("bessel", 9).re.map((w) => w + 0)], [0, 0, 8, 0, -96, 0, 1352, 0, -18816]);
    assert.deepEqual(
      [...sineSquared("modified-bessel", 9).re.map((w) => w + 0)],
      [0, 0, 8, 0, -160, 0, 2888, 0, -51840],
    );
    for (const [basis, error] of [
      ["monomial", 0.39],
      ["bessel", 3.69e-2],
      ["modified-bessel", 2.87],
    ])
      assertRelative(
        Math.abs(multiply(sineSquared(basis, 30), basisAt(basis, 30, 6)).re[0] - Math.sin(6) ** 2),
        error,
        5e-3,
      );
  });

  it("obeys the bounds on the basis error (4.7) and on the coefficients (4.12)", () => {
    for (const basis of ["bessel", "modified-bessel"]) {
      const error = norm(subtract(basisAt(basis, 10, 2), basisAt(basis, 40, 2).block(0, 0, 10, 1)));
      assert.ok(error > 2e-8 && error <= (Math.SQRT2 * 2 * Math.exp(2)) / factorial(11));
      sineSquared(basis, 20).re.forEach((w, k) => assert.ok(Math.abs(w) <= Math.sinh(1) ** 2 * factorial(k) * 2 ** k));
    }
  });

  it("gives the same Hessenberg matrix wherever the expansion is cut beyond N (Lemma 6)", () => {
    using A = matrixOperator(Dense.diagonal([-1, -2, -3]));
    const [short, long] = [9, 20].map((order) => {
      const border = {
        vectors: [Dense.vector([1, 2, 3])],
        weights: sineSquared("bessel", order),
        generator: basisGenerator("bessel", order),
        unit: 1,
      };
      using arnoldi = new Arnoldi(borderedOperator(A, 1, border), borderedStart(Dense.unit(3, 0), border), {
        capacity: 8,
      });
      arnoldi.expand(8);
      return arnoldi.squareMatrix();
    });
    assertMatrixNear(short, long, 1e-13);
  });

  it("bounds the truncation error, which for A = 0 and monomials is known (Lemma 7)", () => {
    const forcing = [{ vector: Dense.vector([1]), f: parseFormula("exp(t)", ["t"]) }];
    const { records } = studyBases({ linear: { A: Dense.zeros(1, 1) }, initial: Dense.vector([1]), time: 1, forcing });
    assertRelative(records[0].points[1].truncation, (Math.E - 1 - 1 - 1 / 2 - 1 / 6 - 1 / 24) / Math.E, 1e-4);
  });
});

describe("tables of φ-functions", () => {
  it("agree with the scalar functions", () => {
    const values = [0, 1e-9, -0.99, 1, -7.5, 20, -28.5, -1e6, cx.complex(0, 6.28), cx.complex(-3, 25)];
    for (const order of [1, 3, 29]) {
      const table = phiTable(Dense.vector(values), 1, order);
      values.forEach((z, i) => [0, 1, order].forEach((p) => assertRelative(table.get(i, p), phi(p, z), 1e-12)));
    }
  });
});

describe("the theory of the inverse source problem", () => {
  it("has bounds that lie above the errors of Arnoldi's method", () => {
    const rates = Array.from({ length: 200 }, (_, k) => 2 + k);
    const b = Dense.from(200, 1, () => 1 / Math.sqrt(200));
    using K = matrixOperator(Dense.diagonal(rates));
    using arnoldi = new Arnoldi(K, b, { capacity: 60 });
    for (const k of [20, 40, 60]) {
      arnoldi.expand(k);
      const error = (f, scalar) =>
        norm(
          subtract(
            arnoldi.combine(matrixFunction(f, arnoldi.squareMatrix()).column(0)),
            Dense.from(200, 1, (i) => scalar(rates[i]) * b.re[i]),
          ),
        );
      assert.ok(error("exp(-z)", (x) => Math.exp(-x)) <= exponentialBound(201, k));
      assert.ok(
        error("1/(1-exp(-z))", (x) => -1 / Math.expm1(-x)) <=
          inverseBound({ least: 2, greatest: 201, isProved: true }, 1, k),
      );
    }
  });

  it("takes the contraction of shooting from either end of the spectrum", () => {
    const [least, greatest] = [1, 39].map((k) => 8 * (40 * Math.sin((k * Math.PI) / 80)) ** 2);
    assertNear(shootingContraction({ least, greatest, isProved: true }, 0.1, 10), 0.731, 1e-3);
  });

  it("has quadratures of order 2 and, extrapolated, 4", () => {
    const error = (quadrature, steps) =>
      Math.abs(
        forcedResponse(parseFormula("exp(-t)", ["t"]), 1, Float64Array.of(3), { quadrature, steps }).re[0] -
          (Math.exp(-1) - Math.exp(-3)) / 2,
      );
    assertNear(Math.log2(error("exponential", 10) / error("exponential", 20)), 2, 0.05);
    assertNear(Math.log2(error("richardson", 10) / error("richardson", 20)), 4, 0.05);
    assert.ok(error("adaptive", 0) < 1e-14);
  });
});
