// Two-sided Krylov–Schur (Zwaan and Hochstenbach 2017, Algorithms 2 and 3): two Arnoldi runs, A V = V H + v h* and
// A* W = W K + w k*, coupled only when Ritz values are extracted. Left and right vectors converge together, so the
// condition numbers are known along the way and can drive the selection. One start sees one copy of each eigenvalue.
import * as cx from "../../linalg/complex";
import { add, adjointTimes, axpy, dot, multiply, norm, normalize, subtract } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { schurEigenvectors } from "../../linalg/dense/eigen";

import { qr } from "../../linalg/dense/qr";
import { reorderSchur } from "../../linalg/dense/reorder";
import { schur, type SchurForm, startsBlock } from "../../linalg/dense/schur";
import { singularValues } from "../../linalg/dense/svd";
import { Arnoldi } from "../../linalg/krylov/arnoldi";
import { adjointOperator, type Operator } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import type { Progress } from "../../report/types";
import { decomposition } from "./restart";
import { bestFirst, nearestIndex, type Rank } from "./selection";
import { solveProjected } from "./singularity";

const [STALLED_CYCLES, STALLS_BELOW] = [10, 1e-10];

export interface TwoSidedOptions {
  count: number;
  /** Smaller is better; "condition" selects the best conditioned. */
  rank: Rank | "condition";
  /** The target of harmonic extraction. */
  harmonic?: cx.Scalar;
  /** On κ max(‖r‖, ‖s‖)/|ρ|, unless rounding errors stop the residuals first. */
  tolerance?: number;
  /** The bases grow to `dimension` columns, and restart with `kept`; by default 50 and half of that. */
  dimension?: number;
  kept?: number;
  maxRestarts?: number;
  start?: Dense;
  random?: Random;
  progress?: Progress;
}

/** The vectors are in the coordinates of the bases. */
interface RitzTriplet {
  ritzValue: cx.Complex;
  leftRitzValue: cx.Complex;
  /** The two-sided Rayleigh quotient ρ. */
  value: cx.Complex;
  right: Dense;
  left: Dense;
  condition: number;
  residual: number;
  leftResidual: number;
}

export interface TwoSidedCycle {
  /** Products with A; there are as many with A*. */
  steps: number;
  residual: number;
  leftResidual: number;
  criterion: number;
  condition: number;
  /** ‖(W* V)⁻¹‖₂. */
  obliqueness: number;
}

export interface TwoSidedResult {
  values: cx.Complex[];
  right: Dense;
  left: Dense;
  conditions: number[];
  others: cx.Complex[];
  converged: boolean;
  history: TwoSidedCycle[];
}

interface Side {
  form: SchurForm;
  vectors: Dense;
  residuals: number[];
}

/** The Ritz pairs for which v − V p is orthogonal to the test space, W or (A − τ)* W. */
function obliqueSide(own: Arnoldi, other: Arnoldi, M: Dense, target?: cx.Scalar): Side {
  const { H, row } = decomposition(own);
  const size = H.rows;
  const translation = Dense.zeros(size);
  if (!own.isInvariant) {
    const rows = other.basis.count;
    const shifted = (tau: cx.Scalar): Dense =>
      add(other.extendedMatrix().block(0, 0, rows, size), Dense.identity(rows, size), cx.neg(cx.conj(tau)));
    const test = target === undefined ? Dense.identity(rows, size) : qr(shifted(target)).Q;
    const projected = adjointTimes(test, M.columns(0, size));
    for (let pass = 0; pass < 2; pass++) {
      const remainder = subtract(own.basis.column(size), own.combine(translation));
      const step = solveProjected(projected, adjointTimes(test, adjointTimes(other.basis.columns(), remainder)));
      if (step) axpy(1, step, translation);
    }
  }
  const form = schur(add(H, multiply(translation, row)));
  const vectors = schurEigenvectors(form).right;
  const length = Math.hypot(1, norm(translation));
  return {
    form,
    vectors,
    residuals: multiply(row, vectors)
      .entries()
      .map((entry) => length * cx.abs(entry)),
  };
}

