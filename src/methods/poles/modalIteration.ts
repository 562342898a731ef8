// The iterates of DPA and RQI depend only on poles and residues (Rommes 2007, Theorem 2.4.7), so a small system with one
// input and one output needs no factorization: with pᵢ = Rᵢ/(s − λᵢ)², the next shift is Σ pᵢ λᵢ/Σ pᵢ, and for RQI the
// pᵢ then replace the Rᵢ.
import * as cx from "../../linalg/complex";
import type { Progress } from "../../report/types";
import { isSmall, polesOfPlant } from "./dominantPoles";
import { valueAt } from "./laurent";
import { Model } from "./model";
import type { Iteration } from "./newton";
import type { Pole } from "./types";

/** H(s) − D = Σ Rᵢ/(s − λᵢ) + constant. */
export interface Expansion {
  values: cx.Complex[];
  residues: cx.Complex[];
  constant: cx.Complex;
}

export function distanceToPoles(s: cx.Complex, { values }: Expansion): number {
  let least = Infinity;
  for (const { re, im } of values) least = Math.min(least, cx.modulus(s.re - re, s.im - im));
  return least;
}

export function* modalIterates(
  expansion: Expansion,
  start: cx.Complex,
  kind: Iteration,
): Generator<{ value: cx.Complex }> {
  const { values, residues } = expansion;
  const weights = Float64Array.from(residues.flatMap(({ re, im }) => [re, im]));
  let [s, offset] = [start, expansion.constant];
  for (;;) {
    // Gaps are measured in this unit, so that their squares stay in range. A shift on a pole is its own limit.
    const unit = distanceToPoles(s, expansion);
    if (unit > 0) {
      const [height, slope] = [cx.mul(offset, unit), cx.complex(0)];
      let size = 0;
      for (let k = 0; k < values.length; k++) {
        const gapRe = (s.re - values[k].re) / unit;
        const gapIm = (s.im - values[k].im) / unit;
        const square = gapRe * gapRe + gapIm * gapIm;
        const termRe = (weights[2 * k] * gapRe + weights[2 * k + 1] * gapIm) / square;
        const termIm = (weights[2 * k + 1] * gapRe - weights[2 * k] * gapIm) / square;
        const nextRe = (termRe * gapRe + termIm * gapIm) / square;
        const nextIm = (termIm * gapRe - termRe * gapIm) / square;
        height.re += termRe;
        height.im += termIm;
        slope.re += nextRe;
        slope.im += nextIm;
        if (kind === "dpa") continue;
        weights[2 * k] = nextRe;
        weights[2 * k + 1] = nextIm;
        size += Math.abs(nextRe) + Math.abs(nextIm);
      }
      s = cx.sub(s, cx.mul(unit, cx.div(height, slope)));
      if (kind === "rqi") {
        for (let k = 0; k < weights.length; k++) weights[k] /= size;
        offset = cx.ZERO;
      }
    }
    if (!cx.isFinite(s)) return;
    yield { value: s };
  }
}

/** Undefined unless the sum over all poles reproduces H up to a constant. */
export function expansionOf(model: Model, progress?: Progress): Expansion | undefined {
  const { plant } = model;
  if (model.degree > 1 || plant.D.re.length > 1 || !isSmall(model)) return undefined;
  const { poles } = polesOfPlant(plant, { count: Infinity, method: "dense", progress });
  if (poles.length === 0 || poles.some(({ higher }) => higher.length > 0)) return undefined;
  const both = (part: (pole: Pole) => cx.Complex): cx.Complex[] =>
    poles.flatMap((pole) => (pole.paired ? [part(pole), cx.conj(part(pole))] : [part(pole)]));
  const [values, residues] = [both(({ value }) => value), both(({ residue }) => residue.get(0))];
  const radius = cx.abs(values[0]) || model.scale;
  const samples = [cx.polar(0.7 * radius, 1), cx.polar(3.1 * radius, 0.8)].map((s) => {
    const H = valueAt(model, s).get(0);
    return { H, rest: values.reduce((sum, value, k) => cx.sub(sum, cx.div(residues[k], cx.sub(s, value))), H) };
  });
  const noise = 1e-6 * Math.max(...samples.map(({ H }) => cx.abs(H)));
  if (!(cx.distance(samples[0].rest, samples[1].rest) <= noise)) return undefined;
  return { values, residues, constant: cx.abs(samples[0].rest) > 1e-6 * noise ? samples[0].rest : cx.ZERO };
}
