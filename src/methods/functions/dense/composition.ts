// A formula evaluated operation by operation in matrix arithmetic. This needs no separation of the eigenvalues, but
// it cannot pass a removable singularity: a quotient by a singular matrix throws SingularMatrixError.
import * as cx from "../../../linalg/complex";
import { add, addIdentity, largestPart, multiply, scale, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { solve } from "../../../linalg/dense/lu";
import { SingularMatrixError } from "../../../linalg/operator";
import { norm1 } from "../../../linalg/structure";
import { evaluateExpression } from "../../../systems/formula/evaluate";
import { type Expression, type FunctionName, isConstant } from "../../../systems/formula/parse";
import { expm, phiFunctions } from "./exponential";
import type { Noise } from "./noise";
import { triangularLog, triangularPower } from "./roots";

/** sin, cos, sinh or cosh of any square matrix, from exponentials. */
export function trigonometric(name: "sin" | "cos" | "sinh" | "cosh", A: Dense): Dense {
  const [isCircular, isOdd] = [!name.endsWith("h"), name.startsWith("sin")];
  const X = isCircular ? scale(cx.I, A) : A;
  if (isCircular && !A.isComplex) return isOdd ? expm(X).imaginaryPart() : expm(X).realPart();
  const both = [X, scale(-1, X)];
  if (isOdd && norm1(A) < 1) {
    const [forward, backward] = both.map((Y) => phiFunctions(Y, 1)[1]);
    return scale(0.5, multiply(A, add(forward, backward)));
  }
  const [forward, backward] = both.map(expm);
  return scale(isOdd && isCircular ? cx.complex(0, -0.5) : 0.5, add(forward, backward, isOdd ? -1 : 1));
}

function call(name: FunctionName, T: Dense): Dense {
  switch (name) {
    case "exp":
      return expm(T);
    case "log":
      return triangularLog(T);
    case "sqrt":
      return triangularPower(T, 0.5);
    case "sin":
    case "cos":
    case "sinh":
    case "cosh":
      return trigonometric(name, T);
    case "tan":
      return solve(call("cos", T), call("sin", T));
    case "tanh":
      return solve(call("cosh", T), call("sinh", T));
    case "atan": {
      const [minus, plus] = [-1, 1].map((sign) => triangularLog(addIdentity(scale(cx.complex(0, sign), T), 1)));
      return scale(cx.complex(0, 0.5), subtract(minus, plus));
    }
    case "sign":
      return solve(triangularPower(multiply(T, T), 0.5), T);
    default:
      throw new SingularMatrixError(`${name} is not analytic.`);
  }
}

/** The formula at an upper triangular T. */
export function compose(root: Expression, T: Dense, noise: Noise): Dense {
  function operate(node: Expression): Dense {
    if (isConstant(node)) return scale(evaluateExpression(node, []), Dense.identity(T.rows));
    if (node.kind === "call") return call(node.name, visit(node.argument));
    if (node.kind !== "binary") return T;
    const left = visit(node.left);
    if (node.operator === "^") {
      const exponent = isConstant(node.right) ? evaluateExpression(node.right, []) : undefined;
      if (exponent?.im === 0) return triangularPower(left, exponent.re);
      return expm(multiply(visit(node.right), triangularLog(left)));
    }
    const right = visit(node.right);
    if (node.operator === "*") return multiply(left, right);
    return node.operator === "/" ? solve(right, left) : add(left, right, node.operator === "+" ? 1 : -1);
  }
  function visit(node: Expression): Dense {
    const result = operate(node);
    if (!Number.isFinite(largestPart(result))) throw new SingularMatrixError("An intermediate result overflows.");
    return result === T || isConstant(node) ? result : noise(result);
  }
  return visit(root);
}
