// f(t (M₁ ⊕ M₂ ⊕ …)) b for dense factors, by the best way that applies: eigenvectors for Hermitian factors; the
// identities for exp, sin and cos (Benzi and Simoncini, (4.2), (4.4), (4.5)); doubling for φₚ; well-conditioned
// eigenvectors; and at last rational Krylov, whose solves are Sylvester equations.
import * as cx from "../../../linalg/complex";
import { axpy, multiply, norm, scale } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { isHermitian } from "../../../linalg/structure";
import { assembleKroneckerSum } from "../../../systems/splitForm";
import { type ActionOptions, DEFAULT_TOLERANCE } from "../action";
import { trigonometric } from "../dense/composition";
import { evaluateFunction, overflowError } from "../dense/matrixFunction";
import { rationalKrylov } from "../krylov/krylovFunction";
import type { SmallProblem } from "../krylov/projection";
import type { ScalarFunction } from "../scalar/scalarFunction";
import { isExponential, type StandardForm } from "../scalar/standardForm";
import { Diagonalization } from "./diagonalization";
import { KroneckerPhi } from "./phi";
import { SumResolvents } from "./sum";
import { alongMode } from "./tensor";

/** A sum up to this order is cheaper to form than to iterate on. */
const FORMED_ORDER = 64;

/** By the addition theorems, one factor at a time. */
function sineOrCosine(kind: StandardForm["kind"], factors: Dense[], b: Dense): Dense {
  const [shape, isCircular] = [factors.map((M) => M.rows), !kind.endsWith("h")];
  let [sine, cosine] = [Dense.zeros(b.rows), b];
  factors.forEach((M, mode) => {
    const [S, C] = [trigonometric(isCircular ? "sin" : "sinh", M), trigonometric(isCircular ? "cos" : "cosh", M)];
    const along = (F: Dense, x: Dense): Dense => alongMode(mode, F, shape, x);
    [sine, cosine] = [
      axpy(1, along(S, cosine), along(C, sine)),
      axpy(isCircular ? -1 : 1, along(S, sine), along(C, cosine)),
    ];
  });
  return kind.startsWith("sin") ? sine : cosine;
}

/** By the identities or by doubling; f is a φ-function, a sine or a cosine. */
export function byIdentities(f: ScalarFunction, times: readonly number[], { progress }: ActionOptions): SmallProblem {
  const { kind, order, rate, weight } = f.form!;
  return (factors, b) => {
    const values = times.map((t) => {
      const step = cx.mul(t, rate);
      if (kind === "phi") return new KroneckerPhi(factors, step, { diagonalize: false, progress }).apply(order, b);
      return sineOrCosine(
        kind,
        factors.map((M) => scale(step, M)),
        b,
      );
    });
    if (!values.every((value) => Number.isFinite(norm(value)))) throw overflowError(f);
    return { values: values.map((value) => scale(weight, value)), errors: times.map(() => 0) };
  };
}

export function factorFunction(f: ScalarFunction, times: readonly number[], options: ActionOptions): SmallProblem {
  return (factors, b) => {
    if (isExponential(f.form) && !factors.every((M) => isHermitian(M)))
      return byIdentities(f, times, options)(factors, b);
    const modes = Diagonalization.of(factors);
    if (modes) return modes.evaluate(f, times, b);
    if (b.rows <= FORMED_ORDER) {
      const formed = times.map((t) => evaluateFunction(f, scale(t, assembleKroneckerSum(factors).toDense())));
      return {
        values: formed.map(({ value }) => multiply(value, b)),
        errors: formed.map(({ instability }) => instability * norm(b)),
      };
    }
    const tolerance = (options.tolerance ?? DEFAULT_TOLERANCE) / 30;
    const { results, truncation, rounding } = rationalKrylov(f, new SumResolvents(factors), b, times, {
      tolerance,
      progress: options.progress,
    });
    return { values: results, errors: truncation.map((error, k) => error + rounding[k]) };
  };
}
