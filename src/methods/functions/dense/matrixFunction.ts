// f(A) for a small dense matrix, on principal branches: the choice among the algorithms of this folder (Higham,
// Functions of Matrices, 2008). Eigenvalues within rounding of zero or of the real axis are taken to lie there.
import * as cx from "../../../linalg/complex";
import {
  adjointTimes,
  largestPart,
  multiply,
  norm,
  scale,
  scaleColumns,
  subtract,
  timesAdjoint,
} from "../../../linalg/dense/arithmetic";
import { isolateEigenvalues } from "../../../linalg/dense/balance";
import type { Dense } from "../../../linalg/dense/dense";
import { hermitianEigen } from "../../../linalg/dense/hermitian";
import { finiteSize } from "../../../linalg/dense/range";
import { complexSchur } from "../../../linalg/dense/schur";
import { singularValues, svd } from "../../../linalg/dense/svd";
import { SingularMatrixError } from "../../../linalg/operator";
import { isHermitian, norm1 } from "../../../linalg/structure";
import {
  type FunctionSource,
  type ScalarFunction,
  scalarFunction,
  singularAt,
  UndefinedFunctionError,
} from "../scalar/scalarFunction";
import { isExponential, type StandardForm } from "../scalar/standardForm";
import { balancing } from "./balancing";
import { compose, trigonometric } from "./composition";
import { phiFunctions } from "./exponential";
import { type Noise, roundingNoise, silence } from "./noise";
import { parlett } from "./parlett";
import { triangularLog, triangularPower, wholePower } from "./roots";

/** An estimated relative error above this makes it worth trying another algorithm. */
const ACCURATE = 1e-13;

export interface Evaluation {
  value: Dense;
  algorithm: "scaling and squaring" | "eigendecomposition" | "Schur" | "Schur–Parlett" | "matrix arithmetic";
  /** The estimated Frobenius norm of the algorithm's own error, where that can exceed what rounding A would cause. */
  instability: number;
}

const stable = (value: Dense, algorithm: Evaluation["algorithm"]): Evaluation => ({ value, algorithm, instability: 0 });

/** How far rounding may have moved a well-conditioned eigenvalue; not at all if A is a permuted triangle. */
export function eigenvalueUncertainty(A: Dense): number {
  const { start, end } = isolateEigenvalues(A);
  return start === end ? 0 : (2 + Math.sqrt(A.rows)) * Number.EPSILON * norm1(A);
}

/** f at a computed eigenvalue. It is refused if f is singular within `uncertainty` of it. */
export function valueOnSpectrum(f: ScalarFunction, eigenvalue: cx.Complex, uncertainty: number): cx.Complex {
  const z = cx.abs(eigenvalue) <= uncertainty ? cx.ZERO : eigenvalue;
  const value = f.value(z);
  if (!cx.isFinite(value)) throw isExponential(f.form) ? overflowError(f) : singularAt(f, z);
  if (f.form || uncertainty === 0 || uncertainty > 1e-6 * cx.abs(z)) return value;
  // Only beside a pole does so small a step make f so much smaller on both sides.
  const falls = (step: number): boolean => cx.abs(f.value(cx.add(z, step))) < cx.abs(value) / 2;
  if (falls(4 * uncertainty) && falls(-4 * uncertainty)) throw singularAt(f, z);
  return value;
}

function byEigenvectors(f: ScalarFunction, A: Dense): Evaluation {
  const { values, vectors } = hermitianEigen(A);
  const uncertainty = eigenvalueUncertainty(A);
  const images = Array.from(values, (value) => valueOnSpectrum(f, cx.complex(value), uncertainty));
  return stable(timesAdjoint(scaleColumns(vectors, images), vectors), "eigendecomposition");
}

/** The most accurate result of the algorithms, which are tried until one is accurate enough. */
function mostAccurate(candidates: [Evaluation["algorithm"], (noise: Noise) => Dense][]): Evaluation {
  let [best, failure]: [Evaluation?, Error?] = [];
  for (const [algorithm, run] of candidates) {
    try {
      const value = run(silence);
      const instability = norm(subtract(value, run(roundingNoise())));
      if (!best || instability < best.instability || Number.isNaN(best.instability))
        best = { value, algorithm, instability };
      if (instability <= ACCURATE * norm(value)) break;
    } catch (error) {
      if (!(error instanceof SingularMatrixError || error instanceof UndefinedFunctionError)) throw error;
      failure ??= error;
    }
  }
  if (!best) throw failure;
  return best;
}

function triangularFunction(f: ScalarFunction, T: Dense, uncertainty: number, parlettOnly: boolean): Evaluation {
  const { form, expression } = f;
  if (!parlettOnly && (form?.kind === "log" || form?.kind === "power") && !T.diagonalEntries().some(cx.isZero)) {
    const X = scale(form.rate, T);
    return stable(scale(form.weight, form.kind === "log" ? triangularLog(X) : triangularPower(X, form.order)), "Schur");
  }
  const blocked = (gap: number) => (noise: Noise) => parlett(f, T, { gap, uncertainty, noise });
  const candidates: Parameters<typeof mostAccurate>[0] = [["Schur–Parlett", blocked(0.1)]];
  if (expression && !parlettOnly) candidates.push(["matrix arithmetic", (noise) => compose(expression, T, noise)]);
  return mostAccurate([...candidates, ["Schur–Parlett", blocked(Infinity)]]);
}

