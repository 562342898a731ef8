// Eigenvectors for known eigenvalues, by inverse iteration on both sides, with the two-sided Rayleigh quotient to
// improve the value. Copies of one eigenvalue are iterated as a block. Each group costs a factorization or two.
import * as cx from "../../linalg/complex";
import { adjointTimes, multiply, normalize } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { eigen } from "../../linalg/dense/eigen";

import { qr } from "../../linalg/dense/qr";
import type { Pencil } from "./pencil";
import { areConjugate, assess, conjugateOf, type Eigenpair, groupsOf } from "./quality";
import { solveProjected } from "./singularity";
import type { Candidate, Settings, Triplet } from "./types";

const COPIES_WITHIN = 1e-8;
const ROUNDING_LEVEL = 20 * Number.EPSILON;
/** So many pairs that have converged may be sharpened, and more while the flops stay within the budget. */
const [ALWAYS_POLISHED, POLISHING_BUDGET] = [10, 1e10];
const [MAX_FACTORIZATIONS, STEPS] = [5, 3];

type Means = Pick<Settings, "tolerance" | "random" | "progress">;

export const isAccurate = ({ backwardError }: Eigenpair, tolerance: number): boolean =>
  backwardError <= Math.max(100 * tolerance, 1e-12);

/** Whether more work would gain the eigenvalue nothing that was asked for. */
const isSharp = ({ value, error, scaledError = 0 }: Eigenpair, tolerance: number): boolean =>
  scaledError <= 1e-14 || error <= Math.max(100 * tolerance, 1e-9) * cx.abs(value);

/** Whether two values are too close for their vectors to be found one at a time. */
export const areCopies = (pencil: Pencil, a: cx.Complex, b: cx.Complex): boolean =>
  cx.distance(a, b) <= COPIES_WITHIN * cx.abs(a) + Number.EPSILON * pencil.scale;

/** The backward error in norm comes first; once that is at rounding level, the one that ignores the scaling. */
const flaw = ({ backwardError, scaledError = 0 }: Eigenpair): number =>
  backwardError > 50 * ROUNDING_LEVEL ? 1 + backwardError : scaledError;
const worst = (pairs: Eigenpair[]): number => Math.max(...pairs.map(flaw));
const orthonormal = (X: Dense): Dense => (X.cols === 1 ? normalize(X) : qr(X).Q);

/** The eigentriplets of the pencil projected on X and Y. */
function projectedTriplets(pencil: Pencil, centre: cx.Complex, X: Dense, Y: Dense): Triplet[] | undefined {
  const M = adjointTimes(Y, pencil.operatorE().apply(X));
  const L = solveProjected(M, adjointTimes(Y, pencil.residual(centre, X)));
  if (!L) return undefined;
  const { values, right, left } = eigen(L, { left: true });
  const [rights, lefts] = [multiply(X, right), multiply(Y, solveProjected(M.adjoint(), left!) ?? left!)];
  return values.map((value, k) => ({
    value: cx.add(centre, value),
    right: normalize(rights.column(k)),
    left: normalize(lefts.column(k)),
  }));
}

