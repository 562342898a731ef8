import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { add, addIdentity, norm, normalize, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { combine } from "../../../src/linalg/matrix";
import { Random } from "../../../src/linalg/random";
import { Triplets } from "../../../src/linalg/sparse/triplets";
import {
  compress,
  detectKroneckerSum,
  expand,
  KroneckerPhi,
  MatrixResolvents,
  phiByTheorem,
  polynomialKrylov,
  scalarFunction,
  sumOfProducts,
  tensorKrylov,
} from "../../../src/methods/functions";
import { aPrioriBounds, spectralInterval } from "../../../src/methods/functions/bounds";
import { logGamma, logLowerGamma } from "../../../src/methods/functions/scalar/gamma";
import { assembleKroneckerSum } from "../../../src/systems/splitForm";
import { assertMatrixNear, assertNear, assertRelative } from "../../support/check";
import { distance, exactAction, ones, tridiagonal } from "./problems";

const whole = (factors, entries) => ({
  bases: factors.map(() => undefined),
  core: { shape: factors.map((M) => M.rows), entries },
});
const exactly = (f, factors, b, t = 1) => expand(tensorKrylov(f, factors, whole(factors, b), [t]).results[0]);
const after = (steps, f, factors, b, t = 1) =>
  expand(tensorKrylov(f, factors, b, [t], { maxSteps: steps, checkEvery: steps }).results[0]);

function baseline(steps, f, A, b, t = 1) {
  using matrix = new MatrixResolvents(A);
  return polynomialKrylov(f, matrix.operator, b, [t], {
    maxSteps: steps,
    checkEvery: steps,
    enclosure: matrix.enclosure,
  }).results[0];
}

describe("Tucker forms", () => {
  it("find the rank along each index, and keep the identity where it is high", () => {
    const random = new Random(1);
    const x = expand(sumOfProducts([9, 7, 2].map((n) => random.matrix(n, 3, n === 7))));
    const compressed = compress(x, [9, 7, 2], (size) => (size === 9 ? 2 : 4));
    assert.deepEqual(compressed.core.shape, [9, 3, 2]);
    assertMatrixNear(expand(compressed), x, 1e-14);
  });
});

describe("φ-functions of Kronecker sums", () => {
  const random = new Random(2);

  it("follow from both theorems, with either recovery, merged or not", () => {
    const factors = [4, 3].map((n) => addIdentity(scale(0.5, random.matrix(n, n, n === 3)), -3));
    const b = random.matrix(12);
    for (let p = 0; p <= 6; p++)
      for (const theorem of [1, 2])
        for (const [recovery, merged] of [
          ["sylvester", true],
          ["direct", true],
          ["sylvester", false],
        ])
          assertMatrixNear(
            phiByTheorem(factors, p, b, { theorem, recovery, merged }),
            exactAction(`phi${p}`, assembleKroneckerSum(factors), b),
            1e-12,
          );
  });

  it("are set up once for many vectors, for singular, defective and threefold sums", () => {
    const neumann = Dense.fromRows([
      [-2, 2, 0],
      [1, -2, 1],
      [0, 2, -2],
    ]);
    for (const factors of [
      [neumann, neumann],
      [tridiagonal(4, 0, 0, 1), neumann, tridiagonal(2, cx.I, -1, 3)],
    ]) {
      const A = assembleKroneckerSum(factors);
      for (const diagonalize of [true, false]) {
        const phis = new KroneckerPhi(factors, 7, { diagonalize });
        for (let p = 0; p <= 5; p++) {
          const [b, c] = [random.matrix(A.rows), random.matrix(A.rows)];
          assertMatrixNear(phis.apply(p, b), exactAction(`phi${p}`, A, b, 7), 1e-12);
          assertMatrixNear(
            phis.combine([b, undefined, c]),
            add(exactAction("exp", A, b, 7), exactAction("phi2", A, c, 7)),
            1e-12,
          );
        }
      }
    }
  });
});

describe("tensorised Krylov spaces", () => {
  const golden = Dense.from(70, 1, (k) => (((k + 1) * (Math.sqrt(5) - 1)) / 2) % 1);
  const b = sumOfProducts([ones(70), golden]);

  it("reproduce Example 4.1 of Benzi and Simoncini, just under the bound (4.6)", () => {
    const factors = [tridiagonal(70, 1, -2, 1), tridiagonal(70, 2, -3, 2)];
    const exact = exactly("exp", factors, expand(b));
    assertRelative(norm(exact), 91.57764001, 1e-9);
    for (const [m, plain, structured] of [
      [5, 1.1642, 6.8627e-1],
      [10, 3.696e-3, 4.4461e-4],
      [15, 1.5468e-6, 3.1253e-8],
    ]) {
      assertRelative(distance(baseline(m, "exp", assembleKroneckerSum(factors), expand(b)), exact), plain, 1e-4);
      assertRelative(distance(after(m, "exp", factors, b), exact), structured, 1e-4);
      const [first, second] = [ones(70), golden].map((v, k) => ({
        x: exactAction("exp", factors[k], v),
        near: baseline(m, "exp", factors[k], v),
      }));
      const bound = norm(first.x) * distance(second.x, second.near) + distance(first.x, first.near) * norm(second.near);
      assert.ok(structured < 1.0001 * bound && bound < 1.06 * structured);
    }
  });

  it("reproduce their Example 4.2, with convection", () => {
    const factors = [tridiagonal(70, 1 + 50 / 71, -2, 1 - 50 / 71), tridiagonal(70, 1, -2, 1)];
    const exact = exactly("exp", factors, expand(b));
    assertRelative(norm(exact), 34.03838035, 1e-9);
    assertRelative(distance(after(10, "exp", factors, b), exact), 4.039e-5, 1e-4);
  });
});

describe("a priori bounds", () => {
  it("have the values of section 6.1.1", () => {
    const at = (f, label, m) =>
      aPrioriBounds(scalarFunction(f), 1, Array(2).fill({ lowest: 10, highest: 1000 }))
        .find((bound) => bound.label === label)
        .at(m);
    for (const [m, laplace, cauchy, inverse] of [
      [10, 5.96e-1, 2.82e-1, 1.3421e-2],
      [30, 2.46e-3, 9.77e-4, 4.644e-5],
      [50, 1.41e-5, 3.38e-6, 1.607e-7],
    ]) {
      assertRelative(at("z^-0.5", "Theorem 6.6", m), laplace, 5e-3);
      assertRelative(at("1/z", "Proposition 6.2", m), inverse, 1e-4);
      assert.ok(at("z^-0.5", "equation 6.7", m) < cauchy);
    }
  });

  it("use a right gamma function, which obeys Lemma 6.5", () => {
    assertNear(logGamma(0.5), Math.log(Math.PI) / 2, 1e-13);
    assertNear(logLowerGamma(2, 3), Math.log(1 - 4 * Math.exp(-3)), 1e-14);
    for (const [n, share] of [
      [3, 0.2],
      [40, 0.9],
      [500, 0.5],
    ])
      assert.ok(logLowerGamma(n, share * n) <= n * Math.log(share * n) - share * n - Math.log(n * (1 - share)));
  });

  it("lie above the true error", () => {
    const random = new Random(3);
    let checked = 0;
    for (let trial = 0; trial < 18; trial++) {
      const [least, spread] = [10 ** (3 * random.uniform() - 2), 10 ** (0.3 + 2 * random.uniform())];
      const factors = Array.from({ length: 1 + (trial % 3) }, () =>
        Dense.diagonal(Array.from({ length: trial % 3 === 2 ? 12 : 30 }, () => least * spread ** random.uniform())),
      );
      const b = sumOfProducts(factors.map((M) => normalize(random.matrix(M.rows))));
      for (const f of [
        "exp(-z)",
        "2*exp(z/50)",
        "(1 - exp(-z))/z",
        "1/z",
        "z^-0.5",
        "3*(2*z)^-0.2",
        "z^-0.9",
        "log(1+z)/z",
        "log(1+1/z)",
      ]) {
        const exact = exactly(f, factors, expand(b));
        const bounds = aPrioriBounds(scalarFunction(f), 1, factors.map(spectralInterval));
        for (const m of bounds.length > 0 ? [1, 2, 5, 11, 20] : []) {
          const error = distance(after(m, f, factors, b), exact);
          for (const { label, at } of bounds)
            assert.ok(error <= at(m) + 1e-12 * norm(exact), `${label} for ${f} at ${m}: ${error} > ${at(m)}`);
          checked += bounds.length;
        }
      }
    }
    assert.ok(checked > 600);
  });
});

describe("detection of Kronecker sums", () => {
  const random = new Random(4);

  it("recovers the sum from two or three factors", () => {
    for (const factors of [
      [tridiagonal(9, -1, 2, -1), tridiagonal(6, -3, 6.1, -3)],
      [random.matrix(4, 4), random.matrix(3, 3, true), random.matrix(5, 5)],
    ]) {
      const A = assembleKroneckerSum(factors);
      const found = detectKroneckerSum(A);
      assert.deepEqual(
        found.map((M) => M.rows),
        factors.map((M) => M.rows),
      );
      assertMatrixNear(assembleKroneckerSum(found), A.toDense(), 1e-15);
    }
  });

  it("is put off by any one changed, added or missing entry", () => {
    const A = assembleKroneckerSum([tridiagonal(5, -1, 2, -1), tridiagonal(6, -1, 2, -1)]);
    for (const [row, col, change] of [
      [17, 17, 1e-12],
      [13, 18, 1e-12],
      [29, 2, 1e-20],
      [22, 21, 1],
    ]) {
      const entry = new Triplets(30, 30);
      entry.add(row, col, change);
      assert.equal(detectKroneckerSum(combine([1, 1], [A, entry.build()])), undefined);
    }
  });

  it("finds none in diagonal and tridiagonal matrices", () => {
    for (const A of [Dense.identity(12), Dense.zeros(12, 12), tridiagonal(12, 1, 2, 1), Dense.identity(1)])
      assert.equal(detectKroneckerSum(A), undefined);
  });
});
