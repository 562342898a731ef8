// How far a computed eigenvalue can be trusted. With unit vectors, r = A x − λ E x and s* = y* A − λ y* E, the pair is
// exact for A − ΔA with ‖ΔA‖ = max(‖r‖, ‖s‖), and κ = 1/|y* E x| turns that into an error to first order. The estimate
// here takes the moduli entry by entry, |y|ᵀ|r| κ, which is never larger and does not depend on the scaling of the data.
import * as cx from "../../linalg/complex";
import { adjointTimes, dot, multiply, norm, normalize, scale } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { svd } from "../../linalg/dense/svd";

import { absolute } from "../../linalg/matrix";
import type { Pencil } from "./pencil";
import { nearestIndex } from "./selection";
import type { Candidate, Triplet } from "./types";

/** Values further apart than this, relative to the data, are never copies of one eigenvalue. */
const WIDEST_CLUSTER = 1e-4;
const ZERO_WITHIN = 1000 * Number.EPSILON;

export interface Eigenpair extends Triplet {
  residual: number;
  leftResidual: number;
  /** Relative to ‖A‖ + |λ| ‖E‖. */
  backwardError: number;
  /** The same entry by entry, as far as it bears on the eigenvalue; it does not depend on the scaling of the data. */
  scaledError?: number;
  /** For changes of A; for a repeated eigenvalue with independent vectors, that of the whole group. */
  condition: number;
  /** An estimate of the distance to the exact eigenvalue. */
  error: number;
  /** The size of the entries on which the eigenvalue depends: |y|ᵀ|A||x| / |y|ᵀ|E||x|, or a typical size if less. */
  localScale: number;
  /** How many computed eigenvalues agree with it to within their errors. */
  multiplicity: number;
  /** The copies lack independent eigenvectors. */
  isDefective: boolean;
}

export function assess(pencil: Pencil, triplet: Triplet): Eigenpair {
  const { value, right, left } = triplet;
  const [r, s] = [pencil.residual(value, right), pencil.leftResidual(value, left)];
  const [x, y, E] = [absolute(right), absolute(left), pencil.absoluteE()];
  const [weightA, weightE] = [dot(y, pencil.absoluteA().apply(x)).re, dot(y, E ? E.apply(x) : x).re];
  const rounding = Number.EPSILON * (weightA + cx.abs(value) * weightE);
  const coupling = cx.abs(dot(left, pencil.operatorE().apply(right)));
  const change = dot(y, absolute(r)).re + rounding;
  const [residual, leftResidual] = [norm(r), norm(s)];
  const error = triplet.isExact ? 0 : coupling > 0 ? change / coupling : Infinity;
  // An eigenvalue that the pattern alone makes zero depends on no entry, so a typical one is its measure.
  const isZero = cx.abs(value) <= 4 * error && error <= ZERO_WITHIN * pencil.scale;
  return {
    ...triplet,
    residual,
    leftResidual,
    backwardError: pencil.backwardError(value, Math.max(residual, leftResidual)),
    scaledError: change && Math.min(1, change / (weightA + cx.abs(value) * weightE)),
    condition: pencil.E ? 1 / coupling : Math.max(1, 1 / coupling),
    error,
    localScale: weightE > 0 && !isZero ? Math.min(weightA / weightE, 10 * pencil.scale) : pencil.scale,
    multiplicity: 1,
    isDefective: false,
  };
}

export function conjugateOf<Pair extends Triplet>(pair: Pair): Pair {
  return { ...pair, value: cx.conj(pair.value), right: pair.right.conjugate(), left: pair.left.conjugate() };
}

export const areConjugate = (a: cx.Complex, b: cx.Complex): boolean => a.im !== 0 && a.re === b.re && a.im === -b.im;

/** Makes exact the conjugate pairs of a real pencil that complex arithmetic found one member at a time. */
export function withExactConjugates(candidates: Candidate[]): Candidate[] {
  const uppers = candidates.filter(({ value }) => value.im > 0);
  return candidates.map((candidate) => {
    const { value } = candidate;
    if (value.im >= 0 || uppers.length === 0) return candidate;
    const nearest = nearestIndex(
      uppers.map((upper) => upper.value),
      cx.conj(value),
    );
    const upper = uppers[nearest];
    if (cx.distance(upper.value, cx.conj(value)) > Math.min(1e-6 * cx.abs(value), -1e-2 * value.im)) return candidate;
    uppers.splice(nearest, 1);
    return { value: cx.conj(upper.value), right: upper.right?.conjugate(), left: upper.left?.conjugate() };
  });
}

/** The connected groups of a symmetric relation. */
export function groupsOf<Item>(items: readonly Item[], areLinked: (a: Item, b: Item) => boolean): Item[][] {
  const groups: Item[][] = [];
  let rest = [...items];
  while (rest.length) {
    const group = rest.splice(0, 1);
    for (const member of group) {
      const linked = new Set(rest.filter((other) => areLinked(member, other)));
      group.push(...linked);
      if (linked.size) rest = rest.filter((other) => !linked.has(other));
    }
    groups.push(group);
  }
  return groups;
}

