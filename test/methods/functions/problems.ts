// Small problems for the tests of matrix functions, and their answers by the dense evaluator.
import { multiply, norm, scale, subtract } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { matrixFunction } from "../../../src/methods/functions";
import { banded } from "../../../src/systems/gallery/basic";

export const tridiagonal = (n, ...entries) => banded(n, -1, 1, (_, offset) => entries[offset + 1]);
export const ones = (n) => Dense.from(n, 1, () => 1);
export const exactAction = (f, A, b, t = 1) => multiply(matrixFunction(f, scale(t, A.toDense())), b);
export const distance = (x, y) => norm(subtract(x, y));

/** f(A) b for A = tridiag(−1, 2, −1), by its sine vectors; `f` takes and gives real numbers. */
export function bySineTransform(f, b) {
  const n = b.rows;
  const sines = Float64Array.from({ length: 2 * n + 2 }, (_, k) => Math.sin((Math.PI * k) / (n + 1)));
  const transform = (x) =>
    x.map((_, j) => x.reduce((sum, entry, i) => sum + entry * sines[((i + 1) * (j + 1)) % (2 * n + 2)], 0));
  const eigenvalue = (j) => 4 * Math.sin((Math.PI * (j + 1)) / (2 * n + 2)) ** 2;
  return new Dense(n, 1, transform(transform(b.re).map((entry, j) => (2 * entry * f(eigenvalue(j))) / (n + 1))));
}
