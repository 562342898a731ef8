import * as cx from "../../../src/linalg/complex";
import { add, adjointTimes, multiply, norm, scale, timesAdjoint } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import * as householder from "../../../src/linalg/dense/householder";
import { makeRotation, rotateColumns, rotateRows } from "../../../src/linalg/dense/rotations";
import { panel } from "../../../src/linalg/kernels/gemm";
import { Workspace } from "../../../src/linalg/kernels/workspace";
import { Random } from "../../../src/linalg/random";
import { assertMatrixNear, assertNear } from "../../support/check";

describe("reflectors and rotations", () => {
  for (const isComplex of [false, true]) {
    it(`applies products of ${isComplex ? "complex" : "real"} reflectors, singly and in blocks`, () => {
      const random = new Random(1);
      // prettier-ignore
      for (const [rows, count, offset] of [[1, 1, 0], [7, 4, 1], [60, 53, 0], [60, 53, 1]]) {
        using space = new Workspace();
        const storage = space.copy(random.matrix(rows, count, isComplex));
        let Q = Dense.identity(rows);
        const taus = Array.from({ length: count }, (_, j) => {
          const v = Dense.from(rows, 1, (i) => (i > j + offset ? storage.get(i, j) : +(i === j + offset)));
          const tau = cx.div(cx.add(1, cx.polar(1, isComplex ? j : 0)), norm(v) ** 2);
          Q = add(Q, timesAdjoint(multiply(Q, v), v), cx.neg(tau));
          return tau;
        });
        const C = random.matrix(rows, rows, isComplex);
        const [left, right] = [space.copy(C), space.copy(C)];
        householder.applyReflectors({ storage, taus, offset }, left, true);
        householder.applyBlockRight(householder.blockReflector(space, storage, offset, 0, taus), panel(right, 0, offset));
        assertMatrixNear(householder.formUnitary(space, { storage, taus, offset }), Q, 1e-14);
        assertMatrixNear(left, adjointTimes(Q, C), 1e-14);
        assertMatrixNear(right, multiply(C, Q), 1e-14);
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
