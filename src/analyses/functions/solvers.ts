// Runs one named method on a problem.
import * as cx from "../../linalg/complex";
import { largestPart, norm, scale, subtract } from "../../linalg/dense/arithmetic";
import { SingularMatrixError } from "../../linalg/operator";
import type { Action, ActionOptions } from "../../methods/functions/action";
import { denseAction } from "../../methods/functions/dense/denseAction";
import { contourQuadrature } from "../../methods/functions/kronecker/contourQuadrature";
import { byIdentities } from "../../methods/functions/kronecker/factorFunction";
import { laplaceQuadrature } from "../../methods/functions/kronecker/laplaceQuadrature";
import { phiByTheorem } from "../../methods/functions/kronecker/phiTheorems";
import type { Tucker } from "../../methods/functions/kronecker/tensor";
import { tensorKrylov, type TensorOptions } from "../../methods/functions/kronecker/tensorKrylov";
import { tensorSubsteps } from "../../methods/functions/kronecker/tensorSubsteps";
import { checkedSubsteps } from "../../methods/functions/krylov/checkedSubsteps";
import { polynomialKrylov, rationalKrylov } from "../../methods/functions/krylov/krylovFunction";
import { isExponential, type StandardForm } from "../../methods/functions/scalar/standardForm";
import { at, InputError } from "../../report/inputError";
import type { Finding } from "../../report/types";
import { isPlainMethod, type KroneckerMethod, type Method, type PlainMethod } from "./options";
import { inFull, LARGEST_DENSE, type Problem, type Solution } from "./problem";

/** f(tA) is reported unasked up to this order. */
const SHOWN_ORDER = 30;
/** Quadratures take factors up to this order whole, and project larger ones first. */
const QUADRATURE_ORDER = 100;

type Unnamed = Omit<Solution, "method">;

function refuse(message: string): never {
  throw new InputError(`${message} Choose another method, or auto.`, { option: "method" });
}

const exponentialForm = ({ f }: Problem): StandardForm =>
  isExponential(f.form) ? f.form : refuse("This method is for exp, sin, cos, sinh, cosh and the φ-functions of c z.");

function runPlain(method: PlainMethod, problem: Problem, settings: ActionOptions): Action {
  const { f, b, times, options } = problem;
  if (method === "dense" || method === "schur-parlett") {
    const keepMatrices = options.matrix || problem.order <= SHOWN_ORDER;
    return denseAction(f, problem.denseMatrix(), b, times, {
      ...settings,
      parlettOnly: method !== "dense",
      keepMatrices,
    });
  }
  const A = problem.resolvents;
  if (method === "substeps") return checkedSubsteps(exponentialForm(problem), A, b, times, settings);
  if (method === "polynomial")
    return polynomialKrylov(f, A.operator, b, times, { ...settings, enclosure: A.enclosure });
  return rationalKrylov(f, A, b, times, { ...settings, extended: method === "extended", poles: options.poles });
}

function onSpaces(problem: Problem, b: Tucker, options: TensorOptions): Unnamed {
  const factors = problem.factors!;
  if (factors.some((M, mode) => !b.bases[mode] && M.rows > LARGEST_DENSE))
    refuse(`This needs a dense function of a factor, whose order is over ${LARGEST_DENSE}.`);
  return tensorKrylov(problem.f, factors, b, problem.times, { ...options, poles: problem.options.poles });
}

function onWholeFactors(problem: Problem, options: TensorOptions): Unnamed {
  const shape = problem.factors!.map((M) => M.rows);
  return onSpaces(problem, { bases: shape.map(() => undefined), core: { shape, entries: problem.b } }, options);
}

/** Its error is its distance from the result of the method that needs no solves. */
function byTheorem(recovery: "sylvester" | "direct", problem: Problem, settings: ActionOptions): Unnamed {
  const { f, times, b, options } = problem;
  const [{ form }, factors] = [f, problem.factors!];
  if (form?.kind !== "phi" || factors.length !== 2)
    refuse("This method is for the φ-functions of a sum of two factors.");
  const reference = onWholeFactors(problem, settings);
  const warning = (message: string): Finding[] => [{ severity: "warning", message, option: "method" }];
  try {
    const results = times.map((t) => {
      settings.progress?.("Splitting the φ-function");
      const scaled = factors.map((M) => scale(cx.mul(t, form.rate), M.toDense()));
      const theorem = options.theorem === 1 ? 1 : 2;
      return scale(form.weight, phiByTheorem(scaled, form.order, b, { theorem, recovery, merged: options.merged }));
    });
    if (!results.every((x) => Number.isFinite(largestPart(x)))) throw new SingularMatrixError();
    return {
      ...reference,
      results: reference.results.map(({ bases, core }, k) => ({ bases, core: { ...core, entries: results[k] } })),
      rounding: reference.rounding.map(
        (error, k) => error + norm(subtract(results[k], reference.results[k].core.entries)),
      ),
      findings:
        form.order >= 3
          ? warning("From p = 3 on, the solves of this method can lose most digits. Method auto needs none.")
          : [],
    };
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    return {
      ...reference,
      findings: warning("The sum tA is singular, so its solves were replaced by the method factors, which needs none."),
    };
  }
}

function byQuadrature(method: KroneckerMethod, problem: Problem, settings: ActionOptions): Unnamed {
  const { f, times } = problem;
  let quadratureBounds: number[] | undefined;
  const evaluate =
    method === "laplace-quadrature"
      ? laplaceQuadrature(f, times, settings, (bounds) => (quadratureBounds ??= bounds))
      : contourQuadrature(f, times, settings);
  return at({ option: "method" }, () => {
    const isLarge = problem.factors!.some((M) => M.rows > QUADRATURE_ORDER);
    if (isLarge) return onSpaces(problem, problem.lowRank, { ...settings, space: "rational", evaluate });
    return { ...onWholeFactors(problem, { ...settings, evaluate }), quadratureBounds };
  });
}

function runKronecker(method: KroneckerMethod, problem: Problem, settings: ActionOptions): Unnamed {
  const { f, factors, times } = problem;
  if (!factors) refuse(`The method ${method} needs a Kronecker sum, and A is not known to be one.`);
  switch (method) {
    case "tensor-polynomial":
      return onSpaces(problem, problem.lowRank, { ...settings, space: "polynomial" });
    case "tensor-extended":
      return onSpaces(problem, problem.lowRank, { ...settings, space: "extended" });
    case "tensor-rational":
      return onSpaces(problem, problem.lowRank, { ...settings, space: "rational" });
    case "tensor-substeps":
      if (f.form?.kind !== "phi" || f.form.order > 0) refuse("This method is for the exponential.");
      return tensorSubsteps(f.form, factors, problem.lowRank, times, settings);
    case "factors":
      return onWholeFactors(problem, settings);
    case "identities":
      exponentialForm(problem);
      return onWholeFactors(problem, { ...settings, evaluate: byIdentities(f, times, settings) });
    case "phi-sylvester":
    case "phi-direct":
      return byTheorem(method === "phi-direct" ? "direct" : "sylvester", problem, settings);
    default:
      return byQuadrature(method, problem, settings);
  }
}

export function runMethod(method: Method, problem: Problem, maxSteps?: number): Solution {
  const settings = { ...problem.settings, maxSteps: problem.settings.maxSteps ?? maxSteps };
  if (!isPlainMethod(method)) return { ...runKronecker(method, problem, settings), method };
  const action = runPlain(method, problem, settings);
  return { ...action, results: action.results.map(inFull), method };
}