function bySchurForm(f: ScalarFunction, A: Dense, parlettOnly: boolean): Evaluation {
  const { T, Q, values } = complexSchur(A);
  const uncertainty = eigenvalueUncertainty(A);
  let isReal = f.isReal && !A.isComplex;
  values.forEach((computed, k) => {
    const z =
      cx.abs(computed) <= uncertainty
        ? cx.ZERO
        : Math.abs(computed.im) <= uncertainty
          ? cx.complex(computed.re)
          : computed;
    const image = valueOnSpectrum(f, z, uncertainty);
    if (z.im === 0 && Math.abs(image.im) > 1e-13 * Math.abs(image.re)) isReal = false;
    T.set(k, k, z);
  });
  const result = triangularFunction(f, T, uncertainty, parlettOnly);
  const value = timesAdjoint(multiply(Q, result.value), Q);
  isReal &&= norm(value.imaginaryPart()) <= 1e-8 * norm(value) + 10 * result.instability;
  return { ...result, value: isReal ? value.realPart() : value };
}

/**
 * A power or logarithm of a matrix that is singular to working precision; nothing for any other matrix. With the null
 * space first, A = [0 B; 0 C] and f(A) = [0, B C⁻¹ f(C); 0, f(C)]. A singular C means that zero is defective.
 */
function ofSingularMatrix(f: ScalarFunction, form: StandardForm, A: Dense): Evaluation | undefined {
  const [n, uncertainty] = [A.rows, eigenvalueUncertainty(A)];
  const rank = uncertainty === 0 ? n : singularValues(A).filter((value) => value > uncertainty).length;
  if (rank === n) return undefined;
  if (form.kind === "log" || form.order < 0) throw singularAt(f, cx.ZERO);
  const { V } = svd(A);
  const range = V.columns(0, rank);
  const C = adjointTimes(range, multiply(A, range));
  if (singularValues(C)[rank - 1] <= uncertainty) throw singularAt(f, cx.ZERO, true);
  const inner = multiply(wholePower(C, -1), bySchurForm(f, C, false).value);
  return stable(timesAdjoint(multiply(A, range, inner), range), "Schur");
}

/** The entire functions, which need no eigenvalues. */
function byProducts({ kind, order, weight, rate }: StandardForm, A: Dense): Evaluation | undefined {
  if (kind === "log" || (kind === "power" && !(Number.isInteger(order) && order >= 0))) return undefined;
  const X = scale(rate, A);
  if (kind === "power") return stable(scale(weight, wholePower(X, order)), "matrix arithmetic");
  return stable(
    scale(weight, kind === "phi" ? phiFunctions(X, order)[order] : trigonometric(kind, X)),
    "scaling and squaring",
  );
}

function choose(f: ScalarFunction, A: Dense, parlettOnly: boolean): Evaluation {
  const form = parlettOnly ? undefined : f.form;
  const direct = form && byProducts(form, A);
  if (direct) return direct;
  if (!parlettOnly && isHermitian(A)) return byEigenvectors(f, A);
  const isRootOrLog =
    f.form?.kind === "log" || (f.form?.kind === "power" && !(Number.isInteger(f.form.order) && f.form.order >= 0));
  const evaluate = (X: Dense): Evaluation =>
    (isRootOrLog ? ofSingularMatrix(f, f.form!, X) : undefined) ?? bySchurForm(f, X, parlettOnly);
  const scaling = balancing(A);
  if (!scaling) return evaluate(A);
  const { value, algorithm, instability } = evaluate(scaling.balanced);
  const restored = scaling.restore(value);
  if (!restored) return evaluate(A);
  return { value: restored, algorithm, instability: instability && (instability / norm(value)) * norm(restored) };
}

export const overflowError = (f: ScalarFunction): UndefinedFunctionError =>
  new UndefinedFunctionError(
    `${f.name} of this matrix overflows: it exceeds 1e308. Scale the matrix down or shift it.`,
  );

/** f(A) with the algorithm that gave it. Throws UndefinedFunctionError if it does not exist or overflows. */
export function evaluateFunction(source: FunctionSource, A: Dense, { parlettOnly = false } = {}): Evaluation {
  const f = scalarFunction(source);
  finiteSize(A);
  if (A.rows === 0) return stable(A, "matrix arithmetic");
  try {
    const result = choose(f, A, parlettOnly);
    if (!Number.isFinite(largestPart(result.value))) throw overflowError(f);
    return result;
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    throw new UndefinedFunctionError(
      `${f.name} has a singularity or a branch cut within rounding error of an eigenvalue. Shift the matrix, or choose another function.`,
    );
  }
}

/** f(A), which is real for real A wherever f is. Throws UndefinedFunctionError if it does not exist or overflows. */
export const matrixFunction = (f: FunctionSource, A: Dense): Dense => evaluateFunction(f, A).value;
