// Where and at what scale to expand T for the infinite Arnoldi method. The wanted eigenvalues should have |λ| of order
// one, and the shift must keep clear of eigenvalues and singularities. Short trial runs find both.
import * as cx from "../../linalg/complex";
import { norm, normalize } from "../../linalg/dense/arithmetic";
import { Random } from "../../linalg/random";
import { taylor } from "../../systems/formula/taylor";
import { infiniteArnoldi, type InfiniteArnoldiOptions, MAX_DIMENSION } from "./infiniteArnoldi";
import type { SplitProblem } from "./problem";
import type { Expansion } from "./taylorSpace";

const TRIALS = 6;
/** The farthest wanted |λ| that the scale aims at, and the farthest that it accepts to keep the derivatives calm. */
const [INTENDED_REACH, LONGEST_REACH] = [2, 8];
const [TESTED_DERIVATIVE, CALM_GROWTH] = [16, 2];
/** A shift this much closer to one eigenvalue than to the others spoils the others. */
const CROWDING = 1e-3;

/** The distance to the nearest singularity, other than a removable one at the point itself. */
export function analyticRadius(problem: SplitProblem, point: cx.Complex, length: number): number {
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
function calmScale(problem: SplitProblem, { shift, scale }: Expansion): number {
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

/** Undefined if T is singular or undefined all about the point. `scale` and `length`, if given, fix or suggest the scale. */
export function chooseExpansion(
  problem: SplitProblem,
  point: cx.Complex,
  { count, seed, progress, scale: fixedScale, length }: InfiniteArnoldiOptions & { scale?: number; length?: number },
): Expansion | undefined {
  const natural = length ?? (cx.abs(point) || problem.lengthScale(point));
  // Series about a point beside a removable singularity are ruined by cancellation, so the shift moves onto it.
  const [closest] = problem.singularities(point, natural);
  const isRemovable = closest?.kind === "removable" && cx.distance(closest.point, point) < natural / 4;
  let shift: cx.Complex | undefined = isRemovable ? closest.point : point;
  let distance = nearestDistance(problem, shift);
  if (distance <= 1e-13 * (length ?? Math.max(natural, problem.lengthScale(point)))) {
    if (!(shift = moveAside(problem, point, 1e-9 * natural))) return undefined;
    distance = nearestDistance(problem, shift);
  }
  let scale = fixedScale ?? length ?? distance;
  for (let trial = 0; ; trial++) {
    const radius = analyticRadius(problem, shift, 10 * scale);
    const expansion = { shift, radius, scale: fixedScale ?? Math.min(scale, radius) };
    if (trial === TRIALS) return expansion;
    const dimension = Math.min(MAX_DIMENSION, count + 12);
    const { ritzPairs } = infiniteArnoldi(problem, expansion, { count, dimension, maxRestarts: 0, seed, progress });
    const distances = ritzPairs.slice(0, count).map(({ value }) => cx.distance(value, expansion.shift));
    // Where the trial shows too few values, the others lie beyond its sight.
    const reach = Math.min(radius, distances[count - 1] ?? Math.max(100 * expansion.scale, ...distances));
    const target = Math.min(reach, INTENDED_REACH * (length ?? Infinity));
    scale =
      fixedScale ?? Math.min(target / INTENDED_REACH, Math.max(calmScale(problem, expansion), target / LONGEST_REACH));
    const isCrowded = distances[0] < CROWDING * target;
    if (isCrowded) shift = moveAside(problem, shift, 0.02 * target) ?? shift;
    else if (Math.abs(Math.log(scale / expansion.scale)) < 1) return { ...expansion, scale };
  }
}
