import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { adjointTimes, multiply, norm, scale, subtract } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { eigenvalues } from "../../../src/linalg/dense/eigen";
import { generalizedEigen } from "../../../src/linalg/dense/generalizedEigen";
import { apply, combine } from "../../../src/linalg/matrix";
import { Random } from "../../../src/linalg/random";
import { Sparse } from "../../../src/linalg/sparse/sparse";
import { selectedEigenpairs, solveEigenproblem } from "../../../src/methods/eigen";
import { rankOf, WHICH } from "../../../src/methods/eigen/selection";
import { EIGEN_METHODS } from "../../../src/methods/eigen/solvers";
import { InputError } from "../../../src/report/inputError";
import { banded } from "../../../src/systems/gallery/basic";
import { assertNear, assertRelative, assertSameValues } from "../../support/check";
import {
  conjugatePair,
  gallery,
  grid,
  gridSpectrum,
  hiddenDescriptor,
  line,
  lineSpectrum,
  stiffWith,
  unitary,
  valuesOf,
} from "./problems";

const BOTH = ["dense", "krylov-schur"];

function solved(A, E, options) {
  const solution = solveEigenproblem(A, E, options);
  assert.ok(solution.converged && solution.verified, `not settled: ${JSON.stringify(options)}`);
  return solution;
}

function assertBestOf(spectrum, solution, selection, count, tolerance) {
  const rank = rankOf(selection);
  const expected = spectrum
    .map(rank)
    .sort((a, b) => a - b)
    .slice(0, count);
  assert.equal(solution.pairs.length, expected.length);
  valuesOf(solution).forEach((value, k) => {
    assertNear(rank(value), expected[k], tolerance, `${JSON.stringify(selection)} ${k}`);
    assert.ok(spectrum.some((exact) => cx.distance(exact, value) <= tolerance));
  });
}

