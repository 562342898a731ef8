// What every reduction method takes and gives: a family of models, one for each order.
import type * as cx from "../../linalg/complex";
import type { Progress } from "../../report/types";
import type { Samples } from "../response/grid";
import type { Transfer } from "../response/transfer";
import type { Stage } from "./adaptive";
import type { ReducedSystem } from "./projector";
import type { Study } from "./study";

export interface Settings {
  /** Interpolation points on the right and on the left; `re` is infinite for a Markov parameter. */
  shifts?: readonly cx.Complex[];
  leftShifts?: readonly cx.Complex[];
  /** Which approximation of the error the greedy algorithm maximizes; 2 by default. */
  estimate?: number;
  /** The states that the hybrid gives to dominant modes; half by default. */
  modes?: number;
  maxSweeps?: number;
  /** The band of interest, if it is not the whole axis. */
  range?: readonly number[];
  /** The size of a plain logarithmic grid on the band, on which AAA is then to sample. */
  points?: number;
  /** False allows a complex model of a real system. */
  real?: boolean;
  seed?: number;
  progress?: Progress;
}

export interface Problem extends Settings {
  study: Study;
  /** The values of H by which models are judged. */
  samples: Samples;
  band: readonly number[];
  maxOrder: number;
  /** Whether the model is to be real. */
  real: boolean;
}

/** What the remainder formula needs. */
export interface Interpolation {
  transfer: Transfer;
  right: cx.Complex[];
  /** Empty for one-sided projection. */
  left: cx.Complex[];
  /** The model in its orthonormal bases. */
  projected: ReducedSystem;
}

export interface Reduction {
  system: ReducedSystem;
  /** The states, apart from those that carry a polynomial part. */
  order: number;
  /** On the error along the whole axis, if the study's parts are exact. */
  bound?: number;
  interpolation?: Interpolation;
  /** The sweeps of an iteration, and whether it settled. */
  iteration?: { sweeps: number; settled: boolean };
  /** Set if the model has, on purpose, poles that are not stable. */
  keepsUnstable?: boolean;
  /** The error at each sample, if the method knows it. */
  errors?: number[];
}

export interface Family extends Partial<Disposable> {
  /** The model of at most this order, where there is one. */
  at(order: number): Reduction;
  /** The models so far, if each comes from the one before. */
  stages?: Reduction[];
  /** Makes the stages up to this order. */
  grow?(order: number): void;
  /** Whether the method builds on the samples, so that their solves count as its own. */
  sampled?: boolean;
}

/** A family from models of growing order, each made when it is first needed. `finish` makes a stage fit for export. */
export function nestedFamily(
  source: Iterator<Reduction>,
  empty: Reduction,
  finish = (stage: Reduction): Reduction => stage,
): Family {
  const stages: Reduction[] = [];
  const grow = (order: number): void => {
    while ((stages.at(-1)?.order ?? 0) < order) {
      const next = source.next();
      if (next.done) break;
      stages.push(next.value);
    }
  };
  return {
    stages,
    grow,
    at(order) {
      grow(order);
      const stage = stages.findLast((candidate) => candidate.order <= order) ?? stages[0];
      return stage ? finish(stage) : empty;
    },
    [Symbol.dispose]: () => void source.return?.(),
  };
}

export function interpolating(stage: Stage, transfer: Transfer, right: cx.Complex[], left: cx.Complex[]): Reduction {
  const { system, order, errors } = stage;
  return { system, order, errors, interpolation: { transfer, right: [...right], left: [...left], projected: system } };
}
