import * as cx from "../../../src/linalg/complex";
import { adjointTimes, multiply, norm, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import * as householder from "../../../src/linalg/dense/householder";
import { makeRotation, rotateColumns, rotateRows } from "../../../src/linalg/dense/rotations";
import { panel } from "../../../src/linalg/kernels/gemm";
import { Workspace } from "../../../src/linalg/kernels/workspace";
import { Random } from "../../../src/linalg/random";
import { assertMatrixNear, assertNear } from "../../support/check";

describe("reflectors and rotations", () => {
  for (const isComplex of [false, true]) {
    it(`triangularizes ${isComplex ? "complex" : "real"} matrices of any scale by reflectors`, () => {
      const random = new Random(1);
      for (const [rows, cols, size] of [
        [1, 1, 1],
        [2, 2, 1e-300],
        [7, 4, 1e300],
        [120, 101, 1],
      ]) {
        using space = new Workspace();
        const A = scale(size, random.matrix(rows, cols, isComplex));
        const storage = space.copy(A);
        const taus = Array.from({ length: cols }, (_, j) => {
          const tau = householder.makeReflector(panel(storage, j, j));
          householder.reflectLeft(panel(storage, j, j), cx.conj(tau), panel(storage, j, j + 1));
          return tau;
        });
        const Q = householder.formUnitary(space, { storage, taus, offset: 0 });
        const R = Dense.from(rows, cols, (i, j) => (i <= j ? storage.get(i, j) : 0));
        assertMatrixNear(adjointTimes(Q, Q), Dense.identity(rows), 1e-14);
        assertMatrixNear(multiply(Q, R), A, 1e-14);
        const C = random.matrix(rows, rows, isComplex);
        const [left, right, single] = [space.copy(C), space.copy(C), space.copy(C)];
        householder.applyReflectors({ storage, taus, offset: 0 }, left, true);
        householder.applyBlockRight(householder.blockReflector(space, storage, 0, 0, taus), panel(right));
        taus.forEach((tau, j) => householder.reflectRight(panel(storage, j, j), tau, panel(single, 0, j)));
        assertMatrixNear(left, adjointTimes(Q, C), 1e-14);
        assertMatrixNear(right, multiply(C, Q), 1e-14);
        assertMatrixNear(single, right, 1e-14);
      }
    });

    it(`annihilates a ${isComplex ? "complex" : "real"} entry by a rotation`, () => {
      for (const size of [1, 1e-305, 1e300]) {
        using space = new Workspace();
        const A = scale(size, new Random(2).matrix(5, 5, isComplex));
        const [B, Q] = [space.copy(A), space.copy(Dense.identity(5), isComplex)];
        const G = makeRotation(A.get(1).re, A.get(1).im, A.get(3).re, A.get(3).im);
        rotateRows(B, 1, 3, G);
        rotateColumns(Q, 1, 3, G);
        assertNear(B.get(3), 0, 1e-15 * norm(A));
        assertMatrixNear(multiply(Q, B), A, 1e-15);
      }
    });
  }
});
