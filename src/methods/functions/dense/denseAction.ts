// f(tA) b through the dense f(tA). The error is estimated by computing it again from data disturbed in the last digit,
// which shows both the conditioning of the problem and the rounding errors of the algorithm.
import * as cx from "../../../linalg/complex";
import { multiply, norm, scale, subtract } from "../../../linalg/dense/arithmetic";
import type { Dense } from "../../../linalg/dense/dense";
import { eigenvalues } from "../../../linalg/dense/eigen";
import { type Action, type ActionOptions, farthest } from "../action";
import { type ScalarFunction, UndefinedFunctionError } from "../scalar/scalarFunction";
import { isExponential } from "../scalar/standardForm";
import { eigenvalueUncertainty, evaluateFunction, type Evaluation } from "./matrixFunction";
import { disturbed, roundingNoise } from "./noise";

/** A single random disturbance may be several times kinder than the rounding errors were. */
const CAUTION = 4;

export interface DenseAction extends Action {
  algorithm: Evaluation["algorithm"];
  /** f(tA) for each t, with the estimated Frobenius norm of its error; only if they are to be kept. */
  matrices: { value: Dense; error: number }[];
}

/** Whether an exponential has vanished only because t A is so large that its oscillation is lost in rounding. */
function isFalseZero({ form }: ScalarFunction, A: Dense, value: Dense): boolean {
  if (!isExponential(form) || norm(value) > 0 || Number.EPSILON * norm(A) < 1e-3) return false;
  if (form.kind !== "phi") return !cx.isZero(form.weight);
  const X = scale(form.rate, A);
  const uncertainty = eigenvalueUncertainty(X);
  return eigenvalues(X).some((z) => z.re > -uncertainty - 4 * Number.EPSILON * cx.abs(z));
}

export function denseAction(
  f: ScalarFunction,
  A: Dense,
  b: Dense,
  times: readonly number[],
  options: ActionOptions & { parlettOnly?: boolean; keepMatrices?: boolean },
): DenseAction {
  const noise = roundingNoise(options.seed);
  const [nearA, nearB] = [disturbed(A, noise), noise(b)];
  const nearby = (t: number): Dense | undefined => {
    try {
      return evaluateFunction(f, scale(t, nearA), options).value;
    } catch (error) {
      if (error instanceof UndefinedFunctionError) return undefined;
      throw error;
    }
  };
  const runs = times.map((t, k) => {
    options.progress?.("Evaluating the matrix function", k / times.length);
    const { value, algorithm, instability } = evaluateFunction(f, scale(t, A), options);
    const [other, result] = [isFalseZero(f, scale(t, A), value) ? undefined : nearby(t), multiply(value, b)];
    const errorOf = (exact: Dense, near: Dense | undefined, length: number): number =>
      near ? CAUTION * (norm(subtract(exact, near)) + Number.EPSILON * norm(exact)) + instability * length : Infinity;
    const matrices = options.keepMatrices ? [{ value, error: errorOf(value, other, 1) }] : [];
    return { result, algorithm, matrices, rounding: errorOf(result, other && multiply(other, nearB), norm(b)) };
  });
  return {
    results: runs.map(({ result }) => result),
    converged: true,
    truncation: times.map(() => 0),
    rounding: runs.map(({ rounding }) => rounding),
    history: [],
    storage: 8 * A.re.length,
    algorithm: runs[farthest(times)].algorithm,
    matrices: runs.flatMap(({ matrices }) => matrices),
  };
}