/** Keeps V Q. The residual of Q* H Q has rank one, and gives the next vector without (W* V)⁻¹ (the paper's §5). */
function shrink(arnoldi: Arnoldi, Q: Dense): void {
  const image = multiply(arnoldi.extendedMatrix(), Q);
  const padded = Dense.zeros(Q.rows + 1, Q.cols).setBlock(0, 0, Q);
  const outside = (X: Dense): Dense => subtract(X, multiply(padded, adjointTimes(padded, X)));
  const residual = outside(image);
  const direction = multiply(residual, normalize(image.block(Q.rows, 0, 1, Q.cols).adjoint()));
  const next = norm(direction) > 0 ? normalize(outside(normalize(outside(direction)))) : Dense.unit(Q.rows + 1, Q.rows);
  const H = Dense.fromBlocks([[adjointTimes(padded, image)], [adjointTimes(next, residual)]]);
  if (arnoldi.isInvariant) arnoldi.restart(Q, H.setBlock(Q.cols, 0, Dense.zeros(1, Q.cols)));
  else arnoldi.restart(Dense.fromBlocks([[padded, next]]), H);
}

export class TwoSidedArnoldi implements Disposable {
  readonly right: Arnoldi;
  readonly left: Arnoldi;
  readonly dimension: number;
  steps = 0;
  /** Best first, as of the last extraction. */
  triplets: RitzTriplet[] = [];
  obliqueness = 1;
  private sides: Side[] = [];
  private readonly random: Random;

  constructor(
    operator: Operator,
    private readonly options: TwoSidedOptions,
  ) {
    this.random = options.random ?? new Random();
    this.dimension = Math.min(
      operator.size,
      Math.max(options.dimension ?? Math.max(50, 3 * options.count), options.count + 4),
    );
    const start = (): Dense => options.start ?? this.random.matrix(operator.size);
    this.right = new Arnoldi(operator, start(), { capacity: this.dimension });
    this.left = new Arnoldi(adjointOperator(operator), start(), { capacity: this.dimension });
  }

  expand(): void {
    const both = [this.right, this.left];
    while (this.right.steps < this.dimension) {
      // After a breakdown both sides take one direction, so that they span the same copies of a repeated eigenvalue.
      const seed = this.random.integer(2 ** 31);
      if (!both.every((side) => side.continueRandomly(new Random(seed)))) break;
      this.steps++;
      this.options.progress?.(`Two-sided Krylov–Schur: step ${this.steps}`);
      for (const side of both) side.step();
    }
  }

  extract(): void {
    const { harmonic, rank } = this.options;
    const size = this.right.steps;
    const M = adjointTimes(this.left.basis.columns(), this.right.basis.columns());
    const right = obliqueSide(this.right, this.left, M, harmonic);
    const left = obliqueSide(
      this.left,
      this.right,
      M.adjoint(),
      harmonic === undefined ? undefined : cx.conj(harmonic),
    );
    const square = M.block(0, 0, size, size);
    const couplings = adjointTimes(left.vectors, multiply(square, right.vectors));
    const projected = multiply(M.block(0, 0, size, M.cols), this.right.extendedMatrix().block(0, 0, M.cols, size));
    const partners = left.form.values.map(cx.conj);
    const triplets = right.form.values.map((ritzValue, i): RitzTriplet => {
      const j = nearestIndex(partners, ritzValue);
      partners[j] = cx.complex(Infinity);
      const [c, d, coupling] = [right.vectors.column(i), left.vectors.column(j), couplings.get(j, i)];
      const quotient = cx.div(dot(d, multiply(projected, c)), coupling);
      const isSound =
        cx.abs(coupling) > 1e-8 &&
        (harmonic !== undefined || cx.distance(quotient, ritzValue) < 1e-8 * cx.abs(ritzValue));
      const [residual, leftResidual] = [right.residuals[i], left.residuals[j]];
      const [value, leftRitzValue] = [isSound ? quotient : ritzValue, left.form.values[j]];
      return {
        ritzValue,
        leftRitzValue,
        value,
        right: c,
        left: d,
        condition: 1 / cx.abs(coupling),
        residual,
        leftResidual,
      };
    });
    const order = bestFirst(right.form.values, rank === "condition" ? (_, k) => triplets[k].condition : rank);
    this.triplets = order.map((k) => triplets[k]);
    this.sides = [right, left];
    this.obliqueness = 1 / singularValues(square).at(-1)!;
  }

