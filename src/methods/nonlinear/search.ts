// Finding all the eigenvalues of a region. The argument principle says how many are missing; the infinite Arnoldi method
// looks for them from the middle; where some are still missing, the region is halved. The work has a budget.
import * as cx from "../../linalg/complex";
import type { Progress } from "../../report/types";
import type { Rank } from "../eigen/selection";
import { Collection } from "./collection";
import { type Eigenpair, sortPairs } from "./eigenpair";
import { runAbout } from "./expansion";
import { type InfiniteArnoldiOptions, MAX_DIMENSION, type PartialSchur } from "./infiniteArnoldi";
import type { SplitProblem } from "./problem";
import { bisect, discAbout, outlineOf, type Polygon, polygonContains, type Region, regionContains } from "./regions";

export interface SearchOptions extends Omit<InfiniteArnoldiOptions, "count"> {
  /** The scale of the Taylor expansion about the first shift; by default from trial runs. */
  scale?: number;
}

/** A region with its eigenvalues, as found and as counted. */
export interface Census {
  region: Region;
  found: number;
  /** By the argument principle; undefined if it could not be applied. */
  counted?: number;
  /** The search for more could not go beyond this region. */
  isCutShort?: boolean;
}

export const isComplete = (census: Census | undefined): boolean => !!census && census.found === census.counted;

/** The most eigenvalues that one run looks for. */
const MOST_PER_SHIFT = 40;
const MOST_PER_CELL = 16;
/** Ritz pairs with larger residuals are no use to Newton's method. */
const USEFUL_RESIDUAL = 0.03;
const [MAX_DEPTH, MAX_ROUNDS] = [40, 100];
/** A cell without a count is halved this many times. */
const BLIND_DEPTH = 4;
const BUDGET_FLOPS = 2e11;
/** What a run of the infinite Arnoldi method is charged, in factorizations. */
const RUN_CHARGE = 30;

export class Search {
  readonly found: Collection;
  /** The run about the first shift. */
  firstRun?: PartialSchur;
  shifts = 0;
  private readonly budget: number;
  private readonly progress?: Progress;

  constructor(
    readonly problem: SplitProblem,
    private readonly options: SearchOptions = {},
  ) {
    this.progress = options.progress;
    this.found = new Collection(problem, options.progress, () => this.isSpent);
    const flopsEach = 4 * problem.cost + 5000 * problem.order + 4e6;
    this.budget = problem.factorizations + Math.max(400, BUDGET_FLOPS / flopsEach);
  }

  private get remaining(): number {
    return this.budget - this.problem.factorizations - RUN_CHARGE * this.shifts;
  }

  get isSpent(): boolean {
    return this.remaining <= 0;
  }

  best(rank: Rank): Eigenpair[] {
    return sortPairs(this.found.pairs, rank);
  }

  inside(region: Region): Eigenpair[] {
    return this.found.pairs.filter(({ value, uncertainty }) => regionContains(region, value, uncertainty));
  }

  /** Whether the first run locked `count` values, and each of them proved to be an eigenvalue. */
  isFirstRunConfirmed(count: number): boolean {
    const run = this.firstRun;
    const isConfirmed = (z: cx.Complex): boolean =>
      this.found.pairs.some(
        ({ value, uncertainty }) => cx.distance(value, z) <= 1e-6 * run!.expansion.scale + 10 * uncertainty,
      );
    return (
      !!run && run.S.rows >= count && this.found.pairs.length >= count && run.S.diagonalEntries().every(isConfirmed)
    );
  }

  /** Looks for the eigenvalues nearest a point, within about `length` if that is given. */
  probe(point: cx.Complex, wanted: number, length?: number): void {
    const { problem, found, progress } = this;
    const given: SearchOptions =
      this.shifts > 0
        ? { seed: (this.options.seed ?? 1) + this.shifts, progress, maxRestarts: 2, tolerance: 1e-8 }
        : this.options;
    const options = {
      ...given,
      count: Math.min(wanted, MOST_PER_SHIFT, (given.dimension ?? Infinity) - 2),
      length,
    };
    if (options.dimension) options.dimension = Math.min(options.dimension, MAX_DIMENSION);
    this.shifts++;
    const run = runAbout(problem, point, options);
    if (!run) return;
    this.firstRun ??= run;
    const distanceOf = ({ value }: { value: cx.Complex }): number => cx.distance(value, run.expansion.shift);
    for (const ritz of run.ritzPairs) {
      const nearer = found.pairs.filter((pair) => distanceOf(pair) < distanceOf(ritz) * (1 - 1e-6));
      if (nearer.length >= options.count) break;
      if (ritz.residual < USEFUL_RESIDUAL && !found.repeats(ritz, 1e-6 * distanceOf(ritz))) found.add(ritz);
    }
  }

