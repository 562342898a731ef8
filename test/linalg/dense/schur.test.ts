import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { multiply } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { eigen, eigenvalues } from "../../../src/linalg/dense/eigen";
import { hessenberg } from "../../../src/linalg/dense/hessenberg";
import { reorderSchur } from "../../../src/linalg/dense/reorder";
import { adjointSchur, complexSchur, diagonalEigenvalues, schur } from "../../../src/linalg/dense/schur";
import { NoConvergenceError } from "../../../src/linalg/operator";
import { Random } from "../../../src/linalg/random";
import { assertMatrixNear, assertSameValues } from "../../support/check";
import { assertSchurForm, assertSimilarity, forHardMatrices } from "../../support/schurChecks";

const SMALL_ORDERS = [0, 1, 2, 3, 4, 5, 6, 9, 16, 33];

describe("the Hessenberg form", () => {
  it("is backward stable on hard matrices", () => {
    forHardMatrices(SMALL_ORDERS, (A) => {
      const { H, Q } = hessenberg(A);
      assertSimilarity(A, H, Q);
    });
  });

  it("keeps the first unit vector, in panels too, and skips panels that are reduced already", () => {
    for (const isComplex of [false, true]) {
      const A = new Random(1).matrix(163, 163, isComplex).setBlock(2, 0, Dense.zeros(161, 1));
      for (let j = 1; j < 40; j++) A.setBlock(j + 2, j, Dense.zeros(161 - j, 1));
      const { H, Q } = hessenberg(A);
      assertSimilarity(A, H, Q);
      assertMatrixNear(Q.column(0), Dense.unit(163, 0), 0);
    }
  });
});

describe("the Schur form", () => {
  it("is backward stable on small hard matrices, and real for real ones", () => {
    forHardMatrices(SMALL_ORDERS, (A) => {
      const [before, form] = [A.clone(), schur(A)];
      assertSchurForm(A, form);
      assert.equal(form.T.isComplex, A.isComplex);
      assert.deepEqual(A, before);
    });
  });

  it("is backward stable on hard matrices that take multishift sweeps", () => {
    forHardMatrices([145], (A) => assertSchurForm(A, schur(A)));
  });

  it("is backward stable when sweeps take several chains and threads", () => {
    for (const isComplex of [false, true]) {
      const A = new Random(2).matrix(401, 401, isComplex);
      const form = schur(A);
      assertSchurForm(A, form);
      assertSameValues(eigenvalues(A), form.values, 1e-10);
    }
  });

  it("turns triangular without changing the values", () => {
    forHardMatrices([2, 3, 7, 20], (A) => {
      const form = complexSchur(A);
      assertSchurForm(A, form);
      for (let k = 1; k < A.rows; k++) assert.ok(cx.isZero(form.T.get(k, k - 1)));
      assert.deepEqual(form.values, schur(A).values);
    });
  });

  it("gives the form of the adjoint", () => {
    forHardMatrices([0, 1, 8], (A) => assertSchurForm(A.adjoint(), adjointSchur(schur(A))));
  });

  it("refuses entries that are not finite", () => {
    for (const entry of [NaN, Infinity, cx.complex(0, NaN)]) {
      const A = Dense.identity(3).set(0, 2, entry);
      for (const factorize of [hessenberg, schur, eigenvalues, eigen])
        assert.throws(() => factorize(A), NoConvergenceError);
    }
  });
});

describe("reordering a Schur form", () => {
  it("is backward stable on hard matrices", () => {
    forHardMatrices(SMALL_ORDERS, (A) => {
      for (const rank of [(z) => -z.re, (z) => cx.abs(z)]) assertSchurForm(A, reorderSchur(schur(A), rank));
    });
  });

  it("sorts all the values, or the first few", () => {
    for (const isComplex of [false, true]) {
      const form = schur(new Random(3).matrix(40, 40, isComplex));
      const expected = Dense.vector(form.values.map((z) => z.re).sort((a, b) => b - a));
      for (const count of [40, 7]) {
        const { values } = reorderSchur(form, (z) => -z.re, count);
        assertMatrixNear(Dense.vector(values.slice(0, count)).realPart(), expected.block(0, 0, count, 1), 1e-13);
        assertSameValues(values, form.values, 1e-12);
      }
    }
  });

  it("ranks a real pair by its better member, and keeps the order of equal ranks", () => {
    const A = Dense.fromRows([
      [5, 1, 1, 1],
      [0, 3, 1, 1],
      [0, 0, 1, 2],
      [0, 0, -2, 1],
    ]);
    const { values } = reorderSchur(schur(A), (z) => (z.im < 0 ? 0 : 1));
    assertMatrixNear(Dense.vector(values), Dense.vector([cx.complex(1, 2), cx.complex(1, -2), 5, 3]), 1e-14);
  });

  it("carries a tall basis along", () => {
    const random = new Random(4);
    const [form, V] = [schur(random.matrix(6, 6)), random.matrix(20, 6)];
    const tall = reorderSchur({ ...form, Q: multiply(V, form.Q) }, cx.abs);
    assertMatrixNear(tall.Q, multiply(V, reorderSchur(form, cx.abs).Q), 1e-14);
  });

  it("stays accurate on blocks that are very far from normal, where exchanges may be refused", () => {
    const random = new Random(5);
    const size = () => 10 ** (16 * random.uniform() - 8);
    let refused = 0;
    for (let trial = 0; trial < 4000; trial++) {
      const T = Dense.from(6, 6, (i, j) => (i === j ? 3 - (i >> 1) : j > i ? size() : i === (j ^ 1) ? -size() : 0));
      const form = reorderSchur({ T, Q: Dense.identity(6), values: diagonalEigenvalues(T) }, cx.re);
      assertSchurForm(T, form);
      if (form.values.some((z, k) => k > 0 && z.re === 2 && form.values[k - 1].re === 3)) refused++;
    }
    assert.ok(refused < 40, `${refused} exchanges were refused`);
  });
});
