import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import {
  add,
  addIdentity,
  adjointTimes,
  multiply,
  norm,
  subtract,
  timesAdjoint,
} from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { eigen, eigenvalues } from "../../../src/linalg/dense/eigen";
import { solve } from "../../../src/linalg/dense/lu";
import { qr } from "../../../src/linalg/dense/qr";
import { norm2, singularValues } from "../../../src/linalg/dense/svd";
import { apply } from "../../../src/linalg/matrix";
import { matrixOperator } from "../../../src/linalg/matrixOperator";
import { Random } from "../../../src/linalg/random";
import { krylovSchur, oneSidedProjection, solveEigenproblem, twoSidedProjection } from "../../../src/methods/eigen";
import { rankOf } from "../../../src/methods/eigen/selection";
import { TwoSidedArnoldi } from "../../../src/methods/eigen/twoSided";
import { obliqueResiduals } from "../../../src/methods/eigen/twoSidedBounds";
import { assertMatrixNear, assertNear, assertRelative, assertSameValues } from "../../support/check";
import { conjugatePair, gallery, grid, gridSpectrum, valuesOf } from "./problems";

const smallest = (A) => singularValues(A).at(-1);
const target = cx.complex(1, 2);

describe("Krylov–Schur", () => {
  it("finds the copies that one start cannot see, and says when it stops short", () => {
    using A = matrixOperator(grid(20));
    const run = krylovSchur(A, { count: 6, hermitian: true });
    assert.ok(run.converged && run.complete);
    assertSameValues(run.values, gridSpectrum(20).slice(-6), 1e-10);
    assert.equal(krylovSchur(A, { count: 6, maxRestarts: 0 }).converged, false);
  });

  it("rules out no eigenvalue, through restarts of every kind, but does rule out the far field", () => {
    const A = new Random(1).matrix(80, 80);
    using operator = matrixOperator(A);
    for (const variant of [{}, { zeroShift: true }, { harmonic: target, rank: rankOf({ near: target }) }]) {
      for (const maxRestarts of [0, 1, 4]) {
        const { exclusion } = krylovSchur(operator, {
          count: 4,
          dimension: 20,
          maxRestarts,
          multiples: false,
          ...variant,
        });
        assert.ok(
          eigenvalues(A).every((value) => !exclusion.clearsDisc(value, 0) && cx.abs(value) < exclusion.outerRadius()),
        );
        assert.ok(exclusion.outerRadius() < 40);
      }
    }
  });
});

describe("two-sided Krylov–Schur", () => {
  const A = new Random(2).matrix(60, 60);

  it("keeps both decompositions, and has conjugate Ritz values on the two sides (Propositions 1 and 2)", () => {
    using operator = matrixOperator(A);
    for (const harmonic of [undefined, target]) {
      using process = new TwoSidedArnoldi(operator, {
        count: 1,
        dimension: 16,
        harmonic,
        rank: rankOf({ near: target }),
      });
      for (let cycle = 0; cycle < 3; cycle++) {
        process.expand();
        process.extract();
        for (const { ritzValue, leftRitzValue } of process.triplets)
          assertRelative(leftRitzValue, cx.conj(ritzValue), 1e-8);
        process.restart();
        for (const [side, M] of [
          [process.right, A],
          [process.left, A.adjoint()],
        ]) {
          assertMatrixNear(side.combine(side.extendedMatrix()), multiply(M, side.basis.columns(0, side.steps)), 1e-10);
        }
      }
    }
  });

  it("makes both spaces invariant by a change of norm max(‖R‖, ‖S‖) (Corollary 15)", () => {
    const [V, W] = [3, 4].map((seed) => qr(new Random(seed).matrix(60, 4, true)).Q);
    const { R, S } = obliqueResiduals(A, V, W);
    const change = add(timesAdjoint(R, V), timesAdjoint(W, S));
    assertRelative(norm2(change), Math.max(norm2(R), norm2(S)), 1e-10);
    for (const [M, X] of [
      [subtract(A, change), V],
      [subtract(A, change).adjoint(), W],
    ]) {
      assertMatrixNear(multiply(X, adjointTimes(X, multiply(M, X))), multiply(M, X), 1e-11);
    }
  });

  it("obeys the bounds on Ritz values and oblique distances (Theorem 7, Proposition 13)", () => {
    using operator = matrixOperator(A);
    using process = new TwoSidedArnoldi(operator, {
      count: 2,
      dimension: 30,
      kept: 8,
      rank: rankOf({ which: "largest" }),
    });
    for (let cycle = 0; cycle < 2; cycle++) for (const step of ["expand", "extract", "restart"]) process[step]();
    const [V, W] = [process.right, process.left].map((side) => side.basis.columns(0, side.steps));
    const { values, right } = eigen(A);
    const index = values.findIndex((value) => values.every((other) => cx.abs(other) <= cx.abs(value)));
    const [x, dual] = [right.column(index), solve(adjointTimes(W, V), W.adjoint())];
    const [oblique, orthogonal] = [dual, V.adjoint()].map((left) => norm(subtract(x, multiply(V, left, x))));
    assert.ok(orthogonal <= oblique && oblique <= orthogonal / smallest(adjointTimes(W, V)) && oblique < 1);
    const distance = smallest(addIdentity(multiply(dual, A, V), cx.neg(values[index])));
    assert.ok(distance <= (norm2(multiply(dual, A)) * oblique) / (1 - oblique));
  });

  it("reports a Bauer–Fike bound that holds", () => {
    const solution = solveEigenproblem(A, undefined, {
      count: 2,
      method: "two-sided",
      tolerance: 1e-4,
      basisSize: 14,
      verify: false,
    });
    const bound = solution.bounds.find(({ kind }) => kind === "bound").value;
    for (const value of valuesOf(solution))
      assert.ok(eigenvalues(A).some((exact) => cx.distance(exact, value) <= bound));
    assert.ok(bound < 0.1);
  });

  it("finds the best-conditioned eigenvalue where the one-sided method does not", () => {
    const [one, two] = ["one-sided", "two-sided"].map((method) =>
      solveEigenproblem(gallery("pde", { points: 30 }), undefined, { count: 1, which: "best-conditioned", method }),
    );
    assert.ok(one.pairs[0].condition > two.pairs[0].condition + 1);
    assert.ok(two.counts.rightSteps <= 150);
  });

  it("projects for pseudospectra: from above on one side, and closely on two", () => {
    using operator = matrixOperator(A);
    const z = cx.complex(8.5, 0.3);
    const exact = smallest(addIdentity(A, cx.neg(z)));
    const shifted = (P, Q) => smallest(add(P, Q, cx.neg(z)));
    const { H } = oneSidedProjection(operator, { target: 8, restarts: 5 });
    assert.ok(shifted(H, Dense.identity(H.rows, H.cols)) >= exact * (1 - 1e-12));
    const { WAV, WV } = twoSidedProjection(operator, { target: 8, restarts: 5 });
    assertRelative(shifted(WAV.columns(0, WV.cols - 1), WV.columns(0, WV.cols - 1)), exact, 0.5);
  });
});

