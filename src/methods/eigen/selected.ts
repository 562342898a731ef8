// Selected eigenvalues of a matrix or pencil of any size, each checked against the data.
import * as cx from "../../linalg/complex";
import { Dense } from "../../linalg/dense/dense";
import type { Matrix } from "../../linalg/matrix";
import { Random } from "../../linalg/random";
import { byKrylovSchur, largeProblem, prefersDense } from "./automatic";
import { conditioned, rescaled } from "./balancing";
import { denseSpectrum, plainConditions } from "./denseSpectrum";
import { completePairs, isAccurate } from "./inverseIteration";
import { Pencil } from "./pencil";
import {
  assess,
  type Eigenpair,
  isInfinite,
  mayBeCopies,
  settleClusters,
  sideBySide,
  withStandardPhase,
} from "./quality";
import { bestFirst, type Rank, rankOf, targetOf } from "./selection";
import { type Candidate, DEFAULT_TOLERANCE, type Found, type Settings } from "./types";

/** So many neighbours of the wanted eigenvalues are examined as possible copies of them. */
const MAX_NEIGHBOURS = 300;

export type Solver = (pencil: Pencil, settings: Settings) => Found;

const SOLVERS = { dense: denseSpectrum, "krylov-schur": byKrylovSchur } satisfies Record<string, Solver>;

export type EigenMethod = keyof typeof SOLVERS;
export const EIGEN_METHODS = Object.keys(SOLVERS) as EigenMethod[];

export interface EigenOptions extends Partial<Omit<Settings, "random">> {
  count: number;
  method?: EigenMethod | "auto";
  seed?: number;
  /** Also examine the eigenvalue that is first by this rank, when the whole spectrum is known. */
  watch?: Rank;
}

export interface EigenSolution extends Omit<Found, "candidates"> {
  /** Best first; at most `count`, all finite. */
  pairs: Eigenpair[];
  watched?: Eigenpair;
  method: string;
  hasSingularE: boolean;
  /** A is Hermitian and E the identity, so that each residual bounds an error. */
  isHermitian: boolean;
}

const byCondition = (settings: Settings): boolean => settings.which === "best-conditioned" && !targetOf(settings);

/** The wanted candidates, with those that come with vectors and may be copies of them. */
function shortlist(pencil: Pencil, { candidates }: Found, settings: Settings, watch?: Rank): Candidate[] {
  const values = candidates.map(({ value }) => value);
  const conditions = byCondition(settings) ? plainConditions(pencil, candidates) : undefined;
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

function search(pencil: Pencil, settings: Settings, { method = "auto" }: EigenOptions): Found & { method: string } {
  if (method === "auto" && !prefersDense(pencil, settings)) return largeProblem(pencil, settings);
  const name = method === "auto" ? "dense" : method;
  return { ...SOLVERS[name](pencil, settings), method: name };
}

type Checked = Omit<Found, "candidates"> & { method: string; pairs: Eigenpair[] };

function searchAndCheck(pencil: Pencil, settings: Settings, options: EigenOptions): Checked {
  const { candidates, ...found } = search(pencil, settings, options);
  const chosen = shortlist(pencil, { ...found, candidates }, settings, found.spectrum && options.watch);
  const known = candidates.map(({ value }) => value);
  const checked = completePairs(pencil, chosen, known, settings);
  const finite = checked.filter((pair) => (found.spectrum && found.horizon === undefined) || !isInfinite(pencil, pair));
  const discarded = checked.filter((pair) => !finite.includes(pair)).map(({ value }) => value);
  // An infinite eigenvalue that was taken for an extreme one has displaced a wanted one.
  const verified = found.verified && (discarded.length === 0 || targetOf(settings) !== undefined);
  return { ...found, verified, discarded, pairs: settleClusters(pencil, finite) };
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
    !pencil.E &&
    !byCondition(settings) &&
    !settings.start &&
    (options.method ?? "auto") in { auto: 1, dense: 1, "krylov-schur": 1 };
  const balanced = mayBalance && !pencil.isDefinite() ? conditioned(pencil.A) : undefined;
  if (!balanced) return searchAndCheck(pencil, settings, options);
  using similar = new Pencil(balanced.matrix);
  const solution = searchAndCheck(similar, settings, options);
  return { ...solution, pairs: unbalanced(pencil, solution.pairs, balanced.exponents, settings) };
}

/** Eigenvalues of A − zE with both vectors, condition numbers and error estimates. A singular pencil is refused. */
export function solveEigenproblem(A: Matrix, E: Matrix | undefined, options: EigenOptions): EigenSolution {
  const { tolerance = DEFAULT_TOLERANCE, progress = () => {}, seed, watch } = options;
  const settings = {
    ...options,
    count: Math.min(options.count, A.rows),
    tolerance,
    progress,
    random: new Random(seed),
  };
  using pencil = new Pencil(A, E);
  pencil.requireRegular();
  const { pairs: all, ...found } = solveOn(pencil, settings, options);
  const values = all.map(({ value }) => value);
  const rank = byCondition(settings)
    ? (_: cx.Complex, k: number) => Number(all[k].condition.toPrecision(12))
    : rankOf(settings);
  const pairs = bestFirst(values, rank)
    .slice(0, settings.count)
    .map((k) => ({ ...all[k], right: withStandardPhase(all[k].right), left: withStandardPhase(all[k].left) }));
  return {
    ...found,
    pairs,
    watched: watch && found.spectrum ? all[bestFirst(values, watch)[0]] : undefined,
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
