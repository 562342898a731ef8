// The operator ℬ of the infinite Arnoldi method, whose eigenvalues are the 1/λ with M(λ) = T(shift + scale λ) singular
// (Jarlebring, Meerbergen and Michiels, SIAM J. Matrix Anal. Appl. 35, 2014, Theorem 4.2). A function Σ θⁱ xᵢ is held as
// the coordinates of its xᵢ in one orthonormal basis Z, so that the paper's inner product is the Euclidean one, and
// k functions take n k numbers, not n k². An exponential Y exp(θS) is held by its terms above rounding level.
import * as cx from "../../linalg/complex";
import { axpy, multiply, norm, scale, scaleInPlace } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { qr } from "../../linalg/dense/qr";
import { Basis } from "../../linalg/krylov/basis";
import type { Factorization, Operator } from "../../linalg/operator";
import { taylor } from "../../systems/formula/taylor";
import type { SplitProblem } from "./problem";

/** Factorials overflow soon after. */
export const MAX_DEGREE = 160;

export interface Expansion {
  shift: cx.Complex;
  scale: number;
  /** From the shift to the nearest singularity of the fᵢ. */
  radius: number;
}

export class TaylorSpace implements Disposable {
  readonly basis: Basis;
  /** The time spent on x₊,₀. */
  seconds = 0;
  /** Row i − 1, column t: the i-th derivative of the t-th function, over i. */
  private readonly weights: Dense;
  /** ‖Σ fₜ⁽ⁱ⁾(0) Aₜ‖/i!, or rather a bound on it. */
  private readonly sizes: number[];

  /** `width` is the most columns that Z will have. */
  constructor(
    private readonly problem: SplitProblem,
    private readonly factors: Factorization,
    { shift, scale }: Expansion,
    readonly width: number,
  ) {
    const series = problem.terms.map(({ f }) => taylor(f, shift, MAX_DEGREE + 1, scale));
    this.sizes = series[0].map((_, degree) => problem.sizeOf(series.map((terms) => terms[degree])));
    const weights = Dense.zeros(MAX_DEGREE, series.length);
    for (
      let degree = 1, factorial = 1;
      degree <= MAX_DEGREE && this.sizes[degree] * factorial < 1e300;
      factorial *= degree++
    ) {
      series.forEach((terms, t) => problem.norms[t] && weights.set(degree - 1, t, cx.mul(terms[degree], factorial)));
    }
    this.weights = weights;
    this.basis = new Basis(problem.order, Math.min(width, 64) + 1, factors.isComplex);
  }

  /** The coordinates of a vector, which joins Z if it must. */
  coordinatesOf(x: Dense): Dense {
    const { coefficients, length } = this.basis.append(x);
    const coordinates = Dense.zeros(this.width).setBlock(0, 0, coefficients);
    return length > 0 ? coordinates.set(coefficients.rows, 0, length) : coordinates;
  }

  vectorsOf(coordinates: Dense): Dense {
    return multiply(this.basis.columns(), coordinates.block(0, 0, this.basis.count, coordinates.cols));
  }

  /** Shrinks Z to the span of the given vectors, and returns their new coordinates. */
  shrinkTo(coordinates: Dense): Dense {
    const { Q, R } = qr(coordinates.block(0, 0, this.basis.count, coordinates.cols));
    this.basis.transform(Q);
    return Dense.zeros(this.width, R.cols).setBlock(0, 0, R);
  }

  /** The terms Y Sⁱ/i!, as far as they matter to the inner product or to ℬ. */
  exponentialTerms(Y: Dense, S: Dense): Dense[] {
    const terms = [Y];
    const [length, effect] = [norm(Y), norm(Y) * Math.max(...this.sizes.slice(1, 4))];
    let needed = 1;
    for (let degree = 1, factorial = 1; degree < MAX_DEGREE && degree < needed + 10; factorial *= ++degree) {
      terms.push(scaleInPlace(1 / degree, multiply(terms[degree - 1], S)));
      const size = norm(terms[degree]);
      if (size > 1e-17 * length || size * factorial * this.sizes[degree] > 1e-19 * effect) needed = degree + 1;
    }
    return terms.slice(0, needed);
  }

  /** The functions whose i-th coefficients are the columns of terms[i], as vectors with room for `degrees` terms. */
  functionsOf(terms: Dense[], degrees: number): Dense {
    const functions = Dense.zeros(this.width * degrees, terms[0].cols);
    terms.slice(0, degrees).forEach((term, degree) => functions.setBlock(degree * this.width, 0, term));
    return functions;
  }

  /** ℬ integrates a function, and chooses the constant so that Σ M⁽ⁱ⁾(0) x₊,ᵢ = 0. */
  operator(degrees: number): Operator {
    const { problem, width } = this;
    const weights = this.weights.block(0, 0, degrees, this.weights.cols);
    const apply = (vector: Dense): Dense => {
      const began = performance.now();
      const X = vector.reshape(width, degrees);
      const combinations = this.vectorsOf(multiply(X, weights));
      const sum = Dense.zeros(problem.order);
      problem.operators.forEach((A, t) => axpy(-1, A.apply(combinations.column(t)), sum));
      const constant = this.factors.solve(sum);
      this.seconds += (performance.now() - began) / 1000;
      const image = Dense.zeros(width, degrees).setBlock(0, 0, this.coordinatesOf(constant));
      for (let degree = 1; degree < degrees; degree++)
        image.setBlock(0, degree, scale(1 / degree, X.column(degree - 1)));
      return image.reshape(width * degrees, 1);
    };
    const applyAdjoint = (): never => {
      throw new Error("The adjoint of ℬ is not available.");
    };
    return { size: width * degrees, isComplex: false, apply, applyAdjoint };
  }

  [Symbol.dispose](): void {
    this.basis[Symbol.dispose]();
  }
}