/** `room` is how far the values may move without being mistaken for others. */
function iterateGroup(pencil: Pencil, group: Candidate[], room: number, { random, progress }: Means): Eigenpair[] {
  const mean = cx.div(group.map(({ value }) => value).reduce(cx.add), group.length);
  const origin = pencil.isReal && Math.abs(mean.im) <= COPIES_WITHIN * cx.abs(mean) ? cx.complex(mean.re) : mean;
  const offset = group.length > 1 ? 10 * COPIES_WITHIN * cx.abs(origin) : 0;
  const spread = Math.max(...group.map(({ value }) => cx.distance(value, origin)));
  let [X, Y] = [0, 1].map(() => random.matrix(pencil.size, group.length));
  let best: Eigenpair[] | undefined;
  let latest = origin;
  const offer = (triplets: Triplet[] | undefined): void => {
    if (!triplets?.every(({ value }) => cx.distance(value, origin) <= room + offset + spread)) return;
    const pairs = triplets.map((triplet) => assess(pencil, triplet));
    latest = pairs[0].value;
    if (!best || worst(pairs) <= Math.max(worst(best), ROUNDING_LEVEL)) best = pairs;
  };
  for (let round = 0, centre = origin; round < MAX_FACTORIZATIONS; round++) {
    progress("Inverse iteration");
    using inverted = pencil.inverted(cx.add(centre, Math.min(offset, room / 100)));
    for (let step = 0; step < STEPS; step++) {
      // A first solve without E gives the smallest residual that a very ill-conditioned value allows.
      const isFirst = round + step === 0;
      X = orthonormal(isFirst ? inverted.factors.solve(X) : inverted.operator.apply(X));
      Y = orthonormal(isFirst ? inverted.factors.solveAdjoint(Y) : inverted.leftOperator.apply(Y));
      if (isFirst || group[0].isExact)
        offer(group.map((known, k) => ({ ...known, right: X.column(k), left: Y.column(k) })));
      if (!isFirst && !group[0].isExact) offer(projectedTriplets(pencil, centre, X, Y));
    }
    // A Jordan block has fewer eigenvectors than copies.
    if (group.length > 1 && worst(best!) > 1) {
      const [right, left] = [normalize(X.column(0)), normalize(Y.column(0))];
      offer(group.map((known) => ({ ...known, right, left })));
    }
    if (worst(best!) <= 50 * ROUNDING_LEVEL || cx.distance(latest, centre) <= offset) break;
    // The Rayleigh quotient of an ill-conditioned value moves towards it before its residual shows a gain.
    centre = latest;
  }
  return best!;
}

function assessGiven(pencil: Pencil, group: Candidate[]): Eigenpair[] | undefined {
  const triplets = group.map((known) => ({
    ...known,
    left: known.left ?? (pencil.isDefinite() ? known.right : undefined),
  }));
  const isComplete = (known: Candidate): known is Triplet => !!known.right && !!known.left;
  return triplets.every(isComplete) ? triplets.map((triplet) => assess(pencil, triplet as Triplet)) : undefined;
}

/** Checks each candidate against the data, and mends those whose vectors are missing or poor. */
export function completePairs(pencil: Pencil, candidates: Candidate[], means: Means): Eigenpair[] {
  let mendings = -ALWAYS_POLISHED;
  const done: { group: Candidate[]; pairs: Eigenpair[] }[] = [];
  for (const group of groupsOf(candidates, (a, b) => areCopies(pencil, a.value, b.value))) {
    means.progress("Checking the eigenpairs", done.length / candidates.length);
    const isMirror = (other: Candidate[]): boolean =>
      other.length === group.length && other.every((a) => group.some((b) => areConjugate(a.value, b.value)));
    const mirror = pencil.isReal ? done.find((other) => isMirror(other.group)) : undefined;
    let pairs = mirror ? mirror.pairs.map(conjugateOf) : assessGiven(pencil, group);
    const isSound = (pair: Eigenpair): boolean =>
      isAccurate(pair, means.tolerance) &&
      (isSharp(pair, means.tolerance) || mendings * pencil.cost > POLISHING_BUDGET);
    if (!mirror && !pairs?.every(isSound)) {
      mendings++;
      const apart = candidates.filter((other) => !group.includes(other)).map(({ value }) => value);
      const gap = apart.reduce((least, value) => Math.min(least, cx.distance(value, group[0].value)), Infinity);
      const mended = iterateGroup(pencil, group, gap / 3, means);
      if (!pairs || worst(mended) < worst(pairs)) pairs = mended;
    }
    done.push({ group, pairs: pairs! });
  }
  return done.flatMap(({ pairs }) => pairs);
}
