// Selected eigenvalues of a matrix or pencil of any size, each checked against the data.
import * as cx from "../../linalg/complex";
import { Dense } from "../../linalg/dense/dense";
import type { Matrix } from "../../linalg/matrix";
import { Random } from "../../linalg/random";

import { conditioned, rescaled } from "./balancing";
import { plainConditions } from "./denseSpectrum";
import { completePairs, isAccurate } from "./inverseIteration";
import { Pencil } from "./pencil";
import {
  assess,
  type Eigenpair,
  isInfinite,
  mayBeCopies,
  settleClusters,
  sideBySide,
  withExactConjugates,
  withStandardPhase,
} from "./quality";
import { bestFirst, isByCondition, type Rank, rankOf, targetOf } from "./selection";
import { type EigenMethod, search, verifiesItself } from "./solvers";
import { twoSidedBounds } from "./twoSidedBounds";
import { type Candidate, DEFAULT_TOLERANCE, type Found, type Settings } from "./types";

/** So many neighbours of the wanted eigenvalues are examined as possible copies of them. */
const MAX_NEIGHBOURS = 60;

export interface EigenOptions extends Partial<Omit<Settings, "random">> {
  count: number;
  method?: EigenMethod | "auto";
  seed?: number;
  /** Whether a method that makes no search for missed eigenvalues is followed by one; by default it is. */
  verify?: boolean;
  /** Also examine the eigenvalue that is first by this rank, when the whole spectrum is known. */
  watch?: Rank;
}

export interface EigenSolution extends Omit<Found, "candidates"> {
  /** Best first; at most `count`, all finite. */
  pairs: Eigenpair[];
  watched?: Eigenpair;
  /** The eigenvalues that the method missed, and the search after it supplied. */
  supplied?: cx.Complex[];
  method: string;
  hasSingularE: boolean;
  /** A is Hermitian and E the identity, so that each residual bounds an error. */
  isHermitian: boolean;
}

/** The wanted candidates, with those that come with vectors and may be copies of them. */
function shortlist(pencil: Pencil, { candidates }: Found, settings: Settings, watch?: Rank): Candidate[] {
  const values = candidates.map(({ value }) => value);
  const conditions = isByCondition(settings) ? plainConditions(pencil, candidates) : undefined;
  const order = bestFirst(values, conditions ? (_, k) => conditions[k] : rankOf(settings));
  const wanted = new Set([...order.slice(0, settings.count), ...(watch ? bestFirst(values, watch).slice(0, 1) : [])]);
  const gap = (k: number): number => Math.min(...[...wanted].map((j) => cx.distance(values[j], values[k])));
  const neighbours = order
    .filter((k) => !wanted.has(k) && candidates[k].left)
    .filter((k) => [...wanted].some((j) => mayBeCopies(pencil, values[j], values[k])))
    .map((k) => ({ k, gap: gap(k) }))
    .sort((a, b) => a.gap - b.gap)
    .slice(0, MAX_NEIGHBOURS);
  return [...wanted, ...neighbours.map(({ k }) => k)].map((k) => candidates[k]);
}

type Checked = Omit<EigenSolution, "hasSingularE" | "isHermitian">;

/** Copies beyond the shortlist count too. */
function withAllCopies(pencil: Pencil, pair: Eigenpair, known: cx.Complex[]): Eigenpair {
  const within = Math.min(8 * pair.error, 1e-8 * (cx.abs(pair.value) + pencil.scale));
  const copies = known.filter((value) => cx.distance(value, pair.value) <= within).length;
  return { ...pair, multiplicity: Math.max(pair.multiplicity, copies) };
}

function searchAndCheck(pencil: Pencil, settings: Settings, options: EigenOptions): Checked {
  const { candidates: raw, ...found } = search(pencil, settings, options.method ?? "auto");
  const candidates = pencil.isReal && !found.spectrum ? withExactConjugates(raw) : raw;
  const chosen = shortlist(pencil, { ...found, candidates }, settings, found.spectrum && options.watch);
  const known = candidates.map(({ value }) => value);
  const checked = completePairs(pencil, chosen, known, settings);
  const finite = checked.filter((pair) => (found.spectrum && found.horizon === undefined) || !isInfinite(pencil, pair));
  const discarded = checked.filter((pair) => !finite.includes(pair)).map(({ value }) => value);
  // An infinite eigenvalue that was taken for an extreme one has displaced a wanted one.
  const verified = found.verified && (discarded.length === 0 || targetOf(settings) !== undefined);
  const all = settleClusters(pencil, finite).map((pair) => withAllCopies(pencil, pair, known));
  const watched =
    found.spectrum &&
    options.watch &&
    all[
      bestFirst(
        all.map(({ value }) => value),
        options.watch,
      )[0]
    ];
  return { ...found, verified, discarded, watched, pairs: bestPairs(all, settings) };
}