describe("selected eigenpairs", () => {
  for (const isComplex of [false, true]) {
    it(`agree with the whole spectrum for every selection, on ${isComplex ? "complex" : "real"} pencils`, () => {
      const random = new Random(5);
      const selections = [
        ...WHICH.slice(0, -1).map((which) => ({ which })),
        { near: 0.4 },
        { near: cx.complex(1, -2) },
      ];
      const A = random.matrix(70, 70, isComplex);
      const indefinite = banded(70, 0, 1, (row, offset) => (offset ? 0.2 : (-1) ** row * (1 + row / 70)));
      for (const E of [undefined, indefinite]) {
        const spectrum = E ? generalizedEigen(A, E.toDense()).values : eigenvalues(A);
        for (const selection of selections) {
          assertBestOf(spectrum, solved(A, E, { ...selection, count: 4, method: "krylov-schur" }), selection, 4, 1e-9);
        }
      }
    });
  }

  it("gives left and right vectors of the pencil", () => {
    const [A, E] = [gallery("pde", { points: 22 }), banded(484, 0, 1, (_, offset) => (offset ? 0.1 : 2))];
    const { values, right, left } = selectedEigenpairs(A, E, { count: 4, near: 2, left: true });
    const L = Dense.diagonal(values);
    assert.ok(norm(subtract(apply(A, right), multiply(apply(E, right), L))) < 1e-9);
    assert.ok(norm(subtract(apply(A.adjoint(), left), multiply(apply(E.adjoint(), left), L.conjugate()))) < 1e-9);
  });

  it("finds every copy of a repeated eigenvalue, by every method", () => {
    const [A, exact] = [grid(9), gridSpectrum(9).slice(0, 6)];
    for (const method of EIGEN_METHODS) {
      const solution = solved(A, undefined, { count: 6, method, ...(method.includes("cayley") ? {} : { near: 0 }) });
      assertSameValues(valuesOf(solution), exact, 1e-10);
      assert.deepEqual(
        solution.pairs.map(({ multiplicity }) => multiplicity),
        [1, 2, 2, 1, 2, 2],
        method,
      );
    }
  });

  it("gives independent vectors for the identity and for two equal blocks", () => {
    const blocks = Dense.fromRows([
      [3, 1, 0, 0],
      [1, 3, 0, 0],
      [0, 0, 3, 1],
      [0, 0, 1, 3],
    ]);
    const cases = [
      [blocks, "largest", [4, 4]],
      [blocks, "smallest", [2, 2]],
      [Sparse.identity(100), "largest", Array(6).fill(1)],
    ];
    for (const method of [...BOTH, "one-sided", "two-sided", "rjdqr"]) {
      for (const [A, which, exact] of cases) {
        const { values, right, verified } = selectedEigenpairs(A, undefined, { count: exact.length, which, method });
        assert.ok(verified, method);
        assertSameValues(values, exact, 1e-12);
        assert.ok(norm(subtract(adjointTimes(right, right), Dense.identity(exact.length))) < 1e-8, method);
      }
    }
  });

  it("gives a repeated eigenvalue the norm of its projector as condition number", () => {
    const U = unitary(new Random(2), 3);
    const A = multiply(
      U,
      Dense.fromRows([
        [1, 0, 3],
        [0, 1, 4],
        [0, 0, 0],
      ]),
      U.adjoint(),
    );
    for (const method of BOTH) {
      for (const pair of solved(A, undefined, { count: 2, method }).pairs)
        assertRelative(pair.condition, Math.sqrt(26), 1e-8);
    }
  });

  it("takes a target that is an eigenvalue", () => {
    const exact = lineSpectrum(501);
    for (const method of ["auto", "two-sided", "purified", "jdqr"]) {
      for (const index of [250, 3]) {
        const solution = solved(line(501), undefined, { count: 3, near: index === 250 ? -2 : exact[index], method });
        assertBestOf(exact.map(cx.from), solution, { near: exact[index] }, 3, 1e-11);
      }
    }
  });

  it("finds an unstable pair that lies far from the origin in a stiff matrix", () => {
    const hidden = [cx.complex(0.001, 3000), cx.complex(-0.5, 40)];
    const solution = solved(stiffWith(hidden, 5200), undefined, { count: 5 });
    assert.equal(solution.method, "krylov-schur");
    assertSameValues(valuesOf(solution), [...conjugatePair(0.001, 3000), ...conjugatePair(-0.5, 40), -1], 1e-8);
  });

  it("is accurate on convection and diffusion, however ill conditioned", () => {
    for (const [A, exact] of [
      [line(200, 0.5), lineSpectrum(200, 0.5)],
      [grid(60, 0.4), gridSpectrum(60, 0.4)],
    ]) {
      const solution = solved(A, undefined, { count: 3 });
      assertSameValues(valuesOf(solution), exact.slice(0, 3), 1e-11);
      assert.ok(solution.pairs.every(({ condition, error }) => condition > 1e12 && error < 1e-10));
    }
  });

  it("estimates errors from above, on defective matrices too", () => {
    const random = new Random(3);
    for (const [size, gap] of [
      [2, 0],
      [3, 0],
      [6, 0],
      [8, 0.02],
      [12, 0.05],
    ]) {
      const [U, exact] = [unitary(random, size), Array.from({ length: size }, (_, k) => 1 + k * gap)];
      const A = multiply(U, banded(size, 0, 1, (row, offset) => (offset ? 1 : exact[row])).toDense(), U.adjoint());
      for (const method of BOTH) {
        for (const { value, error } of solveEigenproblem(A, undefined, { count: size, method }).pairs) {
          assert.ok(Math.min(...exact.map((each) => cx.distance(each, value))) <= 4 * error, `${size} ${method}`);
        }
      }
    }
  });

  it("scales with the data", () => {
    const A = new Random(8).matrix(40, 40);
    const exact = valuesOf(solved(A, undefined, { count: 3 }));
    for (const factor of [1e-150, 1e150]) {
      for (const method of BOTH) {
        const values = valuesOf(solved(scale(factor, A), undefined, { count: 3, method }));
        assertSameValues(
          values.map((value) => cx.div(value, factor)),
          exact,
          1e-10,
        );
      }
    }
  });

  it("copes with degenerate matrices", () => {
    const jordan = (n) => banded(n, 0, 1, (_, offset) => (offset ? 1 : -1));
    for (const method of ["auto", ...BOTH]) {
      for (const selection of [{}, { near: 0 }, { which: "largest" }]) {
        assertSameValues(
          valuesOf(solved(Dense.fromRows([[7]]), undefined, { count: 3, method, ...selection })),
          [7],
          1e-13,
        );
        assertSameValues(
          valuesOf(solved(Dense.zeros(5, 5), undefined, { count: 3, method, ...selection })),
          [0, 0, 0],
          1e-13,
        );
        assert.deepEqual(solved(Dense.identity(3), Dense.zeros(3, 3), { count: 2, method, ...selection }).pairs, []);
      }
    }
    for (const n of [3, 100, 3000]) assertSameValues(valuesOf(solved(jordan(n), undefined, { count: 2 })), [-1, -1], 0);
  });
});

