import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { DenseLU } from "../../../src/linalg/dense/lu";
import { factorize, MatrixFamily } from "../../../src/linalg/factorize";
import { combine } from "../../../src/linalg/matrix";
import { Random } from "../../../src/linalg/random";
import { Sparse } from "../../../src/linalg/sparse/sparse";
import { assertNear } from "../../support/check";
import { assertSolves, randomBand } from "./matrices";

describe("band LU", () => {
  it("solves and gives the determinant for all small shapes", () => {
    const random = new Random(1);
    for (const size of [0, 1, 2, 3, 7, 40]) {
      for (let shape = 0; shape < 32; shape++) {
        const A = randomBand(random, size, shape & 3, (shape >> 2) & 3, shape >= 16);
        using factors = factorize(A);
        using reference = new DenseLU(A.toDense());
        assertSolves(A, factors, 1e-15);
        assertNear(cx.exp(cx.sub(factors.logDeterminant(), reference.logDeterminant())), 1, 1e-8);
      }
    }
  });

  it("notices a band in dense storage, and keeps several shifts alive", () => {
    const terms = [Sparse.identity(300), randomBand(new Random(2), 300, 1, 3).toDense()];
    using family = new MatrixFamily(terms);
    assert.ok(family.cost < 20 * 300);
    using real = family.factorize([2, -1]);
    using complex = family.factorize([cx.I, -1]);
    assert.equal(real.isComplex, false);
    assertSolves(combine([2, -1], terms), real, 1e-15);
    assertSolves(combine([cx.I, -1], terms), complex, 1e-15);
  });
});
