// The peak of the growth between its bounds, and whether the samples settle it.
import type { Matrix } from "../../linalg/matrix";
import type { Progress } from "../../report/types";
import { kreissBound, type Rates } from "./bounds";
import { boundBetweenSamples, type Growth, transientGrowth } from "./growth";
import type { Propagator } from "./propagator";

export interface PeakOptions {
  discrete: boolean;
  until?: number;
  kreiss: boolean;
  progress: Progress;
}

export interface Peak {
  growth: Growth;
  /** Both infinite if solutions grow without bound. */
  peak: number;
  time: number;
  upperBound: number;
  kreiss?: number;
  neverGrows: boolean;
  isUnbounded: boolean;
  isSettled: boolean;
}

export function peakOf(A: Matrix, propagator: Propagator, rates: Rates, options: PeakOptions): Peak {
  const { discrete, progress } = options;
  const { spectral, uncertainty, numerical, factor } = rates;
  const neverGrows = discrete ? propagator.gain(1).value <= 1 + 4 * Number.EPSILON : numerical <= uncertainty / 10;
  const isUnbounded = options.until === undefined && spectral > uncertainty && !neverGrows;
  const isMarginal = Math.abs(spectral) <= uncertainty;
  const shown = isUnbounded
    ? 2 ** Math.ceil(Math.log2(Math.max(4 / spectral, 4 * propagator.unit)))
    : isMarginal
      ? 256 * propagator.unit
      : undefined;
  const growth = transientGrowth(propagator, {
    discrete,
    horizon: options.until ?? shown,
    frequency: neverGrows || isUnbounded ? 0 : rates.frequency,
    progress,
  });
  const [peak, time] = isUnbounded ? [Infinity, Infinity] : neverGrows ? [1, 0] : [growth.peak, growth.time];
  const end = Math.min(growth.decayedAt ?? Infinity, options.until ?? Infinity);
  const within = (span: number): number => factor * Math.exp(Math.max(0, numerical) && numerical * span);
  const isCovered = end <= growth.times.at(-1)! && peak < Infinity;
  const upperBound = neverGrows
    ? 1
    : Math.max(peak, Math.min(within(end), isCovered ? boundBetweenSamples(growth, end, discrete, within) : Infinity));
  const kreiss =
    options.kreiss && peak > 1 && peak < Infinity && spectral < -uncertainty
      ? kreissBound(A, discrete, growth, progress)
      : undefined;
  const isMissed = options.until === undefined && kreiss !== undefined && kreiss > 1.001 * peak;
  const isSettled =
    isUnbounded ||
    neverGrows ||
    ((options.until === undefined ? growth.decayedAt !== undefined : growth.isComplete) &&
      !isMissed &&
      growth.states?.converged !== false &&
      peak < Infinity);
  return { growth, peak, time, upperBound, kreiss, neverGrows, isUnbounded, isSettled };
}