  /** Where an unknown eigenvalue blocks the contour, it is collected and the count begins again. */
  private missingIn(cell: Polygon): number | undefined {
    for (let attempt = 0; attempt < 30 && !this.isSpent; attempt++) {
      const { count, blockedAt } = this.found.counter.missing(cell, this.found.pairs, this.remaining);
      if (!blockedAt || !this.found.add({ value: blockedAt })) return count;
    }
    return undefined;
  }

  private hunt(
    cell: Polygon,
    missing: number | undefined,
    plan: { rank: Rank; isStale: () => boolean },
    depth = 0,
  ): void {
    if ((missing ?? 1) <= 0 || depth > MAX_DEPTH || this.isSpent || plan.isStale()) return;
    const { centre, radius } = discAbout(cell);
    const known = (): number => this.found.pairs.filter(({ value }) => polygonContains(cell, value)).length;
    const before = known();
    const population = before + (missing ?? 4);
    if (this.shifts === 0 || population <= MOST_PER_CELL || radius < 1e-6 * cx.abs(centre)) {
      this.probe(centre, population + 1, radius);
      if (known() === before) this.found.add({ value: centre });
    }
    const isDone = (): boolean => known() - before >= (missing ?? Infinity) || plan.isStale();
    const promise = (part: Polygon): number => plan.rank(discAbout(part).centre);
    for (const part of bisect(cell).sort((a, b) => promise(a) - promise(b))) {
      if (isDone()) return;
      const count = this.missingIn(part);
      this.hunt(part, count, plan, depth + (count === undefined ? MAX_DEPTH / BLIND_DEPTH : 1));
    }
  }

  /** Counts a region and looks for what is missing, best cells first. It stops early if the region ceases to matter. */
  complete(region: Region, rank: Rank, isStale = (): boolean => false): Census {
    let missing: number | undefined = 0;
    for (const piece of this.found.counter.piecesOf(outlineOf(region))) {
      const known = (): number => this.found.pairs.filter(({ value }) => polygonContains(piece, value)).length;
      const count = isStale() ? undefined : this.missingIn(piece);
      const before = known();
      this.hunt(piece, count, { rank, isStale });
      let left = count === undefined ? undefined : count - (known() - before);
      // A value found on the boundary may have been counted on its other side.
      if (left && !isStale()) left = this.missingIn(piece) ?? left;
      missing = left === undefined || missing === undefined ? undefined : missing + (missing * left < 0 ? NaN : left);
    }
    const found = this.inside(region).length;
    return { region, found, counted: missing === undefined || Number.isNaN(missing) ? undefined : found + missing };
  }

  /**
   * The best `count` eigenvalues. `regionUpTo` gives a region that holds every point of rank below a level, and `widen`
   * the highest level that it is prudent to try next; either may give up.
   */
  completeBest(
    count: number,
    rank: Rank,
    regionUpTo: (level: number) => Region | undefined,
    widen: (level: number | undefined) => number | undefined,
  ): Census | undefined {
    let settled: { level: number; census: Census } | undefined;
    let census: Census | undefined;
    for (let round = 0; round < MAX_ROUNDS && !this.isSpent; round++) {
      const level = Math.min(this.dividingLevel(count, rank) ?? Infinity, widen(settled?.level) ?? Infinity);
      const region = level < Infinity ? regionUpTo(level) : undefined;
      if (!region) return census;
      const top = Math.min(level, ...this.found.pairs.map(({ value }) => rank(value)));
      // It pays to count again once the region can shrink by a fair share.
      const isStale = (): boolean => (this.dividingLevel(count, rank) ?? Infinity) < level - 0.1 * (level - top);
      census = this.complete(region, rank, isStale);
      if (!isComplete(census) && isStale()) continue;
      if (census.counted === undefined && settled && isComplete(settled.census)) break;
      if (this.inside(region).length >= count || (census.counted !== undefined && !isComplete(census))) return census;
      settled = { level, census };
    }
    const last = settled?.census ?? census;
    return last && { ...last, isCutShort: true };
  }

  /** A level just beyond the best `count` known values, and clear of the next. */
  private dividingLevel(count: number, rank: Rank): number | undefined {
    const pairs = this.best(rank);
    if (pairs.length < count) return undefined;
    const { value, uncertainty } = pairs[count - 1];
    const last = rank(value);
    const least = Math.max(100 * uncertainty, 1e-9 * cx.abs(value));
    const next = pairs.map((pair) => rank(pair.value)).find((level) => level > last + 2 * least) ?? Infinity;
    const spread = last - rank(pairs[0].value) + Math.abs(last) || 1e-3 * this.problem.lengthScale(value);
    return last + Math.max(least, Math.min((next - last) / 2, 3e-3 * spread));
  }
}
