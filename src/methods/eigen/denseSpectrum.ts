// The whole spectrum by the QR or QZ algorithm. A sparse descriptor system with few differential equations is first
// condensed: (A − σE)⁻¹ E has a nonzero column only where E has, so its nonzero eigenvalues are those of a small block.
import * as cx from "../../linalg/complex";
import { dot, hermitianPart, normalize } from "../../linalg/dense/arithmetic";
import { isolateEigenvalues } from "../../linalg/dense/balance";
import { cholesky } from "../../linalg/dense/cholesky";
import { Dense } from "../../linalg/dense/dense";
import { eigen, eigenvalues } from "../../linalg/dense/eigen";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import { hermitianEigen, hermitianEigenvalues } from "../../linalg/dense/hermitian";
import { solveTriangular } from "../../linalg/dense/triangular";
import { conditionEstimate } from "../../linalg/factorize";
import { DenseLU } from "../../linalg/dense/lu";
import { apply } from "../../linalg/matrix";

import { differentiated, indicesOf, isSaddlePoint, occupancy } from "./descriptor";
import type { Pencil } from "./pencil";
import type { Candidate, Found, Settings } from "./types";

/** The reduction by the Cholesky factor of E loses digits in proportion to this condition number. */
const MILD_CONDITION = 1e4;
const SOLVES_AT_ONCE = 64;
/** So few vectors are mended more cheaply after they are selected than all are before. */
const FEW_TO_MEND = 30;

const whole = (candidates: Candidate[]): Found => ({
  candidates,
  converged: true,
  verified: true,
  spectrum: candidates.map(({ value }) => value),
});

/** A real view of a column without imaginary part. */
function columnOf(X: Dense, k: number): Dense {
  const x = X.column(k);
  return x.im?.every((entry) => entry === 0) ? new Dense(x.rows, 1, x.re) : x;
}

function definitePairs(A: Dense, E?: Dense): Candidate[] | undefined {
  const R = E && cholesky(E);
  if (E) {
    if (!R) return undefined;
    using factors = new DenseLU(E);
    if (conditionEstimate(E, factors) > MILD_CONDITION) return undefined;
  }
  const half = (M: Dense): Dense => (R ? solveTriangular(R, M, { adjoint: true }).adjoint() : M);
  const { values, vectors } = hermitianEigen(hermitianPart(half(half(A))));
  const X = R ? solveTriangular(R, vectors) : vectors;
  return Array.from(values, (value, k) => {
    const x = normalize(X.column(k));
    return { value: cx.complex(value), right: x, left: x };
  });
}

/** The diagonal entries that a permutation to block triangular form exposes as eigenvalues. */
function exposedEigenvalues(A: Dense): cx.Complex[] {
  const { order, start, end } = isolateEigenvalues(A);
  return [...order.subarray(0, start), ...order.subarray(end)].map((k) => A.get(k, k));
}

function markExact(candidates: Candidate[], exact: cx.Complex[]): void {
  for (const value of exact) {
    const match = candidates.find((known) => !known.isExact && cx.distance(known.value, value) === 0);
    if (match) match.isExact = true;
  }
}

/** All finite eigenvalues, with both vectors. */
export function denseSpectrum(pencil: Pencil, { count, progress }: Settings): Found {
  progress(pencil.E ? "The QZ algorithm" : "The QR algorithm");
  const [A, E] = [pencil.A.toDense(), pencil.E?.toDense()];
  let candidates = pencil.isDefinite() ? definitePairs(A, E) : undefined;
  if (!candidates) {
    const sides = { right: true, left: true, repair: count > FEW_TO_MEND };
    const { values, right, left } = E ? generalizedEigen(A, E, sides) : eigen(A, { left: true });
    candidates = values
      .map((value, k) => ({ value, right: columnOf(right!, k), left: columnOf(left!, k) }))
      .filter(({ value }) => cx.isFinite(value));
  }
  if (!E) markExact(candidates, exposedEigenvalues(A));
  return whole(candidates);
}

