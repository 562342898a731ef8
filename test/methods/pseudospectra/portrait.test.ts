import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { hermitianEigenvalues } from "../../../src/linalg/dense/hermitian";
import { combine } from "../../../src/linalg/matrix";
import {
  numericalAbscissa,
  numericalRadius,
  numericalRange,
  spectralPortrait,
} from "../../../src/methods/pseudospectra";
import { banded } from "../../../src/systems/gallery/basic";
import { assertNear, assertRelative } from "../../support/check";
import { KINDS, levelFunction, randomCase } from "./reference";

/** The least and the greatest ratio to the values by a dense SVD. */
function ratioRange(system, options) {
  const { x, y, sigma } = spectralPortrait(system, options);
  const level = levelFunction(system, options);
  const ratios = y.flatMap((im, j) => x.map((re, i) => (sigma[j][i] + 1e-13) / (level({ re, im }) + 1e-13)));
  return [Math.min(...ratios), Math.max(...ratios)];
}

function assertExact(system, options) {
  const [least, most] = ratioRange(system, options);
  assert.ok(least > 0.999 && most < 1.01, `${options.method}: ratios from ${least} to ${most}`);
}

const tridiagonal = (n, lower, diagonal, upper) =>
  banded(n, -1, 1, (row, offset) => [lower, diagonal(row), upper][offset + 1]);

describe("pseudospectra on a grid", () => {
  for (const kind of KINDS) {
    it(`agree with the SVD by every exact method: ${kind}`, () => {
      const methods = ["banded", "sparse", ...(kind === "polynomial" || kind === "delay" ? [] : ["schur"])];
      [1, 2, 3, 7, 12, 25].forEach((order, seed) => {
        const { system, options } = randomCase(kind, seed, order);
        for (const method of methods)
          assertExact(system, { ...options, method, region: [-3, 1, -2, seed % 2 ? 2 : 3], points: 5 });
      });
    });
  }

  it("notice a band in dense storage, and cope with clustered singular values", () => {
    const system = { type: "linear", A: tridiagonal(120, 0.5, () => 0, 1).toDense() };
    const options = { region: [-3, 3, -2, 2], points: 5 };
    assert.equal(spectralPortrait(system, options).method, "banded");
    assertExact(system, options);
  });

  it("give zero at an exact eigenvalue, and scale with the matrix", () => {
    for (const method of ["schur", "banded", "sparse"]) {
      for (const size of [1, 2 ** -500, 2 ** 500]) {
        const system = { type: "linear", A: scale(size, Dense.diagonal([0, 1, 5])) };
        const { sigma } = spectralPortrait(system, { method, region: [-size, size, -size, size], points: 3 });
        [1, 0, 0].forEach((expected, k) => assertNear(sigma[1][k] / size, expected, 1e-6, method));
      }
    }
  });

  it("are the same over threads as in one piece", () => {
    const { system } = randomCase("matrix", 4, 40);
    const at = (points) => spectralPortrait(system, { region: [-4, 0, 0, 4], points }).sigma;
    const [fine, coarse] = [at(97), at(4)];
    coarse.forEach((row, j) => row.forEach((value, i) => assertRelative(fine[32 * j][32 * i], value, 1e-6)));
  });

  it("come from projections that are close near isolated eigenvalues, and never too small if one-sided", () => {
    const system = { type: "linear", A: tridiagonal(140, 0.1, (k) => -k, 0.8) };
    for (const method of ["invariant", "subspace", "one-sided", "two-sided"]) {
      const options = { method, region: [-1.7, 0.6, -0.5, 0.7], points: 3, restarts: 15 };
      const [least, most] = ratioRange(system, options);
      assert.ok(least > (method === "two-sided" ? 0.95 : 0.999) && most < 1.05, `${method}: from ${least} to ${most}`);
    }
  });
});

describe("the numerical range", () => {
  it("is a disc of radius cos(π/(n + 1)) about the eigenvalue of a Jordan block", () => {
    for (const [n, centre] of [
      [2, 0],
      [30, cx.complex(1, -2)],
      [400, -3],
    ]) {
      const [A, radius] = [tridiagonal(n, 0, () => centre, 1), Math.cos(Math.PI / (n + 1))];
      assertNear(numericalAbscissa(A).value, cx.re(centre) + radius, 1e-10);
      assertNear(numericalRadius(A).value, cx.abs(centre) + radius, 1e-10);
      for (const z of numericalRange(A)) assertNear(cx.distance(z, centre), radius - 0.01, 0.01 + 1e-12);
    }
  });

  it("reaches as far right as the Hermitian part of a stiff matrix", () => {
    const A = tridiagonal(300, 1.1e6, () => -2e6, 0.9e6);
    const { value, converged } = numericalAbscissa(A);
    assert.ok(converged);
    assertRelative(value, hermitianEigenvalues(combine([0.5, 0.5], [A, A.adjoint()]).toDense()).at(-1), 1e-9);
  });
});
