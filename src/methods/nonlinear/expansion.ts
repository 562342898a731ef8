// Where and at what scale to expand T for the infinite Arnoldi method. The wanted eigenvalues should have |λ| of order
// one, and the shift must keep clear of eigenvalues and singularities. Short trial runs find both.
import * as cx from "../../linalg/complex";
import { norm, normalize } from "../../linalg/dense/arithmetic";
import { NoConvergenceError, SingularMatrixError } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import { taylor } from "../../systems/formula/taylor";
import { infiniteArnoldi, type InfiniteArnoldiOptions, MAX_DIMENSION, type PartialSchur } from "./infiniteArnoldi";
import type { SplitProblem } from "./problem";
import type { Expansion } from "./taylorSpace";

const TRIALS = 6;
/** The farthest wanted |λ| that the scale aims at, and the farthest that it accepts to keep the derivatives calm. */
const [INTENDED_REACH, LONGEST_REACH] = [2, 8];
const [TESTED_DERIVATIVE, CALM_GROWTH] = [16, 2];
/** A shift this much closer to one eigenvalue than to the others spoils the others. */
const CROWDING = 1e-3;

/** The distance to the nearest singularity, other than a removable one at the point itself. */
function analyticRadius(problem: SplitProblem, point: cx.Complex, length: number): number {
  const distances = [1, 30].flatMap((factor) =>
    problem
      .singularities(point, factor * length)
      .filter((found) => found.kind !== "removable" || cx.distance(found.point, point) > 0)
      .map((found) => cx.distance(found.point, point)),
  );
  return Math.min(...distances);
}

/** About the distance to the nearest eigenvalue: the least ‖T⁻¹ T⁽ᵏ⁾/k!‖^(−1/k). Zero where T is singular. */
function nearestDistance(problem: SplitProblem, shift: cx.Complex): number {
  const factors = problem.factors(shift);
  if (!factors) return 0;
  const distances = [1, 2, 3].map((derivative) => {
    const coefficients = problem.coefficients(shift, derivative);
    let x = new Random().matrix(problem.order);
    for (let step = 0; step < 3; step++) x = factors.solve(problem.apply(coefficients, normalize(x)));
    return norm(x) ** (-1 / derivative) || 0;
  });
  const distance = Math.min(...distances);
  return distance < Infinity ? distance : problem.lengthScale(shift);
}

/** The largest scale at which the derivatives of high order grow only mildly: a multiple of 1/τ for a delay τ. */
function calmScale(problem: SplitProblem, shift: cx.Complex, scale: number): number {
  const series = problem.terms.map(({ f }) => taylor(f, shift, TESTED_DERIVATIVE + 2, scale));
  const derivativeSize = (order: number): number =>
    series[0]
      .slice(0, order)
      .reduce((size, _, k) => size * (k + 1), problem.sizeOf(series.map((terms) => terms[order])));
  const low = Math.max(derivativeSize(1), derivativeSize(2));
  const growth =
    (Math.max(derivativeSize(TESTED_DERIVATIVE), derivativeSize(TESTED_DERIVATIVE + 1)) / low) **
    (1 / TESTED_DERIVATIVE);
  return growth < Infinity ? (CALM_GROWTH * scale) / growth : Infinity;
}

/** The first of ever more distant points that is clear of eigenvalues by a fair share of the distance moved. */
function moveAside(problem: SplitProblem, point: cx.Complex, first: number): cx.Complex | undefined {
  for (let attempt = 0, offset = first; attempt < 12; attempt++, offset *= 7) {
    const shift = cx.add(point, offset);
    if (nearestDistance(problem, shift) > CROWDING * offset) return shift;
  }
  return undefined;
}

