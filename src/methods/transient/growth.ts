// The peak of ‖exp(tA)‖₂ or ‖Aᵏ‖₂. Once the norm has fallen below one it never again reaches its peak, by
// submultiplicativity, so sampling ends there. Every sample is attained by some initial state: the peak is a lower bound.
import type { SingularTriplet } from "../../linalg/krylov/norms";
import type { Progress } from "../../report/types";
import type { Propagator } from "./propagator";

/** Sampling goes on to here, to show the decay. */
const DECAYED = 0.05;
const OVERFLOWING = 1e250;
const RIVAL = 0.97;

export interface GrowthOptions {
  discrete: boolean;
  /** The last time; without it, sampling ends at the decay. */
  horizon?: number;
  /** The fastest oscillation, in radians for unit time. */
  frequency?: number;
  progress?: Progress;
}

export interface Growth {
  times: number[];
  gains: number[];
  /** For each time, at least ‖(unit · A)² exp(tA)‖. */
  bendings?: number[];
  unit?: number;
  time: number;
  peak: number;
  /** The initial state that grows most, and what becomes of it; missing when the peak is at time zero. */
  states?: SingularTriplet;
  /** The first sampled time at which the norm is below one. */
  decayedAt?: number;
  /** Whether the samples reached the horizon or the decay. */
  isComplete: boolean;
  /** Whether they are close enough, up to the decay, to follow the fastest oscillation. */
  resolvesOscillation: boolean;
  /** Whether a sample nearly as high as the peak is a Lanczos estimate that had not converged. */
  hasRivals?: boolean;
}

export function transientGrowth(
  propagator: Propagator,
  { discrete, horizon = Infinity, frequency = 0, progress }: GrowthOptions,
): Growth {
  const { unit, density } = propagator;
  const [gains, bendings] = [new Map([[0, 1]]), new Map([[0, 1]])];
  let best: { time: number; peak: number; states?: SingularTriplet } = { time: 0, peak: 1 };
  const unconverged: number[] = [];
  function sample(time: number): number {
    if (gains.has(time)) return gains.get(time)!;
    progress?.("Following the growth");
    const states = propagator.gain(time);
    if (states.value > best.peak * (1 + 8 * Number.EPSILON)) best = { time, peak: states.value, states };
    gains.set(time, states.value);
    if (!states.converged) unconverged.push(states.value);
    bendings.set(time, Math.min(states.value, states.bending ?? Infinity));
    return states.value;
  }
  const usable = (step: number): number => (discrete ? Math.max(1, step) : step);

  const end = discrete ? Math.floor(Math.min(horizon, propagator.reach)) : Math.min(horizon, propagator.reach);
  let last = 0;
  for (
    let octave = usable(Math.min(unit, 2 ** Math.floor(Math.log2(end / 4))) / 2), gain = 1;
    last < end && gain < OVERFLOWING && (gain > DECAYED || horizon < Infinity);
  ) {
    if (last >= 2 * octave) octave *= 2;
    last = Math.min(end, last + usable(octave / density));
    gain = sample(last);
  }
  const decayedAt = [...gains].find(([, gain]) => gain < 1)?.[0];

  // Even steps follow an oscillation that the widening steps above would skip, for as long as is affordable.
  const span = decayedAt ?? last;
  const fine = usable(2 ** Math.floor(Math.log2(0.5 / frequency)));
  const affordable = density > 4 ? Math.min(span, fine * density * 40) : 0;
  for (let time = fine; time < affordable; time += fine) sample(time);

  const times = [...gains.keys()].sort((a, b) => a - b);
  const isSummit = (k: number): boolean =>
    k > 0 &&
    gains.get(times[k])! > 1 &&
    gains.get(times[k])! >= Math.max(gains.get(times[k - 1])!, gains.get(times[k + 1]) ?? 0);
  const summits = [...times.keys()].filter(isSummit).sort((a, b) => gains.get(times[b])! - gains.get(times[a])!);
  // With no summit, the norm may still rise briefly before the first sample.
  for (const k of summits.length > 0 ? summits.slice(0, density > 4 ? density / 4 : 1) : density > 4 ? [0] : []) {
    let [time, step] = [
      times[k],
      2 ** Math.floor(Math.log2(Math.max(times[k] - (times[k - 1] ?? 0), (times[k + 1] ?? 0) - times[k]))),
    ];
    for (let halvings = 0; halvings < (density > 4 ? 20 : 2 * density) && (step /= 2) >= usable(0); halvings++) {
      for (const candidate of [time - step, time + step])
        if (candidate > 0 && candidate <= last && sample(candidate) > sample(time)) time = candidate;
    }
  }
  if (best.states?.converged === false) {
    const states = propagator.gain(best.time, best.states.right);
    best = { time: best.time, peak: states.value, states };
    gains.set(best.time, best.peak);
  }
  const all = [...gains.keys()].sort((a, b) => a - b);
  const isComplete = decayedAt !== undefined || last >= horizon;
  return {
    ...best,
    times: all,
    gains: all.map((time) => gains.get(time)!),
    bendings: all.map((time) => bendings.get(time)!),
    unit,
    decayedAt,
    isComplete,
    hasRivals: unconverged.some((gain) => gain > RIVAL * best.peak),
    resolvesOscillation: affordable >= span || span / density <= 2 * fine,
  };
}

/**
 * An upper bound on the norm up to `end`, given the samples and a bound for any length of time: between two samples
 * the norm exceeds the earlier by at most its greatest value over a span as long as the gap. In continuous time it also
 * exceeds the greater by at most gap²/8 times ‖A² exp(tA)‖, the error of linear interpolation.
 */
export function boundBetweenSamples(
  { times, gains, bendings, unit = 1 }: Growth,
  end: number,
  discrete: boolean,
  within: (span: number) => number,
): number {
  const upTo = [1];
  for (let k = 0; k + 1 < times.length && times[k] < end; k++) {
    const gap = times[k + 1] - times[k] - Number(discrete);
    const covering = times.findIndex((time) => time >= gap);
    const factor = Math.min(within(gap), upTo[covering] ?? Infinity);
    const bulge =
      discrete || !bendings || factor === Infinity ? Infinity : ((gap / unit) ** 2 / 8) * bendings[k] * factor;
    const highest = Math.min(gains[k] * factor, Math.max(gains[k], gains[k + 1]) + bulge);
    upTo.push(Math.max(upTo[k], gains[k + 1], highest));
  }
  return upTo.at(-1)!;
}
