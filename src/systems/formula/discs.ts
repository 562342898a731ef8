// Disc arithmetic: where the values of a formula in one variable lie as the variable ranges over a disc. Rounding errors
// are not counted. The radius is not finite where a singularity may lie in the disc.
import * as cx from "../../linalg/complex";
import { complexFunctions, evaluateExpression } from "./evaluate";
import { type Expression, type FunctionName, isConstant } from "./parse";
import { wholeExponent } from "./structure";

export interface Disc {
  centre: cx.Complex;
  radius: number;
}

export interface DiscRules {
  /** The formula must be analytic on the disc, so that abs, sign, re, im and conj give no enclosure. */
  analytic: boolean;
  /** Roots and logarithms are continued across their cuts, as suits an argument that stays real. */
  acrossCuts: boolean;
}

const DERIVATIVES = { sin: cx.cos, cos: cx.sin, sinh: cx.cosh, cosh: cx.sinh };

const product = (a: Disc, b: Disc): Disc => ({
  centre: cx.mul(a.centre, b.centre),
  radius: cx.abs(a.centre) * b.radius + (cx.abs(b.centre) + b.radius) * a.radius,
});

function reciprocal({ centre, radius }: Disc): Disc {
  const size = cx.abs(centre);
  return { centre: cx.div(1, centre), radius: radius < size ? radius / size / (size - radius) : Infinity };
}

function wholePower({ centre, radius }: Disc, exponent: number): Disc {
  const size = cx.abs(centre);
  const share = size > 0 ? -Math.expm1(-exponent * Math.log1p(radius / size)) : 1;
  return { centre: cx.pow(centre, exponent), radius: share * (size + radius) ** exponent };
}

/** By the addition theorem, or far from the imaginary axis by the distance to ±1. */
function tanhRadius({ centre, radius }: Disc, value: cx.Complex): number {
  const decay = Math.exp(-2 * (Math.abs(centre.re) - radius));
  const far = decay < 1 ? (4 * decay) / (1 - decay) : Infinity;
  const step = radius < 1.5 ? Math.tan(radius) : Infinity;
  const room = 1 - cx.abs(value) * step;
  return Math.min(far, room > 0 ? (step * cx.distance(1, cx.mul(value, value))) / room : Infinity);
}

function radiusOfCall(name: FunctionName, { centre, radius }: Disc, value: cx.Complex, rules: DiscRules): number {
  switch (name) {
    case "exp":
      return -Math.expm1(-radius) * Math.exp(centre.re + radius);
    case "log":
    case "sqrt": {
      const clearance = centre.re >= 0 || rules.acrossCuts ? cx.abs(centre) : Math.abs(centre.im);
      if (!(radius < clearance))
        return name === "log" || rules.analytic ? Infinity : 2 * Math.sqrt(cx.abs(centre) + radius);
      const change = -Math.log1p(-radius / cx.abs(centre));
      return name === "log" ? change : cx.abs(value) * Math.expm1(change / 2);
    }
    case "sin":
    case "cos":
    case "sinh":
    case "cosh":
      return cx.abs(DERIVATIVES[name](centre)) * Math.sinh(radius) + 2 * cx.abs(value) * Math.sinh(radius / 2) ** 2;
    case "tanh":
      return tanhRadius({ centre, radius }, value);
    case "tan":
      return tanhRadius({ centre: cx.mul(cx.I, centre), radius }, cx.mul(cx.I, value));
    case "atan": {
      const [above, below] = [1, -1].map((side) => cx.distance(centre, cx.complex(0, side)) - radius);
      const meetsCut = Math.abs(centre.re) <= radius && Math.abs(centre.im) > 1;
      return above > 0 && below > 0 && !meetsCut ? radius / (above * below) : Infinity;
    }
    default:
      if (rules.analytic) return Infinity;
      return name !== "sign" ? radius : Math.abs(centre.re) > radius ? 0 : 2;
  }
}

export function discOf(root: Expression, variable: Disc, rules: DiscRules): Disc {
  const call = (name: FunctionName, a: Disc): Disc => {
    const centre = complexFunctions[name](a.centre);
    return { centre, radius: radiusOfCall(name, a, centre, rules) };
  };
  function enclose(node: Expression): Disc {
    if (isConstant(node)) return { centre: evaluateExpression(node, []), radius: 0 };
    if (node.kind === "call") return call(node.name, enclose(node.argument));
    if (node.kind !== "binary") return variable;
    const [a, b] = [enclose(node.left), enclose(node.right)];
    if (node.operator === "*") return product(a, b);
    if (node.operator === "/") return product(a, reciprocal(b));
    if (node.operator !== "^")
      return { centre: (node.operator === "+" ? cx.add : cx.sub)(a.centre, b.centre), radius: a.radius + b.radius };
    const exponent = wholeExponent(node.right);
    if (exponent === undefined) return call("exp", product(b, call("log", a)));
    return wholePower(exponent < 0 ? reciprocal(a) : a, Math.abs(exponent));
  }
  return enclose(root);
}