export const mayBeCopies = (pencil: Pencil, a: cx.Complex, b: cx.Complex): boolean =>
  cx.distance(a, b) <= WIDEST_CLUSTER * (cx.abs(a) + pencil.scale);

/** Real orthonormal columns for the span of X and its conjugate, if that has no more dimensions than X. */
const realBasis = (X: Dense): Dense => svd(sideBySide([X.realPart(), X.imaginaryPart()])).U.columns(0, X.cols);

/** The group with orthonormal, mutually dual vectors; undefined if these are not eigenvectors as good as the given. */
export function withIndependentVectors(pencil: Pencil, group: Eigenpair[], isReal: boolean): Eigenpair[] | undefined {
  const basisOf = (side: "right" | "left"): Dense => {
    const X = sideBySide(group.map((pair) => pair[side]));
    return isReal && X.isComplex ? realBasis(X) : svd(X).U;
  };
  const [X, Y] = [basisOf("right"), basisOf("left")];
  const { U, values, V } = svd(adjointTimes(Y, pencil.operatorE().apply(X)));
  const [right, left] = [multiply(X, V), multiply(Y, U)];
  const pairs = group.map(({ value, isExact }, k) => {
    const triplet = { right: right.column(k), left: left.column(k), isExact };
    return assess(pencil, { ...triplet, value: isReal ? cx.complex(value.re) : value });
  });
  const allowed = 1000 * Math.max(Number.EPSILON, ...group.map(({ backwardError }) => backwardError));
  if (!pairs.every(({ backwardError }) => backwardError <= allowed)) return undefined;
  const error = Math.max(...pairs.map((pair) => pair.error));
  return pairs.map((pair) => ({ ...pair, error, condition: Math.max(pair.condition, 1 / values.at(-1)!) }));
}

/** A change of size η splits an eigenvalue with a Jordan block of order m by about η^(1/m). */
function asDefective(group: Eigenpair[]): Eigenpair[] {
  const change = Math.max(Number.EPSILON, ...group.map(({ backwardError }) => backwardError));
  return group.map((pair) => {
    const spread = Math.max(...group.map(({ value }) => cx.distance(value, pair.value)));
    const split = (cx.abs(pair.value) + pair.localScale) * change ** (1 / group.length);
    const error = pair.isExact ? 0 : Math.min(group.length * pair.error, 2 * Math.max(spread, split));
    return { ...pair, error, isDefective: true };
  });
}

function settle(pencil: Pencil, group: Eigenpair[]): Eigenpair[] {
  const mayBeReal = pencil.isReal && group.every(({ value, error }) => Math.abs(value.im) <= 4 * error);
  const isComplex = group.some(({ value, right, left }) => value.im !== 0 || right.isComplex || left.isComplex);
  const real = mayBeReal && isComplex ? withIndependentVectors(pencil, group, true) : undefined;
  if (group.length === 1) return real ?? group;
  const settled = real ?? withIndependentVectors(pencil, group, false) ?? asDefective(group);
  return settled.map((pair) => ({ ...pair, multiplicity: group.length }));
}

/** Finds the repeated eigenvalues, and makes real those of a real pencil that are so to within their error. */
export function settleClusters(pencil: Pencil, pairs: readonly Eigenpair[]): Eigenpair[] {
  const areCopies = (a: Eigenpair, b: Eigenpair): boolean =>
    mayBeCopies(pencil, a.value, b.value) &&
    cx.distance(a.value, b.value) <=
      8 * Math.min(a.error, b.error) + 2 * Math.min(a.error + b.error, 1e-10 * (cx.abs(a.value) + a.localScale));
  return groupsOf(pairs, areCopies).flatMap((group) => settle(pencil, group));
}

/** The unit vector whose largest entry is real and positive. */
export function withStandardPhase(x: Dense): Dense {
  const { re: sizes } = absolute(x);
  const largest = sizes.reduce((best, size, k) => (size > (1 + 1e-8) * sizes[best] ? k : best), 0);
  const turned = normalize(scale(cx.conj(cx.phase(x.get(largest))), x));
  return turned.im?.every((entry) => entry === 0) ? turned.realPart() : turned;
}

/**
 * Whether a computed eigenvalue is an infinite one that rounding made finite: E x nearly vanishes, and the value has no
 * correct digit. Rounding splits a Jordan block at infinity into values of every sign.
 */
export function isInfinite(pencil: Pencil, { value, right, error }: Eigenpair): boolean {
  if (!pencil.hasSingularE() || error < cx.abs(value) / 10) return false;
  return cx.abs(value) > 10 * pencil.scale && norm(pencil.operatorE().apply(right)) < 1e-3 * pencil.normE;
}
