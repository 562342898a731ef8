import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { norm, normalize } from "../../../src/linalg/dense/arithmetic";
import { DenseLU, inverse } from "../../../src/linalg/dense/lu";
import { conditionEstimate, factorize, isPositiveDefinite, MatrixFamily } from "../../../src/linalg/factorize";
import { apply, combine, forEachNonzero } from "../../../src/linalg/matrix";
import { SingularMatrixError } from "../../../src/linalg/operator";
import { Random } from "../../../src/linalg/random";
import { Sparse } from "../../../src/linalg/sparse/sparse";
import { norm1 } from "../../../src/linalg/structure";
import { takeWork } from "../../../src/linalg/work";
import { InputError } from "../../../src/report/inputError";
import { assertMatrixNear, assertNear } from "../../support/check";
import { assertSolves, build, grid, randomBand, randomSparse, saddlePoint, shuffled } from "./matrices";

const shift = (A, z) => combine([1, cx.neg(z)], [A, Sparse.identity(A.rows)]);
const mapEntries = (A, change) => build(A.rows, (add) => forEachNonzero(A, (...entry) => add(...change(...entry))));

/** A band with a full last row and column. */
function bordered(band) {
  const last = band.rows - 1;
  return build(band.rows, (add) => {
    forEachNonzero(band, add);
    for (let k = 0; k < last; k++) {
      add(last, k, 1 + Math.sin(k) / 2);
      add(k, last, 1 + Math.cos(k) / 2);
    }
  });
}

describe("sparse LU", () => {
  it("solves random matrices with zero diagonals, and agrees with dense LU on the determinant", () => {
    const random = new Random(1);
    for (let trial = 0; trial < 60; trial++) {
      const A = randomSparse(random, 17 + random.integer(250), trial % 6, trial % 4 === 3);
      using factors = factorize(A);
      using reference = new DenseLU(A.toDense());
      assertSolves(A, factors, 1e-13, `trial ${trial}`);
      assertNear(cx.exp(cx.sub(factors.logDeterminant(), reference.logDeterminant())), 1, 1e-7);
    }
  });

  it("gets past the weak diagonals of indefinite grids and saddle points with little extra fill", () => {
    const A = grid([60, 61]);
    using definite = factorize(A);
    for (const M of [shift(A, 4), shift(A, 3.999), shift(A, 2.1), shift(A, cx.complex(4, 1e-3)), saddlePoint(55)]) {
      using factors = factorize(M);
      assertSolves(M, factors);
      assert.ok(factors.entries < 3 * definite.entries, `${factors.entries} entries against ${definite.entries}`);
    }
  });

  it("has the determinant of the grid Laplacian, the product of its known eigenvalues", () => {
    const [rows, cols] = [50, 41];
    for (const z of [0, 1.234, cx.complex(3, 0.5)]) {
      let expected = cx.ZERO;
      for (let k = 0; k < rows * cols; k++) {
        const [first, second] = [((k % rows) + 1) / (rows + 1), (Math.floor(k / rows) + 1) / (cols + 1)];
        expected = cx.add(
          expected,
          cx.log(cx.sub(4 - 2 * Math.cos(Math.PI * first) - 2 * Math.cos(Math.PI * second), z)),
        );
      }
      using factors = factorize(shift(grid([rows, cols]), z));
      assertNear(cx.exp(cx.sub(factors.logDeterminant(), expected)), 1, 1e-8);
    }
  });

  it("is stable under wild scalings of rows and columns, and near the ends of the number range", () => {
    const random = new Random(2);
    for (const A of [grid([40, 40], 0.7), randomSparse(random, 300, 2), randomSparse(random, 300, 5, true)]) {
      const scales = Array.from({ length: 2 * A.rows }, () => 10 ** (20 * random.uniform() - 10));
      for (const factor of [(i, j) => scales[i] * scales[A.rows + j], () => 1e150, () => 1e-150]) {
        const M = mapEntries(A, (i, j, re, im) => [i, j, re * factor(i, j), im * factor(i, j)]);
        using factors = factorize(M);
        assertSolves(M, factors);
      }
    }
  });

  it("adds no fill to a permuted triangular matrix", () => {
    const random = new Random(3);
    const [rowOf, colOf] = [shuffled(random, 2000), shuffled(random, 2000)];
    const A = build(2000, (add) => {
      for (let j = 0; j < 2000; j++)
        for (let k = 0; k < 5; k++) add(rowOf[k ? random.integer(j) : j], colOf[j], k ? 0.2 : 1);
    });
    using factors = factorize(A);
    assertSolves(A, factors);
    assert.equal(factors.entries, A.re.length);
  });

  it("keeps the factors linear in size beside a dense row and column", () => {
    const [size, random] = [20_000, new Random(4)];
    const tiny = combine([1e-9], [Sparse.identity(size)]);
    for (const band of [grid([size]), shift(grid([size]), 1.3), tiny, randomBand(random, size, 1, 1)]) {
      const A = bordered(band);
      using factors = factorize(A);
      assertSolves(A, factors);
      assert.ok(factors.entries < 30 * size, `${factors.entries} entries`);
    }
  });

  it("dissects a three-dimensional grid, and solves a wide block as it does single columns", () => {
    const A = grid([22, 22, 22], 0.1);
    using factors = factorize(A);
    assert.ok(factors.entries < 2.6e6, `${factors.entries} entries`);
    const b = new Random(5).matrix(A.rows, 35);
    const x = factors.solve(b);
    assertMatrixNear(apply(A, x), b, 1e-13);
    assertMatrixNear(x.column(34), factors.solve(b.column(34)), 1e-13);
  });

  it("notices a sparse matrix in dense storage", () => {
    using factors = factorize(grid([20, 20]).toDense());
    assert.ok(factors.entries < 10_000);
  });

  it("refuses singular matrices and says why", () => {
    const refuses = (A, reason) =>
      assert.throws(
        () => factorize(A),
        (error) => error instanceof SingularMatrixError && reason.test(error.message),
      );
    for (const A of [grid([12, 12]), grid([60, 60])]) {
      refuses(
        mapEntries(A, (i, j, re) => [i, j, j === 40 ? 0 : re]),
        /singular: column 41 is zero/,
      );
      refuses(
        mapEntries(A, (i, j, re) => [i, j, i === 40 ? 0 : re]),
        /singular: row 41 is zero/,
      );
      refuses(
        mapEntries(A, (i, j, re) => [j < 2 ? 5 : i, j, re]),
        /2 columns.*in 1 row/,
      );
      refuses(
        mapEntries(A, (i, j, re) => [i, j, i < 2 || j < 2 ? +(i < 2 && j < 2) : re]),
        /singular/,
      );
    }
    refuses(
      build(30, () => {}),
      /singular/,
    );
    assert.throws(() => factorize(shift(grid([12, 12]), NaN)), InputError);
  });

  it("factorizes at an eigenvalue, so that one solve finds the eigenvector", () => {
    for (const side of [15, 60]) {
      const A = shift(grid([side, side]), 4 - 4 * Math.cos(Math.PI / (side + 1)));
      using factors = factorize(A);
      assert.ok(norm(apply(A, normalize(factors.solve(new Random(6).matrix(A.rows))))) < 1e-11);
    }
  });
});

