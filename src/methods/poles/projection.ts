// Search spaces V and W, the projected polynomial W* P(s) V, and its Ritz triplets with their residues.
import * as cx from "../../linalg/complex";
import {
  adjointTimes,
  dot,
  hermitianPart,
  multiply,
  norm,
  normalize,
  scale,
  weightedSum,
} from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { DenseLU } from "../../linalg/dense/lu";
import { Basis } from "../../linalg/krylov/basis";
import { matrixOperator } from "../../linalg/matrixOperator";
import type { Operator } from "../../linalg/operator";
import { allTriplets } from "./allModes";
import type { Model } from "./model";
import { penaltyWeights } from "./penalties";
import { boundaryDistance, type Contender } from "./ranking";
import type { Triplet } from "./types";

/** A unit vector adds nothing to a basis if less than this is left of it. */
const NEW_DIRECTION = 1e-12;

/** B and C* as polynomials in s and conj(s), which deflation makes of them: Σ sᵏ inputs[k]. */
export interface Ports {
  inputs: Dense[];
  outputs: Dense[];
}

/** Its vectors are coordinates in V and W. */
export interface Ritz extends Triplet, Contender {
  /** ‖C x‖ ‖y* B‖ for unit vectors. */
  product: number;
  residue: Dense;
}

export const evaluated = (polynomial: Dense[], s: cx.Complex): Dense =>
  polynomial.length === 1
    ? polynomial[0]
    : weightedSum(
        polynomial.map((_, k) => cx.pow(s, k)),
        polynomial,
      );

function appendIfNew(basis: Basis, vector: Dense): void {
  if (!Number.isFinite(norm(vector))) return;
  const { length, coefficients } = basis.append(vector);
  if (length > 0 && length < NEW_DIRECTION * Math.max(1, norm(coefficients))) basis.count--;
}

export class Projection implements Disposable {
  private readonly V: Basis;
  private readonly W: Basis;
  private readonly innerProducts: (Operator & Disposable)[];
  private reduced: Dense[] = [];

  /** `isReal` keeps real and imaginary parts apart; `oneSided`, for Hermitian coefficients, makes W = V. */
  constructor(
    private readonly model: Model,
    private readonly kind: { isReal: boolean; oneSided: boolean },
  ) {
    this.innerProducts = penaltyWeights(model.plant.coefficients[0]).map((weights) => matrixOperator(weights));
    this.V = new Basis(model.order, 16, false, this.innerProducts[0]);
    this.W = kind.oneSided ? this.V : new Basis(model.order, 16, false, this.innerProducts[1]);
  }

  get size(): number {
    return this.V.count;
  }

  /** Copies of the last columns. */
  newest(): Pick<Triplet, "right" | "left"> {
    return { right: this.V.column(this.size - 1).clone(), left: this.W.column(this.size - 1).clone() };
  }

  clear(): void {
    this.V.count = this.W.count = 0;
    this.reduced = [];
  }

  /** A side that gains less than the other is filled up from it, so that the two keep one size. */
  expand({ right, left }: Pick<Triplet, "right" | "left">): void {
    const { V, W } = this;
    const start = this.size;
    const partsOf = (x: Dense): Dense[] => (this.kind.isReal && x.im ? [x.realPart(), x.imaginaryPart()] : [x]);
    for (const part of partsOf(normalize(right))) appendIfNew(V, part);
    for (const part of partsOf(normalize(left))) appendIfNew(W, part);
    const [shorter, longer] = V.count < W.count ? [V, W] : [W, V];
    for (let k = longer.count - 1; k >= start && shorter.count < longer.count; k--)
      appendIfNew(shorter, longer.column(k));
    longer.count = shorter.count;
  }

  /** The W* Aᵢ V; only new rows and columns are computed. */
  private coefficients(): Dense[] {
    const { V, W, model, size } = this;
    const known = this.reduced[0]?.rows ?? 0;
    if (known === size) return this.reduced;
    return (this.reduced = model.plant.coefficients.map((_, k) => {
      const M = Dense.zeros(size, size).setBlock(
        0,
        known,
        adjointTimes(W.columns(), model.product(k, V.columns(known))),
      );
      if (known > 0) {
        const rows = this.kind.oneSided
          ? M.block(0, known, known, size - known).adjoint()
          : adjointTimes(model.product(k, W.columns(known), true), V.columns(0, known));
        M.setBlock(0, 0, this.reduced[k]).setBlock(known, 0, rows);
      }
      return this.kind.oneSided ? hermitianPart(M) : M;
    }));
  }

  /** The finite Ritz triplets; in real spaces, those with Im θ ≥ 0. */
  ritz({ inputs, outputs }: Ports): Ritz[] {
    if (this.size === 0) return [];
    const coefficients = this.coefficients();
    const triplets = allTriplets(coefficients, this.kind.isReal);
    if (triplets.length === 0) return [];
    const [X, Y] = [sideBySide(triplets.map(({ right }) => right)), sideBySide(triplets.map(({ left }) => left))];
    const images = coefficients.slice(1).map((A) => multiply(A, X));
    const driven = inputs.map((B) => adjointTimes(Y, adjointTimes(this.W.columns(), B)).transpose());
    const seen = outputs.map((C) => multiply(adjointTimes(C, this.V.columns()), X));
    return triplets.flatMap((triplet, j) => {
      const { value, left } = triplet;
      const columns = (blocks: Dense[]): Dense[] => blocks.map((block) => block.column(j));
      const slope = dot(left, weightedSum(this.model.divided(value).slice(1), columns(images)));
      const [output, input] = [evaluated(columns(seen), value), evaluated(columns(driven), value)];
      const divisor = cx.isZero(slope) ? Number.EPSILON : slope;
      const product = norm(output) * norm(input);
      const magnitude = product / cx.abs(divisor);
      const dominance = magnitude && magnitude / boundaryDistance(value, this.model.plant.discrete);
      const residue = multiply(scale(cx.div(1, divisor), output), input.transpose());
      return Number.isFinite(magnitude) ? [{ ...triplet, product, residue, magnitude, dominance }] : [];
    });
  }

  /** The triplets in the full space. */
  lift(triplets: readonly Triplet[]): Triplet[] {
    if (triplets.length === 0) return [];
    const X = multiply(this.V.columns(), sideBySide(triplets.map(({ right }) => right)));
    const Y = multiply(this.W.columns(), sideBySide(triplets.map(({ left }) => left)));
    const columnOf = (M: Dense, j: number, like: Dense): Dense =>
      normalize(this.kind.isReal && !like.im ? M.column(j).realPart() : M.column(j));
    return triplets.map(({ value, right, left }, j) => ({
      value,
      right: columnOf(X, j, right),
      left: columnOf(Y, j, left),
    }));
  }

  /** The transfer function of the projected system. */
  transfer(): (s: cx.Complex) => Dense {
    const { B, C, D } = this.model.plant;
    if (this.size === 0) return () => D;
    const coefficients = this.coefficients();
    const [inputs, outputs] = [adjointTimes(this.W.columns(), B), multiply(C, this.V.columns())];
    return (s) => {
      using factors = new DenseLU(weightedSum(this.model.at(s), coefficients), { perturbZeroPivots: true });
      return weightedSum([1, 1], [multiply(outputs, factors.solve(inputs)), D]);
    };
  }

  [Symbol.dispose](): void {
    for (const held of [this.V, this.W, ...this.innerProducts]) held[Symbol.dispose]();
  }
}
