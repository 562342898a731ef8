// H as the sum of a stable part, a part with the poles on or beyond the stability boundary, and a polynomial.
// Unstable modes that the inputs do not reach or the outputs do not see are no part of H, and are dropped.
import * as cx from "../../linalg/complex";
import { norm } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { eigenvalues } from "../../linalg/dense/eigen";
import { schur } from "../../linalg/dense/schur";
import { bandwidths, norm2Bound } from "../../linalg/structure";
import type { Progress } from "../../report/types";
import { type Balanced, balanced } from "./gramians";
import type { Realization } from "./realization";
import { connectedPart, evenlyScaled } from "./stateScaling";
import { inHalfPlane, splitPoles, type StateSpace, visiblePart } from "./stateSpace";

const ROUNDING = 8 * Number.EPSILON;
const HIDDEN = 1e-13;
/** Rounding can split a multiple pole on the boundary this far, relative to the matrix. */
const WIDEST_SPLIT = 1e-5;

export interface Decomposition {
  /** It holds the constant term. */
  stable: StateSpace;
  balanced: Balanced;
  unstable: StateSpace;
  unstablePoles: cx.Complex[];
  polynomial: Dense[];
}

/** Whether a pole is not safely stable: beyond the boundary, within rounding of it, or split from one that is. */
export function instabilityTest(
  { model, poleScale }: Realization,
  poles: readonly cx.Complex[],
  isMarginal: (pole: cx.Complex) => boolean = () => false,
): (pole: cx.Complex) => boolean {
  const { lower, upper } = bandwidths(model.A);
  const size = poleScale ?? (lower && upper ? norm2Bound(model.A) : 0);
  const growth = (pole: cx.Complex): number => (model.discrete ? cx.abs(pole) - 1 : pole.re);
  const isBeyond = (pole: cx.Complex): boolean => growth(pole) >= -ROUNDING * (size + cx.abs(pole)) || isMarginal(pole);
  const beyond = poles.filter(isBeyond);
  return (pole) =>
    isBeyond(pole) ||
    beyond.some((other) => cx.distance(pole, other) <= Math.min(4 * Math.abs(growth(other)), WIDEST_SPLIT * size));
}

export interface DecompositionOptions {
  /** Stable poles that are to count as lying on the boundary. */
  isMarginal?(pole: cx.Complex): boolean;
  /** Takes from the unstable part what does not belong to H. */
  sift?(unstable: StateSpace): StateSpace;
  progress?: Progress;
}

export function decompose(realization: Realization, options: DecompositionOptions = {}): Decomposition {
  const model = evenlyScaled(connectedPart(realization.model));
  const form = schur(model.A);
  const isUnstable = instabilityTest({ ...realization, model }, form.values, options.isMarginal);
  const { chosen, rest } = splitPoles(model, isUnstable, form);
  const visible = visiblePart(chosen, HIDDEN * Math.max(1, Math.sqrt(model.A.rows)), model);
  const unstable = options.sift && norm(visible.B) > 0 ? options.sift(visible) : visible;
  const growth = (pole: cx.Complex): number => inHalfPlane(pole, model.discrete).re;
  return {
    stable: rest,
    balanced: balanced(rest, options.progress),
    unstable,
    unstablePoles: eigenvalues(unstable.A).sort((a, b) => growth(b) - growth(a) || b.im - a.im),
    polynomial: realization.polynomial,
  };
}
