// A transfer function H(s) = C P(s)⁻¹ B + D with P(s) = Σ sⁱ Aᵢ; a descriptor system has P(s) = sE − A.
// All the algorithms are written for P, with its divided difference P[s, t] = (P(s) − P(t))/(s − t) in the place of E.
import * as cx from "../../linalg/complex";
import { axpy, dot, norm, normalize, weightedSum } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { type LU, MatrixFamily } from "../../linalg/factorize";
import { absolute, combine, type Matrix } from "../../linalg/matrix";
import { matrixOperator } from "../../linalg/matrixOperator";
import { type Operator, SingularMatrixError } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import { Sparse } from "../../linalg/sparse/sparse";
import { norm2Bound } from "../../linalg/structure";
import { InputError } from "../../report/inputError";
import type { SystemOf } from "../../systems/types";
import { type Transfer, transferOf } from "../response";
import { slowestScale } from "../response/range";
import type { Mode, Triplet } from "./types";

const BLOCK_ENTRIES = 2 ** 18;
const NUDGES = [0, 1e-15, 1e-12, 1e-8, 1e-3];

export type RationalSystem = SystemOf<"linear" | "polynomial" | "kronecker">;

/** Plain data, so it can cross to a helper thread. */
export interface Plant extends Transfer {
  /** At least two, constant term first. */
  coefficients: Matrix[];
}

export function plantOf(system: RationalSystem): Plant {
  const transfer = transferOf(system);
  const coefficients = transfer.terms.map(({ matrix }) => matrix);
  if (system.type !== "polynomial") coefficients[0] = combine([-1], [coefficients[0]]);
  while (coefficients.length > 2 && norm(coefficients.at(-1)!) === 0) coefficients.pop();
  if (coefficients.length === 1) coefficients.push(combine([0], [Sparse.identity(transfer.B.rows)]));
  return { ...transfer, coefficients };
}

export const conjugateMode = (mode: Mode): Mode => ({
  ...mode,
  value: cx.conj(mode.value),
  right: mode.right.conjugate(),
  left: mode.left.conjugate(),
  slope: cx.conj(mode.slope),
});

export class Model implements Disposable {
  readonly order: number;
  readonly degree: number;
  /** A typical |λ|, as the norms tell it. */
  readonly scale: number;
  readonly family: MatrixFamily;
  factorizations = 0;
  private slowestScale?: number;
  private readonly norms: number[];
  private readonly operators: (Operator & Disposable)[];
  private readonly absolutes: (Operator & Disposable)[];

  constructor(readonly plant: Plant) {
    const { coefficients } = plant;
    this.order = coefficients[0].rows;
    this.degree = coefficients.length - 1;
    this.norms = coefficients.map(norm2Bound);
    const ratios = this.norms.slice(0, -1).map((size, k) => (size / this.norms.at(-1)!) ** (1 / (this.degree - k)));
    this.scale = ratios.find((ratio) => ratio > 0 && ratio < Infinity) ?? 1;
    this.family = new MatrixFamily(coefficients);
    this.operators = coefficients.map(matrixOperator);
    this.absolutes = coefficients.map((A) => matrixOperator(absolute(A)));
  }

  /** The weights of the Aᵢ in P(s). */
  at(s: cx.Scalar): cx.Complex[] {
    return this.norms.map((_, k) => cx.pow(s, k));
  }

  /** The weights of the Aᵢ in P[s, t], which is P′(s) for t = s. */
  divided(s: cx.Scalar, t = s): cx.Complex[] {
    const weights = [cx.ZERO];
    for (let k = 0; k < this.degree; k++) weights.push(cx.add(cx.mul(s, weights[k]), cx.pow(t, k)));
    return weights;
  }

  /** Aᵢ X or Aᵢ* X. */
  product(index: number, X: Dense, adjoint = false): Dense {
    return adjoint ? this.operators[index].applyAdjoint(X) : this.operators[index].apply(X);
  }

  /** (Σ wᵢ Aᵢ) X, or the adjoint times X. */
  times(weights: readonly cx.Complex[], X: Dense, adjoint = false): Dense {
    const sum = Dense.zeros(X.rows, X.cols);
    weights.forEach((w, k) => cx.isZero(w) || axpy(adjoint ? cx.conj(w) : w, this.product(k, X, adjoint), sum));
    return sum;
  }

  /** Near a multiple eigenvalue at zero, P(s) stays singular in floating point until s has grown many times. */
  private *nudges(s: cx.Scalar): Generator<number> {
    for (const share of NUDGES) yield share * (cx.abs(s) || this.scale);
    for (const share of NUDGES) if (share * this.slowest > cx.abs(s)) yield share * this.slowest;
  }

