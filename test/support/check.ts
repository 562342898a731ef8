import assert from "node:assert/strict";
import * as cx from "../../src/linalg/complex";
import { norm, subtract } from "../../src/linalg/dense/arithmetic";

/** |actual − expected| ≤ tolerance, for real or complex numbers. */
export function assertNear(actual, expected, tolerance, what = "value") {
  const error = cx.distance(actual, expected);
  assert.ok(error <= tolerance, `${what}: ${JSON.stringify(actual)} is ${error} from ${JSON.stringify(expected)}`);
}

export function assertRelative(actual, expected, tolerance, what = "value") {
  assertNear(actual, expected, tolerance * cx.abs(expected), what);
}

/** ‖actual − expected‖ ≤ tolerance × scale, in the Frobenius norm. */
export function assertMatrixNear(actual, expected, tolerance, scale = norm(expected)) {
  const error = norm(subtract(actual.toDense(), expected.toDense()));
  assert.ok(error <= tolerance * scale, `the matrices differ by ${error}, at scale ${scale}`);
}

/** The same numbers with the same multiplicities, in any order. */
export function assertSameValues(actual, expected, tolerance) {
  assert.equal(actual.length, expected.length, "number of values");
  const left = [...actual];
  for (const value of expected) {
    left.sort((a, b) => cx.distance(a, value) - cx.distance(b, value));
    assertNear(left.shift(), value, tolerance);
  }
}
