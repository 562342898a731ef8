import assert from "node:assert/strict";
import { runAnalysis } from "../../../src/analyses/run";
import * as cx from "../../../src/linalg/complex";
import { addIdentity, multiply, norm, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { qr } from "../../../src/linalg/dense/qr";
import { Random } from "../../../src/linalg/random";
import { systemOf } from "../../support/analyse";

export function assertNear(actual, expected, tolerance = 1e-10, label = "") {
  const isNear = actual === expected || Math.abs(actual - expected) <= tolerance * Math.abs(expected);
  assert.ok(isNear, `${label} ${actual} is not within ${tolerance} of ${expected}`);
}

export const linear = (A, B, C, more = {}) => ({ type: "linear", A, B, C, ...more });

export function randomDense(rows, cols, random, isComplex = false) {
  return Dense.from(rows, cols, () => cx.complex(random.uniform() - 0.5, isComplex ? random.uniform() - 0.5 : 0));
}

/** A stable system; in discrete time its poles lie inside the unit circle. */
export function randomSystem({ size, inputs = 1, outputs = 1, isComplex = false, discrete = false, seed = 1 }) {
  const random = new Random(seed);
  const M = randomDense(size, size, random, isComplex);
  const unit = scale(Math.sqrt(size) / norm(M), M);
  const A = discrete ? scale(0.6, unit) : addIdentity(unit, -1.5);
  return linear(A, randomDense(size, inputs, random, isComplex), randomDense(outputs, size, random, isComplex), {
    discrete,
  });
}

/** The same transfer function, with the zeros of the matrices hidden by orthogonal changes of basis. */
export function rotated({ A, E, B, C, ...rest }, seed = 1) {
  const random = new Random(seed);
  const [P, Q] = [0, 1].map(() => qr(randomDense(A.length, A.length, random)).Q);
  const left = E ? P : Q.adjoint();
  const both = (M) => multiply(left, Dense.fromRows(M), Q);
  return {
    ...rest,
    A: both(A),
    ...(E && { E: both(E) }),
    B: multiply(left, Dense.fromRows(B)),
    C: multiply(Dense.fromRows(C), Q),
  };
}

/** The Report of `reduce`, with the model that it exports. */
export async function reduced(input, options = {}) {
  const { report, outputs } = await runAnalysis("reduce", await systemOf(input), options);
  return { ...report, model: outputs[0].system };
}

export const chartOf = (report, id) => report.charts.find((chart) => chart.id === id);

export const diagonal = (entries) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

/** 3/(s + 2), with one mode that the output does not see and one that the input does not reach. */
export const nonMinimal = linear(diagonal([-2, -5, -7]), [[1], [1], [0]], [[3, 0, 1]]);

/** 1/(s + 1) + 2 + 3s. */
export const improper = linear(diagonal([-1, 1, 1]), [[1], [-2], [-3]], [[1, 1, 0]], {
  E: [
    [1, 0, 0],
    [0, 0, 1],
    [0, 0, 0],
  ],
});
