// The value of a formula with a running first-order estimate of its rounding error. The patterns exp(u) − 1 and
// log(1 + u) are computed without cancellation.
import * as cx from "../../../linalg/complex";
import { complexFunctions } from "../../../systems/formula/evaluate";
import type { Expression, FunctionName } from "../../../systems/formula/parse";
import { expm1, log1p } from "./elementary";

export interface Rounded {
  value: cx.Complex;
  error: number;
}

const rounded = (value: cx.Complex, inherited: number): Rounded => ({
  value,
  error: inherited + (Number.EPSILON / 2) * (Math.abs(value.re) + Math.abs(value.im)),
});

const isOne = (node: Expression): boolean => node.kind === "number" && node.re === 1 && node.im === 0;

/** u, if the node is exp(u) or e^u. */
function exponentOf(node: Expression): Expression | undefined {
  if (node.kind === "call") return node.name === "exp" ? node.argument : undefined;
  const isPower = node.kind === "binary" && node.operator === "^";
  return isPower && node.left.kind === "number" && node.left.re === Math.E ? node.right : undefined;
}

/** The node as sign · (exp(exponent) − 1), if it has that form. */
export function asExpm1(node: Expression): { sign: number; exponent: Expression } | undefined {
  if (node.kind !== "binary" || node.operator !== "-") return undefined;
  const sign = isOne(node.right) ? 1 : isOne(node.left) ? -1 : 0;
  const exponent = sign === 0 ? undefined : exponentOf(sign > 0 ? node.left : node.right);
  return exponent && { sign, exponent };
}

/** u, if the node is log(1 + u). */
function asLog1p(node: Expression): Expression | undefined {
  if (node.kind !== "call" || node.name !== "log") return undefined;
  const sum = node.argument;
  if (sum.kind !== "binary" || sum.operator !== "+") return undefined;
  return isOne(sum.left) ? sum.right : isOne(sum.right) ? sum.left : undefined;
}

/** About |g′(u)|, given g(u). */
function slope(name: FunctionName, u: cx.Complex, value: cx.Complex): number {
  if (name === "exp") return cx.abs(value);
  if (name === "log") return 1 / cx.abs(u);
  if (name === "sqrt") return 0.5 / cx.abs(value);
  if (name === "atan") return 1 / cx.abs(cx.add(1, cx.mul(u, u)));
  return name.startsWith("tan") ? 1 + cx.abs(value) ** 2 : 1 + cx.abs(value);
}

/** An exact operand passes on no error, even where the slope is infinite. */
const passed = (error: number, factor: number): number => (error === 0 ? 0 : error * factor);

export function roundedValue(node: Expression, z: cx.Complex): Rounded {
  if (node.kind === "number") return { value: cx.complex(node.re, node.im), error: 0 };
  if (node.kind === "variable") return { value: z, error: 0 };
  if (node.kind === "call") {
    const increment = asLog1p(node);
    const { value: u, error } = roundedValue(increment ?? node.argument, z);
    if (increment) return rounded(log1p(u), passed(error, 1 / cx.distance(u, -1)));
    const value = complexFunctions[node.name](u);
    return rounded(value, passed(error, slope(node.name, u, value)));
  }
  const difference = asExpm1(node);
  if (difference) {
    const { value: u, error } = roundedValue(difference.exponent, z);
    return rounded(cx.mul(difference.sign, expm1(u)), error * Math.exp(u.re));
  }
  const [{ value: a, error: errorA }, { value: b, error: errorB }] = [
    roundedValue(node.left, z),
    roundedValue(node.right, z),
  ];
  if (node.operator === "+") return rounded(cx.add(a, b), errorA + errorB);
  if (node.operator === "-") return rounded(cx.sub(a, b), errorA + errorB);
  if (node.operator === "*") return rounded(cx.mul(a, b), errorA * cx.abs(b) + errorB * cx.abs(a));
  const value = node.operator === "/" ? cx.div(a, b) : cx.pow(a, b);
  if (node.operator === "/") return rounded(value, (errorA + errorB * cx.abs(value)) / cx.abs(b));
  return rounded(value, cx.abs(value) * (passed(errorA, cx.abs(b) / cx.abs(a)) + passed(errorB, cx.abs(cx.log(a)))));
}
