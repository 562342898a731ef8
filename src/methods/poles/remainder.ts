// What a list of poles leaves unexplained: H − H_k on a frequency grid, where H_k = D + Σ Rⱼ/(s − λⱼ) is the modal
// equivalent (Rommes 2007, (3.2.4)). A missed pole would raise this error to about its dominance.
import * as cx from "../../linalg/complex";
import { axpy, subtract } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { gainOf, type Samples, type Transfer } from "../response";
import { pointAt } from "../response/transfer";
import type { Pole } from "./types";

export type ModalTerm = Pick<Pole, "value" | "residue" | "higher" | "paired">;

/** Adds the term of a pole at s, with its conjugate and any higher powers, to `sum`. */
export function addTerm({ value, residue, higher, paired }: ModalTerm, s: cx.Complex, sum: Dense): Dense {
  [residue, ...higher].forEach((R, k) => {
    axpy(cx.pow(cx.div(1, cx.sub(s, value)), k + 1), R, sum);
    if (paired) axpy(cx.pow(cx.div(1, cx.sub(s, cx.conj(value))), k + 1), R.conjugate(), sum);
  });
  return sum;
}

export interface Remainder {
  /** H_k at each frequency, with all the poles. */
  values: Dense[];
  /** ‖H − H_k‖₂ at each frequency with the first 1, 2, … poles; NaN too near an undamped pole to tell. */
  errors: number[][];
  /** The largest of each. */
  peaks: number[];
}

export function remainderOf({ D, discrete }: Transfer, samples: Samples, poles: readonly Pole[]): Remainder {
  const points = samples.frequencies.map((frequency) => pointAt(frequency, discrete));
  const values = points.map(() => D.clone());
  const moduli = poles
    .filter(({ value, uncertainty }) => cx.abs(value) > 10 * uncertainty)
    .map(({ value }) => cx.abs(value));
  const clearance = discrete || moduli.length === 0 || moduli.length === poles.length ? 0 : 1e-2 * Math.min(...moduli);
  const isClear = points.map((s) =>
    poles.every(
      ({ value, dominance }) => dominance < Infinity || cx.distance(s, value) > 1e-4 * cx.abs(value) + clearance,
    ),
  );
  const errors = poles.map((pole) =>
    points.map((s, k) => {
      const error = gainOf(subtract(samples.values[k], addTerm(pole, s, values[k])));
      return isClear[k] && Number.isFinite(error) ? error : NaN;
    }),
  );
  return { values, errors, peaks: errors.map((curve) => Math.max(0, ...curve.filter(Number.isFinite))) };
}
