import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { addIdentity, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { Random } from "../../../src/linalg/random";
import { systemOf } from "../../support/analyse";
import { assertRelative } from "../../support/check";

export const linear = (A, B, C, more = {}) => ({
  type: "linear",
  A: Dense.fromRows(A),
  B: Dense.fromRows(B.map((row) => [row].flat())),
  C: Dense.fromRows(Array.isArray(C[0]) ? C : [C]),
  ...more,
});

export const ports = (n, at, part = "B") => ({ gallery: "ports", n, at, part });
export const tridiagonal = (n, lower, diagonal, upper) => ({ gallery: "tridiagonal", n, lower, diagonal, upper });

export const massChain = (n, input, output, parameters = {}) =>
  systemOf({
    type: "polynomial",
    coefficients: [...["K", "D"].map((part) => ({ gallery: "mass-chain", n, part, ...parameters })), "identity"],
    B: ports(n, input),
    C: ports(n, output, "C"),
  });

/** The poles of the chain in closed form, most dominant first. */
export function massChainPoles(n, input, output) {
  const poles = Array.from({ length: n }, (_, k) => {
    const angle = ((k + 1) * Math.PI) / (n + 1);
    const stiffness = 4e4 * Math.sin(angle / 2) ** 2;
    const decay = (0.1 + 1e-4 * stiffness) / 2;
    const value = cx.complex(-decay, Math.sqrt(stiffness - decay ** 2));
    const residue = cx.div(
      (2 / (n + 1)) * Math.sin(input * angle) * Math.sin(output * angle),
      cx.complex(0, 2 * value.im),
    );
    return { value, residue, magnitude: cx.abs(residue) };
  });
  return poles.sort((a, b) => b.magnitude / -b.value.re - a.magnitude / -a.value.re);
}

/** A dense system of any degree, whose leading coefficient has `infinite` zero columns. */
export function randomSystem(seed, { n = 12, degree = 1, inputs = 1, outputs = 1, isComplex = false, infinite = 0 }) {
  const random = new Random(seed);
  const coefficients = Array.from({ length: degree + 1 }, () =>
    addIdentity(scale(n ** -0.5, random.matrix(n, n, isComplex)), 1.5),
  );
  coefficients[degree].setBlock(0, 0, Dense.zeros(n, infinite));
  const [B, C] = [random.matrix(n, inputs, isComplex), random.matrix(outputs, n, isComplex)];
  return degree > 1
    ? { type: "polynomial", coefficients, B, C }
    : { type: "linear", A: scale(-1, coefficients[0]), E: coefficients[1], B, C };
}

/** The same poles with the same residue norms, in the same order. */
export function assertSamePoles(actual, expected, tolerance = 1e-8) {
  assert.equal(actual.length, expected.length);
  expected.forEach(({ value, magnitude }, k) => {
    assertRelative(actual[k].value, value, tolerance, `pole ${k + 1}`);
    assertRelative(actual[k].magnitude, magnitude, 100 * tolerance, `residue ${k + 1}`);
  });
}
