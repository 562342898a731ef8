// Eigenvalues of any system, by the method that suits its form, its size and the question.
import * as cx from "../../linalg/complex";
import type { Matrix } from "../../linalg/matrix";
import { InputError } from "../../report/inputError";
import type { Progress } from "../../report/types";
import { splitForm } from "../../systems/splitForm";
import type { DelaySystem, PolynomialSystem, System } from "../../systems/types";
import { selectedEigenpairs } from "../eigen";
import { type Rank, rankOf, targetOf, type Which } from "../eigen/selection";
import { polish, polynomialEigenpairs, withMultiplicities } from "./densePolynomial";
import { assess, type Eigenpair, sortPairs, type Spectrum } from "./eigenpair";
import { delayEnclosure, dominanceEnclosure } from "./enclosure";
import type { PartialSchur } from "./infiniteArnoldi";
import { fromLinearization, linearize } from "./linearization";
import { completeNearest } from "./nearest";
import { polynomialCoefficients } from "./polynomialForm";
import { SplitProblem } from "./problem";
import { discAbout, isDisc, outlineOf, type Region } from "./regions";
import { requireRegular } from "./regularity";
import { collocationOrder, completeRightmost, FASTEST_GROWTH, seedByCollocation } from "./rightmost";
import { type Census, isComplete, Search, type SearchOptions } from "./search";

export type NonlinearMethod = "linearization" | "collocation" | "infinite-arnoldi";

/** One of `region`, `near` and `which`, in that order of precedence; without any, the rightmost. */
export interface NonlinearOptions extends SearchOptions {
  /** A region gives all its eigenvalues, whatever this is. */
  count?: number;
  region?: Region;
  near?: cx.Complex;
  which?: Which;
  method?: NonlinearMethod;
  /** Whether to count the disc about `near`. By default it is counted unless factorizations are slow. */
  verify?: boolean;
}

export interface NonlinearSpectrum extends Spectrum {
  /** The pairs are accurate, and either verified or the nearest as far as a converged iteration can tell. */
  converged: boolean;
  method: NonlinearMethod;
  /** Every eigenpair that was met, best first. */
  known: Eigenpair[];
  /** Whether `known` is the whole finite spectrum. */
  isWhole: boolean;
  /** The last count by the argument principle. */
  census?: Census;
  /** The first run of the infinite Arnoldi method, and the number of shifts in all. */
  run?: PartialSchur;
  shifts: number;
}

export const DEFAULT_COUNT = 6;
const LARGEST_BACKWARD_ERROR = 1e-10;
/** Orders of companion pencils and collocation matrices: up to where they are the first choice, the second, and possible. */
const [DENSE_ORDER, FALLBACK_ORDER, LARGEST_DENSE_ORDER] = [500, 1500, 4000];
/** In flops of a real factorization. */
const QUICK_FACTORIZATION = 3e8;

const pencilOrder = (coefficients: readonly Matrix[]): number => coefficients[0].rows * (coefficients.length - 1);

function chooseMethod(system: System, coefficients: Matrix[] | undefined, options: NonlinearOptions): NonlinearMethod {
  const { method, region, which = "rightmost", count = DEFAULT_COUNT } = options;
  const refuse = (reason: string, option = "method"): never => {
    throw new InputError(reason, { option });
  };
  const isLocal = !!(region ?? targetOf(options));
  if (method === "linearization" && !coefficients)
    refuse('Only a polynomial has a linearization. Use the method "auto".');
  if (method === "collocation" && system.type !== "delay")
    refuse('Collocation is for delay systems. Use the method "auto".');
  if (which === "best-conditioned") refuse("This order is for linear systems. Choose another, or give near.", "which");
  if (!isLocal && which !== "rightmost" && (!coefficients || method === "infinite-arnoldi"))
    refuse(
      `"${which}" needs the linearization of a polynomial. Choose "rightmost" or "smallest", or give near or a region.`,
      "which",
    );
  if (coefficients) {
    const size = pencilOrder(coefficients);
    const chosen = method ?? (size <= DENSE_ORDER || !isLocal ? "linearization" : "infinite-arnoldi");
    if (chosen !== "infinite-arnoldi" && size > LARGEST_DENSE_ORDER && (region || 4 * count > size))
      refuse(
        'The system is too large for all its eigenvalues to be computed. Ask for a few, by the method "auto".',
        region ? "method" : "count",
      );
    return chosen === "infinite-arnoldi" ? chosen : "linearization";
  }
  if (system.type !== "delay") return "infinite-arnoldi";
  if (method === "collocation" && collocationOrder(system) > LARGEST_DENSE_ORDER)
    refuse('The system is too large for collocation. Use the method "auto".');
  return method ?? (collocationOrder(system) <= DENSE_ORDER && !isLocal ? "collocation" : "infinite-arnoldi");
}

/** The point from which distances rank the eigenvalues, if there is one. */
const pointOf = (options: NonlinearOptions): cx.Complex | undefined =>
  options.region && isDisc(options.region) ? options.region.centre : targetOf(options);