describe("Jacobi–Davidson", () => {
  it("finds the six rightmost eigenvalues of CC100, with fewer products in real arithmetic", () => {
    const A = gallery("cc", { n: 100 });
    const options = {
      count: 6,
      near: 0,
      innerSteps: 10,
      preconditioner: "none",
      verify: false,
      start: Dense.from(100, 1, () => 1),
    };
    const runs = ["jdqr", "jdqrd", "rjdqr"].map((method) => solveEigenproblem(A, undefined, { ...options, method }));
    const exact = [-1.5, -3.5, -5.5].flatMap((re) => conjugatePair(re, Math.sqrt(3) / 2));
    for (const run of runs) valuesOf(run).forEach((value, k) => assertNear(value, exact[k], 1e-10));
    assert.ok(runs[2].counts.realProducts < runs[0].counts.realProducts);
    assert.deepEqual(
      runs.map(({ schurForm }) => schurForm.Q.isComplex),
      [true, false, false],
    );
  });

  it("returns a partial Schur form of a pencil, with each preconditioner", () => {
    const [A, E] = ["A", "E"].map((part) => gallery("saddle-point", { part }));
    for (const [method, preconditioner] of [
      ["jdqz", "lu"],
      ["jdqzd", "ilu"],
      ["rjdqz", "lu"],
    ]) {
      const solution = solveEigenproblem(A, E, { count: 7, near: 0, method, preconditioner, verify: false });
      assertSameValues(valuesOf(solution), [0.03, 0.1, 0.2, 0.3, 0.4, ...conjugatePair(0.06, 0.46)], 1e-10);
      const { Q, Z, S, T } = solution.schurForm;
      assertMatrixNear(multiply(Z, S), apply(A, Q), 1e-9);
      assertMatrixNear(multiply(Z, T), apply(E, Q), 1e-9);
    }
  });
});

describe("the Cayley search", () => {
  it("goes on past the largest |μ| to an unstable pair barely outside the circle", () => {
    const [A, E] = ["A", "E"].map((part) => gallery("saddle-point", { part, farPair: true }));
    for (const method of ["cayley", "jd-cayley"]) {
      const solution = solveEigenproblem(A, E, { count: 2, which: "leftmost", method, verify: false });
      assertSameValues(valuesOf(solution), conjugatePair(-0.01, 5), 1e-9);
      assert.ok(solution.cayley.images.some((image) => Math.abs(cx.abs(image) - 1.00030788) < 1e-8));
    }
  });
});
