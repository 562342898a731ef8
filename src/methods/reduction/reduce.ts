// Reduction to an order or to a tolerance, by any of the methods. The error is not monotone in the order, so a search
// for a tolerance finds a low order that meets it, not always the lowest.
import { work } from "../../linalg/work";
import { bothSigns, logSpaced, mergeSamples, pickSamples, type Samples, samplesAt } from "../response/grid";
import { realize } from "../response/realization";
import { evenlyScaled } from "../response/stateScaling";
import { visiblePart } from "../response/stateSpace";
import { transferOf, transferValues } from "../response/transfer";
import { aaaReduction } from "./aaaReduction";
import { arksm } from "./arksm";
import { assess, type Assessment, polesOf, sampledError, unstableAmong } from "./assessment";
import { balancedTruncation } from "./balancedTruncation";
import type { Family, Problem, Reduction, Settings } from "./family";
import { greedy } from "./greedy";
import { irka } from "./irka";
import { hybrid, modalEquivalent } from "./modal";
import { asReduction } from "./modalModel";
import { rationalKrylov, singleShift } from "./momentMatching";
import type { Study } from "./study";

/** An error this far below the peak is rounding: more states would only add false poles. */
const EXACT = 3e-14;
const NEARLY_EXACT = 1e-12;
const RANGE_POINTS = 40;

const reducers = {
  balanced: balancedTruncation,
  modal: modalEquivalent,
  krylov: (problem) => rationalKrylov(problem, false),
  "one-sided": (problem) => rationalKrylov(problem, true),
  pade: (problem) => singleShift(problem, false),
  prima: (problem) => singleShift(problem, true),
  hybrid,
  greedy: (problem) => (problem.study.transfer.D.re.length === 1 ? greedy(problem) : rationalKrylov(problem, false)),
  arksm,
  irka,
  aaa: aaaReduction,
} satisfies Record<string, (problem: Problem) => Family>;

export type ReductionMethod = keyof typeof reducers;

/** One model that was tried. */
export interface Trial {
  order: number;
  error: number;
  stable: boolean;
  solves: number;
}

export interface Reduced extends Assessment {
  reduction: Reduction;
  /** By order. */
  trials: Trial[];
  /** Of a nested method, the error at each of the problem's samples after each step. */
  steps: { order: number; errors: number[] }[];
  /** Whether the model is exact to rounding. */
  exact: boolean;
}

/** The samples in the band of interest. Without one: all at which H is no larger than in its own band. */
function samplesFor(study: Study, range?: readonly number[]): Samples {
  const all = range
    ? mergeSamples(
        study.samples,
        samplesAt(study.sample, bothSigns(logSpaced(range[0], range[1], RANGE_POINTS), study.transfer.isReal)),
      )
    : study.samples;
  const { peak } = study;
  const isKept = (k: number): boolean => {
    const size = Math.abs(all.frequencies[k]);
    return range
      ? size >= range[0] && size <= range[1]
      : all.gains[k] <= 1.5 * peak || (size >= study.band[0] && size <= study.band[1]);
  };
  return study.awayFrom(study.knownUnstablePoles, pickSamples(all, [...all.frequencies.keys()].filter(isKept)));
}

export function problemOf(study: Study, maxOrder: number, settings: Settings = {}): Problem {
  const real = study.transfer.isReal && settings.real !== false;
  const given = samplesFor(study, settings.range);
  return { ...settings, study, samples: given, band: settings.range ?? study.band, maxOrder, real };
}

/** Builds the models of one method, and keeps a record of them. */
class Trials implements Disposable {
  private readonly family: Family;
  private readonly byOrder = new Map<number, Trial>();
  private solves = 0;

  constructor(
    private readonly problem: Problem,
    method: ReductionMethod,
  ) {
    this.family = reducers[method](problem);
  }

  get list(): Trial[] {
    return [...this.byOrder.values()].sort((a, b) => a.order - b.order);
  }

  stepsTo(last: number): Reduced["steps"] {
    return (this.family.stages ?? []).flatMap(({ order, errors }) =>
      errors && order <= last ? [{ order, errors }] : [],
    );
  }

  private record(reduction: Reduction, solves: number): Trial {
    const { samples, study } = this.problem;
    const { D, discrete } = study.transfer;
    const stable = !reduction.keepsUnstable && unstableAmong(polesOf(reduction), discrete).length === 0;
    const sampling = this.family.sampled ? samples.frequencies.length * Math.min(D.rows, D.cols) : 0;
    const trial = {
      order: reduction.order,
      error: sampledError(reduction, this.problem),
      stable,
      solves: solves + sampling,
    };
    this.byOrder.set(trial.order, trial);
    return trial;
  }

