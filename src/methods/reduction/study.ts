// What the norms, the time responses and every reduction start from: samples of H, and H taken apart into a stable, an
// unstable and a polynomial part. A small system is taken apart itself, a large one through a stand-in. Either way the
// parts are compared with values of H that come from the original matrices.
import type * as cx from "../../linalg/complex";
import { eigenvalues } from "../../linalg/dense/eigen";
import { MatrixFamily } from "../../linalg/factorize";
import { countNonzeros } from "../../linalg/matrix";
import { InputError } from "../../report/inputError";
import type { Progress } from "../../report/types";
import { decompose, type Decomposition } from "../response/decomposition";
import { frequencySweep, mergeSamples, pickSamples, type Samples, samplesAt, type Sweep } from "../response/grid";
import { polynomialAt, type RationalSystem, type Realization, realize } from "../response/realization";
import { inHalfPlane, type StateSpace, sumOf } from "../response/stateSpace";
import { gainOf, pointAt, type Sampler, samplerOf, type Transfer, transferValues } from "../response/transfer";
import { TriangularModel } from "../response/triangularModel";
import { differencesFrom } from "./adaptive";
import { ACCEPTABLE, surrogateOf } from "./surrogate";

export const DENSE_STATES = 600;
/** Up to here the dense method follows a stand-in that is not good enough. */
const FALLBACK_STATES = 1300;
const MAX_DENSE_STATES = 4000;
/** The flops that the samples of one sweep may take. */
const SWEEP_FLOPS = 6e10;
const SPOT_CHECKS = 24;

export interface StudyOptions {
  method?: "auto" | "dense" | "projection";
  /** How closely the stand-in for a large system is to match it, relative to the peak; 1e-9 by default. */
  accuracy?: number;
  /** Hears of a first picture. */
  onSamples?: (samples: Samples) => void;
  progress?: Progress;
}

/** The number of states in first order. */
export const statesOf = ({ B, terms }: Transfer): number => B.rows * Math.max(1, terms.length - 1);

/** The flops of one value of H. */
export function sampleCost({ terms, B, C }: Transfer): number {
  using family = new MatrixFamily(terms.map(({ matrix }) => matrix));
  const entries = terms.reduce((sum, { matrix }) => sum + countNonzeros(matrix), 0);
  return 4 * family.cost + (300 + 80 * Math.min(B.cols, C.rows)) * entries;
}

export const affordableSamples = (cost: number): number => Math.max(120, Math.min(800, Math.floor(SWEEP_FLOPS / cost)));

export function partsSampler(model: StateSpace, polynomial: Realization["polynomial"], progress?: Progress): Sampler {
  const sample = new TriangularModel(model).sampler(progress);
  return (frequencies) =>
    sample(frequencies).map((H, k) => polynomialAt(polynomial, pointAt(frequencies[k], model.discrete), H));
}

export const everyNth = <Item>(items: readonly Item[], count: number): Item[] =>
  items.filter((_, k) => k % Math.ceil(items.length / count) === 0);

export class Study {
  readonly states: number;
  readonly cost: number;
  /** H from the original matrices. */
  readonly exact: Sampler;
  /** H by the quickest way that was found accurate. */
  readonly sample: Sampler;
  readonly sweep: Sweep;
  /** The largest relative error seen in the sweep, if it does not come from the original matrices. */
  readonly sweepError?: number;
  readonly band: [number, number];
  /** The sweep, with frequency zero and a few points far outside the band. */
  samples: Samples;
  /** The whole system in dense form with its poles, if it is small. */
  dense?: Realization & { poles: cx.Complex[] };
  private taken?: { parts: Decomposition; mismatch: number };

  constructor(
    readonly system: RationalSystem,
    readonly transfer: Transfer,
    private readonly options: StudyOptions = {},
  ) {
    const { method = "auto", progress } = options;
    this.states = statesOf(transfer);
    if (method === "dense" && this.states > MAX_DENSE_STATES) {
      throw new InputError(`${this.states} states are too many for the dense method. Use "auto".`, {
        option: "method",
      });
    }
    this.cost = sampleCost(transfer);
    this.sample = this.exact = samplerOf(transfer, progress);
    if (method === "dense" || (method === "auto" && this.states <= DENSE_STATES)) this.realizeWhole();
    const sweepBy = (sample: Sampler, maxPoints: number): Sweep =>
      frequencySweep(transfer, {
        sample,
        maxPoints,
        poles: this.dense?.poles,
        allPoles: this.dense !== undefined,
        onCoarse: options.onSamples,
        progress,
      });
    const isCostly = this.dense !== undefined && this.cost > 2e7;
    const quick = isCostly ? partsSampler(this.dense!.model, this.dense!.polynomial, progress) : undefined;
    const tried = quick && sweepBy(quick, affordableSamples(0));
    const errors = tried ? this.spotErrors(tried.frequencies, quick) : [];
    // The tops of very sharp peaks are uncertain by any method, so a few of the checks may be rough.
    if (tried && errors[0] < 0.03 && errors[SPOT_CHECKS / 4] < 1e-7)
      [this.sweep, this.sample, this.sweepError] = [tried, quick, errors[0]];
    else this.sweep = sweepBy(this.exact, affordableSamples(this.cost));
    options.onSamples?.(this.sweep);
    const positive = this.sweep.frequencies.filter((frequency) => frequency > 0);
    this.band = [positive[0], positive.at(-1)!];
    const outlying = samplesAt(this.exact, this.outlying());
    // A gain at zero that is far above the band's belongs to a pole there, and is only rounding error.
    const usable = outlying.gains.flatMap((gain, k) => (k > 0 || gain <= 2 * this.peak ? [k] : []));
    this.samples = mergeSamples(this.sweep, pickSamples(outlying, usable));
  }

