// The peak gain and the H₂ and H∞ norms of a studied system. Both norms are infinite unless H is stable and proper.
import { norm } from "../../linalg/dense/arithmetic";
import type { Progress } from "../../report/types";
import { accurateTo } from "../response/gramians";
import { mergeSamples, type Samples, samplesAt } from "../response/grid";
import { highest, LEVEL_GAP, levelSetPeak, type Peak, sharpened } from "../response/peak";
import { gainOf } from "../response/transfer";
import type { Study } from "./study";

const TRUNCATION = 1e-12;

export interface Norms {
  /** Attained by H itself, so a lower bound of its supremum. */
  peak: Peak;
  /** The sweep with the top of the peak. */
  samples: Samples;
  hInfinity: number;
  /** Whether level sets on the whole system found no higher peak. */
  proved: boolean;
  hInfinityError: number;
  h2: number;
  /** The H₂ norm of the stable part without its constant term. */
  h2Stable: number;
  h2Error: number;
}

export function normsOf(study: Study, progress?: Progress): Norms {
  const { balanced, stable, unstablePoles, polynomial } = study.parts;
  const uncertainty = study.mismatch * study.peak;
  const [first, second] = balanced.h2;
  const h2 = { h2Stable: first, h2Error: Math.abs(first - second) + (study.mismatch + Number.EPSILON) * first };
  if (unstablePoles.length || polynomial.length) {
    const inBand = polynomial.length ? study.sweep : study.samples;
    const peak = highest(sharpened(study.awayFrom(unstablePoles, inBand), study.sample, 1e-10));
    return { peak, samples: study.sweep, hInfinity: Infinity, proved: false, hInfinityError: 0, h2: Infinity, ...h2 };
  }
  const found = levelSetPeak(accurateTo(balanced, TRUNCATION), progress);
  const isAttained = Number.isFinite(found.frequency);
  const top = samplesAt(study.exact, isAttained ? [found.frequency] : []);
  const sampled =
    study.sweepError === undefined ? sharpened(mergeSamples(study.samples, top), study.exact, 1e-10) : top;
  const own = isAttained ? highest(top) : { gain: gainOf(stable.D), frequency: Infinity };
  const peak = highest(sampled).gain > own.gain * (1 + 1e-12) ? highest(sampled) : own;
  const isInBand = Math.abs(found.frequency) > study.band[0] && Math.abs(found.frequency) < study.band[1];
  const feedthrough = norm(stable.D);
  return {
    peak,
    samples: isInBand ? mergeSamples(study.sweep, top) : study.sweep,
    hInfinity: peak.gain,
    proved: found.proved && study.dense !== undefined,
    hInfinityError: Math.abs(found.gain - peak.gain) + LEVEL_GAP * peak.gain + uncertainty,
    h2: stable.discrete ? Math.hypot(first, feedthrough) : feedthrough > 0 ? Infinity : first,
    ...h2,
  };
}
