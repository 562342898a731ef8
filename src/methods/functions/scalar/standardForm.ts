// Recognises the formulas that have algorithms of their own, as weight · g(rate · z).
import * as cx from "../../../linalg/complex";
import type { Expression } from "../../../systems/formula/parse";
import { constantOf } from "../../../systems/formula/structure";
import { asExpm1 } from "./roundedValue";

/** `order` is p in φₚ, where φ₀ is the exponential, and in zᵖ. */
export interface StandardForm {
  kind: "phi" | "power" | "log" | "sin" | "cos" | "sinh" | "cosh";
  order: number;
  weight: cx.Complex;
  rate: cx.Complex;
}

export const plainForm = (kind: StandardForm["kind"], order = 0, rate = cx.ONE): StandardForm => ({
  kind,
  order,
  weight: cx.ONE,
  rate,
});

/** Whether it is built from exponentials, and so entire. */
export const isExponential = (
  form: StandardForm | undefined,
): form is StandardForm & { kind: Exclude<StandardForm["kind"], "power" | "log"> } =>
  form !== undefined && form.kind !== "power" && form.kind !== "log";

const weighted = (form: StandardForm | undefined, factor: cx.Scalar): StandardForm | undefined =>
  form && { ...form, weight: cx.mul(form.weight, factor) };

/** c, if the node is c z. */
function rateOf(node: Expression): cx.Complex | undefined {
  const form = standardForm(node);
  return form?.kind === "power" && form.order === 1 ? cx.mul(form.weight, form.rate) : undefined;
}

function applied(kind: StandardForm["kind"], order: number, argument: Expression): StandardForm | undefined {
  const rate = rateOf(argument);
  return rate && plainForm(kind, order, rate);
}

function quotient(top: Expression, bottom: Expression): StandardForm | undefined {
  const [numerator, divisor] = [constantOf(top), constantOf(bottom)];
  if (divisor) return weighted(standardForm(top), cx.div(1, divisor));
  const below = standardForm(bottom);
  if (below?.kind !== "power") return undefined;
  if (numerator) return { ...below, order: -below.order, weight: cx.div(numerator, below.weight) };
  const [difference, slope] = [asExpm1(top), rateOf(bottom)];
  const form = difference && applied("phi", 1, difference.exponent);
  return form && slope && weighted(form, cx.div(cx.mul(difference.sign, form.rate), slope));
}

export function standardForm(node: Expression): StandardForm | undefined {
  if (node.kind === "variable") return plainForm("power", 1);
  if (node.kind === "number") return undefined;
  if (node.kind === "call") {
    const { name, argument } = node;
    if (name === "exp" || name === "sqrt")
      return applied(name === "exp" ? "phi" : "power", name === "exp" ? 0 : 0.5, argument);
    const kind = (["log", "sin", "cos", "sinh", "cosh"] as const).find((known) => known === name);
    return kind && applied(kind, 0, argument);
  }
  if (node.operator === "/") return quotient(node.left, node.right);
  const [left, right] = [constantOf(node.left), constantOf(node.right)];
  if (node.operator === "*")
    return left ? weighted(standardForm(node.right), left) : right && weighted(standardForm(node.left), right);
  if (node.operator !== "^") return undefined;
  if (right) return right.im === 0 ? applied("power", right.re, node.left) : undefined;
  const rate = rateOf(node.right);
  return left && rate && !cx.isZero(left) ? plainForm("phi", 0, cx.mul(rate, cx.log(left))) : undefined;
}