/** The pairs of D⁻¹ A D as pairs of A. Their values and errors stand; vectors that the scaling spoils are found anew. */
function unbalanced(pencil: Pencil, pairs: Eigenpair[], exponents: Float64Array, settings: Settings): Eigenpair[] {
  return pairs.map((pair) => {
    const { value, error, localScale, multiplicity, isDefective, isExact } = pair;
    const [right, left] = [rescaled(pair.right, exponents, 1), rescaled(pair.left, exponents, -1)];
    let restored = assess(pencil, { value, right, left });
    const { condition } = restored;
    if (!isAccurate(restored, settings.tolerance) && isAccurate(pair, settings.tolerance)) {
      [restored] = completePairs(pencil, [{ value, right, left, isExact: true }], [], settings);
    }
    return {
      ...restored,
      condition: Math.max(condition, restored.condition),
      error,
      localScale,
      multiplicity,
      isDefective,
      isExact,
    };
  });
}

function solveOn(pencil: Pencil, settings: Settings, options: EigenOptions): Checked {
  const mayBalance =
    !pencil.E && !isByCondition(settings) && !settings.start && verifiesItself(options.method ?? "auto");
  const balanced = mayBalance && !pencil.isDefinite() ? conditioned(pencil.A) : undefined;
  if (!balanced) return searchAndCheck(pencil, settings, options);
  using similar = new Pencil(balanced.matrix);
  const solution = searchAndCheck(similar, settings, options);
  const restore = (pairs: Eigenpair[]): Eigenpair[] => unbalanced(pencil, pairs, balanced.exponents, settings);
  return { ...solution, pairs: restore(solution.pairs), watched: solution.watched && restore([solution.watched])[0] };
}

function bestPairs(pairs: Eigenpair[], settings: Settings): Eigenpair[] {
  // Rounding must not separate the members of a conjugate pair.
  const byCondition = (_: cx.Complex, k: number): number => Number(pairs[k].condition.toPrecision(12));
  const order = bestFirst(
    pairs.map(({ value }) => value),
    isByCondition(settings) ? byCondition : rankOf(settings),
  );
  return order.slice(0, settings.count).map((k) => pairs[k]);
}

/** Compares a method's list with that of the automatic search, and takes the latter if it holds better eigenvalues. */
function confirmed(pencil: Pencil, own: Checked, settings: Settings, { watch }: EigenOptions): Checked {
  const { count, which, near, tolerance, random, progress } = settings;
  const check = solveOn(pencil, { count, which, near, tolerance, random, progress }, { count, watch });
  const [rank, unmatched] = [rankOf(settings), [...own.pairs]];
  const last = unmatched.length < count ? undefined : unmatched.at(-1);
  const slack = (a: Eigenpair, b: Eigenpair): number => 4 * (a.error + b.error) + 1e-9 * cx.abs(a.value);
  const missed = check.pairs.filter((pair) => {
    const match = unmatched.findIndex((other) => cx.distance(other.value, pair.value) <= slack(pair, other));
    if (match >= 0) unmatched.splice(match, 1);
    return match < 0 && (!last || rank(pair.value) < rank(last.value) - slack(pair, last));
  });
  const { spectrum, risk, horizon, watched } = check;
  const verdict = { ...own, verified: check.verified && check.converged, spectrum, risk, horizon, watched };
  if (!missed.length) return verdict;
  return { ...verdict, pairs: check.pairs, schurForm: undefined, supplied: missed.map(({ value }) => value) };
}

/** Eigenvalues of A − zE with both vectors, condition numbers and error estimates. A singular pencil is refused. */
export function solveEigenproblem(A: Matrix, E: Matrix | undefined, options: EigenOptions): EigenSolution {
  const { tolerance = DEFAULT_TOLERANCE, progress = () => {}, seed, verify = true, method = "auto" } = options;
  const settings = {
    ...options,
    count: Math.min(options.count, A.rows),
    tolerance,
    progress,
    random: new Random(seed),
  };
  using pencil = new Pencil(A, E);
  pencil.requireRegular();
  const own = solveOn(pencil, settings, options);
  const needsCheck = verify && own.converged && !verifiesItself(method) && !isByCondition(settings);
  const found = needsCheck ? confirmed(pencil, own, settings, options) : own;
  const pairs = found.pairs.map((pair) => ({
    ...pair,
    right: withStandardPhase(pair.right),
    left: withStandardPhase(pair.left),
  }));
  return {
    ...found,
    pairs,
    bounds: found.method.startsWith("two-sided") && !pencil.E ? twoSidedBounds(A, pairs) : found.bounds,
    converged: found.converged && pairs.every((pair) => isAccurate(pair, tolerance)),
    hasSingularE: pencil.hasSingularE(),
    isHermitian: !pencil.E && pencil.isDefinite(),
  };
}

export interface SelectedEigenpairs {
  /** Best first; at most `count`, all finite. */
  values: cx.Complex[];
  /** Unit columns. */
  right: Dense;
  left?: Dense;
  converged: boolean;
  /** The search showed that it missed no better eigenvalue. */
  verified: boolean;
  /** All finite eigenvalues, when they were computed. */
  spectrum?: cx.Complex[];
}

export function selectedEigenpairs(
  A: Matrix,
  E: Matrix | undefined,
  options: EigenOptions & { left?: boolean },
): SelectedEigenpairs {
  const { pairs, converged, verified, spectrum } = solveEigenproblem(A, E, options);
  const columns = (side: "right" | "left"): Dense =>
    pairs.length ? sideBySide(pairs.map((pair) => pair[side])) : Dense.zeros(A.rows, 0);
  const [values, left] = [pairs.map(({ value }) => value), options.left ? columns("left") : undefined];
  return { values, right: columns("right"), left, converged, verified, spectrum };
}