/** The origin, unless T is singular there: then a point clear of the branch points, with an eigenvalue in sight. */
export function defaultTarget(problem: SplitProblem): cx.Complex {
  const singular = problem.singularities(cx.ZERO, 1).filter(({ kind }) => kind !== "removable");
  if (!singular.some(({ point }) => cx.isZero(point))) return cx.ZERO;
  const first = Math.max(1e-6, ...singular.map(({ kind, point }) => (kind === "pole" ? 0 : 5 * cx.abs(point))));
  for (let attempt = 0, x = first; attempt < 50; attempt++, x *= 2) {
    const point = cx.complex(Number(x.toPrecision(1)));
    if (nearestDistance(problem, point) < 0.3 * point.re) return point;
  }
  return cx.complex(Math.max(1, first));
}

/** `scale` fixes the scale; `length` says how far from the point eigenvalues are of interest. */
type ExpansionOptions = InfiniteArnoldiOptions & { scale?: number; length?: number };

/** A shift at or near the point. Undefined if T is singular or undefined all about it. */
function firstShift(problem: SplitProblem, point: cx.Complex, length: number | undefined): cx.Complex | undefined {
  const natural = length ?? (cx.abs(point) || problem.lengthScale(point));
  // Series about a point beside a removable singularity are ruined by cancellation, so the shift moves onto it.
  const [closest] = problem.singularities(point, natural);
  const shift =
    closest?.kind === "removable" &&
    cx.distance(closest.point, point) < Math.max(natural / 4, nearestDistance(problem, point))
      ? closest.point
      : point;
  const isClear = nearestDistance(problem, shift) > 1e-13 * (length ?? Math.max(natural, problem.lengthScale(point)));
  return isClear ? shift : moveAside(problem, point, 1e-9 * natural);
}

function chooseExpansion(problem: SplitProblem, shift: cx.Complex, options: ExpansionOptions): Expansion {
  const { count, seed, progress, length } = options;
  const expansionFor = (target: number): Expansion => {
    const radius = analyticRadius(problem, shift, 5 * target);
    const calm = calmScale(problem, shift, Math.min(target, radius, problem.lengthScale(shift)));
    const scale = Math.min(target / INTENDED_REACH, Math.max(calm, target / LONGEST_REACH), 3 * calm, radius);
    return { shift, radius, scale: options.scale ?? scale };
  };
  let expansion = expansionFor(length ?? INTENDED_REACH * nearestDistance(problem, shift));
  for (let trial = 0; trial < TRIALS; trial++) {
    const dimension = Math.min(MAX_DIMENSION, count + 12);
    const { ritzPairs } = infiniteArnoldi(problem, expansion, { count, dimension, maxRestarts: 0, seed, progress });
    const distances = ritzPairs.slice(0, count).map(({ value }) => cx.distance(value, shift));
    // Where the trial shows too few values, the others lie beyond its sight.
    const reach = distances[count - 1] ?? Math.max(100 * expansion.scale, ...distances);
    const target = Math.min(reach, expansion.radius, INTENDED_REACH * (length ?? Infinity));
    const isCrowded = distances[0] < CROWDING * Math.min(target, LONGEST_REACH * expansionFor(target).scale);
    if (isCrowded) shift = moveAside(problem, shift, 0.04 * expansionFor(target).scale) ?? shift;
    const previous = expansion;
    expansion = expansionFor(target);
    if (!isCrowded && Math.abs(Math.log(expansion.scale / previous.scale)) < 1) break;
  }
  return expansion;
}

/** The infinite Arnoldi method about a point. Undefined if it breaks down, as where T overflows. */
export function runAbout(
  problem: SplitProblem,
  point: cx.Complex,
  options: ExpansionOptions,
): PartialSchur | undefined {
  const shift = firstShift(problem, point, options.length);
  try {
    return shift && infiniteArnoldi(problem, chooseExpansion(problem, shift, options), options);
  } catch (error) {
    const isOverflow = error instanceof RangeError && /overflowed/.test(error.message);
    if (isOverflow || error instanceof SingularMatrixError || error instanceof NoConvergenceError) return undefined;
    throw error;
  }
}
