// Gramians, Hankel singular values and the balanced realization of a small stable model. The Gramians come as factors,
// by Hammarling's method (IMA J. Numer. Anal. 2, 1982), so Hankel values are good down to about 1e-14 of the largest.
// The square-root method (Tombs and Postlethwaite, Int. J. Control 46, 1987) never inverts a singular Gramian.
import * as cx from "../../linalg/complex";
import {
  add,
  adjointTimes,
  axpy,
  largestPart,
  multiply,
  norm,
  scale,
  scaleColumns,
  timesAdjoint,
} from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { eigenvalues } from "../../linalg/dense/eigen";
import { qr } from "../../linalg/dense/qr";
import { adjointSchur, complexSchur, type SchurForm } from "../../linalg/dense/schur";
import { svd } from "../../linalg/dense/svd";
import { solveTriangularInPlace } from "../../linalg/dense/triangular";
import { panel } from "../../linalg/kernels/gemm";
import { Workspace } from "../../linalg/kernels/workspace";
import type { Progress } from "../../report/types";
import { asContinuous, firstStates, inHalfPlane, isRealModel, projected, type StateSpace } from "./stateSpace";

const NUMERICAL_RANK = 2e-14;
const UNDERFLOW = 1e-100;

export interface Balanced {
  /** Minimal to rounding; both its Gramians are the diagonal matrix of the leading Hankel values. */
  model: StateSpace;
  /** Descending, one for each state of the model that was given. */
  hankel: number[];
  /** The size of the rounding errors in each Hankel value. */
  noise: number;
  /** The H₂ norm without D, from each of the two Gramians. */
  h2: [number, number];
  /** The larger relative residual of the two Lyapunov equations. */
  residual: number;
}

/** Z with A Z Z* + Z Z* A* + B B* = 0, for a stable A in triangular Schur form. */
function lyapunovFactor({ T, Q, values }: SchurForm, B: Dense, progress?: Progress): Dense {
  using space = new Workspace();
  const unit = largestPart(B) || 1;
  const [shifted, U] = [space.copy(T, true), space.zeros(T.rows, T.rows, true)];
  let rest = adjointTimes(Q, scale(1 / unit, B));
  for (let k = T.rows - 1; k >= 0; k--) {
    if (k % 32 === 0) progress?.("Solving for the Gramians", 1 - k / T.rows);
    const row = rest.block(k, 0, 1, rest.cols);
    rest = rest.block(0, 0, k, rest.cols);
    if (norm(row) < UNDERFLOW) continue;
    const pivot = norm(row) / Math.sqrt(-2 * values[k].re);
    U.set(k, k, pivot);
    if (k === 0) break;
    const direction = scale(1 / pivot, row);
    U.setBlock(0, k, axpy(-pivot, T.block(0, k, k, 1), scale(-1, timesAdjoint(rest, direction))));
    for (let j = 0; j < k; j++) shifted.set(j, j, cx.add(values[j], cx.conj(values[k])));
    solveTriangularInPlace(panel(shifted, 0, 0, k, k), panel(U, 0, k, k, 1), {});
    rest = axpy(-1, multiply(U.block(0, k, k, 1), direction), rest);
  }
  return scale(unit, multiply(Q, U));
}

/** A square real factor of the real matrix Z Z*. */
function realFactor(Z: Dense): Dense {
  return qr(Dense.fromBlocks([[Z.realPart().transpose()], [Z.imaginaryPart().transpose()]])).R.transpose();
}

function lyapunovResidual(A: Dense, Z: Dense, B: Dense): number {
  const size = norm(Z) || 1;
  const [unit, inputs] = [scale(1 / size, Z), scale(1 / size, B)];
  const half = timesAdjoint(multiply(A, unit), unit);
  return norm(add(add(half, half.adjoint()), timesAdjoint(inputs, inputs))) / (2 * norm(A) + norm(inputs) ** 2);
}

export function balanced(model: StateSpace, progress?: Progress): Balanced {
  if (model.A.rows === 0) return { model, hankel: [], noise: 0, h2: [0, 0], residual: 0 };
  const { A, B, C } = asContinuous(model);
  const form = complexSchur(A);
  const [R, L] = [lyapunovFactor(form, B, progress), lyapunovFactor(adjointSchur(form), C.adjoint(), progress)].map(
    (Z) => (isRealModel(model) ? realFactor(Z) : Z),
  );
  progress?.("Balancing");
  const { U, values, V } = svd(adjointTimes(L, R));
  const hankel = Array.from(values);
  const noise = Number.EPSILON * norm(L) * norm(R);
  const rank = hankel[0] > noise ? hankel.filter((value) => value > NUMERICAL_RANK * hankel[0]).length : 0;
  const weights = hankel.slice(0, rank).map((value) => 1 / Math.sqrt(value));
  const basis = (Z: Dense, vectors: Dense): Dense => scaleColumns(multiply(Z, vectors.columns(0, rank)), weights);
  return {
    model: projected(model, basis(R, V), basis(L, U)),
    hankel,
    noise,
    h2: [norm(multiply(model.C, R)), norm(adjointTimes(L, model.B))],
    residual: Math.max(lyapunovResidual(A, R, B), lyapunovResidual(A.adjoint(), L, C.adjoint())),
  };
}

/** 2 Σ σᵢ over the values left out at this order: the H∞ error of truncation is no larger (Enns 1984; Glover 1984). */
export const truncationBound = (hankel: readonly number[], order: number): number =>
  2 * hankel.slice(order).reduceRight((sum, value) => sum + value, 0);

/** The leading states. Fewer are taken if a cut between equal or tiny Hankel values leaves the model unstable. */
export function truncated({ model }: Balanced, order: number): StateSpace {
  for (let count = Math.min(order, model.A.rows); ; count -= 1 + Math.floor(Math.max(0, order - count) / 8)) {
    const part = firstStates(model, Math.max(0, count));
    const margin = Number.EPSILON * largestPart(part.A);
    if (eigenvalues(part.A).every((pole) => inHalfPlane(pole, model.discrete).re < -margin)) return part;
  }
}

/** The truncation whose bound is at most `share` of the largest Hankel value. */
export function accurateTo(stable: Balanced, share: number): StateSpace {
  const { hankel } = stable;
  let order = hankel.length;
  for (let tail = 0; order > 0 && (tail += 2 * hankel[order - 1]) <= share * hankel[0];) order--;
  return truncated(stable, order);
}
