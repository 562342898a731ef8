// Eigenvalues of any system, by the method that suits its form, its size and the question.
import * as cx from "../../linalg/complex";
import type { Matrix } from "../../linalg/matrix";
import { InputError } from "../../report/inputError";
import type { Progress } from "../../report/types";
import { splitForm } from "../../systems/splitForm";
import type { DelaySystem, PolynomialSystem, System } from "../../systems/types";
import { longestDelay } from "./collocation";
import { polynomialEigenpairs } from "./densePolynomial";
import { type Eigenpair, type Rank, rightmostFirst, sortPairs, type Spectrum } from "./eigenpair";
import { delayEnclosure, dominanceEnclosure } from "./enclosure";
import type { PartialSchur } from "./infiniteArnoldi";
import { completeNearest, nearestFirst } from "./nearest";
import { polynomialCoefficients } from "./polynomialForm";
import { SplitProblem } from "./problem";
import { discAbout, isDisc, outlineOf, type Region } from "./regions";
import { requireRegular } from "./regularity";
import { collocationOrder, completeRightmost, seedByCollocation } from "./rightmost";
import { type Census, isComplete, Search, type SearchOptions } from "./search";

export type NonlinearMethod = "linearization" | "collocation" | "infinite-arnoldi";

/** One of `region`, `near` and `which`, in that order of precedence; without any, the rightmost. */
export interface NonlinearOptions extends SearchOptions {
  /** A region gives all its eigenvalues, whatever this is. */
  count?: number;
  region?: Region;
  near?: cx.Complex;
  method?: NonlinearMethod;
  /** Whether to count the disc about `near`. By default it is counted unless factorizations are slow. */
  verify?: boolean;
}

export interface NonlinearSpectrum extends Spectrum {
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

const DEFAULT_COUNT = 6;
/** Orders of companion pencils and collocation matrices: up to where they are the first choice, and the last. */
const DENSE_ORDER = 500;
const LARGEST_DENSE_ORDER = 4000;
/** In flops of a real factorization. */
const QUICK_FACTORIZATION = 3e8;

const pencilOrder = (coefficients: readonly Matrix[]): number => coefficients[0].rows * (coefficients.length - 1);

function chooseMethod(system: System, coefficients: Matrix[] | undefined, options: NonlinearOptions): NonlinearMethod {
  const { method, near, region } = options;
  const refuse = (reason: string): never => {
    throw new InputError(`${reason} Use the method "infinite-arnoldi" or "auto".`, { option: "method" });
  };
  if (method === "linearization" && !coefficients) refuse("Only a polynomial has a linearization.");
  if (method === "collocation" && system.type !== "delay") refuse("Collocation is for delay systems.");
  if (coefficients) {
    if (method === "infinite-arnoldi") return method;
    return method || pencilOrder(coefficients) <= DENSE_ORDER || !(near ?? region)
      ? "linearization"
      : "infinite-arnoldi";
  }
  if (system.type !== "delay") return "infinite-arnoldi";
  if (method === "collocation" && collocationOrder(system) > LARGEST_DENSE_ORDER)
    refuse("The system is too large for collocation.");
  return method ?? (collocationOrder(system) <= DENSE_ORDER && !(near ?? region) ? "collocation" : "infinite-arnoldi");
}

function rankFor({ region, near }: NonlinearOptions): Rank {
  const point = region && isDisc(region) ? region.centre : near;
  return point ? nearestFirst(point) : rightmostFirst;
}

function searchRightmost(search: Search, system: System, count: number): Census | undefined {
  const { problem } = search;
  if (search.found.pairs.length === 0) search.probe(cx.ZERO, count + 2);
  if (system.type === "delay" && longestDelay(system) > 0)
    return completeRightmost(search, count, delayEnclosure(system), 1 / longestDelay(system));
  const length = search.firstRun?.expansion.scale ?? problem.lengthScale(0);
  return completeRightmost(search, count, dominanceEnclosure(problem), length);
}

function searchNearest(
  search: Search,
  point: cx.Complex,
  count: number,
  verify: boolean | undefined,
): Census | undefined {
  const run = search.probe(point, count);
  const isEnough = run?.converged && search.found.pairs.length >= count;
  return (verify ?? (!isEnough || search.problem.cost <= QUICK_FACTORIZATION))
    ? completeNearest(search, point, count)
    : undefined;
}

function searchRegion(search: Search, region: Region, rank: Rank): Census {
  // Where the first eigenvalues come cheaper than a count, finding them first smooths the count.
  const { centre, radius } = discAbout(outlineOf(region));
  if (search.found.pairs.length === 0 && search.problem.cost > QUICK_FACTORIZATION) search.probe(centre, 12, radius);
  return search.complete(region, rank);
}

export function solveProblem(problem: SplitProblem, system: System, options: NonlinearOptions): NonlinearSpectrum {
  const { region, near, progress } = options;
  const coefficients = polynomialCoefficients(problem.terms);
  const method = chooseMethod(system, coefficients, options);
  const count = Math.min(options.count ?? DEFAULT_COUNT, coefficients ? pencilOrder(coefficients) : Infinity);
  const rank = rankFor(options);
  requireRegular(problem);
  const search = new Search(problem, options);
  const isWhole = method === "linearization" || count === 0;
  if (isWhole)
    search.found.pairs.push(
      ...polynomialEigenpairs(problem, coefficients!, { rank, count: region ? Infinity : count, progress }),
    );
  if (method === "collocation" && system.type === "delay")
    seedByCollocation(search, system, count, delayEnclosure(system));
  let census: Census | undefined;
  if (region) census = searchRegion(search, region, rank);
  else if (!isWhole)
    census = near ? searchNearest(search, near, count, options.verify) : searchRightmost(search, system, count);
  const known = search.best(rank);
  const pairs = region ? sortPairs(search.inside(region), rank) : known.slice(0, count);
  const isCovered = isComplete(census) && search.inside(census!.region).length >= pairs.length;
  return {
    pairs,
    verified: census ? isCovered : isWhole,
    method,
    known,
    isWhole,
    census,
    run: search.firstRun,
    shifts: search.shifts,
  };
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
