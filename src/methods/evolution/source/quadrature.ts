// J(λ) = ∫ exp(−(T − s) λ) f(s) ds over [0, T], for many λ at once (Arjmand and Ashyraliyev, section 4.3).
import * as cx from "../../../linalg/complex";
import { add, axpy, scale } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { InputError } from "../../../report/inputError";
import { formatNumber } from "../../../report/numbers";
import type { Progress } from "../../../report/types";
import { evaluate } from "../../../systems/formula/evaluate";
import type { Formula } from "../../../systems/formula/parse";
import { integrateLinear } from "../linear";
import { diagonalPropagator } from "../propagators/modal";

/**
 * `adaptive`: piecewise Taylor polynomials of f, to rounding. `exponential`: f at the midpoints, the exponential exactly.
 * `richardson`: (4 J₂ₘ − Jₘ)/3 of that. `midpoint`: both at the midpoints, which fails on fine grids.
 */
export const QUADRATURES = ["adaptive", "richardson", "exponential", "midpoint"] as const;
export type Quadrature = (typeof QUADRATURES)[number];

export interface Rule {
  quadrature: Quadrature;
  steps: number;
  progress?: Progress;
}

export function forcingAt(f: Formula, time: number): cx.Complex {
  const value = evaluate(f, time);
  if (cx.isFinite(value)) return value;
  throw new InputError(`"${f.text}" is not finite at t = ${formatNumber(time)}. Mend it.`, { option: "forcing" });
}

function byMidpoints(f: Formula, time: number, rates: Float64Array, steps: number, isExponential: boolean): Dense {
  const length = time / steps;
  const weights = rates.map((rate) =>
    !isExponential ? length * Math.exp((-length * rate) / 2) : rate ? -Math.expm1(-length * rate) / rate : length,
  );
  const [sum, decay] = [Dense.zeros(rates.length), rates.map((rate) => Math.exp(-length * rate))];
  for (let k = 0; k < steps; k++) {
    for (const part of sum.parts) for (let i = 0; i < part.length; i++) part[i] *= decay[i];
    axpy(forcingAt(f, (k + 0.5) * length), new Dense(rates.length, 1, weights), sum);
  }
  return sum;
}

function adaptively(f: Formula, time: number, rates: Float64Array, progress?: Progress): Dense {
  const n = rates.length;
  const enclosure = { lowest: 0, highest: 0, height: 0, side: -1, isHermitian: true };
  using propagator = diagonalPropagator(scale(-1, new Dense(n, 1, rates)));
  const { ending, times, states } = integrateLinear(
    { initial: Dense.zeros(n), time, forcing: [{ vector: Dense.from(n, 1, () => 1), f }] },
    { enclosure, radius: 0, isReal: true, solveMass: (x) => x },
    propagator,
    { tolerance: 1e-11, snapshots: 2, maxSteps: 200_000, progress },
  );
  if (ending === "reached") return states[1];
  const message = `"${f.text}" cannot be integrated beyond t = ${formatNumber(times.at(-1)!)}. Shorten the time.`;
  throw new InputError(message, { option: "forcing" });
}

export function forcedResponse(f: Formula, time: number, rates: Float64Array, rule: Rule): Dense {
  const { quadrature, steps } = rule;
  if (quadrature === "adaptive") return adaptively(f, time, rates, rule.progress);
  const coarse = byMidpoints(f, time, rates, steps, quadrature !== "midpoint");
  if (quadrature !== "richardson") return coarse;
  return add(scale(4 / 3, byMidpoints(f, time, rates, 2 * steps, true)), coarse, -1 / 3);
}
