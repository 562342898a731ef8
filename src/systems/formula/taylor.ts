// Taylor coefficients of a formula in one variable, by arithmetic on truncated power series.
import * as cx from "../../linalg/complex";
import { InputError } from "../../report/inputError";
import { complexFunctions, evaluateExpression } from "./evaluate";
import { type Expression, type Formula, type FunctionName, isConstant } from "./parse";

type Series = cx.Complex[];

/** For the terms that are lost when 0/0 cancels at a removable singularity. */
const SPARE_TERMS = 6;

const constant = (value: cx.Scalar, length: number): Series =>
  Array.from({ length }, (_, k) => (k ? cx.ZERO : cx.from(value)));

/** Σ weight(j) a[j] b[k − j] over j = first … k. */
function convolve(a: Series, b: Series, k: number, first: number, weight = (_: number): cx.Scalar => 1): cx.Complex {
  let sum = cx.ZERO;
  for (let j = first; j <= k; j++) if (!cx.isZero(a[j])) sum = cx.add(sum, cx.mul(weight(j), cx.mul(a[j], b[k - j])));
  return sum;
}

function recurrence(length: number, first: cx.Complex, next: (known: Series, k: number) => cx.Complex): Series {
  const series = [first];
  for (let k = 1; k < length; k++) series.push(next(series, k));
  return series;
}

const times = (a: Series, b: Series): Series => a.map((_, k) => convolve(a, b, k, 0));
const plus = (a: Series, b: Series, sign = 1): Series => a.map((value, k) => cx.add(value, cx.mul(sign, b[k])));

/** Leading zeros common to both cancel, and as many terms at the end are then unknown. */
function over(a: Series, b: Series): Series {
  if (cx.isZero(a[0]) && cx.isZero(b[0]) && a.length > 1) return [...over(a.slice(1), b.slice(1)), cx.complex(NaN)];
  return recurrence(a.length, cx.div(a[0], b[0]), (c, k) => cx.div(cx.sub(a[k], convolve(b, c, k, 1)), b[0]));
}

/** Coefficient k of g(a), from g(a)′ = slope · a′. */
const chain = (a: Series, slope: Series, k: number): cx.Complex => convolve(a, slope, k, 1, (j) => j / k);
const integral = (first: cx.Complex, a: Series, slope: Series): Series =>
  a.map((_, k) => (k ? chain(a, slope, k) : first));

function power(a: Series, p: cx.Complex): Series {
  if (p.im === 0 && Number.isInteger(p.re) && p.re >= 0 && p.re <= 1024) {
    let result = constant(1, a.length);
    for (let bits = p.re, square = a; bits > 0; bits >>= 1, square = times(square, square)) {
      if (bits & 1) result = times(result, square);
    }
    return result;
  }
  const weight = (k: number) => (j: number) => cx.sub(cx.mul(cx.add(p, 1), j / k), 1);
  return recurrence(a.length, cx.pow(a[0], p), (c, k) => cx.div(convolve(a, c, k, 1, weight(k)), a[0]));
}

/** Sine and cosine (sign −1) or their hyperbolic twins (sign 1). */
function sineAndCosine(a: Series, sign: number): [Series, Series] {
  const [sine, cosine] = sign < 0 ? [[cx.sin(a[0])], [cx.cos(a[0])]] : [[cx.sinh(a[0])], [cx.cosh(a[0])]];
  for (let k = 1; k < a.length; k++) {
    sine.push(chain(a, cosine, k));
    cosine.push(cx.mul(sign, chain(a, sine, k)));
  }
  return [sine, cosine];
}

function call(name: FunctionName, a: Series): Series {
  const first = complexFunctions[name](a[0]);
  const one = constant(1, a.length);
  switch (name) {
    case "exp":
      return recurrence(a.length, first, (c, k) => chain(a, c, k));
    case "log":
      return integral(first, a, over(one, a));
    case "atan":
      return integral(first, a, over(one, plus(one, times(a, a))));
    case "sqrt":
      return power(a, cx.complex(0.5));
    case "sin":
    case "sinh":
      return sineAndCosine(a, name === "sin" ? -1 : 1)[0];
    case "cos":
    case "cosh":
      return sineAndCosine(a, name === "cos" ? -1 : 1)[1];
    case "tan":
    case "tanh": {
      const slope: Series = [];
      return recurrence(a.length, first, (c, k) => {
        slope.push(cx.add(one[k - 1], cx.mul(name === "tan" ? 1 : -1, convolve(c, c, k - 1, 0))));
        return chain(a, slope, k);
      });
    }
    case "sign":
      return a[0].re === 0 ? a.map(() => cx.complex(NaN)) : constant(first, a.length);
    default:
      throw new InputError(`${name}(…) has no complex derivative, which this analysis needs. Use analytic functions.`);
  }
}

/**
 * The first `count` coefficients of f(centre + step · s) in powers of s: the k-th is f⁽ᵏ⁾(centre) stepᵏ/k!.
 * They are not finite when the centre is a pole or a branch point.
 */
export function taylor(formula: Formula, centre: cx.Scalar, count: number, step: cx.Scalar = 1): cx.Complex[] {
  const series = expandFormula(formula, centre, count, step);
  return series.every(cx.isFinite) ? series : expandFormula(formula, centre, count + SPARE_TERMS, step).slice(0, count);
}

function expandFormula(formula: Formula, centre: cx.Scalar, count: number, step: cx.Scalar): Series {
  function expand(node: Expression): Series {
    if (isConstant(node)) return constant(evaluateExpression(node, []), count);
    if (node.kind === "call") return call(node.name, expand(node.argument));
    if (node.kind !== "binary") return constant(centre, count).map((value, k) => (k === 1 ? cx.from(step) : value));
    const [a, b] = [expand(node.left), expand(node.right)];
    if (node.operator === "*") return times(a, b);
    if (node.operator === "/") return over(a, b);
    if (node.operator !== "^") return plus(a, b, node.operator === "+" ? 1 : -1);
    return isConstant(node.right) ? power(a, b[0]) : call("exp", times(b, call("log", a)));
  }
  return expand(formula.root);
}