describe("MatrixFamily", () => {
  it("stays stable over shifts of all sizes, with factors that outlive it", () => {
    const random = new Random(7);
    const pencils = [
      [randomSparse(random, 400, 1), randomSparse(random, 400, 0)],
      [grid([12, 12], 0.5), Sparse.identity(144)],
      [grid([50, 50], 0.5), Sparse.identity(2500)],
    ];
    const shifts = [0, 1e-12, cx.I, 4.01, 1e9, cx.complex(4, 1e-8), 0.3, cx.complex(0, -1e-7), 0];
    for (const terms of pencils) {
      const family = new MatrixFamily(terms);
      takeWork();
      const all = shifts.map((z) => family.factorize([1, cx.neg(z)]));
      assert.equal(takeWork().factorizations, shifts.length);
      assert.throws(() => family.factorize([0, 0]), SingularMatrixError);
      family[Symbol.dispose]();
      shifts.forEach((z, k) => {
        using factors = all[k];
        assert.equal(factors.isComplex, cx.im(z) !== 0);
        assertSolves(combine([1, cx.neg(z)], terms), factors, 1e-13, `shift ${k}`);
      });
    }
  });
});

describe("conditionEstimate", () => {
  it("lies between a third of the condition number and the number itself", () => {
    const random = new Random(8);
    for (let trial = 0; trial < 20; trial++) {
      const A = randomSparse(random, 1 + 3 * trial, 3, trial % 2 === 1);
      using factors = factorize(A);
      const ratio = conditionEstimate(A, factors) / (norm1(A) * norm1(inverse(A.toDense())));
      assert.ok(ratio > 1 / 3 && ratio < 1 + 1e-9, `ratio ${ratio}`);
    }
  });
});

describe("isPositiveDefinite", () => {
  it("changes its answer at the smallest eigenvalue", () => {
    for (const side of [1, 6, 50]) {
      const smallest = 4 - 4 * Math.cos(Math.PI / (side + 1));
      // A diagonal unitary similarity makes the matrix complex.
      const A = mapEntries(grid([side, side]), (i, j, re) => [i, j, re * Math.cos(i - j), re * Math.sin(i - j)]);
      for (const M of side < 10 ? [A, A.toDense()] : [A, grid([side, side])]) {
        assert.equal(isPositiveDefinite(shift(M, 0.999 * smallest)), true);
        assert.equal(isPositiveDefinite(shift(M, 1.001 * smallest)), false);
      }
    }
  });

  it("rejects unsymmetric, semidefinite and saddle-point matrices", () => {
    const semidefinite = mapEntries(grid([30]), (i, j, re) => [i, j, 0.1 * (i === j && i % 29 === 0 ? 1 : re)]);
    for (const A of [grid([9, 9], 0.1), semidefinite, saddlePoint(6)]) assert.equal(isPositiveDefinite(A), false);
  });
});
