// Small pencils whose pseudospectra approximate those of a large matrix near a target, from a fixed number of
// Krylov–Schur restarts (Wright and Trefethen 2001; Zwaan and Hochstenbach 2017, §8.2).
import * as cx from "../../linalg/complex";
import { add, adjointTimes, multiply } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { reorderSchur } from "../../linalg/dense/reorder";
import { schur } from "../../linalg/dense/schur";
import { Arnoldi } from "../../linalg/krylov/arnoldi";
import type { Operator } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import type { Progress } from "../../report/types";
import { decomposition, harmonicTranslation, restartWith, wholeBlocks } from "./restart";
import { rankOf } from "./selection";
import { TwoSidedArnoldi } from "./twoSided";

export interface ProjectionOptions {
  target: cx.Scalar;
  /** Harmonic extraction, for a target inside the spectrum. */
  harmonic?: boolean;
  /** With none, the whole basis of `dimension` columns is returned. */
  restarts: number;
  /** The bases grow to `dimension` columns and restart with `kept`; by default 50 and half of that. */
  kept?: number;
  dimension?: number;
  random?: Random;
  progress?: Progress;
}

/** A V(:, 1:m) = V H, with H of m + 1 rows and m columns, so σ_min(H − z I) is an upper bound on σ_min(A − z I). */
export function oneSidedProjection(
  operator: Operator,
  options: ProjectionOptions,
): { H: Dense; ritzValues: cx.Complex[] } {
  const { target, harmonic, restarts, random = new Random(), progress } = options;
  const dimension = Math.min(options.dimension ?? 50, operator.size);
  using arnoldi = new Arnoldi(operator, random.matrix(operator.size), { capacity: dimension });
  for (let cycle = 1; ; cycle++) {
    progress?.("Projecting", cycle / (restarts + 1));
    while (arnoldi.steps < dimension && arnoldi.continueRandomly(random)) arnoldi.step();
    if (restarts === 0 || dimension === operator.size) break;
    const { H, row } = decomposition(arnoldi);
    const translation = harmonic ? harmonicTranslation(H, row, target) : undefined;
    const { Q, T } = reorderSchur(
      schur(translation ? add(H, multiply(translation, row)) : H),
      rankOf({ near: target }),
    );
    const kept = wholeBlocks(T, Math.min(options.kept ?? dimension >> 1, dimension - 2));
    restartWith(arnoldi, Q.columns(0, kept), T.block(0, 0, kept, kept), row, translation);
    if (cycle >= restarts) break;
  }
  return { H: arnoldi.extendedMatrix(), ritzValues: schur(arnoldi.squareMatrix()).values };
}

/**
 * W* A V and W* V for bases of m + 1 columns. σ_min(A − z I) is approximated, not bounded, by the smaller σ_min of
 * W* A V − z W* V without its last column or without its last row. If the bases span everything, `isExact` is set,
 * and nothing is to be dropped.
 */
export function twoSidedProjection(
  operator: Operator,
  options: ProjectionOptions,
): { WAV: Dense; WV: Dense; ritzValues: cx.Complex[]; isExact: boolean } {
  const { target, restarts, random = new Random(), progress } = options;
  const harmonic = options.harmonic ? target : undefined;
  using process = new TwoSidedArnoldi(operator, {
    ...options,
    count: 1,
    rank: rankOf({ near: target }),
    harmonic,
    random,
    progress: undefined,
  });
  const isExact = process.dimension === operator.size;
  for (let cycle = 1; ; cycle++) {
    progress?.("Projecting", cycle / (restarts + 1));
    process.expand();
    process.extract();
    if (restarts === 0 || isExact) break;
    process.restart();
    if (cycle >= restarts) break;
  }
  for (const side of [process.right, process.left]) side.continueRandomly(random);
  const [V, W] = [process.right.basis.columns(), process.left.basis.columns()];
  const ritzValues = process.triplets.slice(0, process.right.steps).map(({ value }) => value);
  return { WAV: adjointTimes(W, operator.apply(V)), WV: adjointTimes(W, V), ritzValues, isExact };
}
