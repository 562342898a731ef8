// The dominant poles with the error that they leave in the response, for a given count or an error goal.
import { type DominantPoles, dominantPoles, type PoleOptions, type RationalSystem } from "../../methods/poles";
import { isInBand } from "../../methods/poles/ranking";
import { remainderOf } from "../../methods/poles/remainder";
import { frequencySweep, type Transfer } from "../../methods/response";
import { InputError } from "../../report/inputError";
import { formatNumber } from "../../report/numbers";
import type { Progress } from "../../report/types";
import { responseThrough } from "./charts";
import type { Evidence } from "./remainderCharts";

const MOST_FOR_GOAL = 160;

export type Options = PoleOptions & { points: number; errorGoal?: number };
export type Study = DominantPoles & { evidence?: Evidence };

export function study(system: RationalSystem, transfer: Transfer, options: Options, progress: Progress): Study {
  const found = dominantPoles(system, { ...options, progress });
  if (options.points === 0) return found;
  const next = found.further.slice(0, 3);
  const samples = responseThrough(transfer, [...found.poles, ...next], {
    ...options,
    sweep: found.sweep ?? options.sweep,
    progress,
  });
  return {
    ...found,
    evidence: { samples, discrete: transfer.discrete, ...remainderOf(transfer, samples, found.poles) },
  };
}

/** The largest error in the band with the first 1, 2, … poles. */
export function errorsInBand({ samples, errors }: Evidence, band?: readonly number[]): number[] {
  const isWanted = (k: number): boolean => isInBand({ re: 0, im: samples.frequencies[k] }, false, { band });
  return errors.map((curve) => Math.max(0, ...curve.filter((error, k) => isWanted(k) && Number.isFinite(error))));
}

/** Doubles the count until the goal is met, then keeps the fewest poles that meet it. */
export function studyToGoal(
  system: RationalSystem,
  transfer: Transfer,
  options: Options,
  goal: number,
  progress: Progress,
): Study {
  if (options.points === 0)
    throw new InputError("An error goal needs the Bode plot. Raise points.", { option: "points" });
  const sweep = frequencySweep(transfer, { maxPoints: options.points, progress });
  for (let { count } = options; ; count *= 2) {
    const found = study(system, transfer, { ...options, count, sweep }, progress);
    const { samples, discrete } = found.evidence!;
    const enough = errorsInBand(found.evidence!, options.band).findIndex((error) => error <= goal) + 1;
    if (enough > 0) {
      const [poles, spare] = [found.poles.slice(0, enough), found.poles.slice(enough)];
      const remainderBound =
        found.remainderBound === undefined
          ? undefined
          : spare.reduce((sum, pole) => sum + (pole.paired ? 2 : 1) * pole.dominance, found.remainderBound);
      const evidence = { samples, discrete, ...remainderOf(transfer, samples, poles) };
      return { ...found, poles, further: [...spare, ...found.further], remainderBound, evidence };
    }
    if (found.poles.length < count || !found.converged || (!found.exhaustive && count >= MOST_FOR_GOAL)) {
      const shortfall =
        found.shortfall ??
        `they do not meet the error goal of ${formatNumber(goal)}; try reduce, which is not bound to true poles`;
      return { ...found, converged: false, shortfall };
    }
  }
}