/** 1/|y* E x| for each. */
export function plainConditions({ E }: Pencil, candidates: Candidate[]): number[] {
  return candidates.map(({ right, left }) => 1 / cx.abs(dot(left!, E ? apply(E, right!) : right!)));
}

/** The columns of E that are not zero. */
export const activeColumns = ({ E, size }: Pencil): number[] =>
  indicesOf(E ? occupancy(E).cols : new Uint8Array(size).fill(1));

/** The eigenvalues of the block of a linear map that lies in the active rows and columns. */
function blockEigenvalues(pencil: Pencil, map: (X: Dense) => Dense, { progress }: Settings): cx.Complex[] {
  const active = activeColumns(pencil);
  const block = Dense.zeros(active.length, active.length);
  for (let first = 0; first < active.length; first += SOLVES_AT_ONCE) {
    progress("Condensing the pencil", first / active.length);
    const units = Dense.zeros(pencil.size, Math.min(SOLVES_AT_ONCE, active.length - first));
    for (let j = 0; j < units.cols; j++) units.set(active[first + j], j, 1);
    block.setBlock(0, first, map(units).transpose().selectColumns(active).transpose());
  }
  progress("The QR algorithm");
  return eigenvalues(block);
}

const withoutVectors = (values: cx.Complex[]): Found => whole(values.map((value) => ({ value })));

/** All finite eigenvalues, by eliminating the algebraic variables; undefined unless that is possible. */
function eliminatedSpectrum(pencil: Pencil, settings: Settings): Found | undefined {
  const { A, E } = pencil;
  if (!E || isSaddlePoint(A, E) || indicesOf(occupancy(E).rows).length !== activeColumns(pencil).length)
    return undefined;
  using system = differentiated(A, E);
  if (!system) return undefined;
  const slope = (X: Dense): Dense => system.factors.solve(apply(system.G, system.factors.solve(apply(E, X))));
  return withoutVectors(blockEigenvalues(pencil, slope, settings));
}

function invertedValues(pencil: Pencil, shift: cx.Complex, settings: Settings): cx.Complex[] {
  using inverted = pencil.inverted(shift);
  const values = blockEigenvalues(pencil, inverted.operator.apply, settings).map(inverted.toValue);
  return values.filter((value) => cx.abs(value) < pencil.horizon().radius);
}

/** An infinite eigenvalue that rounding made finite does not come back at another shift. */
function condensedSpectrum(pencil: Pencil, settings: Settings): Found {
  const shift = cx.complex(1.2599 * pencil.scale);
  const values = invertedValues(pencil, shift, settings);
  if (!pencil.hasSingularE()) return withoutVectors(values);
  const again = invertedValues(pencil, cx.mul(shift, 1.618), settings);
  const comesBack = (value: cx.Complex): boolean =>
    cx.abs(value) < 1e3 * cx.abs(shift) || again.some((other) => cx.distance(other, value) < 1e-3 * cx.abs(value));
  const lost = values.filter((value) => !comesBack(value)).map(cx.abs);
  const { radius, isBound } = pencil.horizon();
  const horizon = Math.min(radius, ...lost);
  return {
    ...withoutVectors(values.filter((value) => cx.abs(value) < horizon)),
    horizon: isBound && horizon === radius ? undefined : horizon,
  };
}

/** All finite eigenvalues, without vectors. */
export function spectrumAlone(pencil: Pencil, settings: Settings): Found {
  if (pencil.E) return eliminatedSpectrum(pencil, settings) ?? condensedSpectrum(pencil, settings);
  settings.progress("The QR algorithm");
  const A = pencil.A.toDense();
  return withoutVectors(
    pencil.isDefinite()
      ? Array.from(hermitianEigenvalues(hermitianPart(A)), (value) => cx.complex(value))
      : eigenvalues(A),
  );
}