function searchRightmost(search: Search, system: System, count: number): Census | undefined {
  const enclosure = system.type === "delay" ? delayEnclosure(system) : dominanceEnclosure(search.problem);
  // Collocation sees far up the imaginary axis. One shift does not, so the half-plane then grows with more caution.
  const isSeeded = search.found.pairs.length >= count;
  if (!isSeeded) search.probe(cx.ZERO, count + 2);
  return completeRightmost(search, count, enclosure, isSeeded ? FASTEST_GROWTH : 3);
}

function searchNearest(
  search: Search,
  point: cx.Complex,
  count: number,
  verify: boolean | undefined,
): Census | undefined {
  search.probe(point, count);
  const isWanted = verify ?? (!search.isFirstRunConfirmed(count) || search.problem.cost <= QUICK_FACTORIZATION);
  return isWanted ? completeNearest(search, point, count) : undefined;
}

function searchRegion(search: Search, region: Region, rank: Rank): Census {
  // Where the first eigenvalues come cheaper than a count, finding them first smooths the count.
  const { centre, radius } = discAbout(outlineOf(region));
  if (search.found.pairs.length === 0 && search.problem.cost > QUICK_FACTORIZATION) search.probe(centre, 12, radius);
  return search.complete(region, rank);
}

/** The pencil of a large polynomial goes to the sparse eigensolver. Returns whether that verified its selection. */
function searchPencil(search: Search, coefficients: Matrix[], count: number, options: NonlinearOptions): boolean {
  const { which, near, dimension: basisSize, maxRestarts, seed, progress } = options;
  const pencil = linearize(coefficients);
  const request = { count, which, near: near && cx.div(near, pencil.unit), basisSize, maxRestarts, seed, progress };
  const solution = selectedEigenpairs(pencil.A, pencil.E, { ...request, left: true });
  const { values, right, left } = fromLinearization(pencil, search.problem.order, solution);
  const pairs = assess(search.problem, values, right, left).map((pair) =>
    polish(search.problem, pair, values, progress),
  );
  search.found.pairs.push(...withMultiplicities(search.problem, pairs));
  return solution.verified;
}

export function solveProblem(problem: SplitProblem, system: System, options: NonlinearOptions): NonlinearSpectrum {
  const { region, progress } = options;
  const coefficients = polynomialCoefficients(problem.terms);
  const method = chooseMethod(system, coefficients, options);
  const size = coefficients ? pencilOrder(coefficients) : Infinity;
  const count = Math.min(options.count ?? DEFAULT_COUNT, size);
  const point = pointOf(options);
  const rank = rankOf({ which: options.which, near: point });
  requireRegular(problem);
  const search = new Search(problem, options);
  const isWhole = size === 0 || (method === "linearization" && (size <= DENSE_ORDER || !!region || 4 * count > size));
  let [verified, census]: [boolean, Census?] = [isWhole];
  if (isWhole)
    search.found.pairs.push(
      ...polynomialEigenpairs(problem, coefficients!, { rank, count: region ? size : count, progress }),
    );
  if (method === "collocation" && system.type === "delay")
    seedByCollocation(search, system, count, delayEnclosure(system));
  if (region) census = searchRegion(search, region, rank);
  else if (method === "linearization") verified ||= searchPencil(search, coefficients!, count, options);
  else if (!isWhole)
    census = point ? searchNearest(search, point, count, options.verify) : searchRightmost(search, system, count);
  const known = search.best(rank);
  const pairs = region ? sortPairs(search.inside(region), rank) : known.slice(0, count);
  if (census)
    verified = isComplete(census) && !census.isCutShort && search.inside(census.region).length >= pairs.length;
  const isSettled =
    verified || (!census && !!point && (method === "linearization" || search.isFirstRunConfirmed(count)));
  const converged = isSettled && pairs.every(({ backwardError }) => backwardError <= LARGEST_BACKWARD_ERROR);
  if (!converged && method !== "linearization" && !options.method && size <= FALLBACK_ORDER)
    return solveProblem(problem, system, { ...options, method: "linearization" });
  return { pairs, verified, converged, method, known, isWhole, census, run: search.firstRun, shifts: search.shifts };
}

/** The eigenvalues of a system in a region, nearest a point, or rightmost, with left and right vectors. */
export function nonlinearEigenpairs(system: System, options: NonlinearOptions = {}): NonlinearSpectrum {
  using problem = new SplitProblem(splitForm(system));
  return solveProblem(problem, system, options);
}

/** All finite eigenvalues of a polynomial, or the rightmost `count` of a delay system. Rightmost first. */
export function denseEigenpairs(
  system: PolynomialSystem | DelaySystem,
  { count = DEFAULT_COUNT, progress }: { count?: number; progress?: Progress } = {},
): Spectrum {
  return nonlinearEigenpairs(system, { count: system.type === "polynomial" ? Infinity : count, progress });
}

export function rightmostEigenpairs(
  system: System,
  count: number,
  options: { seed?: number; progress?: Progress } = {},
): Spectrum {
  return nonlinearEigenpairs(system, { ...options, count });
}
