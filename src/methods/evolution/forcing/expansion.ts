// A function of time as a polynomial on one step. Where the formula is analytic this is its Taylor polynomial, and
// Cauchy's estimate on a larger disc bounds the remainder, so that no pulse can hide between samples. Next to a
// singularity, short steps interpolate it instead, and the error is sampled.
import * as cx from "../../../linalg/complex";
import { Dense } from "../../../linalg/dense/dense";
import { solve } from "../../../linalg/dense/lu";
import { discOf } from "../../../systems/formula/discs";
import { evaluate } from "../../../systems/formula/evaluate";
import { contains, type Formula, hasRealCoefficients } from "../../../systems/formula/parse";
import { degreeOf } from "../../../systems/formula/structure";
import { taylor } from "../../../systems/formula/taylor";
import { uncounted } from "../uncounted";
import { settledAt, switchesOf } from "./switches";

const TAYLOR_TERMS = 28;
/** The radii of the discs for Cauchy's estimate, in step lengths. */
const RADII = [3, 4, 8, 16];
/** The moduli of the coefficients may add up to this multiple of the values. */
const CANCELLATION = 100;
/** Samples are trusted on steps up to this share of the whole interval. */
const SAMPLED_SHARE = 2 ** -10;
const UNDERFLOW = 1e-290;

const chebyshevPoints = (count: number): number[] =>
  Array.from({ length: count }, (_, k) => Math.sin((Math.PI * (k + 0.5)) / (2 * count)) ** 2);
const NODES = chebyshevPoints(8);
const CHECKS = [1e-7, ...chebyshevPoints(21), 1 - 1e-7];

export interface Piece {
  /** Of 1, s, s², …, where s runs from 0 to 1 along the step. */
  coefficients: cx.Complex[];
  /** The mean of its distance from the function. */
  error: number;
  /** Whether that is as small as was asked. */
  isAccurate: boolean;
}

export const polynomialAt = (coefficients: readonly cx.Complex[], s: number): cx.Complex =>
  coefficients.reduceRight((sum, c) => cx.complex(sum.re * s + c.re, sum.im * s + c.im), cx.ZERO);

const sumOfModuli = (values: readonly cx.Complex[]): number => values.reduce((sum, c) => sum + cx.abs(c), 0);
const sizeOf = (coefficients: cx.Complex[]): number =>
  Math.max(...[0, 0.3, 0.7, 1].map((s) => cx.abs(polynomialAt(coefficients, s))));

export const isAnalyticAsWritten = ({ root }: Formula): boolean =>
  !contains(root, (part) => part.kind === "call" && ["abs", "sign", "re", "im", "conj"].includes(part.name));

/** A bound on what the Taylor polynomial of so many terms leaves out on the step. */
export function cauchyRemainder(f: Formula, start: number, length: number, terms: number): number {
  if (degreeOf(f.root) < terms) return 0;
  const rules = { analytic: true, acrossCuts: hasRealCoefficients(f) };
  return RADII.reduce((least, ratio) => {
    const { radius } = discOf(f.root, { centre: cx.complex(start), radius: ratio * length }, rules);
    const bound = (radius * ratio ** -terms) / (1 - 1 / ratio);
    return bound < least ? bound : least;
  }, Infinity);
}

/** Without the last coefficients, as far as they are negligible. */
function trimmed({ coefficients, error, isAccurate }: Piece, allowed: number): Piece {
  let [count, dropped] = [coefficients.length, 0];
  while (count > 0 && dropped + cx.abs(coefficients[count - 1]) <= allowed) dropped += cx.abs(coefficients[--count]);
  return { coefficients: coefficients.slice(0, count), error: error + dropped, isAccurate };
}

export class Expansion {
  /** No step may cross one of these times. */
  readonly switches: number[];
  private readonly knowsSwitches: boolean;

  /** `tolerance` is relative to the size of the function on each step. */
  constructor(
    private readonly f: Formula,
    private readonly end: number,
    private readonly tolerance: number,
  ) {
    const switches = switchesOf(f, end);
    [this.switches, this.knowsSwitches] = [switches ?? [], switches !== undefined];
  }

  /** Nothing if the step is too long. An error below `negligible` is good enough whatever the size of the function. */
  on(start: number, length: number, negligible = 0): Piece | undefined {
    const f = this.knowsSwitches ? settledAt(this.f, start + 0.4871 * length) : this.f;
    const remainder = isAnalyticAsWritten(f) ? cauchyRemainder(f, start, length, TAYLOR_TERMS) : Infinity;
    const isShort = length <= SAMPLED_SHARE * this.end;
    const expands = remainder < Infinity || (isShort && isAnalyticAsWritten(f));
    const series = expands ? taylor(f, start, Math.min(TAYLOR_TERMS, degreeOf(f.root) + 1), length) : undefined;
    if (series?.every(cx.isFinite)) {
      const size = sizeOf(series);
      const allowed = Math.max(this.tolerance * size, negligible, UNDERFLOW);
      const error = isShort && remainder > allowed ? this.sampledRemainder(series, start, length) : remainder;
      if (error <= allowed && sumOfModuli(series) <= CANCELLATION * Math.max(size, negligible, UNDERFLOW))
        return trimmed({ coefficients: series, error, isAccurate: true }, this.tolerance * 0.01 * size);
    }
    return isShort ? this.interpolant(start, length, negligible) : undefined;
  }

  /** For removable singularities, next to which the values of the formula are less exact than its series. */
  private sampledRemainder(series: cx.Complex[], start: number, length: number): number {
    const slack = 1e-7 * sizeOf(series);
    const agrees = (s: number): boolean =>
      s < 0.2 || cx.distance(polynomialAt(series, s), evaluate(this.f, start + s * length)) <= slack;
    return CHECKS.every(agrees) ? sumOfModuli(series.slice(-4)) : Infinity;
  }

  private interpolant(start: number, length: number, negligible: number): Piece | undefined {
    const at = (s: number): cx.Complex => evaluate(this.f, start + s * length);
    const values = NODES.map(at);
    if (!values.every(cx.isFinite)) return undefined;
    const powers = Dense.from(NODES.length, NODES.length, (i, j) => NODES[i] ** j);
    const coefficients = uncounted(() => solve(powers, Dense.vector(values))).entries();
    const error = CHECKS.reduce((sum, s, k) => {
      const [value, weight] = [at(s), ((CHECKS[k + 1] ?? 1) - (CHECKS[k - 1] ?? 0)) / 2];
      return cx.isFinite(value) ? sum + weight * cx.distance(value, polynomialAt(coefficients, s)) : sum;
    }, 0);
    // At a singularity the relative error does not fall with the length, but the integral of the error does.
    const reach = SAMPLED_SHARE * this.end;
    const nearby = [-0.9, -0.4, 0.4, 0.9].map((s) => Math.max(0.1 * reach, Math.min(this.end, start + s * reach)));
    const typical = Math.max(0, ...nearby.map((t) => cx.abs(evaluate(this.f, t))).filter(Number.isFinite));
    const allowed = this.tolerance * Math.max(sizeOf(coefficients), (typical * reach) / length);
    return { coefficients, error, isAccurate: error <= Math.max(allowed, negligible, UNDERFLOW) };
  }
}
