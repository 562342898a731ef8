// Subspace acceleration (Rommes 2007): SADPA (Algorithm 3.2), SAMDP (Algorithm 4.2) and SAQDPA (§6.3) are one loop.
// Each step expands V and W at the most dominant Ritz value; a pole that converges is deflated; full spaces restart from
// their best Ritz vectors. Expanding by Rayleigh quotient iteration or Jacobi–Davidson gives the same iterates in exact
// arithmetic (Theorem 3.4.3). Poles arrive out of order, and some never do.
import * as cx from "../../linalg/complex";
import { norm } from "../../linalg/dense/arithmetic";
import { exactCorrection, InexactSolver } from "./correction";
import { Deflation } from "./deflation";
import type { Model } from "./model";
import { inverseStep, isConverged, polish } from "./polish";
import { Projection, type Ritz } from "./projection";
import { boundaryDistance, isInBand, ranked } from "./ranking";
import { startingShifts } from "./shifts";
import type { Mode, Search, Settings, Step, Triplet } from "./types";

export type Expansion = "dpa" | "rqi" | "jacobi-davidson";

/** Rayleigh quotient iteration takes over once λ is sure to this relative accuracy. */
const HAND_OVER = 1e-4;
/** After this many steps without a pole the other scaling is tried, and after twice as many another shift. */
const PATIENCE = 20;
const BASIS_SIZE = 10;

/** The Ritz triplets by their deflated residues, the best first; those outside the band last. */
export function rankedRitz(model: Model, all: Ritz[], unitScaling: boolean, settings: Settings): Ritz[] {
  const { plant } = model;
  const finite = all.filter(({ value }) => cx.abs(value) < 1e10 * Math.max(model.scale, cx.abs(settings.near ?? 0)));
  const faintest = 1e-14 * Math.max(0, ...finite.map(({ product }) => product));
  const scaled = finite
    .filter(({ product }) => product > faintest)
    .map((ritz) => {
      const magnitude = unitScaling ? ritz.product : ritz.magnitude;
      const distance = boundaryDistance(ritz.value, plant.discrete);
      return { ...ritz, magnitude, dominance: distance > 1e-13 * cx.abs(ritz.value) ? magnitude / distance : Infinity };
    });
  const inside = ranked(scaled, plant, settings);
  return [
    ...inside,
    ...ranked(scaled, plant, { ...settings, band: undefined }).filter((ritz) => !inside.includes(ritz)),
  ];
}

export const isNearlyConverged = ({ value, uncertainty, residual }: Mode): boolean =>
  uncertainty <= HAND_OVER * cx.abs(value) || residual <= 1e-11;

class Accelerated implements Disposable {
  readonly deflation: Deflation;
  readonly history: Step[] = [];
  /** The steps since the last pole. */
  idle = 0;
  private steps = 0;
  private readonly space: Projection;
  private readonly inexact?: InexactSolver;

  constructor(
    private readonly model: Model,
    private readonly expansion: Expansion,
    private readonly settings: Settings,
    first: cx.Complex,
  ) {
    this.deflation = new Deflation(model, settings);
    this.inexact = settings.innerSteps ? new InexactSolver(model, first, settings) : undefined;
    this.space = new Projection(model, { isReal: false, oneSided: false });
  }

  private expand(shift: cx.Complex, ritz?: Triplet): void {
    const { model, deflation, inexact, expansion, space } = this;
    using factors = inexact ? undefined : model.factorize(shift);
    const solver = factors ?? inexact!.solverAt(shift);
    if (!ritz || expansion === "dpa") return space.expand(deflation.responses(shift, solver));
    if (expansion === "rqi") return space.expand(deflation.project(inverseStep(model, solver, shift, ritz)));
    const correction = factors ? exactCorrection(model, factors, ritz) : inexact!.correction(ritz, deflation);
    space.expand(model.degree === 1 ? deflation.project(correction) : correction);
  }

