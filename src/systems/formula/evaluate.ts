// Values of formulas, on principal branches.
import * as cx from "../../linalg/complex";
import type { BinaryOperator, Expression, Formula, FunctionName } from "./parse";

/** The form 1 − 2/(e²ᶻ + 1) stays finite where sinh and cosh overflow. */
const tanh = (z: cx.Complex): cx.Complex =>
  Math.abs(z.re) > 300 ? cx.complex(Math.sign(z.re)) : cx.div(cx.sinh(z), cx.cosh(z));

function atan(z: cx.Complex): cx.Complex {
  if (z.im === 0) return cx.complex(Math.atan(z.re));
  const iz = cx.mul(cx.I, z);
  return cx.mul(cx.complex(0, 0.5), cx.sub(cx.log(cx.sub(1, iz)), cx.log(cx.add(1, iz))));
}

export const complexFunctions: Record<FunctionName, (z: cx.Complex) => cx.Complex> = {
  exp: cx.exp,
  log: cx.log,
  sqrt: cx.sqrt,
  sin: cx.sin,
  cos: cx.cos,
  tan: (z) => cx.mul(cx.neg(cx.I), tanh(cx.mul(cx.I, z))),
  sinh: cx.sinh,
  cosh: cx.cosh,
  tanh,
  atan,
  abs: (z) => cx.complex(cx.abs(z)),
  conj: cx.conj,
  re: (z) => cx.complex(z.re),
  im: (z) => cx.complex(z.im),
  sign: (z) => cx.complex(Math.sign(z.re)),
};

const complexOperators: Record<BinaryOperator, (a: cx.Complex, b: cx.Complex) => cx.Complex> = {
  "+": cx.add,
  "-": cx.sub,
  "*": cx.mul,
  "/": cx.div,
  "^": cx.pow,
};

export function evaluateExpression(node: Expression, values: readonly cx.Scalar[]): cx.Complex {
  switch (node.kind) {
    case "number":
      return cx.complex(node.re, node.im);
    case "variable":
      return cx.from(values[node.index]);
    case "call":
      return complexFunctions[node.name](evaluateExpression(node.argument, values));
    case "binary":
      return complexOperators[node.operator](
        evaluateExpression(node.left, values),
        evaluateExpression(node.right, values),
      );
  }
}

/** The value, with the variables in the order in which the formula was parsed. */
export function evaluate(formula: Formula, ...values: cx.Scalar[]): cx.Complex {
  return evaluateExpression(formula.root, values);
}
