// A reaction term from a formula, and its derivatives by differences.
import { add, largestPart, norm, scale, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { type Formula, hasRealCoefficients } from "../../systems/formula/parse";
import { type Operand, vectorised } from "../../systems/formula/vectorised";
import type { EvolutionProblem } from "./problem";

export type Reaction = NonNullable<EvolutionProblem["reaction"]>;

/** An imaginary part below this share of the greatest reaction comes from a root of a rounding error below zero. */
const SPURIOUS = 1e-4;
/** The step of a central difference, relative to the variable. */
const DIFFERENCE = 1e-5;

/** The variables of the formula are u, t, and then the `others`, such as coordinates. */
export function reactionOf(formula: Formula, size: number, others: readonly Operand[] = []): Reaction {
  const [evaluate, isReal] = [vectorised(formula, size), hasRealCoefficients(formula)];
  let greatest = 0;
  return (u, time) => {
    const r = evaluate(u, time, ...others);
    if (!isReal || u.isComplex) return r;
    if (greatest === 0) greatest = norm(r);
    return r.im && norm(r.imaginaryPart()) <= SPURIOUS * Math.max(greatest, norm(r)) ? r.realPart() : r;
  };
}

/** The diagonal of ∂r/∂u; zero where it is not finite. */
export function reactionSlopes(reaction: Reaction, u: Dense, time: number): Dense {
  const least = 1e-6 * largestPart(u) || 1e-6;
  const widths = u.re.map((x) => DIFFERENCE * Math.max(Math.abs(x), least));
  const step = new Dense(u.rows, 1, widths);
  const slopes = subtract(reaction(add(u, step), time), reaction(subtract(u, step), time));
  for (const part of slopes.parts)
    part.forEach((x, k) => (part[k] = Number.isFinite(x / widths[k]) ? x / (2 * widths[k]) : 0));
  return u.isComplex ? slopes : slopes.realPart();
}

/** ∂r/∂t, looking forward over a small part of a step. */
export function reactionRate(reaction: Reaction, u: Dense, time: number, length: number): Dense {
  const step = time + 1e-3 * length - time;
  if (step === 0) return Dense.zeros(u.rows);
  const [now, near, far] = [0, 1, 2].map((k) => reaction(u, time + k * step));
  return scale(1 / step, add(scale(2, subtract(near, now)), subtract(far, now), -0.5));
}