  private ritz(): Ritz[] {
    const unitScaling = (this.settings.scaling === "unit") !== (Math.floor(this.idle / PATIENCE) % 2 === 1);
    return rankedRitz(this.model, this.space.ritz(this.deflation), unitScaling, this.settings);
  }

  /** Starts again from the triplets, less the found modes; a vector that was little else is dropped. */
  private restart(triplets: Triplet[]): void {
    const projected = this.space.lift(triplets).map((triplet) => this.deflation.project(triplet));
    this.space.clear();
    for (const triplet of projected)
      if (Math.min(norm(triplet.right), norm(triplet.left)) > 1e-6) this.space.expand(triplet);
  }

  /** The pole that the Ritz triplet is, or leads to in a few more steps. */
  private finish(mode: Mode, isStalled: boolean): Mode | undefined {
    if (this.inexact) return isConverged(this.model, mode, this.settings.tolerance) ? mode : undefined;
    if (!isStalled && !isNearlyConverged(mode)) return undefined;
    const polished = polish(this.model, mode, this.settings);
    return polished.settled ? polished.mode : undefined;
  }

  private record({ value, residual }: Mode, event?: Step["event"]): void {
    this.history.push({ work: this.inexact ? this.steps : this.model.factorizations, shift: value, residual, event });
  }

  /** Deflates the best Ritz triplets while they converge. Returns the first that does not, or none at a dead end. */
  private harvest(isStalled: boolean): Mode | undefined {
    const { basisSize = BASIS_SIZE, kept = Math.max(1, Math.round(0.4 * basisSize)) } = this.settings;
    const ritz = this.ritz();
    const [best] = this.model.assess(this.space.lift(ritz.slice(0, 1)));
    if (!best) {
      this.space.clear();
      return undefined;
    }
    const isFull = this.space.size >= basisSize;
    this.record(best, isFull ? "restart" : undefined);
    const pole = this.finish(best, isStalled);
    if (!pole && !isStalled) {
      if (isFull) this.restart(ritz.slice(0, kept));
      return best;
    }
    const isNew = pole !== undefined && this.deflation.add(pole);
    this.restart(ritz.slice(1, basisSize));
    if (!isNew) return undefined;
    this.record(pole, "converged");
    this.idle = 0;
    return this.harvest(false);
  }

  /** Expands at a Ritz triplet, or at a bare shift, and returns the next triplet to expand at. */
  step(shift: cx.Complex, target?: Triplet): Mode | undefined {
    const before = this.space.size;
    this.expand(shift, target);
    this.steps++;
    const isOverdue = ++this.idle % (2 * PATIENCE) === 0;
    return this.harvest(target !== undefined && (this.space.size === before || isOverdue));
  }

  [Symbol.dispose](): void {
    this.space[Symbol.dispose]();
    this.inexact?.[Symbol.dispose]();
  }
}

export function accelerated(model: Model, expansion: Expansion, settings: Settings): Search {
  const { count, extra = 3 + Math.ceil(count / 4), maxSteps = 100 + 30 * (count + extra), progress } = settings;
  const shifts = startingShifts(model, settings);
  using run = new Accelerated(model, expansion, settings, shifts.first);
  const { deflation, history } = run;
  const found = (): number =>
    deflation.modes.filter(({ value }) => isInBand(value, model.plant.discrete, settings)).length;
  const search = { modes: deflation.modes, others: [], history };
  let target: Mode | undefined;
  for (let step = 0; step < maxSteps && found() < count + extra; step++) {
    progress(`${found()} of ${count + extra} poles`, found() / (count + extra));
    if (!target && run.idle > 0 && !settings.innerSteps && deflation.isExhausted(shifts.first)) return search;
    // Each pole is followed by the user's next shift, if there is one.
    if (run.idle === 0 && shifts.waiting.length > 0) target = undefined;
    target = run.step(target?.value ?? shifts.next(run.idle > 0), target);
  }
  return found() >= count
    ? { ...search, hasMore: true }
    : { ...search, shortfall: `no more converged in ${maxSteps} steps; raise maxSteps, or use the method auto` };
}