describe("pencils with a singular E", () => {
  const finite = Array.from({ length: 30 }, (_, k) => -0.3 - k);

  it("never list an infinite eigenvalue, whatever the index", () => {
    for (const blocks of [
      [1, 1, 1],
      [2, 2, 1],
      [3, 2],
    ]) {
      const { A, E } = hiddenDescriptor(new Random(4), finite, blocks);
      for (const method of BOTH) {
        assertSameValues(valuesOf(solved(A, E, { count: 3, method })), finite.slice(0, 3), 1e-8);
        assertSameValues(valuesOf(solved(A, E, { count: 40, near: 0, method })), finite, 1e-6);
      }
    }
  });

  it("give all 40 finite eigenvalues of the saddle point, and no more", () => {
    const [A, E] = ["A", "E"].map((part) => gallery("saddle-point", { part }));
    const exact = [0.03, ...conjugatePair(0.06, 0.46), ...Array.from({ length: 37 }, (_, k) => (k + 1) / 10)];
    for (const method of [...BOTH, "purified", "purified-semidefinite"]) {
      assertSameValues(valuesOf(solved(A, E, { count: 50, near: 0, method })), exact, 1e-8);
    }
  });

  it("are searched to the end of the finite spectrum when large", () => {
    const n = 3000;
    const E = banded(n, 0, 0, (row) => Number(row < 10 || row % 7 !== 0));
    const solution = solved(stiffWith([cx.complex(0.2, 900)], n), E, { count: 3 });
    assertSameValues(valuesOf(solution), [...conjugatePair(0.2, 900), -1], 1e-8);
  });

  it("are refused if singular, also when only rounding hides it", () => {
    const random = new Random(6);
    for (const n of [4, 450]) {
      const [U, V] = [unitary(random, n), unitary(random, n)];
      const [A, E] = [(k) => k, (k) => Math.sign(k)].map((entry) => banded(n, 0, 0, entry));
      const hidden = [A, E].map((M) => multiply(U, M.toDense(), V));
      for (const pencil of [[A, E], hidden]) {
        assert.throws(
          () => solveEigenproblem(...pencil, { count: 2, near: 1 }),
          (error) => error instanceof InputError && /pencil is singular/.test(error.message),
        );
      }
    }
  });

  it("are not taken for singular when badly scaled", () => {
    const scales = Dense.diagonal([1e-20, 1, 1e20]);
    const A = multiply(
      scales,
      Dense.fromRows([
        [-1, 1, 0],
        [0, -2, 1],
        [1, 0, 1],
      ]),
    );
    const solution = solved(A, combine([1], [multiply(scales, Dense.diagonal([1, 1, 0]))]), { count: 3 });
    assertSameValues(valuesOf(solution), conjugatePair(-1.5, Math.sqrt(3) / 2), 1e-12);
  });
});
