// What the matrix methods need to know of a function f of one complex variable.
import * as cx from "../../../linalg/complex";
import { Dense } from "../../../linalg/dense/dense";
import { InputError } from "../../../report/inputError";
import { formatComplex } from "../../../report/numbers";
import {
  contains,
  type Expression,
  type Formula,
  hasRealCoefficients,
  isConstant,
  parseFormula,
} from "../../../systems/formula/parse";
import { taylor } from "../../../systems/formula/taylor";
import { phiFunctions } from "../dense/exponential";
import { phi } from "./elementary";
import { limitValue, mendSeries } from "./removable";
import { type Rounded, roundedValue } from "./roundedValue";
import { plainForm, type StandardForm, standardForm } from "./standardForm";

const HIGHEST_PHI = 30;

export interface ScalarFunction {
  /** For messages, such as "sqrt(z)". */
  name: string;
  /** Whether f(z̄) is the conjugate of f(z), away from branch cuts. */
  isReal: boolean;
  /** Not finite at a singularity. */
  value(z: cx.Complex): cx.Complex;
  /** The first coefficients of f(centre + step · s) in powers of s; not finite where f has no derivatives. */
  series(centre: cx.Complex, count: number, step: number): cx.Complex[];
  form?: StandardForm;
  expression?: Expression;
}

/** A formula in one variable, or as text a formula in z, a name such as "exp" or "sqrt", or "phi0", "phi1", … */
export type FunctionSource = ScalarFunction | Formula | string;

/** f(A) does not exist, or is beyond the range of floating point. */
export class UndefinedFunctionError extends InputError {}

export function singularAt(f: ScalarFunction, eigenvalue: cx.Complex, isDefective = false): UndefinedFunctionError {
  const where = cx.isZero(eigenvalue)
    ? `The matrix is singular${isDefective ? ", with a defective eigenvalue 0," : ","} and`
    : `The matrix has the ${isDefective ? "defective " : ""}eigenvalue ${formatComplex(eigenvalue)}, and`;
  const problem = isDefective ? "has no derivative" : "has no finite value";
  return new UndefinedFunctionError(
    `${where} ${f.name} ${problem} at ${formatComplex(eigenvalue)}. Shift or scale the matrix, or choose another function.`,
  );
}

export function phiFunction(order: number): ScalarFunction {
  return {
    name: order === 0 ? "exp(z)" : `phi${order}(z)`,
    isReal: true,
    value: (z) => phi(order, z),
    series(centre, count, step) {
      const jordan = Dense.from(count, count, (i, j) => (i === j ? centre : i === j + 1 ? step : 0));
      return phiFunctions(jordan, order)[order].column(0).entries();
    },
    form: plainForm("phi", order),
  };
}

const isQuotient = (node: Expression): boolean =>
  node.kind === "binary" && (node.operator === "/" ? !isConstant(node.right) : node.operator === "^");
const isBranched = (node: Expression): boolean => node.kind === "call" && ["sqrt", "log"].includes(node.name);
const isNowhereAnalytic = (node: Expression): boolean =>
  node.kind === "call" && ["abs", "conj", "re", "im"].includes(node.name) && !isConstant(node);

function formulaFunction(formula: Formula): ScalarFunction {
  const { root } = formula;
  const form = standardForm(root);
  const sample = (z: cx.Complex): Rounded => roundedValue(root, z);
  const isPlain = form !== undefined && !(form.kind === "phi" && form.order > 0);
  const mayCancel = !isPlain && contains(root, (node) => isQuotient(node) || isBranched(node));
  return {
    name: formula.text,
    isReal: hasRealCoefficients(formula),
    value: (z) => (mayCancel ? limitValue(sample, z) : sample(z).value),
    series(centre, count, step) {
      if (contains(root, isNowhereAnalytic)) return Array.from({ length: count }, () => cx.complex(NaN));
      const series = taylor(formula, centre, count, step);
      return mayCancel ? mendSeries(sample, centre, step, series) : series;
    },
    form,
    expression: root,
  };
}

export function scalarFunction(source: FunctionSource): ScalarFunction {
  if (typeof source !== "string") return "root" in source ? formulaFunction(source) : source;
  const text = source.trim();
  const order = /^(?:phi|φ)_?(\d+)(?:\(\s*z\s*\))?$/.exec(text)?.[1];
  if (Number(order) > HIGHEST_PHI) throw new InputError(`The φ-functions go from phi0 to phi${HIGHEST_PHI}.`);
  if (order) return phiFunction(Number(order));
  const isBareName = /^(exp|log|ln|sqrt|sinh?|cosh?|tanh?|atan|sign|abs)$/.test(text);
  return formulaFunction(parseFormula(isBareName ? `${text}(z)` : text, ["z"]));
}
