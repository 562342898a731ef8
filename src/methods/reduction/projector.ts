// The projection (W* Aᵢ V, W* B, C V) of a linear or higher-order system onto growing orthonormal bases. A second-order
// system stays one. If V holds T(s)⁻¹B r then H(s) r is matched; if W holds T(s)⁻*C* l too, so is l* H′(s) r.
import type * as cx from "../../linalg/complex";
import { adjointTimes, multiply, norm, normalize, scale, subtract } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { orthonormalBasis } from "../../linalg/dense/qr";
import type { LU } from "../../linalg/factorize";
import { Basis } from "../../linalg/krylov/basis";
import { apply, applyAdjoint } from "../../linalg/matrix";
import { SingularMatrixError } from "../../linalg/operator";
import { isIdentity } from "../../linalg/structure";
import type { SystemOf } from "../../systems/types";
import { type Transfer, TransferEvaluator } from "../response/transfer";

/** A vector that adds less than this share of its length to a basis is left out. */
const DEPENDENT = 1e-14;

export type ReducedSystem = SystemOf<"linear" | "polynomial">;

export interface ProjectorOptions {
  /** W = V. */
  oneSided?: boolean;
  /** Keep the bases real, by taking the real and imaginary parts of each vector. */
  real: boolean;
  maxOrder?: number;
}

/** The real and imaginary parts of a vector turned so that they are orthogonal, the longer first. */
function realParts(vector: Dense): Dense[] {
  if (!vector.im) return [vector];
  const unit = normalize(vector);
  const square = multiply(unit.transpose(), unit).get(0, 0);
  const angle = -Math.atan2(square.im, square.re) / 2;
  const turned = scale({ re: Math.cos(angle), im: Math.sin(angle) }, unit);
  return [turned.realPart(), turned.imaginaryPart()].filter((part) => norm(part) > DEPENDENT);
}

export class Projector implements Disposable {
  readonly evaluator: TransferEvaluator;
  private readonly right: Basis;
  private readonly left: Basis;
  private readonly maxOrder: number;
  private matrices: Dense[];

  constructor(
    readonly transfer: Transfer,
    private readonly options: ProjectorOptions,
  ) {
    const size = transfer.B.rows;
    this.maxOrder = Math.min(size, options.maxOrder ?? size);
    this.evaluator = new TransferEvaluator(transfer);
    this.right = new Basis(size, Math.min(this.maxOrder + 1, 64));
    this.left = options.oneSided ? this.right : new Basis(size, Math.min(this.maxOrder + 1, 64));
    this.matrices = transfer.terms.map(() => Dense.zeros(0, 0));
  }

  get order(): number {
    return this.right.count;
  }

  get room(): number {
    return this.maxOrder - this.order;
  }

  /** What `use` makes of the factors of T(s); undefined at an eigenvalue. */
  withFactors<Result>(s: cx.Scalar, use: (factors: LU) => Result): Result | undefined {
    try {
      using factors = this.evaluator.factorize(s);
      return use(factors);
    } catch (error) {
      if (error instanceof SingularMatrixError) return undefined;
      throw error;
    }
  }

  /** Block Gram–Schmidt, done twice: the old columns are read once a pass, and not once a vector. */
  private append(basis: Basis, vectors: Dense): void {
    const first = basis.count;
    const finite = Array.from({ length: vectors.cols }, (_, j) => vectors.column(j)).filter((x) =>
      Number.isFinite(norm(x)),
    );
    const parts = (this.options.real ? finite.flatMap(realParts) : finite).map(normalize);
    if (parts.length === 0) return;
    let block = sideBySide(parts);
    for (const level of [DEPENDENT, 0.1]) {
      const old = basis.columns(0, first);
      const rest = subtract(block, multiply(old, adjointTimes(old, block)));
      basis.count = first;
      for (let j = 0; j < rest.cols && basis.count < this.maxOrder; j++) {
        const { length } = basis.append(rest.column(j), first);
        if (length > 0 && length < level) basis.count--;
      }
      block = basis.columns(first).clone();
    }
  }

  /** Adds as many directions to V as to W, and returns that number. One basis takes both sets. */
  extend(rightVectors: Dense, leftVectors?: Dense): number {
    const { right, left, order: before } = this;
    this.append(right, rightVectors);
    if (leftVectors) this.append(left, leftVectors);
    const order = (right.count = left.count = Math.min(right.count, left.count));
    if (order === before) return 0;
    this.matrices = this.transfer.terms.map(({ matrix }, k) => {
      const grown = Dense.zeros(order, order).setBlock(0, 0, this.matrices[k]);
      grown.setBlock(0, before, adjointTimes(left.columns(), apply(matrix, right.columns(before))));
      return grown.setBlock(
        before,
        0,
        adjointTimes(applyAdjoint(matrix, left.columns(before)), right.columns(0, before)),
      );
    });
    return order - before;
  }

  /** Directions that every projected matrix annihilates would make the model singular at all s; they are removed. */
  model(): ReducedSystem {
    const { terms, D, discrete } = this.transfer;
    let { matrices } = this;
    let [B, C] = [adjointTimes(this.left.columns(), this.transfer.B), multiply(this.transfer.C, this.right.columns())];
    const units = matrices.map((M) => scale(1 / (norm(M) || 1), M));
    const [W, V] = [units, units.map((M) => M.adjoint())].map((all) => orthonormalBasis(sideBySide(all), 1e-15));
    if (W.cols === V.cols && V.cols < this.order) {
      const tests = this.options.oneSided ? V : W;
      matrices = matrices.map((M) => adjointTimes(tests, multiply(M, V)));
      [B, C] = [adjointTimes(tests, B), multiply(C, V)];
    }
    if (terms[0].field?.startsWith("coefficients")) return { type: "polynomial", coefficients: matrices, B, C, D };
    const isStandard = this.options.oneSided && isIdentity(terms[1].matrix);
    return { type: "linear", A: matrices[0], E: isStandard ? undefined : matrices[1], B, C, D, discrete };
  }

  [Symbol.dispose](): void {
    for (const owned of new Set([this.evaluator, this.right, this.left])) owned[Symbol.dispose]();
  }
}
