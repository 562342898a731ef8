// A frequency grid that follows the response. It starts logarithmic and is refined in two ways: where the curve bends,
// and at the poles of local rational fits, which reveal a sharp resonance from its tails long before a sample hits it.
import * as cx from "../../linalg/complex";
import { dot, norm, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { Random } from "../../linalg/random";
import type { Progress } from "../../report/types";
import { aaa, barycentricPoles } from "./aaa";
import { frequencyRange } from "./range";
import { gainOf, type Sampler, samplerOf, type Transfer } from "./transfer";

const MAX_ROUNDS = 14;
const WINDOW = 16;
/** The share by which a gain may leave the chord of its neighbours, and by which a pole must lift the curve. */
const VISIBLE = 0.015;
const NOISE = 1e-11;
const FINEST = 1e-9;

export interface Samples {
  /** Ascending. Those of a complex system include negative ones. */
  frequencies: number[];
  values: Dense[];
  gains: number[];
}

export interface Sweep extends Samples {
  /** False if the points ran out before the refinement was done. */
  resolved: boolean;
}

export interface SweepOptions {
  /** [lowest, highest], both positive; by default the band in which H does anything. */
  range?: readonly number[];
  /** Known poles, whose peaks are sampled. */
  poles?: readonly cx.Complex[];
  /** Whether `poles` holds every finite pole. */
  allPoles?: boolean;
  maxPoints?: number;
  /** Another way to evaluate H. */
  sample?: Sampler;
  /** Hears of the first, coarse grid. */
  onCoarse?: (samples: Samples) => void;
  progress?: Progress;
}

interface Candidate {
  frequency: number;
  priority: number;
}

export function logSpaced(lowest: number, highest: number, count: number): number[] {
  const [from, to] = [Math.log10(lowest), Math.log10(highest)];
  const at = (k: number): number => 10 ** (from + ((to - from) * k) / (count - 1));
  return Array.from({ length: count }, (_, k) => (k === 0 ? lowest : k === count - 1 ? highest : at(k)));
}

/** Positive frequencies, after their negatives unless those tell nothing new. */
export const bothSigns = (positive: readonly number[], isSymmetric: boolean): number[] =>
  isSymmetric ? [...positive] : [...positive.map((x) => -x).reverse(), ...positive];

export function samplesAt(sample: Sampler, frequencies: readonly number[]): Samples {
  const values = sample(frequencies);
  return { frequencies: [...frequencies], values, gains: values.map(gainOf) };
}

export function pickSamples({ frequencies, values, gains }: Samples, indices: readonly number[]): Samples {
  const pick = <Item>(items: Item[]): Item[] => indices.map((k) => items[k]);
  return { frequencies: pick(frequencies), values: pick(values), gains: pick(gains) };
}

export function mergeSamples(first: Samples, second: Samples): Samples {
  const all = [first, second].flatMap((part) => part.frequencies.map((frequency, k) => ({ frequency, part, k })));
  all.sort((a, b) => a.frequency - b.frequency);
  const kept = all.filter(({ frequency }, k) => frequency !== all[k - 1]?.frequency);
  return {
    frequencies: kept.map(({ frequency }) => frequency),
    values: kept.map(({ part, k }) => part.values[k]),
    gains: kept.map(({ part, k }) => part.gains[k]),
  };
}

/** The index of the last of the ascending `frequencies` that is at most `frequency`; −1 if there is none. */
export function locate(frequencies: readonly number[], frequency: number): number {
  let [low, high] = [-1, frequencies.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (frequencies[middle] <= frequency) low = middle;
    else high = middle;
  }
  return low;
}

/** The top and the flanks of a resonance at `centre` of half-width `width`, where no sample is near them. */
function aroundPeak({ frequencies }: Samples, centre: number, width: number, priority: number): Candidate[] {
  const spread = Math.max(width, 1e3 * FINEST * Math.abs(centre));
  return [0, -1, 1].flatMap((side) => {
    const frequency = centre + side * spread;
    const k = locate(frequencies, frequency);
    const gap = Math.min(frequency - frequencies[k], frequencies[k + 1] - frequency);
    const isInside = frequencies[k] * frequencies[k + 1] > 0;
    return isInside && gap > (side ? 0.7 : 0.15) * spread ? [{ frequency, priority: priority / (side ? 4 : 1) }] : [];
  });
}

/** The frequencies of the poles, given in the s-plane, whose peaks lie between the samples; the sharpest first. */
export function unsampledPeaks(samples: Samples, poles: readonly cx.Complex[]): number[] {
  return shortlist(atKnownPoles(samples, poles), samples.frequencies);
}

function atKnownPoles(samples: Samples, poles: readonly cx.Complex[]): Candidate[] {
  return poles
    .filter(({ re, im }) => Math.abs(re) < Math.abs(im) && Number.isFinite(im))
    .flatMap(({ re, im }) => {
      // A sample on an undamped pole would hold nothing but rounding error.
      const isUndamped = Math.abs(re) < 1e-12 * Math.abs(im);
      const around = aroundPeak(samples, im, isUndamped ? 1e-3 * Math.abs(im) : Math.abs(re), 1 - Math.abs(re / im));
      return around.filter(({ frequency }) => (frequency === im) !== isUndamped);
    });
}

/** Midpoints beside each sample that leaves the chord of its neighbours, on logarithmic axes. */
function atBends({ frequencies, gains }: Samples, peak: number): Candidate[] {
  const x = frequencies.map((frequency) => Math.log(Math.abs(frequency)));
  const y = gains.map((gain) => Math.log(Math.min(gain, 10 * peak)));
  return frequencies.flatMap((frequency, k) => {
    if (!(frequencies[k - 1] * frequencies[k + 1] > 0) || gains[k] < NOISE * peak) return [];
    const chord = y[k - 1] + ((y[k + 1] - y[k - 1]) * (x[k] - x[k - 1])) / (x[k + 1] - x[k - 1]);
    const bend = Math.abs(y[k] - chord);
    const other = Math.abs(x[k + 1] - x[k]) > Math.abs(x[k] - x[k - 1]) ? k + 1 : k - 1;
    const width = Math.abs(x[other] - x[k]);
    // A bend counts for less the narrower it is on the page, which ends the chase after a pole or zero on the axis.
    if (!(bend * Math.min(1, 50 * width) > 2 * VISIBLE)) return [];
    const priority = Math.min(bend, 1) * width * (gains[k] / peak) ** 0.25;
    return [{ frequency: Math.sign(frequency) * Math.exp((x[k] + x[other]) / 2), priority }];
  });
}

/** The peaks of the poles that a rational fit finds among samples start … start + WINDOW − 1. */
function atFittedPoles(samples: Samples, start: number, sketches: Dense[], peak: number): Candidate[] {
  const { frequencies, values, gains } = samples;
  const indices = frequencies
    .slice(start, start + WINDOW)
    .flatMap((_, k) => (Number.isFinite(gains[start + k]) ? [start + k] : []));
  const height = Math.max(...indices.map((k) => gains[k]));
  if (indices.length < 4 || !(height > NOISE * peak)) return [];
  const [low, high] = [frequencies[indices[0]], frequencies[indices.at(-1)!]];
  const points = indices.map((k) => cx.complex((frequencies[k] - low) / (high - low)));
  const F = Dense.from(indices.length, sketches.length, (i, j) => dot(sketches[j], values[indices[i]]));
  const fit = aaa(points, scale(1 / height, F), { maxSupport: WINDOW / 2, tolerance: 1e-10 });
  return barycentricPoles(fit).flatMap(({ pole, residues }) => {
    if (pole.re < 0 || pole.re > 1) return [];
    const centre = low + pole.re * (high - low);
    const lift = (height * norm(residues)) / Math.max(Math.abs(pole.im), 1e-12);
    const k = locate(frequencies, centre);
    if (!(lift > 3 * VISIBLE * Math.min(gains[k], gains[k + 1])) || norm(residues) < 1e-9) return [];
    const width = Math.abs(pole.im) * (high - low);
    const around = aroundPeak(samples, centre, width, Math.min(lift / peak, 1) ** 0.25);
    return around.filter(({ frequency }) => frequency !== centre || width > 1e-11 * Math.abs(centre));
  });
}

/** One or two random combinations of the channels: they have the poles of all. */
function sketchesFor({ rows, cols }: Dense): Dense[] {
  const random = new Random();
  const entry = (): cx.Complex => cx.polar(1 / Math.sqrt(rows * cols), 2 * Math.PI * random.uniform());
  return Array.from({ length: Math.min(2, rows * cols) }, () => Dense.from(rows, cols, entry));
}

/** The most urgent first, without near repeats. */
function shortlist(candidates: Candidate[], known: readonly number[]): number[] {
  const taken = [...known];
  return candidates
    .sort((a, b) => b.priority - a.priority)
    .flatMap(({ frequency }) => {
      const k = locate(taken, frequency);
      if (!(Math.min(frequency - taken[k], taken[k + 1] - frequency) > FINEST * Math.abs(frequency))) return [];
      taken.splice(k + 1, 0, frequency);
      return [frequency];
    });
}

export function frequencySweep(transfer: Transfer, options: SweepOptions = {}): Sweep {
  const { maxPoints = 800, poles = [], progress, sample = samplerOf(transfer, progress) } = options;
  const [lowest, highest] = options.range ?? frequencyRange(transfer, sample, options.allPoles ? poles : undefined);
  const wanted = Math.max(60, Math.ceil(12 * Math.log10(highest / lowest)));
  const coarse = logSpaced(lowest, highest, Math.max(4, Math.min(wanted, maxPoints >> (transfer.isReal ? 1 : 2))));
  let samples = samplesAt(sample, bothSigns(coarse, transfer.isReal));
  options.onCoarse?.(samples);
  const sketches = sketchesFor(transfer.D);
  const fitted = new Map<string, Candidate[]>();
  const known = poles.map((pole) => (transfer.discrete ? cx.log(pole) : pole)).filter(cx.isFinite);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const { frequencies, gains } = samples;
    const peak = Math.max(...gains.filter(Number.isFinite), 0);
    const candidates = atBends(samples, peak);
    candidates.push(...atKnownPoles(samples, known));
    for (let start = 0; !options.allPoles && start + WINDOW / 2 < frequencies.length; start += WINDOW / 2) {
      progress?.("Looking for resonances");
      const key = `${frequencies[start]} ${frequencies[start + WINDOW - 1]}`;
      if (!fitted.has(key)) fitted.set(key, atFittedPoles(samples, start, sketches, peak));
      candidates.push(...fitted.get(key)!);
    }
    const fresh = shortlist(candidates, frequencies);
    const room = maxPoints - frequencies.length;
    if (fresh.length === 0 || room <= 0) return { ...samples, resolved: fresh.length === 0 };
    samples = mergeSamples(samples, samplesAt(sample, fresh.slice(0, Math.max(8, room >> 1))));
  }
  return { ...samples, resolved: samples.frequencies.length < maxPoints };
}
