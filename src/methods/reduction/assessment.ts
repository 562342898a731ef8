// How good a reduced model is: its poles, and its error against H. The model is evaluated as it will be exported.
import * as cx from "../../linalg/complex";
import { subtract } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { eigenvalues } from "../../linalg/dense/eigen";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import { mergeSamples, pickSamples, type Samples, samplesAt, unsampledPeaks } from "../response/grid";
import { sharpened } from "../response/peak";
import { denseDescriptor } from "../response/realization";
import { inHalfPlane } from "../response/stateSpace";
import { gainOf, type Sampler, samplerOf, transferOf } from "../response/transfer";
import { stageOf } from "./adaptive";
import type { Problem, Reduction } from "./family";
import { affordableSamples } from "./study";

/** The finite poles, least stable first. */
export function polesOf({ system, order }: Reduction): cx.Complex[] {
  const { A, E, discrete } = denseDescriptor(system);
  const values = order === 0 ? [] : E ? generalizedEigen(A, E).values.filter(cx.isFinite) : eigenvalues(A);
  return values.sort((a, b) => inHalfPlane(b, discrete).re - inHalfPlane(a, discrete).re || b.im - a.im);
}

export function unstableAmong(poles: readonly cx.Complex[], discrete: boolean): cx.Complex[] {
  const margin = 8 * Number.EPSILON;
  return poles.filter((pole) => (discrete ? cx.abs(pole) >= 1 - margin : pole.re >= -margin * cx.abs(pole)));
}

/** The largest error over the samples of the problem. */
export const sampledError = (reduction: Reduction, { samples, progress }: Problem): number =>
  Math.max(0, ...(reduction.errors ?? stageOf(reduction.system, samples, progress).errors));

export interface Assessment {
  poles: cx.Complex[];
  /** H, the model and their difference, all at the same frequencies. */
  full: Samples;
  reduced: Samples;
  error: Samples;
}

/** The error at the samples, at the model's own resonances, and at the tops of its highest peaks. */
export function assess(reduction: Reduction, problem: Problem): Assessment {
  const { study, samples, progress } = problem;
  const { discrete } = study.transfer;
  const poles = polesOf(reduction);
  const model = samplerOf(transferOf(reduction.system), progress);
  let [full, reduced] = [samples, samplesAt(model, samples.frequencies)];
  const between = (H: Samples, approximation: Samples): Dense[] =>
    H.values.map((value, k) => subtract(value, approximation.values[k]));
  const difference: Sampler = (frequencies) => {
    const [H, approximation] = [samplesAt(study.sample, frequencies), samplesAt(model, frequencies)];
    [full, reduced] = [mergeSamples(full, H), mergeSamples(reduced, approximation)];
    return between(H, approximation);
  };
  const errorSoFar = (): Samples => {
    const values = between(full, reduced);
    return { frequencies: full.frequencies, values, gains: values.map(gainOf) };
  };
  const shared = reduction.keepsUnstable ? poles : [];
  const peaks = unsampledPeaks(
    samples,
    poles.map((pole) => inHalfPlane(pole, discrete)),
  );
  difference(peaks.slice(0, affordableSamples(study.cost) / 2));
  sharpened(study.awayFrom(shared, errorSoFar()), difference, 1e-4, 4);
  const kept = new Set(study.awayFrom(shared, full).frequencies);
  const indices = full.frequencies.flatMap((frequency, k) => (kept.has(frequency) ? [k] : []));
  const [H, approximation, error] = [full, reduced, errorSoFar()].map((all) => pickSamples(all, indices));
  return { poles, full: H, reduced: approximation, error };
}
