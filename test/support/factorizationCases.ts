import { adjointTimes, multiply, scale } from "../../src/linalg/dense/arithmetic";
import { Dense } from "../../src/linalg/dense/dense";
import { assertMatrixNear } from "./check";
import { hardMatrices as hardSquareMatrices } from "./hardMatrices";

/** Matrices of one shape on which factorizations tend to fail, by name. */
function hardMatrices(random, rows, cols, isComplex) {
  const sample = (m = rows, n = cols) => random.matrix(m, n, isComplex);
  const weighted = (weight) => {
    const A = sample();
    for (const part of A.parts) part.forEach((x, k) => (part[k] = x * weight(k % rows, Math.floor(k / rows))));
    return A;
  };
  const rank = Math.floor(Math.min(rows, cols) / 2);
  return {
    random: sample(),
    zero: Dense.zeros(rows, cols, isComplex),
    identity: Dense.identity(rows, cols),
    ones: Dense.from(rows, cols, () => 1),
    jordan: Dense.from(rows, cols, (i, j) => (j === i + 1 ? 1 : 0)),
    cyclic: Dense.from(rows, cols, (i, j) => (i === (j + 1) % rows ? 1 : 0)),
    clustered: Dense.from(rows, cols, (i, j) => (i === j ? 1 : 1e-15 * random.normal())),
    deficient: multiply(sample(rows, rank), sample(rank, cols)),
    falling: weighted((i, j) => 10 ** ((-320 * (i + j)) / (rows + cols))),
    rising: weighted((i, j) => 10 ** ((30 * (i + j)) / (rows + cols))),
    wildBands: weighted((i, j) => (j === i || j === i + 1 ? 10 ** (-300 * random.uniform()) : 0)),
    sparse: weighted(() => (random.uniform() < 2 / rows ? 1 : 0)),
    huge: scale(1e290, sample()),
    tiny: scale(1e-290, sample()),
  };
}

/** Calls `check` on each hard matrix of each shape, real and complex, and names the case that fails. */
export function forHardMatrices(random, shapes, check) {
  for (const [rows, cols = rows] of shapes.map((shape) => [shape].flat())) {
    for (const isComplex of [false, true]) {
      for (const [name, A] of Object.entries(hardMatrices(random, rows, cols, isComplex))) {
        try {
          check(A, 2e-15 * Math.sqrt(rows + cols + 4));
        } catch (cause) {
          throw new Error(`${name}, ${rows} × ${cols}, ${isComplex ? "complex" : "real"}: ${cause.message}`, { cause });
        }
      }
    }
  }
}

export function assertOrthonormal(Q, tolerance) {
  assertMatrixNear(adjointTimes(Q, Q), Dense.identity(Q.cols), tolerance);
}

/** Calls `check` on pencils made of hard square matrices, and names the case that fails. */
export function forHardPencils(random, orders, check) {
  for (const n of orders) {
    for (const isComplex of [false, true]) {
      const [first, second] = [0, 1].map(() => hardSquareMatrices(n, random, isComplex));
      const names = Object.keys(first);
      for (const name of names) {
        const other = names[random.integer(names.length)];
        for (const [a, b] of [
          [name, "identity"],
          ["random", name],
          [name, other],
        ]) {
          try {
            check(first[a], second[b], 10 * (n + 2) * Number.EPSILON);
          } catch (cause) {
            throw new Error(`${a} and ${b}, order ${n}, ${isComplex ? "complex" : "real"}: ${cause.message}`, {
              cause,
            });
          }
        }
      }
    }
  }
}
