// Test matrices for the sparse layer, and the measure of a solve.
import assert from "node:assert/strict";
import { norm, subtract } from "../../../src/linalg/dense/arithmetic";
import { apply, applyAdjoint, forEachNonzero } from "../../../src/linalg/matrix";
import { Random } from "../../../src/linalg/random";
import { Triplets } from "../../../src/linalg/sparse/triplets";
import { norm2Bound } from "../../../src/linalg/structure";

export function build(size, fill) {
  const entries = new Triplets(size, size);
  fill((i, j, re, im = 0) => entries.add(i, j, re, im));
  return entries.build();
}

export function randomBand(random, size, lower, upper, isComplex = false) {
  return build(size, (add) => {
    for (let j = 0; j < size; j++) {
      for (let i = Math.max(0, j - upper); i <= Math.min(size - 1, j + lower); i++) {
        add(i, j, random.normal(), isComplex ? random.normal() : 0);
      }
    }
  });
}

export function shuffled(random, size) {
  const order = Array.from({ length: size }, (_, k) => k);
  for (let k = size - 1; k > 0; k--) {
    const other = random.integer(k + 1);
    [order[k], order[other]] = [order[other], order[k]];
  }
  return order;
}

/** A random permutation's pattern, so that the matrix is nonsingular, and `extra` more entries a column. */
export function randomSparse(random, size, extra, isComplex = false) {
  return build(size, (add) =>
    shuffled(random, size).forEach((row, j) => {
      for (let k = 0; k <= extra; k++)
        add(k ? random.integer(size) : row, j, random.normal(), isComplex ? random.normal() : 0);
    }),
  );
}

/** The Laplacian on a grid with the given sides, negated, with convection. */
export function grid(sides, drift = 0) {
  const size = sides.reduce((product, side) => product * side);
  return build(size, (add) => {
    for (let node = 0; node < size; node++) {
      add(node, node, 2 * sides.length);
      for (let axis = 0, stride = 1; axis < sides.length; stride *= sides[axis++]) {
        if (Math.floor(node / stride) % sides[axis] === 0) continue;
        add(node, node - stride, -1 - drift);
        add(node - stride, node, -1 + drift);
      }
    }
  });
}

/** Solves with A and A* for real and complex blocks, each column to a small normwise backward error. */
export function assertSolves(A, factors, tolerance = 1e-13, name = "matrix") {
  const [random, scale] = [new Random(7), norm2Bound(A)];
  for (const b of [
    random.matrix(A.rows),
    random.matrix(A.rows, 1, true),
    random.matrix(A.rows, 5),
    random.matrix(A.rows, 3, true),
  ]) {
    for (const adjoint of [false, true]) {
      const x = adjoint ? factors.solveAdjoint(b) : factors.solve(b);
      assert.equal(x.isComplex, factors.isComplex || b.isComplex);
      const residual = subtract(b, (adjoint ? applyAdjoint : apply)(A, x));
      for (let col = 0; col < b.cols; col++) {
        const [error, size] = [norm(residual.column(col)), scale * norm(x.column(col)) + norm(b.column(col))];
        assert.ok(error <= tolerance * size, `${name}: backward error ${error / size}, adjoint ${adjoint}`);
      }
    }
  }
}

/** [K B; Bᵀ 0] for a flow on a square grid, with a constraint for every third node. */
export function saddlePoint(side) {
  const size = side * side;
  const constraints = Math.floor((size - side) / 3);
  return build(size + constraints, (add) => {
    forEachNonzero(grid([side, side], 0.2), add);
    for (let k = 0; k < constraints; k++) {
      for (const [node, value] of [
        [3 * k, 2],
        [3 * k + 1, -1],
        [3 * k + side, -1],
      ]) {
        add(node, size + k, value);
        add(size + k, node, value);
      }
    }
  });
}
