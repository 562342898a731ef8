// A priori bounds on ‖f(A) b − xₘ‖/‖b‖ after m steps on polynomial Krylov spaces, for a Hermitian matrix or for a
// Kronecker sum of Hermitian factors and b of rank one (Benzi and Simoncini, sections 4 and 6). They hold in exact
// arithmetic, for any intervals that contain the spectra.
import * as cx from "../../linalg/complex";
import { hermitianEigenvalues } from "../../linalg/dense/hermitian";
import type { Matrix } from "../../linalg/matrix";
import { enclosure, radiusOf } from "./krylov/enclosure";
import { phi } from "./scalar/elementary";
import { logGamma, logLowerGamma } from "./scalar/gamma";
import type { ScalarFunction } from "./scalar/scalarFunction";
import { inversePowerOf, isCauchyStieltjes } from "./scalar/stieltjes";

/** Up to this order the interval comes from the eigenvalues, and beyond it from Gershgorin's discs. */
const EXACT_ORDER = 600;

export interface Interval {
  lowest: number;
  highest: number;
}

export interface Bound {
  label: string;
  at(steps: number): number;
}

/** Nothing if M is not Hermitian. */
export function spectralInterval(M: Matrix): Interval | undefined {
  const discs = enclosure(M);
  if (!discs.isHermitian) return undefined;
  if (M.rows > EXACT_ORDER) return discs;
  const [values, slack] = [hermitianEigenvalues(M.toDense()), M.rows * Number.EPSILON * radiusOf(discs)];
  return { lowest: values[0] - slack, highest: values[M.rows - 1] + slack };
}

const scaled = ({ lowest, highest }: Interval, c: number): Interval => ({
  lowest: Math.min(c * lowest, c * highest),
  highest: Math.max(c * lowest, c * highest),
});

/** Theorem 4.5 (Hochbruck and Lubich 1997), for exp(M) v with the spectrum in [−4 quarter, 0]. */
function exponentialError(quarter: number, m: number): number {
  if (quarter === 0) return 0;
  if (m < Math.sqrt(4 * quarter)) return 2;
  const exponent =
    m <= 2 * quarter ? -(m ** 2) / (5 * quarter) : m * (1 + Math.log(quarter / m)) - quarter - Math.log(quarter);
  return Math.min(2, 10 * Math.exp(exponent));
}

/** The errors of the factors add by (4.6); φₚ is an integral of exponentials, as in Proposition 6.2. */
function phiBound(order: number, weight: number, intervals: Interval[]): Bound {
  const size =
    weight *
    phi(
      order,
      intervals.reduce((sum, { highest }) => sum + highest, 0),
    ).re;
  return {
    label: "Theorem 4.5",
    at: (m) =>
      size * intervals.reduce((sum, { lowest, highest }) => sum + exponentialError((highest - lowest) / 4, m), 0),
  };
}

const conjugateGradientRate = (condition: number): number => (Math.sqrt(condition) - 1) / (Math.sqrt(condition) + 1);
const shiftedCondition = ({ lowest, highest }: Interval): number => (highest + lowest) / (2 * lowest);

/** The bound of Simoncini and Druskin (2009) for the Lyapunov equation. */
function lyapunovError(interval: Interval, m: number): number {
  const condition = shiftedCondition(interval);
  return ((1 + 1 / Math.sqrt(condition)) / interval.lowest) * conjugateGradientRate(condition) ** m;
}

/** Theorem 6.6 for z^−σ with 0 < σ < 1, whose measure is τ^−γ dτ/Γ(σ) with γ = 1 − σ. */
function laplaceError(power: number, interval: Interval, m: number): number {
  const { lowest, highest } = interval;
  const [gamma, quarter] = [1 - power, (highest - lowest) / 4];
  if (m < 2) return Infinity;
  const decay = 2 * lowest + quarter;
  const early =
    Math.exp(
      m * (1 + Math.log(quarter / m)) +
        (gamma - m) * Math.log(decay) +
        logLowerGamma(m - gamma, (m * decay) / (2 * quarter)),
    ) / quarter;
  // The paper takes τ^(½ − γ) at the left end of its range, where it is largest only if γ ≥ ½.
  const reciprocalTime = gamma >= 0.5 ? (2 * quarter) / m : (4 * quarter) / m ** 2;
  const middle =
    reciprocalTime ** (gamma - 0.5) *
    Math.sqrt(Math.PI / (2 * lowest)) *
    Math.exp(-2 * m * Math.sqrt((2 * lowest) / (5 * quarter)));
  const late = ((4 * quarter) / m ** 2) ** gamma * lyapunovError(interval, m);
  return 20 * (early + middle + late) * Math.exp(-logGamma(power));
}

/** `size` is |f| at a point of the interval, which is positive. */
function stieltjesBounds(
  power: number | undefined,
  size: (x: number) => number,
  interval: Interval,
  terms: number,
): Bound[] {
  const { lowest, highest } = interval;
  if (terms === 1)
    return [{ label: "Stieltjes", at: (m) => 2 * size(lowest) * conjugateGradientRate(highest / lowest) ** m }];
  if (terms > 2) return [];
  if (power === 1) return [{ label: "Proposition 6.2", at: (m) => 2 * size(1) * lyapunovError(interval, m) }];
  // The integral in (6.7) is at most 4 f(2 λmin).
  const cauchy: Bound = {
    label: "equation 6.7",
    at: (m) => 8 * size(2 * lowest) * conjugateGradientRate(shiftedCondition(interval)) ** m,
  };
  return power && highest > lowest
    ? [cauchy, { label: "Theorem 6.6", at: (m) => size(1) * laplaceError(power, interval, m) }]
    : [cauchy];
}

export const hasBounds = (f: ScalarFunction): boolean =>
  (f.form?.kind === "phi" && f.form.rate.im === 0) || isCauchyStieltjes(f);

/** The smallest interval that holds all those of t times f's rate times a factor. */
export function commonInterval(f: ScalarFunction, t: number, intervals: Interval[]): Interval {
  const all = intervals.map((interval) => scaled(interval, t * (f.form?.rate.re ?? 1)));
  return {
    lowest: Math.min(...all.map(({ lowest }) => lowest)),
    highest: Math.max(...all.map(({ highest }) => highest)),
  };
}

/** Those whose assumptions hold for f(tA), given an interval for each factor. */
export function aPrioriBounds(f: ScalarFunction, t: number, intervals: Interval[]): Bound[] {
  if (!hasBounds(f)) return [];
  const { form } = f;
  const rate = form?.rate.re ?? 1;
  if (form?.kind === "phi")
    return [
      phiBound(
        form.order,
        cx.abs(form.weight),
        intervals.map((interval) => scaled(interval, t * rate)),
      ),
    ];
  const common = commonInterval(f, t, intervals);
  const size = (x: number): number => cx.abs(f.value(cx.complex(x / rate)));
  return common.lowest > 0 ? stieltjesBounds(inversePowerOf(f), size, common, intervals.length) : [];
}

/** The asymptotic gain in each step on extended spaces, (κ^¼ − 1)/(κ^¼ + 1) (section 6.1.2). It is no bound. */
export const extendedRate = ({ lowest, highest }: Interval): number =>
  conjugateGradientRate(Math.sqrt(highest / lowest));
