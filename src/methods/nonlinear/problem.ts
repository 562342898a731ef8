// T(z) = Σ fᵢ(z) Aᵢ, ready for products and factorizations at many points.
import * as cx from "../../linalg/complex";
import { axpy } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { type LU, MatrixFamily } from "../../linalg/factorize";
import { absolute } from "../../linalg/matrix";
import { matrixOperator } from "../../linalg/matrixOperator";
import { type Operator, SingularMatrixError } from "../../linalg/operator";
import { norm2Bound } from "../../linalg/structure";
import { type Singularity, singularitiesOf } from "../../systems/formula/singularities";
import { magnitudeOf } from "../../systems/formula/structure";
import { taylor } from "../../systems/formula/taylor";
import { isRealForm, type Term } from "../../systems/splitForm";

export class SplitProblem implements Disposable {
  readonly order: number;
  /** Whether the eigenvalues come in conjugate pairs. */
  readonly isReal: boolean;
  /** √(‖Aᵢ‖₁ ‖Aᵢ‖∞). */
  readonly norms: number[];
  readonly operators: (Operator & Disposable)[];
  /** Of the matrices |Aᵢ|, for rounding errors entry by entry. */
  readonly absoluteOperators: (Operator & Disposable)[];
  /** Factorizations so far. Searches are budgeted in these. */
  factorizations = 0;
  /** The time that the last of them took. */
  latestSeconds = 0;
  private family?: MatrixFamily;
  private latest?: { z: cx.Complex; factors: LU };

  constructor(readonly terms: readonly Term[]) {
    this.order = terms[0].matrix.rows;
    this.isReal = isRealForm(terms);
    this.norms = terms.map(({ matrix }) => norm2Bound(matrix));
    this.operators = terms.map(({ matrix }) => matrixOperator(matrix));
    this.absoluteOperators = terms.map(({ matrix }) => matrixOperator(absolute(matrix)));
  }

  private get matrices(): MatrixFamily {
    return (this.family ??= new MatrixFamily(this.terms.map(({ matrix }) => matrix)));
  }

  /** The flops of one real factorization. */
  get cost(): number {
    return this.matrices.cost;
  }

  /** The values fᵢ(z), or those of a derivative divided by its factorial. */
  coefficients(z: cx.Scalar, derivative = 0): cx.Complex[] {
    return this.terms.map(({ f }) => taylor(f, z, derivative + 1)[derivative]);
  }

  /** The sizes of the fᵢ(z) before cancellation. */
  magnitudes(z: cx.Scalar): number[] {
    return this.terms.map(({ f }) => {
      const size = magnitudeOf(f.root, z);
      return Number.isNaN(size) ? cx.abs(taylor(f, z, 1)[0]) : size;
    });
  }

  /** Σ |cᵢ| ‖Aᵢ‖. */
  sizeOf(coefficients: readonly cx.Scalar[]): number {
    return this.norms.reduce((sum, size, k) => sum + (size && size * cx.abs(coefficients[k])), 0);
  }

  /** The distance over which T changes by its own size. */
  lengthScale(z: cx.Scalar): number {
    const size = this.sizeOf(this.magnitudes(z));
    const length = Math.min(...[1, 2, 3, 4].map((k) => (size / this.sizeOf(this.coefficients(z, k))) ** (1 / k)));
    return length > 0 && length < Infinity ? length : cx.abs(z) || 1;
  }

  /** Σ cᵢ Aᵢ X, or the same with the adjoint of the sum. */
  apply(coefficients: readonly cx.Complex[], X: Dense, adjoint = false): Dense {
    const sum = Dense.zeros(X.rows, X.cols);
    this.operators.forEach((A, k) => {
      if (cx.isZero(coefficients[k])) return;
      if (adjoint) axpy(cx.conj(coefficients[k]), A.applyAdjoint(X), sum);
      else axpy(coefficients[k], A.apply(X), sum);
    });
    return sum;
  }

  /**
   * The factors of T(z), valid until the next call; those of the last call if its point lay within `slack`.
   * Undefined if T(z) is singular or overflows.
   */
  factors(z: cx.Complex, slack = 0): LU | undefined {
    if (this.latest && cx.distance(this.latest.z, z) <= slack) return this.latest.factors;
    this.latest?.factors[Symbol.dispose]();
    this.latest = undefined;
    this.factorizations++;
    const coefficients = this.coefficients(z);
    if (!coefficients.every(cx.isFinite) || !(this.sizeOf(coefficients) < 1e305)) return undefined;
    try {
      const began = performance.now();
      this.latest = { z, factors: this.matrices.factorize(coefficients) };
      this.latestSeconds = (performance.now() - began) / 1000;
    } catch (error) {
      if (!(error instanceof SingularMatrixError)) throw error;
    }
    return this.latest?.factors;
  }

  /** For inverse iteration: the factors at z, or just beside it if T(z) is exactly singular. */
  factorsBeside(z: cx.Complex, slack = 0): LU | undefined {
    let factors = this.factors(z, slack);
    for (let nudge = 1e-15; !factors && nudge < 1e-3; nudge *= 100) {
      factors = this.factors(cx.add(z, nudge * Math.max(cx.abs(z), this.lengthScale(z))));
    }
    return factors;
  }

  /** Those of the fᵢ in a disc and perhaps others, nearest first, each with the index of its term. */
  singularities(centre: cx.Complex, radius: number): (Singularity & { term: number })[] {
    return this.terms
      .flatMap(({ f }, term) => singularitiesOf(f, centre, radius).map((found) => ({ ...found, term })))
      .sort((a, b) => cx.distance(a.point, centre) - cx.distance(b.point, centre));
  }

  [Symbol.dispose](): void {
    for (const part of [...this.operators, ...this.absoluteOperators, this.family, this.latest?.factors])
      part?.[Symbol.dispose]();
  }
}
