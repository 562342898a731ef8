// Krylov bases that are not orthogonal, A V_m = V_{m+1} H with at most k + 1 entries in a column of H, and their
// sketches. After Güttel and Simunec, A sketch-and-select Arnoldi process, arXiv:2306.03592.
import * as cx from "../../linalg/complex";
import { adjointTimes, axpy, dot, norm, scaleInPlace } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { solveTriangular } from "../../linalg/dense/triangular";
import { Arnoldi } from "../../linalg/krylov/arnoldi";
import { Basis, type Orthogonalized } from "../../linalg/krylov/basis";
import type { Operator } from "../../linalg/operator";
import type { Progress } from "../../report/types";
import { extremesOf } from "./leading";
import { latestIndices, type Selection, selections } from "./selection";
import type { Sketch } from "./sketch";

export const BASIS_METHODS = [
  "pinv",
  "pinv2",
  "corr",
  "corr-pinv",
  "omp",
  "sp",
  "greedy",
  "truncated",
  "sketched-truncated",
  "sketch-orthonormal",
  "full",
] as const;
export type BasisMethod = (typeof BASIS_METHODS)[number];

const NEGLIGIBLE = 16 * Number.EPSILON;
/** cond(SV) is within a small factor of cond(V), by (1.3). */
const MONITOR_MARGIN = 4;
const MONITOR_CHECKS = 20;

export interface SketchedArnoldiOptions {
  method: BasisMethod;
  dimension: number;
  /** The number of earlier vectors to project out. */
  k: number;
  sketch: Sketch;
  /** Stop soon after the sketch shows that cond(V) has passed this. */
  conditionLimit?: number;
  progress?: Progress;
}

/** V, SV and SAV have a column for each step; `next` is the column after them, zero if the space is invariant. */
export interface SketchedBasis {
  V: Dense;
  next: Dense;
  H: Dense;
  SV: Dense;
  SAV: Dense;
}

/** The sketched basis with a QR factorization that grows with it. Columns that add nothing take no part in a fit. */
class SketchedColumns implements Disposable {
  readonly columns: Basis;
  private readonly orthonormal: Basis;
  private readonly R: Dense;
  private readonly independent: number[] = [];

  constructor(rows: number, capacity: number) {
    [this.columns, this.orthonormal] = [new Basis(rows, capacity), new Basis(rows, capacity)];
    this.R = Dense.zeros(capacity, capacity);
  }

  push(y: Dense): void {
    const { coefficients, length } = this.orthonormal.append(y);
    const rank = this.independent.length;
    if (length > 0) {
      this.R.setBlock(0, rank, coefficients).set(rank, rank, length);
      this.independent.push(this.columns.count);
    }
    this.columns.push(y);
  }

  private get factor(): Dense {
    return this.R.block(0, 0, this.independent.length, this.independent.length);
  }

  fit(y: Dense): Dense {
    const solution = solveTriangular(this.factor, adjointTimes(this.orthonormal.columns(), y));
    return this.independent.reduce(
      (all, index, place) => all.set(index, 0, solution.get(place)),
      Dense.zeros(this.columns.count),
    );
  }

  get condition(): number {
    return this.independent.length < this.columns.count ? Infinity : extremesOf(this.factor).condition;
  }

  [Symbol.dispose](): void {
    this.columns[Symbol.dispose]();
    this.orthonormal[Symbol.dispose]();
  }
}

export function sketchedArnoldi(A: Operator, b: Dense, options: SketchedArnoldiOptions): SketchedBasis {
  const { method, sketch, conditionLimit = Infinity, progress } = options;
  const dimension = Math.min(options.dimension, A.size);
  using sketched = new SketchedColumns(sketch.rows, dimension + 1);
  const images: Dense[] = [];

  function select(basis: Basis, w: Dense, y: Dense): Selection {
    const k = Math.min(options.k, basis.count);
    if (method in selections && k > 0) {
      return selections[method as keyof typeof selections]({
        B: sketched.columns.columns(),
        y,
        k,
        fit: () => sketched.fit(y),
      });
    }
    const indices = latestIndices(basis.count, k);
    return { indices, coefficients: Dense.vector(indices.map((index) => dot(basis.column(index), w))) };
  }

  function extend(basis: Basis, w: Dense): Orthogonalized {
    const y = sketch.apply(w);
    images.push(y.clone());
    if (method === "full") {
      const appended = basis.append(w);
      if (appended.length > 0) sketched.push(sketch.apply(basis.column(basis.count - 1)));
      return appended;
    }
    const { indices, coefficients: chosen } = select(basis, w, y);
    const [size, coefficients] = [norm(w), Dense.zeros(basis.count)];
    const rest = basis.count > 0 ? w : w.clone();
    indices.forEach((index, place) => {
      coefficients.set(index, 0, chosen.get(place));
      axpy(cx.neg(chosen.get(place)), basis.column(index), rest);
      axpy(cx.neg(chosen.get(place)), sketched.columns.column(index), y);
    });
    if (!(norm(rest) > NEGLIGIBLE * size)) return { coefficients, length: 0 };
    // An unlucky sketch can miss a vector altogether.
    const length = method === "truncated" || norm(y) <= NEGLIGIBLE * norm(rest) ? norm(rest) : norm(y);
    basis.push(scaleInPlace(1 / length, rest));
    sketched.push(scaleInPlace(1 / length, y));
    return { coefficients, length };
  }

  using arnoldi = new Arnoldi(A, b, { capacity: dimension, extend });
  const stride = Math.ceil(dimension / MONITOR_CHECKS);
  while (arnoldi.steps < dimension && arnoldi.step()) {
    progress?.(`Building the basis by ${method}`, arnoldi.steps / dimension);
    if (
      arnoldi.steps % stride === 0 &&
      conditionLimit < Infinity &&
      sketched.condition > MONITOR_MARGIN * conditionLimit
    )
      break;
  }
  const { steps, basis } = arnoldi;
  return {
    V: basis.columns(0, steps).clone(),
    next: arnoldi.isInvariant ? Dense.zeros(A.size) : basis.column(steps).clone(),
    H: arnoldi.extendedMatrix(),
    SV: sketched.columns.columns(0, steps).clone(),
    SAV: sideBySide(images).columns(1, steps + 1),
  };
}
