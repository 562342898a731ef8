// Restarts of a Krylov decomposition A V = V H + v h* (Stewart 2001). For any p it can be written as
// A V = V (H + p h*) + (v − V p) h*; harmonic and two-sided extraction differ from the standard one only in p.
import * as cx from "../../linalg/complex";
import { add, addIdentity, adjointTimes, multiply, norm, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";

import { qr } from "../../linalg/dense/qr";
import { startsBlock } from "../../linalg/dense/schur";
import { singularValues } from "../../linalg/dense/svd";
import type { Arnoldi } from "../../linalg/krylov/arnoldi";
import { solveProjected } from "./singularity";

/** H and the row h*. */
export function decomposition(arnoldi: Arnoldi): { H: Dense; row: Dense } {
  const { steps } = arnoldi;
  const extended = arnoldi.extendedMatrix();
  return { H: extended.block(0, 0, steps, steps), row: extended.block(steps, 0, 1, steps) };
}

/** The p for which the eigenvalues of H + p h* are the harmonic Ritz values: (H − τI)⁻* h. */
export function harmonicTranslation(H: Dense, row: Dense, target: cx.Scalar): Dense {
  return solveProjected(addIdentity(H, cx.neg(target)).adjoint(), row.adjoint()) ?? Dense.zeros(H.rows);
}

/** `count`, or a neighbour of it if that would cut a 2 × 2 block of T. */
export function wholeBlocks(T: Dense, count: number, step: 1 | -1 = 1): number {
  return count > 0 && startsBlock(T, count - 1) ? count + step : count;
}

/**
 * Shrinks the basis to V Q, where Q spans an invariant subspace of H + p h*, with T = Q* (H + p h*) Q. The next vector
 * is v − V p, made orthogonal to what is kept. Returns the matrix applied to the basis, and that vector's length.
 */
export function restartWith(
  arnoldi: Arnoldi,
  Q: Dense,
  T: Dense,
  row: Dense,
  translation?: Dense,
): { transform: Dense; length: number } {
  const keptRow = multiply(row, Q);
  if (!translation || arnoldi.isInvariant) {
    arnoldi.restart(Q, Dense.fromBlocks([[T], [keptRow]]));
    return { transform: Q, length: 1 };
  }
  const inside = adjointTimes(Q, translation);
  const next = Dense.fromBlocks([[add(multiply(Q, inside), translation, -1)], [Dense.vector([1])]]);
  const length = norm(next);
  const transform = Dense.zeros(Q.rows + 1, Q.cols + 1)
    .setBlock(0, 0, Q)
    .setBlock(0, Q.cols, scale(1 / length, next));
  arnoldi.restart(transform, Dense.fromBlocks([[add(T, multiply(inside, keptRow), -1)], [scale(length, keptRow)]]));
  return { transform, length };
}

/**
 * One implicit restart with shift zero on the columns from `first` on: H = Q R, then V Q and R Q, a step shorter.
 * Returns ‖R⁻¹‖₂, and the weight of the old next vector in the new one.
 */
export function restartWithZeroShift(arnoldi: Arnoldi, first: number): { inverseNorm: number; leading: number } {
  const { steps } = arnoldi;
  const [extended, active] = [arnoldi.extendedMatrix(), steps - first];
  const { Q, R } = qr(extended.block(first, first, active + 1, active));
  const whole = Dense.identity(steps + 1, steps).setBlock(first, first, Q);
  arnoldi.restart(whole, adjointTimes(whole, multiply(extended, whole.block(0, 0, steps, steps - 1))));
  return { inverseNorm: 1 / singularValues(R).at(-1)!, leading: cx.abs(Q.get(active, active - 1)) };
}