  /** The largest finite gain in the band. */
  get peak(): number {
    return Math.max(0, ...this.sweep.gains.filter(Number.isFinite));
  }

  get parts(): Decomposition {
    return (this.taken ??= this.takeApart()).parts;
  }

  /** The largest difference between the sum of the parts and the samples, relative to the peak. */
  get mismatch(): number {
    return (this.taken ??= this.takeApart()).mismatch;
  }

  /** The poles of H that are not stable, as far as they are known without building a stand-in. */
  get knownUnstablePoles(): cx.Complex[] {
    return this.dense || this.taken ? this.parts.unstablePoles : [];
  }

  /** Those of the samples that are not so near a pole on the axis that its rounding shows. */
  awayFrom(poles: readonly cx.Complex[], samples: Samples): Samples {
    const marginal = poles.map((pole) => inHalfPlane(pole, this.transfer.discrete));
    const kept = [...samples.frequencies.keys()].filter((k) => {
      const frequency = samples.frequencies[k];
      const reach = Math.max(1e-4 * Math.abs(frequency), this.band[0] / 2);
      return (
        Number.isFinite(samples.gains[k]) && marginal.every(({ re, im }) => Math.hypot(re, im - frequency) > reach)
      );
    });
    return pickSamples(samples, kept);
  }

  private outlying(): number[] {
    const [lowest, highest] = this.band;
    const beyond = [lowest / 10, ...(this.transfer.discrete ? [] : [10, 100, 1e4].map((factor) => factor * highest))];
    return [0, ...beyond, ...(this.transfer.isReal ? [] : beyond.map((frequency) => -frequency))];
  }

  private realizeWhole(): void {
    this.options.progress?.("Reducing the pencil");
    const realization = realize(this.system, { truth: (s) => transferValues(this.transfer, [s])[0] });
    this.dense = { ...realization, poles: eigenvalues(realization.model.A) };
  }

  /** Relative errors at a few of the frequencies, largest first. */
  private spotErrors(frequencies: readonly number[], quick: Sampler): number[] {
    const checks = samplesAt(this.exact, everyNth(frequencies, SPOT_CHECKS));
    const differences = differencesFrom(checks, quick(checks.frequencies));
    return differences.map((difference, k) => gainOf(difference) / checks.gains[k] || 0).sort((a, b) => b - a);
  }

  private mismatchOf({ stable, unstable, unstablePoles, polynomial }: Decomposition): number {
    const all =
      this.sample === this.exact ? this.samples : samplesAt(this.exact, everyNth(this.sweep.frequencies, SPOT_CHECKS));
    const inBand = [...all.frequencies.keys()].filter((k) => Math.abs(all.frequencies[k]) <= this.band[1]);
    const checks = this.awayFrom(unstablePoles, pickSamples(all, this.dense ? everyNth(inBand, 200) : inBand));
    const values = partsSampler(sumOf([stable, unstable]), polynomial, this.options.progress)(checks.frequencies);
    const largest = Math.max(0, ...differencesFrom(checks, values).map(gainOf));
    return largest && largest / this.peak;
  }

  private takeApart(): { parts: Decomposition; mismatch: number } {
    const { method = "auto", accuracy, progress } = this.options;
    if (!this.dense) {
      const { band, peak, exact: sample } = this;
      const extraSamples = affordableSamples(this.cost) / 2;
      const found = surrogateOf(this.system, this.transfer, this.samples, {
        sample,
        band,
        peak,
        extraSamples,
        accuracy,
        progress,
      });
      this.samples = found.samples;
      const mismatch = this.mismatchOf(found.parts);
      const canFallBack = method === "auto" && this.states <= FALLBACK_STATES;
      if (mismatch <= ACCEPTABLE || !canFallBack) return { parts: found.parts, mismatch };
      this.realizeWhole();
    }
    const parts = decompose(this.dense!, { progress });
    return { parts, mismatch: this.mismatchOf(parts) };
  }
}
