// The Fréchet derivative L(A, E) of f, as the corner of f([A E; 0 A]) (Mathias 1996), and relative condition numbers in
// the Frobenius norm by the power method on it (Higham 2008, Algorithm 3.20), which approaches them from below.
import { adjointTimes, multiply, norm, normalize, scale, timesAdjoint } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { complexSchur } from "../../../linalg/dense/schur";
import { norm2 } from "../../../linalg/dense/svd";
import { Random } from "../../../linalg/random";
import { type ActionOptions, relativeTo } from "../action";
import { type FunctionSource, scalarFunction, UndefinedFunctionError } from "../scalar/scalarFunction";
import { evaluateFunction, matrixFunction } from "./matrixFunction";

const [MOST_POWER_STEPS, POWER_TOLERANCE] = [20, 1e-3];
/** A short direction leaves the scaling and the clustering of the block matrix as they are for A. */
const DIRECTION_SHARE = 2 ** -8;

/** The corner of f([A E; 0 B]), with the algorithm's own error. */
export function cornerOf(f: FunctionSource, A: Dense, E: Dense, B: Dense): { X: Dense; error: number } {
  const length = DIRECTION_SHARE * (norm(A) / A.rows || 1);
  const block = Dense.fromBlocks([
    [A, scale(length, normalize(E))],
    [Dense.zeros(B.rows, A.rows), B],
  ]);
  const { value, instability } = evaluateFunction(f, block);
  return {
    X: scale(norm(E) / length, value.block(0, A.rows, A.rows, B.rows)),
    error: (instability * norm(E)) / length,
  };
}

export const frechetDerivative = (f: FunctionSource, A: Dense, E: Dense): Dense => cornerOf(f, A, E, A).X;

export interface Sensitivity {
  /** The most that a change of unit Frobenius norm in A changes f(A) b, or f(A) if there is no b, to first order. */
  derivative: number;
  /** ‖f(A)‖₂. */
  gain: number;
  /** The Frobenius norm of the result. */
  size: number;
}

export function sensitivity(
  source: FunctionSource,
  A: Dense,
  b: Dense | undefined,
  options: ActionOptions = {},
): Sensitivity {
  const f = scalarFunction(source);
  const F = matrixFunction(f, A);
  const known = { gain: norm2(F), size: norm(b ? multiply(F, b) : F) };
  // The norms do not change with the basis, and a triangular block matrix has exactly repeated eigenvalues.
  const { T, Q } = complexSchur(A);
  const c = b && adjointTimes(Q, b);
  let [direction, derivative] = [normalize(new Random(options.seed).matrix(A.rows, A.rows)), 0];
  try {
    for (
      let step = 0, previous = -1;
      step < MOST_POWER_STEPS && derivative > (1 + POWER_TOLERANCE) * previous;
      step++
    ) {
      options.progress?.("Estimating the condition number", step / MOST_POWER_STEPS);
      const change = frechetDerivative(f, T, direction);
      const image = c ? timesAdjoint(normalize(multiply(change, c)), c) : normalize(change);
      const back = frechetDerivative(f, T, image.adjoint()).adjoint();
      [previous, derivative, direction] = [derivative, norm(back), normalize(back)];
    }
  } catch (error) {
    if (!(error instanceof UndefinedFunctionError)) throw error;
    derivative = Infinity;
  }
  return { ...known, derivative };
}

/** The relative condition number, for A and b of the given norms (Deadman 2015). */
export const conditionNumber = ({ derivative, gain, size }: Sensitivity, normA: number, normB = 0): number =>
  relativeTo((normA && derivative * normA) + gain * normB, size);
