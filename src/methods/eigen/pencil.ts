// The pencil A − zE, with its products and its spectral transformations. A missing E is the identity.
import * as cx from "../../linalg/complex";
import { add, norm, normalize } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { factorize, isPositiveDefinite, MatrixFamily } from "../../linalg/factorize";
import { absolute, type Matrix } from "../../linalg/matrix";
import { matrixOperator } from "../../linalg/matrixOperator";
import { once } from "../../linalg/once";
import { adjointOperator, type Factorization, type Operator, SingularMatrixError } from "../../linalg/operator";

import { Sparse } from "../../linalg/sparse/sparse";
import { isHermitian, isIdentity, norm2Bound } from "../../linalg/structure";
import { SingularSystemError } from "../../systems/singularSystemError";
import { type Horizon, horizonOf } from "./descriptor";
import { absoluteImage, losesAllDigits, soundFactors, unlessSingular } from "./singularity";

const HERMITIAN_WITHIN = 1e-14;
const SAMPLED_ROWS = 1000;
/** How far a shift is moved when the solves fail, relative to the target and then to the norm. */
const OFFSETS = [1e-11, 1e-8, 1e-5, 1e-2, 1, 1e2];

/** An operator with the eigenvectors of the pencil. */
export interface Transform extends Disposable {
  /** σ of (A − σE)⁻¹ E; none for E⁻¹ A. */
  shift?: cx.Complex;
  operator: Operator;
  /** The same for the adjoint pencil: its eigenvectors are the left ones, and its eigenvalues are conjugated. */
  leftOperator: Operator;
  /** Of the matrix that is inverted. */
  factors?: Factorization;
  toValue(image: cx.Complex): cx.Complex;
  toImage(value: cx.Complex): cx.Complex;
}

function typicalRatio(A: Matrix, E?: Matrix): number {
  const [rowsA, rowsE] = [absoluteImage([[1, A]]), E && absoluteImage([[1, E]])];
  const ratios = rowsA.map((row, i) => row / (rowsE ? rowsE[i] : 1)).filter((ratio) => ratio > 0 && ratio < Infinity);
  const sample = ratios.filter((_, k) => k % Math.ceil(ratios.length / SAMPLED_ROWS) === 0).sort();
  return sample[sample.length >> 1] ?? 1;
}

const singularPencilError = (): SingularSystemError =>
  new SingularSystemError(
    "The pencil is singular: A − zE is singular for every z, so it has no well-defined eigenvalues. " +
      "Look for a redundant equation, or a state that appears in none.",
    { field: "E" },
  );

export class Pencil implements Disposable {
  readonly E?: Matrix;
  readonly size: number;
  readonly isReal: boolean;
  /** Upper bounds on the 2-norms. */
  readonly normA: number;
  readonly normE: number;
  /** The size of a typical eigenvalue: the median ratio of a row of A to that of E. */
  readonly scale: number;
  private readonly owned: Disposable[] = [];

  constructor(
    readonly A: Matrix,
    E?: Matrix,
  ) {
    this.E = E && !isIdentity(E) ? E : undefined;
    this.size = A.rows;
    this.isReal = !A.isComplex && !this.E?.isComplex;
    [this.normA, this.normE] = [norm2Bound(A), this.E ? norm2Bound(this.E) : 1];
    this.scale = typicalRatio(A, this.E);
  }

  private own<Resource extends Disposable>(resource: Resource): Resource {
    this.owned.push(resource);
    return resource;
  }

  readonly operatorA = once((): Operator => this.own(matrixOperator(this.A)));
  readonly operatorE = once((): Operator => {
    const copy = (x: Dense): Dense => x.clone();
    return this.E
      ? this.own(matrixOperator(this.E))
      : { size: this.size, isComplex: false, apply: copy, applyAdjoint: copy };
  });
  readonly absoluteA = once((): Operator => this.own(matrixOperator(absolute(this.A))));
  readonly absoluteE = once((): Operator | undefined => this.E && this.own(matrixOperator(absolute(this.E))));
  private readonly mass = once(() => this.E ?? Sparse.identity(this.size));
  private readonly family = once(() => this.own(new MatrixFamily([this.A, this.mass()])));

  /** A is Hermitian and E positive definite: the eigenvalues are real, and left and right vectors agree. */
  readonly isDefinite = once(
    () => isHermitian(this.A, HERMITIAN_WITHIN * this.normA) && (!this.E || isPositiveDefinite(this.E)),
  );

  /** To working precision. */
  readonly hasSingularE = once(() => {
    using factors = this.E && soundFactors(this.E);
    return !!this.E && !factors;
  });