  /** Both forms are sorted by the places of the right Ritz values, so that they keep the same ones. */
  restart(): void {
    const { dimension, options, triplets } = this;
    const [rights, lefts] = [triplets.map((each) => each.ritzValue), triplets.map((each) => each.leftRitzValue)];
    const forms = [rights, lefts].map((values, side) =>
      reorderSchur(this.sides[side].form, (z) => nearestIndex(values, z)),
    );
    const aim = Math.min(Math.max(options.kept ?? dimension >> 1, options.count), this.right.steps - 2);
    const choices = [0, 1, -1, -2, -3, -4].map((offset) => aim + offset).filter((kept) => kept > 0);
    const kept = choices.find((size) => forms.every(({ T }) => !startsBlock(T, size - 1)));
    [this.right, this.left].forEach((side, k) => shrink(side, forms[k].Q.columns(0, kept ?? 0)));
  }

  [Symbol.dispose](): void {
    this.right[Symbol.dispose]();
    this.left[Symbol.dispose]();
  }
}

/** Oblique projections lose digits as W* V nears singularity, so the residuals can stall a little above rounding level. */
function hasBottomedOut(history: TwoSidedCycle[]): boolean {
  const sizes = history.map(({ residual, leftResidual }) => Math.max(residual, leftResidual));
  const [earlier, latest] = [sizes.slice(0, -STALLED_CYCLES), sizes.at(-1)!];
  return latest < STALLS_BELOW && latest > Math.min(...earlier) / 2;
}

export function twoSidedKrylovSchur(operator: Operator, options: TwoSidedOptions): TwoSidedResult {
  const { count, tolerance = 1e-12, maxRestarts = 500 } = options;
  using process = new TwoSidedArnoldi(operator, options);
  const history: TwoSidedCycle[] = [];
  for (;;) {
    process.expand();
    process.extract();
    const wanted = process.triplets.slice(0, count);
    const floor = Number.EPSILON * norm(process.right.squareMatrix());
    const larger = (each: RitzTriplet): number => Math.max(each.residual, each.leftResidual);
    const criterion = (each: RitzTriplet): number =>
      larger(each) && (each.condition * larger(each)) / cx.abs(each.value);
    const worst = (part: (each: RitzTriplet) => number): number => Math.max(...wanted.map(part));
    history.push({
      steps: process.steps,
      obliqueness: process.obliqueness,
      criterion: worst(criterion),
      residual: worst((each) => each.residual / cx.abs(each.value)),
      leftResidual: worst((each) => each.leftResidual / cx.abs(each.value)),
      condition: worst((each) => each.condition),
    });
    const converged =
      wanted.every((each) => criterion(each) <= tolerance || larger(each) <= floor) || hasBottomedOut(history);
    if (!converged && history.length <= maxRestarts) {
      process.restart();
      continue;
    }
    const vectors = (side: "right" | "left"): Dense =>
      process[side].combine(sideBySide(wanted.map((each) => each[side])));
    const [values, conditions] = [wanted.map(({ value }) => value), wanted.map(({ condition }) => condition)];
    const others = process.triplets.slice(count).map(({ value }) => value);
    return { values, right: vectors("right"), left: vectors("left"), conditions, others, converged, history };
  }
}
