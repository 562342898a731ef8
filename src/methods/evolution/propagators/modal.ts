// Steps in the eigenvectors of A, or of the terms of a Kronecker sum, where every φ-function is diagonal. The cost of a
// step does not depend on its length.
import * as cx from "../../../linalg/complex";
import { scale } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import type { Matrix } from "../../../linalg/matrix";
import { isHermitian } from "../../../linalg/structure";
import { Diagonalization } from "../../functions/kronecker/diagonalization";
import { factorial } from "../../functions/scalar/elementary";
import { cacheCapacity, phiVectors, type Propagator, StepCache } from "./propagator";

/**
 * A column for each of φ₀ … φ_order at length × eigenvalue. The recurrence φₖ = z φₖ₊₁ + 1/k! is stable upwards while
 * k < |z|, and downwards beyond.
 */
export function phiTable(eigenvalues: Dense, length: number, order: number): Dense {
  const n = eigenvalues.rows;
  const table = Dense.zeros(n, order + 1, eigenvalues.isComplex);
  const reciprocals = Array.from({ length: 3 * order + 22 }, (_, k) => 1 / factorial(k));
  const { re, im } = table;
  for (let i = 0; i < n; i++) {
    const x = length * eigenvalues.re[i];
    const y = im ? length * eigenvalues.im![i] : 0;
    const size = im ? Math.hypot(x, y) : Math.abs(x);
    const upwards = Math.min(order, Math.floor(size));
    let a = Math.exp(x);
    let b = im ? a * Math.sin(y) : 0;
    if (im) a *= Math.cos(y);
    for (let k = 0; k <= upwards; k++) {
      re[i + k * n] = a;
      if (im) im[i + k * n] = b;
      a -= reciprocals[k];
      const real = (a * (x / size) + b * (y / size)) / size;
      b = (b * (x / size) - a * (y / size)) / size;
      a = real;
    }
    a = b = 0;
    for (let k = reciprocals.length - 1; k > upwards && upwards < order; k--) {
      const real = a * x - b * y + reciprocals[k];
      b = a * y + b * x;
      a = real;
      if (k <= order) re[i + k * n] = a;
      if (k <= order && im) im[i + k * n] = b;
    }
  }
  return table;
}

/** sum += sign × factors × values, entry by entry; a mode that is absent stays so even if its factor overflows. */
function accumulate(
  sum: Float64Array,
  sign: number,
  factors: Float64Array,
  offset: number,
  values: Float64Array,
): void {
  for (let k = 0; k < sum.length; k++) if (values[k] !== 0) sum[k] += sign * factors[offset + k] * values[k];
}

/** For a diagonal matrix. */
export function diagonalPropagator(eigenvalues: Dense): Propagator {
  const n = eigenvalues.rows;
  const tables = new StepCache((length, order) => phiTable(eigenvalues, length, order), cacheCapacity(n));
  return {
    name: "eigenvectors",
    encode: (x) => x,
    decode: (y) => y,
    advance(length, start, terms) {
      const vectors = phiVectors(length, start, terms);
      const [table, state] = [tables.get(length, vectors.length - 1), Dense.zeros(n)];
      vectors.forEach(({ re, im }, p) => {
        accumulate(state.re, 1, table.re, p * n, re);
        if (im) accumulate(state.makeComplex(), 1, table.re, p * n, im);
        if (table.im) accumulate(state.makeComplex(), 1, table.im, p * n, re);
        if (table.im && im) accumulate(state.re, -1, table.im, p * n, im);
      });
      return { state, error: 0 };
    },
    [Symbol.dispose]() {},
  };
}

/** Nothing if the eigenvectors are ill-conditioned. */
export function modalPropagator(factors: readonly Matrix[]): Propagator | undefined {
  // The terms of a Schrödinger operator are i times Hermitian, and often real, matrices.
  const isSkew = factors.every((M) => M.isComplex && isHermitian(M, 0, -1));
  const turned = (M: Dense): Dense => (M.re.every((x) => x === 0) ? M.imaginaryPart() : scale(cx.neg(cx.I), M));
  const modes = Diagonalization.of(factors.map((M) => (isSkew ? turned(M.toDense()) : M.toDense())));
  if (!modes) return undefined;
  return {
    ...diagonalPropagator(isSkew ? scale(cx.I, modes.eigenvalues) : modes.eigenvalues),
    encode: (x) => modes.toModes(x),
    decode(y, isReal) {
      const x = modes.fromModes(y, false);
      return isReal && x.im ? x.realPart() : x;
    },
  };
}
