// The peak gain. Sampled maxima are sharpened by parabolas; for a small stable model the level-set method of Bruinsma
// and Steinbuch (Systems Control Lett. 14, 1990) then shows that no higher peak exists: γ is a singular value of H(iω)
// exactly when iω is an eigenvalue of a Hamiltonian matrix.
import * as cx from "../../linalg/complex";
import { add, addIdentity, adjointTimes, multiply, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { eigenvalues } from "../../linalg/dense/eigen";
import { solve } from "../../linalg/dense/lu";
import type { Progress } from "../../report/types";
import { mergeSamples, type Samples, samplesAt } from "./grid";
import { asContinuous, isRealModel, type StateSpace } from "./stateSpace";
import { gainOf, type Sampler } from "./transfer";
import { TriangularModel } from "./triangularModel";

const MAX_ROUNDS = 10;
const RIVALS = 5;
/** The level that is tested lies this share above the highest gain found. */
export const LEVEL_GAP = 1e-9;

export interface Peak {
  gain: number;
  /** Infinite if the gain is approached only there. */
  frequency: number;
}

export function highest({ frequencies, gains }: Samples): Peak {
  const best = gains.reduce((most, gain, k) => (gain > gains[most] ? k : most), 0);
  return { gain: gains[best], frequency: frequencies[best] };
}

/** The indices of the local maxima, highest first. */
export function localMaxima(heights: readonly number[]): number[] {
  return heights
    .flatMap((height, k) => (height > 0 && !(heights[k - 1] >= height) && !(heights[k + 1] > height) ? [k] : []))
    .sort((a, b) => heights[b] - heights[a]);
}

/** The lowest point of the parabola through 1/gain², which is exact for a lone resonance, if it promises more. */
function vertexNear({ frequencies, gains }: Samples, k: number, accuracy: number): number[] {
  const [before, after] = [k - 1, k + 1].map((j) => frequencies[j] - frequencies[k]);
  const [left, right] = [k - 1, k + 1].map((j) => ((gains[k] / gains[j]) ** 2 - 1) / (frequencies[j] - frequencies[k]));
  const curvature = (right - left) / (after - before);
  const step = (curvature * before - left) / (2 * curvature);
  const isLopsided = Math.max(left * before, right * after) > Math.sqrt(accuracy);
  const wider = after > -before ? after : before;
  const moves = [curvature * step ** 2 > accuracy ? step : 0, isLopsided ? wider / 8 : 0];
  return moves.map((move) => frequencies[k] + move).filter((x) => Number.isFinite(x) && x !== frequencies[k]);
}

/** More samples, at the tops of the highest peaks, until those are known to the relative `accuracy`. */
export function sharpened(samples: Samples, sample: Sampler, accuracy: number, rounds = MAX_ROUNDS): Samples {
  for (let round = 0; round < rounds; round++) {
    const { gains } = samples;
    const maxima = localMaxima(gains).slice(0, RIVALS);
    const rivals = maxima.filter((k) => gains[k] > (round < 2 ? 0.7 : 0.97) * gains[maxima[0]]);
    const fresh = rivals.flatMap((k) => vertexNear(samples, k, accuracy));
    if (fresh.length === 0) break;
    samples = mergeSamples(samples, samplesAt(sample, fresh));
  }
  return samples;
}

/** The frequencies at which a singular value may equal `level`, which exceeds ‖D‖; errors only add to them. */
function crossings(model: StateSpace, level: number): number[] {
  const [B, C] = [model.B, model.C].map((M) => scale(1 / Math.sqrt(level), M));
  const D = scale(1 / level, model.D);
  const weight = addIdentity(scale(-1, adjointTimes(D, D)), 1);
  const through = adjointTimes(D, C);
  const feedback = solve(weight, through);
  const F = add(model.A, multiply(B, feedback));
  const hamiltonian = Dense.fromBlocks([
    [F, multiply(B, solve(weight, B.adjoint()))],
    [scale(-1, add(adjointTimes(C, C), adjointTimes(through, feedback))), scale(-1, F.adjoint())],
  ]);
  return eigenvalues(hamiltonian).flatMap(({ re, im }) => (Math.abs(re) <= 0.3 * Math.abs(im) ? [im] : []));
}

/** The H∞ norm of a stable model. If `proved`, it is at most `gain` times 1 + LEVEL_GAP. */
export function levelSetPeak(given: StateSpace, progress?: Progress): Peak & { proved: boolean } {
  const model = asContinuous(given);
  const triangular = new TriangularModel(model);
  const sample = triangular.sampler(progress);
  const isWanted = (frequency: number): boolean => frequency >= 0 || !isRealModel(model);
  const guesses = triangular.poles.flatMap((pole) => [pole.im, cx.abs(pole), -cx.abs(pole)]);
  const sampled = (frequencies: number[]): Samples => samplesAt(sample, frequencies.filter(isWanted));
  let samples = mergeSamples(sampled([0]), sampled(guesses));
  const atInfinity = { gain: gainOf(model.D), frequency: Infinity };
  for (let round = 0; ; round++) {
    progress?.("Testing a level for the H∞ norm");
    samples = sharpened(samples, sample, LEVEL_GAP / 1000);
    const peak = [highest(samples), atInfinity].reduce((a, b) => (b.gain > a.gain ? b : a));
    const level = peak.gain * (1 + LEVEL_GAP);
    const points = level > 0 && level < Infinity ? crossings(model, level).sort((a, b) => a - b) : [];
    const between = points.slice(1).flatMap((to, k) => {
      const from = points[k];
      return [(from + to) / 2, ...(from * to > 0 ? [Math.sign(to) * Math.sqrt(from * to)] : [])];
    });
    samples = mergeSamples(samples, sampled([...points, ...between]));
    const proved = highest(samples).gain <= level;
    if (proved || round === 3 * MAX_ROUNDS) {
      return { gain: peak.gain, frequency: given.discrete ? 2 * Math.atan(peak.frequency) : peak.frequency, proved };
    }
  }
}
