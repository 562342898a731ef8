// What can be read off a formula in one variable: its summands, its degree, and its size before cancellation.
import * as cx from "../../linalg/complex";
import { evaluateExpression } from "./evaluate";
import { type Expression, type Formula, isConstant } from "./parse";

/** A part of a formula, as a formula. */
export const partOf = (formula: Formula, root: Expression): Formula => ({ ...formula, root });

export const constantOf = (node: Expression): cx.Complex | undefined =>
  isConstant(node) ? evaluateExpression(node, []) : undefined;

/** The exponent, if it is a constant whole number. */
export function wholeExponent(node: Expression): number | undefined {
  const value = constantOf(node);
  return value?.im === 0 && Number.isInteger(value.re) ? value.re : undefined;
}

/** The degree as written, or Infinity if it is not written as a polynomial. */
export function degreeOf(node: Expression): number {
  if (node.kind === "number") return 0;
  if (node.kind === "variable") return 1;
  if (node.kind === "call") return degreeOf(node.argument) === 0 ? 0 : Infinity;
  const [left, right] = [degreeOf(node.left), degreeOf(node.right)];
  if (left + right === 0) return 0;
  if (node.operator === "*") return cx.isZero(constantOf(node.left) ?? 1) ? 0 : left + right;
  if (node.operator === "/") return right === 0 ? left : Infinity;
  if (node.operator !== "^") return Math.max(left, right);
  const exponent = wholeExponent(node.right) ?? -1;
  return exponent < 0 ? Infinity : exponent && left * exponent;
}

/** Expressions that add up to the given one. */
export function summandsOf(node: Expression): Expression[] {
  if (node.kind !== "binary" || (node.operator !== "+" && node.operator !== "-")) return [node];
  const sign: Expression = { kind: "number", re: node.operator === "+" ? 1 : -1, im: 0 };
  const signed = summandsOf(node.right).map((right): Expression => ({
    kind: "binary",
    operator: "*",
    left: sign,
    right,
  }));
  return [...summandsOf(node.left), ...signed];
}

/** |f(z)| with every difference taken as a sum of moduli: the size against which rounding errors in f(z) count. */
export function magnitudeOf(node: Expression, z: cx.Scalar): number {
  const modulus = (part: Expression): number => cx.abs(evaluateExpression(part, [z]));
  if (node.kind === "call" && node.name !== "exp" && node.name !== "sqrt")
    return Math.max(modulus(node), Math.min(1, modulus(node.argument)));
  if (node.kind !== "binary") return modulus(node);
  const left = magnitudeOf(node.left, z);
  if (node.operator === "/") return left / modulus(node.right);
  if (node.operator === "^") {
    const exponent = wholeExponent(node.right) ?? 0;
    return exponent > 0 ? left ** exponent : modulus(node);
  }
  const right = magnitudeOf(node.right, z);
  return node.operator === "*" ? left * right : left + right;
}
