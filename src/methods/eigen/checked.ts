// From a search to a checked list: balance the matrix, search, examine the best candidates against the data, and sort.
import * as cx from "../../linalg/complex";
import { conditioned, rescaled } from "./balancing";
import { plainConditions } from "./denseSpectrum";
import { completePairs, isAccurate } from "./inverseIteration";
import { Pencil } from "./pencil";
import {
  assess,
  type Eigenpair,
  groupsOf,
  isInfinite,
  mayBeCopies,
  settleClusters,
  withExactConjugates,
  withIndependentVectors,
} from "./quality";
import { bestFirst, isByCondition, type Rank, rankOf, targetOf } from "./selection";
import { type EigenMethod, search, verifiesItself } from "./solvers";
import type { Candidate, Found, Settings, Triplet } from "./types";

/** So many neighbours of the wanted eigenvalues are examined as possible copies, and so many as possibly misplaced. */
const [MAX_NEIGHBOURS, MAX_DOUBTFUL] = [60, 100];

export interface Request {
  method?: EigenMethod | "auto";
  /** Also examine the eigenvalue that is first by this rank, when the whole spectrum is known. */
  watch?: Rank;
}

export interface Checked extends Omit<Found, "candidates"> {
  /** Best first; at most `count`, all finite. */
  pairs: Eigenpair[];
  watched?: Eigenpair;
  method: string;
}

/**
 * Rounding scatters very ill-conditioned eigenvalues into a ring about their true places. So a ring about the target
 * hides eigenvalues that may be nearer than any that was computed.
 */
function mayHideNearer(pencil: Pencil, candidates: Candidate[], pairs: Eigenpair[], settings: Settings): boolean {
  if (
    !targetOf(settings) ||
    !pairs.length ||
    pairs.length === candidates.length ||
    !candidates.every(({ left }) => left)
  )
    return false;
  const rank = rankOf(settings);
  const [cut, conditions] = [rank(pairs.at(-1)!.value), plainConditions(pencil, candidates)];
  const reaches = (value: cx.Complex, error: number): boolean => error > Math.max(rank(value) - cut, cut / 100);
  const scattered = candidates
    .filter(({ value }, k) => rank(value) > cut && reaches(value, Number.EPSILON * pencil.normA * conditions[k]))
    .slice(0, MAX_DOUBTFUL)
    .filter((candidate) => reaches(candidate.value, assess(pencil, candidate as Triplet).error));
  return scattered.some((a) => scattered.some((b) => rank(cx.div(cx.add(a.value, b.value), 2)) < cut));
}

/** Copies of one eigenvalue need their vectors made orthonormal again, which gives their common condition number. */
function regrouped(pencil: Pencil, pairs: Eigenpair[]): Eigenpair[] {
  const areCopies = (a: Eigenpair, b: Eigenpair): boolean =>
    a.multiplicity > 1 && !a.isDefective && cx.distance(a.value, b.value) <= 8 * a.error;
  const renewed = new Map<Eigenpair, Eigenpair>();
  for (const group of groupsOf(pairs, areCopies).filter(({ length }) => length > 1)) {
    withIndependentVectors(pencil, group, false)?.forEach(({ right, left, condition }, k) =>
      renewed.set(group[k], { ...group[k], right, left, condition }),
    );
  }
  return pairs.map((pair) => renewed.get(pair) ?? pair);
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

/** Copies beyond the shortlist count too. */
function withAllCopies(pencil: Pencil, pair: Eigenpair, known: cx.Complex[]): Eigenpair {
  const within = Math.min(8 * pair.error, 1e-8 * (cx.abs(pair.value) + pencil.scale));
  const copies = known.filter((value) => cx.distance(value, pair.value) <= within).length;
  return { ...pair, multiplicity: Math.max(pair.multiplicity, copies) };
}

function searchAndCheck(pencil: Pencil, settings: Settings, options: Request): Checked {
  const { candidates: raw, ...found } = search(pencil, settings, options.method ?? "auto");
  const candidates = pencil.isReal && !found.spectrum ? withExactConjugates(raw) : raw;
  const chosen = shortlist(pencil, { ...found, candidates }, settings, found.spectrum && options.watch);
  const known = candidates.map(({ value }) => value);
  const checked = completePairs(pencil, chosen, settings);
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
  const pairs = bestPairs(all, settings);
  const isHidden = !!found.spectrum && mayHideNearer(pencil, candidates, pairs, settings);
  return { ...found, verified: verified && !isHidden, discarded, watched, pairs };
}

/** The pairs of D⁻¹ A D as pairs of A. Their values and errors stand; vectors that the scaling spoils are found anew. */
function unbalanced(pencil: Pencil, pairs: Eigenpair[], exponents: Float64Array, settings: Settings): Eigenpair[] {
  return pairs.map((pair) => {
    const { value, error, localScale, multiplicity, isDefective, isExact } = pair;
    const [right, left] = [rescaled(pair.right, exponents, 1), rescaled(pair.left, exponents, -1)];
    let restored = assess(pencil, { value, right, left });
    const { condition } = restored;
    if (!isAccurate(restored, settings.tolerance) && isAccurate(pair, settings.tolerance)) {
      [restored] = completePairs(pencil, [{ value, right, left, isExact: true }], settings);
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

export function solveOn(pencil: Pencil, settings: Settings, options: Request): Checked {
  const mayBalance =
    !pencil.E && !isByCondition(settings) && !settings.start && verifiesItself(options.method ?? "auto");
  const balanced = mayBalance && !pencil.isDefinite() ? conditioned(pencil.A) : undefined;
  if (!balanced) return searchAndCheck(pencil, settings, options);
  using similar = new Pencil(balanced.matrix);
  const solution = searchAndCheck(similar, settings, options);
  const restore = (pairs: Eigenpair[]): Eigenpair[] => unbalanced(pencil, pairs, balanced.exponents, settings);
  return {
    ...solution,
    pairs: regrouped(pencil, restore(solution.pairs)),
    watched: solution.watched && restore([solution.watched])[0],
  };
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