  /** The model of the first order up to `limit` whose error is at most `goal`; failing that, the last or the best one. */
  private scan(stages: Reduction[], limit: number, goal: number, takeBest: boolean): Reduction {
    for (let order = 1; order <= limit && !this.list.some(({ error }) => error <= goal); order++) {
      const [known, before] = [stages.length, work.solves];
      this.family.grow!(order);
      this.solves += work.solves - before;
      for (const stage of stages.slice(known)) this.record(stage, this.solves);
    }
    const within = this.list.filter(({ order }) => order <= limit);
    const best = takeBest ? within.toSorted((a, b) => a.error - b.error)[0] : within.at(-1);
    return this.family.at((within.find(({ error }) => error <= goal) ?? best)?.order ?? limit);
  }

  /** The model of this order, or an exact one of lower order. */
  at(order: number): { reduction: Reduction; error: number } {
    const { stages } = this.family;
    const before = work.solves;
    const reduction = stages ? this.scan(stages, order, EXACT * this.problem.study.peak, false) : this.family.at(order);
    return {
      reduction,
      error: stages ? sampledError(reduction, this.problem) : this.record(reduction, work.solves - before).error,
    };
  }

  /** A low order that meets the goal: by doubling and bisection, unless the models are nested. */
  meeting(goal: number, limit: number): Reduction {
    if (this.family.stages)
      return this.scan(this.family.stages, limit, Math.max(goal, EXACT * this.problem.study.peak), true);
    let [low, high] = [0, 1];
    let best = this.at(high);
    for (let stalls = 0; best.error > goal && high < limit && stalls < 2;) {
      [low, high] = [high, Math.min(limit, 2 * high)];
      const next = this.at(high);
      stalls = next.reduction.order <= low / 2 ? stalls + 1 : 0;
      if (next.error < best.error) best = next;
    }
    while (best.error <= goal && high - low > Math.max(1, high / 25)) {
      const middle = (low + high) >> 1;
      const next = this.at(middle);
      if (next.error <= goal) [best, high] = [next, middle];
      else low = middle;
    }
    return best.reduction;
  }

  [Symbol.dispose](): void {
    this.family[Symbol.dispose]?.();
  }
}

/** An exact model without the states that its ports do not see, whose eigenvalues are no poles of H. */
function withoutIdleStates(reduction: Reduction, problem: Problem): Reduction {
  const { system } = reduction;
  if (system.type !== "linear" || reduction.bound !== undefined || reduction.order < 2) return reduction;
  const { model, polynomial } = realize(system, { truth: (s) => transferValues(transferOf(system), [s])[0] });
  const smaller = asReduction(visiblePart(evenlyScaled(model), NEARLY_EXACT), polynomial, problem.study.band[1]);
  const isBetter =
    smaller.order < reduction.order && sampledError(smaller, problem) <= NEARLY_EXACT * problem.study.peak;
  return isBetter ? smaller : reduction;
}

function finished(given: Reduction, problem: Problem, trials: Trials): Reduced {
  const exact = sampledError(given, problem) <= NEARLY_EXACT * problem.study.peak;
  const reduction = exact ? withoutIdleStates(given, problem) : given;
  return { ...assess(reduction, problem), reduction, trials: trials.list, steps: trials.stepsTo(given.order), exact };
}

export function reduceToOrder(problem: Problem, method: ReductionMethod): Reduced {
  using trials = new Trials(problem, method);
  const { reduction, error } = trials.at(problem.maxOrder);
  const { peak } = problem.study;
  if (error > NEARLY_EXACT * peak) return finished(reduction, problem, trials);
  return finished(trials.meeting(Math.max(EXACT * peak, 4 * error), problem.maxOrder), problem, trials);
}

/** `goal` is absolute. If closer inspection finds a larger error, the search goes on with a margin. */
export function reduceToTolerance(problem: Problem, method: ReductionMethod, goal: number): Reduced {
  using trials = new Trials(problem, method);
  for (let [aim, round] = [goal, 0]; ; round++) {
    const reduction = trials.meeting(aim, problem.maxOrder);
    const result = finished(reduction, problem, trials);
    const [error, sampled] = [Math.max(...result.error.gains), sampledError(reduction, problem)];
    if (error <= goal || sampled > aim || round === 4) return result;
    aim = sampled * Math.max(0.3, Math.min(0.95, goal / error));
  }
}

/** The models of one method at these orders. */
export function trialsAt(problem: Problem, method: ReductionMethod, orders: readonly number[]): Trial[] {
  using trials = new Trials(problem, method);
  for (const order of orders) trials.at(order);
  return trials.list;
}
