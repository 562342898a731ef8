// The functions of §1 and §5 of the paper, each with the dense algorithm that suits it.
import * as cx from "../../linalg/complex";
import { addIdentity, axpy, multiply, scale, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { evaluate } from "../../systems/formula/evaluate";
import { parseFormula } from "../../systems/formula/parse";
import { cornerOf } from "../functions/dense/condition";
import { expm } from "../functions/dense/exponential";
import { matrixFunction } from "../functions/dense/matrixFunction";
import { KroneckerPhi } from "../functions/kronecker/phi";
import { phi } from "../functions/scalar/elementary";
import { type FunctionSource, scalarFunction } from "../functions/scalar/scalarFunction";
import { equationSolver, SYLVESTER } from "./polynomialEquation";
import type { BivariateFunction, Equation, SourceFactor } from "./types";

/** Σ sign · left(A) C right(B)ᵀ. */
export function denseSource({ sources }: Equation, A: Dense, B: Dense, C: Dense): Dense {
  return sources.reduce(
    (total, { sign, left, right }) => {
      const half = left ? multiply(left.at(A), C) : C;
      return axpy(sign, right ? multiply(half, right.at(B).transpose()) : half, total);
    },
    Dense.zeros(C.rows, C.cols),
  );
}

/** The solution of an equation. */
export function equationFunction(equation: Equation): BivariateFunction {
  const P = equation.coefficients;
  const valueOf = (factor: SourceFactor | undefined): ((z: cx.Complex) => cx.Complex) => {
    const formula = parseFormula(factor?.formula ?? "1", ["z"]);
    return (z) => evaluate(formula, z);
  };
  const sources = equation.sources.map(({ sign, left, right }) => ({
    sign,
    left: valueOf(left),
    right: valueOf(right),
  }));
  const value = (x: cx.Complex, y: cx.Complex): cx.Complex => {
    const above = sources.map(({ sign, left, right }) => cx.mul(sign, cx.mul(left(x), right(y))));
    const below = P.entries().map((p, k) =>
      cx.mul(p, cx.mul(cx.pow(x, k % P.rows), cx.pow(y, Math.floor(k / P.rows)))),
    );
    return cx.div(above.reduce(cx.add), below.reduce(cx.add));
  };
  return {
    value,
    equation,
    dense(A, B, C) {
      const solve = equationSolver(P, A, B);
      return { X: solve(denseSource(equation, A, B, C)), solve };
    },
  };
}

const overSum = (f: BivariateFunction): BivariateFunction => ({
  ...f,
  reduced: { over: "sum", value: (z) => f.value(z, cx.ZERO) },
});

/** A X + X Bᵀ = sign · C. */
export const sylvester = (sign = 1): BivariateFunction =>
  overSum(equationFunction({ coefficients: SYLVESTER, sources: [{ sign }] }));

/** The integral of exp(tA) C exp(tB)ᵀ from `start` to `end`: (3). An infinite end needs stable matrices. */
export function timeLimited(start: number, end: number): BivariateFunction {
  const at = (time: number, sign: number): Equation["sources"] => {
    const exponential = time === 0 ? undefined : { formula: `exp(${time}*z)`, at: (A: Dense) => expm(scale(time, A)) };
    return time < Infinity ? [{ sign, left: exponential, right: exponential }] : [];
  };
  const equation = { coefficients: SYLVESTER, sources: [...at(end, 1), ...at(start, -1)] };
  if (end === Infinity) return overSum(equationFunction(equation));
  // Written with φ₁, the function has no cancellation at x + y = 0, and needs no stability.
  const length = end - start;
  return overSum({
    equation,
    isEntire: true,
    value: (x, y) => cx.mul(cx.mul(length, cx.exp(cx.mul(start, cx.add(x, y)))), phi(1, cx.mul(length, cx.add(x, y)))),
    dense(A, B, C) {
      const integral = new KroneckerPhi([A, B], length).apply(1, C.reshape(C.re.length, 1)).reshape(C.rows, C.cols);
      return { X: denseSource({ ...equation, sources: at(start, length) }, A, B, integral) };
    },
  });
}

/** The Gramian over the frequencies ±[low, high] of stable matrices: (4), with g analytic in the left half-plane. */
export function frequencyLimited(low: number, high: number): BivariateFunction {
  if (low === 0 && high === Infinity) return sylvester(-1);
  // g = (θ(high) − θ(low))/π, where θ(ω) = arctan(−ω/z) is written with logarithms that have no cut there.
  const angleText = (frequency: number): string =>
    frequency === 0
      ? "0"
      : frequency === Infinity
        ? "pi/2"
        : `(log(${frequency}*i - z) - log(-${frequency}*i - z))/(2*i)`;
  function angleAt(frequency: number, A: Dense): Dense {
    if (frequency === 0 || frequency === Infinity) return scale(frequency && Math.PI / 2, Dense.identity(A.rows));
    const logarithm = (sign: number): Dense =>
      matrixFunction("log", addIdentity(scale(-1, A), cx.complex(0, sign * frequency)));
    return A.isComplex
      ? scale(cx.complex(0, -0.5), subtract(logarithm(1), logarithm(-1)))
      : logarithm(1).imaginaryPart();
  }
  const g: SourceFactor = {
    formula: `((${angleText(high)}) - (${angleText(low)}))/pi`,
    at: (A) => scale(1 / Math.PI, subtract(angleAt(high, A), angleAt(low, A))),
  };
  return equationFunction({
    coefficients: SYLVESTER,
    sources: [
      { sign: -1, left: g },
      { sign: -1, right: g },
    ],
  });
}

/** f[x, y], which gives the Fréchet derivative when B = Aᵀ. Lemma 5.1: it is a corner of f([A C; 0 Bᵀ]). */
export function dividedDifference(source: FunctionSource): BivariateFunction {
  const f = scalarFunction(source);
  const slope = (z: cx.Complex): cx.Complex => f.series(z, 2, 1)[1];
  return {
    value: (x, y) => (cx.distance(x, y) === 0 ? slope(x) : cx.div(cx.sub(f.value(x), f.value(y)), cx.sub(x, y))),
    like: f,
    reduced: { over: "range", value: slope },
    dense: (A, B, C) => cornerOf(f, A, C, B.transpose()),
  };
}