  /** Where a search for finite eigenvalues ends. */
  readonly horizon = once((): Horizon =>
    this.hasSingularE() ? horizonOf(this.A, this.E!, this.scale) : { radius: Infinity, isBound: true },
  );

  /** The flops of a real factorization. */
  get cost(): number {
    return this.family().cost;
  }

  /** A x − λ E x. */
  residual(value: cx.Scalar, x: Dense): Dense {
    return add(this.operatorA().apply(x), this.operatorE().apply(x), cx.neg(value));
  }

  /** (y* A − λ y* E)*. */
  leftResidual(value: cx.Scalar, y: Dense): Dense {
    return add(this.operatorA().applyAdjoint(y), this.operatorE().applyAdjoint(y), cx.neg(cx.conj(value)));
  }

  /** The relative change of A and E that removes a residual of this length from a unit vector. */
  backwardError(value: cx.Scalar, residual: number): number {
    return residual === 0 ? 0 : residual / (this.normA + cx.abs(value) * this.normE);
  }

  /** Refuses a pencil that is singular at points of several sizes, none of them special. */
  requireRegular(): void {
    if (!this.hasSingularE()) return;
    const isSingularAt = (shift: number): boolean => {
      using factors = unlessSingular(() => this.family().factorize([1, -shift]));
      return (
        !factors ||
        losesAllDigits(
          [
            [1, this.A],
            [Math.abs(shift), this.E!],
          ],
          factors,
        )
      );
    };
    if ([0.7390851, -1.2020569e-3, 915.96559, 5.7721566e-7].every((size) => isSingularAt(size * this.scale))) {
      throw singularPencilError();
    }
  }

  /** E⁻¹ A, for a nonsingular E. */
  direct(): Transform {
    const A = this.operatorA();
    const factors = this.E && factorize(this.E);
    const [toValue, toImage] = [cx.from, cx.from];
    if (!factors) return { operator: A, leftOperator: adjointOperator(A), toValue, toImage, [Symbol.dispose]() {} };
    return { ...quotients(factors, A), factors, toValue, toImage, [Symbol.dispose]: () => factors[Symbol.dispose]() };
  }

  /** (A − σE)⁻¹ E, with σ at the target, or beside it if the solves fail there. */
  inverted(target: cx.Scalar): Transform & { shift: cx.Complex; factors: Factorization } {
    const size = cx.abs(target) || 1e-3 * this.scale;
    const sizes = [size, Math.max(size, this.normA / this.normE || 0)].filter(Number.isFinite);
    for (const offset of [0, ...sizes.flatMap((unit) => OFFSETS.map((step) => step * unit))]) {
      const shift = cx.add(target, 1.0986123 * offset);
      const factors = unlessSingular(() => this.family().factorize([1, cx.neg(shift)]));
      if (!factors) continue;
      const operators = quotients(factors, this.E && this.operatorE());
      const growth = norm(operators.operator.apply(normalize(new Dense(this.size, 1, testEntries(this.size)))));
      if (growth * Math.min(this.scale, size) < 1e100 && growth < 1e290) {
        const toValue = (image: cx.Complex): cx.Complex =>
          cx.isZero(image) ? cx.complex(Infinity) : cx.add(shift, cx.div(1, image));
        const toImage = (value: cx.Complex): cx.Complex => cx.div(1, cx.sub(value, shift));
        return { ...operators, shift, factors, toValue, toImage, [Symbol.dispose]: () => factors[Symbol.dispose]() };
      }
      factors[Symbol.dispose]();
    }
    throw this.E ? singularPencilError() : new SingularMatrixError("A − σI could not be factorized near the target.");
  }

  [Symbol.dispose](): void {
    for (const resource of this.owned.splice(0)) resource[Symbol.dispose]();
  }
}

const testEntries = (size: number): Float64Array => new Float64Array(size).map((_, k) => 1 + ((k * Math.SQRT2) % 1));

/** F⁻¹ M and F⁻* M*; a missing M is the identity. */
function quotients(factors: Factorization, M?: Operator): Pick<Transform, "operator" | "leftOperator"> {
  const shape = { size: factors.size, isComplex: factors.isComplex || !!M?.isComplex };
  const times = (x: Dense): Dense => (M ? M.apply(x) : x);
  const timesAdjoint = (x: Dense): Dense => (M ? M.applyAdjoint(x) : x);
  return {
    operator: {
      ...shape,
      apply: (x) => factors.solve(times(x)),
      applyAdjoint: (x) => timesAdjoint(factors.solveAdjoint(x)),
    },
    leftOperator: {
      ...shape,
      apply: (x) => factors.solveAdjoint(timesAdjoint(x)),
      applyAdjoint: (x) => times(factors.solve(x)),
    },
  };
}
