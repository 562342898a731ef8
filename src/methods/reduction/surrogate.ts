// A dense stand-in for a large system: a rational Krylov model that matches the sampled response to about 1e-9, where
// a few hundred states suffice. Its Gramians are the projected, low-rank Gramians of the system. The values on the axis
// fix the unstable part of H, so an unstable pole of the stand-in is believed only if it shows in them.
import * as cx from "../../linalg/complex";
import { adjointTimes, dot, multiply, norm } from "../../linalg/dense/arithmetic";
import { eigen } from "../../linalg/dense/eigen";
import type { Progress } from "../../report/types";
import { refineEigenpair } from "../nonlinear";
import { decompose, type Decomposition } from "../response/decomposition";
import { mergeSamples, type Samples, samplesAt, unsampledPeaks } from "../response/grid";
import { isDissipative } from "../response/properties";
import { fastestScale } from "../response/range";
import { type RationalSystem, realize } from "../response/realization";
import { constantModel, inHalfPlane, splitPoles, type StateSpace } from "../response/stateSpace";
import { pointAt, type Sampler, type Transfer, transferValues } from "../response/transfer";
import { adaptiveStages, type Stage, stageOf } from "./adaptive";
import { Projector } from "./projector";

const GOAL = 1e-9;
/** Below this error a model that has stopped improving is taken as it is. */
export const ACCEPTABLE = 1e-6;
const MAX_STATES = 480;
/** The entries that the bases may hold. */
const MAX_BASIS_ENTRIES = 6e7;
const MAX_CONFIRMATIONS = 12;
const VISIBLE = 30;

export interface SurrogateOptions {
  sample: Sampler;
  /** The band in which H does anything, and the largest gain in it. */
  band: readonly number[];
  peak: number;
  /** The error aimed at, relative to the peak. */
  accuracy?: number;
  /** How many more samples may be taken at the model's resonances. */
  extraSamples: number;
  progress?: Progress;
}

const relativeError = ({ errors }: Stage, { gains }: Samples, peak: number): number =>
  Math.max(...errors.map((error, k) => error / Math.max(peak, gains[k])));

/** The best model, with the samples that tested it. */
function project(
  system: RationalSystem,
  transfer: Transfer,
  given: Samples,
  options: SurrogateOptions,
): { stage: Stage; error: number; samples: Samples } | undefined {
  const { sample, peak, progress, accuracy = GOAL } = options;
  const goal = Math.max(GOAL / 1000, Math.min(accuracy, ACCEPTABLE / 3));
  const maxOrder = Math.floor(
    Math.min(MAX_STATES / (transfer.terms.length - 1), MAX_BASIS_ENTRIES / (2 * transfer.B.rows)),
  );
  using projector = new Projector(transfer, { oneSided: isDissipative(system), real: transfer.isReal, maxOrder });
  let [samples, spare] = [given, options.extraSamples];
  let best: { stage: Stage; error: number } | undefined;
  for (let pass = 0; pass < 3; pass++) {
    const weights = samples.gains.map((gain) => Math.max(peak, gain));
    const start = best && stageOf(projector.model(), samples, progress);
    let stalled = 0;
    for (const stage of adaptiveStages(projector, samples, {
      bothSides: true,
      inBatches: true,
      weights,
      start,
      progress,
    })) {
      const error = relativeError(stage, samples, peak);
      stalled = best && error > best.error / 2 ? stalled + 1 : 0;
      if (!best || error < best.error) best = { stage, error };
      if (best.error <= goal || (best.error <= ACCEPTABLE && stalled >= 2)) break;
    }
    if (!best) return undefined;
    const poles = best.stage.poles.map((pole) => inHalfPlane(pole, transfer.discrete));
    const fresh = unsampledPeaks(samples, poles).slice(0, Math.ceil(spare / 2));
    if (fresh.length === 0) break;
    [samples, spare] = [mergeSamples(samples, samplesAt(sample, fresh)), spare - fresh.length];
    const [stage, before] = [stageOf(best.stage.system, samples, progress), best.error];
    best = { stage, error: relativeError(stage, samples, peak) };
    if (best.error <= Math.max(3 * goal, 10 * before)) break;
  }
  return best && { ...best, samples };
}

/** The unstable poles that show above `level` in the samples and, if they are doubtful, are eigenvalues of the system. */
function believedPart(
  unstable: StateSpace,
  transfer: Transfer,
  samples: Samples,
  level: number,
  isDoubtful: (pole: cx.Complex) => boolean,
): StateSpace {
  const { values, right, left } = eigen(unstable.A, { left: true });
  const points = samples.frequencies.filter((x) => x !== 0).map((x) => pointAt(x, transfer.discrete));
  const upper = (pole: cx.Complex): cx.Complex => (transfer.isReal && pole.im < 0 ? cx.conj(pole) : pole);
  const heights = values.map((pole, k) => {
    const [x, y] = [right.column(k), left!.column(k)];
    const residue = (norm(multiply(unstable.C, x)) * norm(adjointTimes(y, unstable.B))) / cx.abs(dot(y, x));
    return residue / Math.min(...points.map((s) => cx.distance(s, upper(pole))));
  });
  const isEigenvalue = (guess: cx.Complex): boolean => {
    const { value, converged, uncertainty } = refineEigenpair(transfer.terms, { value: guess }, { maxSteps: 8 });
    return converged && inHalfPlane(value, transfer.discrete).re >= -10 * uncertainty;
  };
  let checks = 0;
  const believed = [...values.keys()]
    .filter((k) => heights[k] > level && upper(values[k]) === values[k])
    .sort((a, b) => heights[b] - heights[a])
    .filter((k) => !isDoubtful(values[k]) || (checks++ < MAX_CONFIRMATIONS && isEigenvalue(values[k])));
  const nearest = (pole: cx.Complex): number =>
    values.reduce((best, value, k) => (cx.distance(value, pole) < cx.distance(values[best], pole) ? k : best), 0);
  return splitPoles(unstable, (pole) => believed.includes(nearest(upper(pole)))).chosen;
}

export function surrogateOf(
  system: RationalSystem,
  transfer: Transfer,
  given: Samples,
  options: SurrogateOptions,
): { parts: Decomposition; samples: Samples } {
  const { band, peak, progress } = options;
  const { D, discrete } = transfer;
  const found = project(system, transfer, given, options);
  if (!found) return { parts: decompose({ model: constantModel(D, discrete), polynomial: [] }), samples: given };
  const { stage, error, samples } = found;
  const level = VISIBLE * Math.max(error, 1e-13) * peak;
  const realization = realize(stage.system, {
    truth: (s) => transferValues(transfer, [s])[0],
    cutoff: discrete ? 1e4 : 100 * Math.min(1e4 * band[1], Math.max(band[1], fastestScale(transfer))),
    negligible: Math.min(level, ACCEPTABLE * peak),
  });
  const isRough = error > ACCEPTABLE;
  // The samples pin down a pole only inside the band, or at zero.
  const isDoubtful = (pole: cx.Complex): boolean => {
    const size = cx.abs(inHalfPlane(pole, discrete));
    return isRough || size > band[1] || (size < band[0] && size >= 1e-3 * band[0]);
  };
  const parts = decompose(realization, {
    isMarginal(pole) {
      const s = inHalfPlane(pole, discrete);
      return cx.isFinite(s) && (cx.abs(s) < 1e-3 * band[0] || s.re > -1e-11 * cx.abs(s));
    },
    sift: (unstable) => believedPart(unstable, transfer, samples, isRough ? ACCEPTABLE * peak : level, isDoubtful),
    progress,
  });
  return { parts, samples };
}
