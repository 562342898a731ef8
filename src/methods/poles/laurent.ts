// The principal part Σ Rₖ/(s − λ)ᵏ of H at a defective pole, which has no residue formula in terms of eigenvectors.
// Rₖ = (1/2πi) ∮ (s − λ)ᵏ⁻¹ H(s) ds, by the trapezoidal rule on a circle that holds no other pole.
import * as cx from "../../linalg/complex";
import { axpy, multiply, norm, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import type { Progress } from "../../report/types";
import type { Model } from "./model";

/** Enough for full accuracy when the next pole is two radii away. */
const POINTS = 48;
const GUARD_TERMS = 3;
const SHRINKINGS = 5;
const NOISE = 1e-11;

export interface Circle {
  centre: cx.Complex;
  radius: number;
  /** The highest order that the pole may have. */
  maxOrder: number;
  /** How far the centre may be from the pole. */
  offset: number;
  /** How far rounding has scattered the copies of the pole. */
  spread: number;
}

export function valueAt(model: Model, s: cx.Complex): Dense {
  using factors = model.factorize(s);
  return multiply(model.plant.C, factors.solve(model.plant.B));
}

/** Rₖ/radiusᵏ for k = 1 … count, and the largest ‖H‖ on the circle. */
function scaledCoefficients(model: Model, circle: Circle, count: number, progress: Progress): [Dense[], number] {
  const { D, isReal } = model.plant;
  const points = POINTS + 2 * Math.ceil(count / 2);
  const isSymmetric = isReal && circle.centre.im === 0;
  const sums = Array.from({ length: count }, () => Dense.zeros(D.rows, D.cols));
  let largest = 0;
  for (let j = 0; j < (isSymmetric ? points / 2 : points); j++) {
    progress("Expanding at a multiple pole");
    const angle = (2 * Math.PI * (j + 0.5)) / points;
    const H = valueAt(model, cx.add(circle.centre, cx.polar(circle.radius, angle)));
    largest = Math.max(largest, norm(H));
    sums.forEach((sum, k) => axpy(cx.polar(1 / points, (k + 1) * angle), H, sum));
  }
  return [isSymmetric ? sums.map((sum) => scale(2, sum.realPart())) : sums, largest];
}

/** R₁, R₂, … up to the last that is not zero; undefined if no circle gives a series that ends. */
export function principalPart(model: Model, given: Circle, progress: Progress): Dense[] | undefined {
  const { maxOrder, offset, spread } = given;
  for (let radius = given.radius, tries = 0; tries < SHRINKINGS; radius /= 4, tries++) {
    const [terms, largest] = scaledCoefficients(model, { ...given, radius }, maxOrder + GUARD_TERMS, progress);
    // The terms beyond the highest order show the rounding errors of H, unless another pole is too near.
    const beyond = Math.max(...terms.slice(maxOrder).map(norm));
    const rounding = Math.max(10 * beyond, NOISE * largest);
    const blur = largest * ((4 * maxOrder * offset) / radius + 10 * (spread / radius) ** 2);
    if (!(blur <= 0.03 * largest)) return undefined;
    if (!(rounding <= 1e-5 * largest + blur)) continue;
    const order = terms.findLastIndex((term) => norm(term) > rounding + blur) + 1;
    return terms.slice(0, order).map((term, k) => scale(norm(term) > rounding ? radius ** (k + 1) : 0, term));
  }
  return undefined;
}