  /** The factors of P(s), with s moved a little if it is an eigenvalue. */
  factorize(s: cx.Scalar): LU {
    this.factorizations++;
    for (const nudge of this.nudges(s)) {
      try {
        return this.family.factorize(this.at(cx.add(s, nudge)));
      } catch (error) {
        if (!(error instanceof SingularMatrixError)) throw error;
      }
    }
    throw this.singularity();
  }

  /** A rough distance from frequency zero to the nearest eigenvalue. */
  get slowest(): number {
    this.slowestScale ??= slowestScale(this.plant);
    return this.slowestScale > 0 && this.slowestScale < Infinity ? this.slowestScale : 1e-3 * this.scale;
  }

  /** An estimate of the relative error that rounding the entries causes in a solve with P(s). */
  private solveError(s: cx.Complex): number {
    const random = new Random();
    using factors = this.factorize(s);
    const x = absolute(normalize(factors.solve(random.matrix(this.order))));
    const sizes = weightedSum(
      this.at(cx.abs(s)),
      this.absolutes.map((A) => A.apply(x)),
    );
    sizes.re.forEach((size, k) => (sizes.re[k] = size * random.normal()));
    return Number.EPSILON * norm(factors.solve(sizes));
  }

  /** Refuses a P whose solves are all rounding error, from one end of its spectrum to the other. */
  requireRegular(): void {
    const isNoise = (radius: number): boolean => this.solveError(cx.polar(1.19 * radius, 1.1)) > 0.01;
    if (isNoise(this.scale) && isNoise(this.slowest) && isNoise(Math.sqrt(this.scale * this.slowest)))
      throw this.singularity();
  }

  private singularity(): InputError {
    return new InputError(
      "The system is singular at every s, so it has no transfer function. Look for a missing or repeated equation.",
      { field: this.plant.terms[0].field },
    );
  }

  /** For each column x with its λ: the Aᵢ x, P(λ) x, and Σ |λ|ⁱ |Aᵢ| |x|; or the same for the adjoint. */
  private images(values: cx.Complex[], X: Dense, adjoint: boolean): { terms: Dense[]; rest: Dense; size: Dense }[] {
    const products = this.operators.map((_, k) => this.product(k, X, adjoint));
    const lengths = absolute(X);
    const sizes = this.absolutes.map((A) => (adjoint ? A.applyAdjoint(lengths) : A.apply(lengths)));
    return values.map((value, j) => {
      const columnOf = (block: Dense): Dense => block.column(j);
      const terms = products.map(columnOf);
      const rest = weightedSum(this.at(adjoint ? cx.conj(value) : value), terms);
      return { terms, rest, size: weightedSum(this.at(cx.abs(value)), sizes.map(columnOf)) };
    });
  }

  /** Measures triplets with unit vectors. */
  assess(triplets: readonly Triplet[]): Mode[] {
    const width = Math.ceil(BLOCK_ENTRIES / this.order);
    if (triplets.length === 0) return [];
    if (triplets.length > width) {
      const starts = Array.from({ length: Math.ceil(triplets.length / width) }, (_, k) => k * width);
      return starts.flatMap((start) => this.assess(triplets.slice(start, start + width)));
    }
    const values = triplets.map(({ value }) => value);
    const rights = this.images(values, sideBySide(triplets.map(({ right }) => right)), false);
    const lefts = this.images(values, sideBySide(triplets.map(({ left }) => left)), true);
    return triplets.map(({ value, right, left }, j) => {
      const slope = dot(left, weightedSum(this.divided(value), rights[j].terms));
      const lengths = [norm(rights[j].rest), norm(lefts[j].rest)];
      const size = this.norms.reduce((sum, length, k) => sum + length * cx.abs(value) ** k, 0);
      const weights = absolute(left);
      const over = (amount: number): number => (cx.isZero(slope) ? Infinity : amount / cx.abs(slope));
      const rounding = over(Number.EPSILON * dot(weights, rights[j].size).re);
      return {
        value,
        right,
        left,
        slope,
        rounding,
        residual: Math.max(
          lengths[0] && lengths[0] / norm(rights[j].size),
          lengths[1] && lengths[1] / norm(lefts[j].size),
        ),
        backwardError: Math.max(...lengths) / (size || 1),
        uncertainty: rounding + over(dot(weights, absolute(rights[j].rest)).re),
      };
    });
  }

  [Symbol.dispose](): void {
    for (const held of [this.family, ...this.operators, ...this.absolutes]) held[Symbol.dispose]();
  }
}
