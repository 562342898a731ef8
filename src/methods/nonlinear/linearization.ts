// The companion pencil of a matrix polynomial, scaled so that its outer coefficients have equal norms and the largest
// has norm one (Fan, Lin and Van Dooren, SIAM J. Matrix Anal. Appl. 26, 2004).
import * as cx from "../../linalg/complex";
import { Dense } from "../../linalg/dense/dense";
import { combine, type Matrix, sparseFromBlocks } from "../../linalg/matrix";
import { Sparse } from "../../linalg/sparse/sparse";
import { norm2Bound } from "../../linalg/structure";

/** A v = μ E v, where z = unit μ and v = (x, μ x, μ² x, …). The last block of a left vector is a left vector of T. */
export interface Linearization {
  A: Sparse;
  E: Sparse;
  unit: number;
}

/** For degree one or more. */
export function linearize(coefficients: readonly Matrix[], unit = balancingUnit(coefficients)): Linearization {
  const degree = coefficients.length - 1;
  const logSizes = coefficients.map((A, k) => Math.log2(norm2Bound(A)) + k * Math.log2(unit));
  const largest = Math.round(Math.max(...logSizes));
  const scaled = coefficients.map((A, k) => {
    const factor = logSizes[k] === -Infinity ? 0 : 2 ** (k * Math.log2(unit) - largest);
    return combine([k < degree ? -factor : factor], [A]);
  });
  const identity = Sparse.identity(coefficients[0].rows);
  const blocks = (entry: (row: number, col: number) => Matrix | null): Sparse =>
    sparseFromBlocks(
      Array.from({ length: degree }, (_, row) => Array.from({ length: degree }, (_, col) => entry(row, col))),
    );
  return {
    A: blocks((row, col) => (row === degree - 1 ? scaled[col] : col === row + 1 ? identity : null)),
    E: blocks((row, col) => (row !== col ? null : row === degree - 1 ? scaled[degree] : identity)),
    unit,
  };
}

/** A power of two near the geometric mean of the nonzero eigenvalues' moduli, as the norms tell it. */
export function balancingUnit(coefficients: readonly Matrix[]): number {
  const logNorms = coefficients.map((A) => Math.log2(norm2Bound(A)));
  const [lowest, degree] = [logNorms.findIndex((size) => size > -Infinity), coefficients.length - 1];
  return lowest === degree ? 1 : 2 ** Math.round((logNorms[lowest] - logNorms[degree]) / (degree - lowest));
}

/**
 * Powers of two near the moduli about which the eigenvalues gather: the slopes of the upper convex hull of log ‖Aₖ‖
 * (Gaubert and Sharify, Lecture Notes in Control and Inform. Sci. 389, 2009).
 */
export function tropicalUnits(coefficients: readonly Matrix[]): number[] {
  const logNorms = coefficients.map((A) => Math.log2(norm2Bound(A)));
  const units: number[] = [];
  for (let from = logNorms.findIndex((size) => size > -Infinity); from < logNorms.length - 1;) {
    const slopes = logNorms.map((size, k) => (k > from ? (size - logNorms[from]) / (k - from) : -Infinity));
    const steepest = Math.max(...slopes);
    units.push(2 ** Math.round(-steepest));
    from = slopes.lastIndexOf(steepest);
  }
  return units;
}

/** The eigenpairs of T in those of its pencil. Each x comes from the block of v in which it is largest. */
export function fromLinearization(
  { unit }: Linearization,
  order: number,
  { values, right, left }: { values: cx.Complex[]; right?: Dense; left?: Dense },
): { values: cx.Complex[]; right: Dense; left: Dense } {
  const finite = values.flatMap((value, k) => (cx.isFinite(cx.mul(unit, value)) ? [k] : []));
  const last = right!.rows - order;
  const gather = (vectors: Dense, rowOf: (k: number) => number): Dense =>
    finite.reduce(
      (X, k, col) => X.setBlock(0, col, vectors.block(rowOf(k), k, order, 1)),
      Dense.zeros(order, finite.length),
    );
  return {
    values: finite.map((k) => cx.mul(unit, values[k])),
    right: gather(right!, (k) => (cx.abs(values[k]) > 1 ? last : 0)),
    left: gather(left!, () => last),
  };
}
