// The level σ_min(T(z))/ω(z): the size of the least perturbation that makes z an eigenvalue. With singular vectors
// u and v, it changes by Re(g dz), where g = (u* T′ v − level Σ sᵢ pᵢ′)/ω. Each value takes one factorization.
import * as cx from "../../linalg/complex";
import { dot, largestPart } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { svd } from "../../linalg/dense/svd";
import { MatrixFamily } from "../../linalg/factorize";
import { type SingularTriplet, smallestSingularTriplet } from "../../linalg/krylov/norms";
import { forEachNonzero } from "../../linalg/matrix";
import { matrixOperator } from "../../linalg/matrixOperator";
import { nominalSeconds } from "../../linalg/nominalTime";
import { type Factorization, type Operator, SingularMatrixError } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import { coefficientsAt, slopesAt } from "../../systems/splitForm";
import { type Problem, sizeOf, sumOfProducts, weightOf, worstShares } from "./problem";
import { reductionSeconds, type TriangularForm, triangularForm } from "./triangularForm";

/** Up to this order the inverse is formed and decomposed. */
const SMALL_ORDER = 16;
const SMALLEST_REDUCED_ORDER = 80;
/** After so many steps from a random start Lanczos is this near, converged or not (Kuczyński and Woźniakowski 1992). */
const [SURE_STEPS, UNCONVERGED_SHARE] = [40, 0.97];

export interface Vectors {
  left: Dense;
  right: Dense;
}

export interface Sample extends Vectors {
  z: cx.Complex;
  out: number;
  along: number;
  /** Infinite where a formula is. */
  level: number;
  /** g, turned so that its real part is the slope outwards. */
  gradient: cx.Complex;
  /** ∂ level/∂ along. */
  slope: number;
  converged: boolean;
  /** The true level is at least this share of the computed one. */
  share: number;
}

/** Lanczos starts from `near` for an accurate local value, or else from a random vector for a sure but rougher one. */
export interface SampleOptions {
  near?: Vectors;
  tolerance?: number;
  maxSteps?: number;
}

export const factorizationFlops = (problem: Problem): number =>
  problem.cached("pseudospectra.flops", () => {
    using family = new MatrixFamily(problem.terms.map(({ matrix }) => matrix));
    return family.cost;
  });

/** Whether factorizations are dear enough for the Schur form to pay. */
export const paysToReduce = (problem: Problem): boolean =>
  problem.order >= SMALLEST_REDUCED_ORDER &&
  reductionSeconds(problem) < 100 * nominalSeconds(problem.order, factorizationFlops(problem)).factorization &&
  factorizationFlops(problem) > 40 * problem.order ** 2;

export class Levels implements Disposable {
  /** The nominal time of a sample. */
  readonly seconds: number;
  samples = 0;
  private readonly family: MatrixFamily;
  private readonly operators: (Operator & Disposable)[];
  private readonly bases?: Record<keyof Vectors, Operator & Disposable>;
  private readonly start: Dense;

  /** With `reduced`, factorizations are those of the Schur form. Vectors are always in the original coordinates. */
  constructor(
    readonly problem: Problem,
    readonly reduced = paysToReduce(problem),
  ) {
    const { terms, order, seed } = problem;
    const form: TriangularForm | undefined = reduced ? triangularForm(problem) : undefined;
    this.family = new MatrixFamily(form?.matrices ?? terms.map(({ matrix }) => matrix));
    this.operators = terms.map(({ matrix }) => matrixOperator(matrix));
    this.bases = form && { left: matrixOperator(form.Q), right: matrixOperator(form.Z) };
    this.start = new Random(seed).matrix(order, 1, true);
    const { factorization, solve } = nominalSeconds(order, this.family.cost);
    this.seconds = order <= SMALL_ORDER ? 1e-4 + 2e-6 * order ** 2 : factorization + 40 * solve + 1e-3;
  }

  /** Whether samples are so dear that the searches must be frugal. */
  get isCostly(): boolean {
    return this.seconds > 0.1;
  }

  /** Undefined if T(z) is exactly singular. The coefficients must be finite. */
  private factorize(coefficients: readonly cx.Complex[]): Factorization | undefined {
    try {
      return this.family.factorize(coefficients);
    } catch (error) {
      if (error instanceof SingularMatrixError) return undefined;
      throw error;
    }
  }

  private inward = (side: keyof Vectors, x: Dense): Dense => this.bases?.[side].applyAdjoint(x) ?? x;
  private outward = (side: keyof Vectors, x: Dense): Dense => this.bases?.[side].apply(x) ?? x;

  /** T(z)⁻* v as `left` and T(z)⁻¹ u as `right`; undefined where T(z) is singular or not finite. */
  solveBoth(z: cx.Complex, { left, right }: Vectors): Vectors | undefined {
    const coefficients = coefficientsAt(this.problem.terms, z);
    using factors = Number.isFinite(sizeOf(this.problem, coefficients)) ? this.factorize(coefficients) : undefined;
    if (!factors) return undefined;
    return {
      left: this.outward("left", factors.solveAdjoint(this.inward("right", right))),
      right: this.outward("right", factors.solve(this.inward("left", left))),
    };
  }

  /** u* (Σ cᵢ Aᵢ) v. */
  form(coefficients: readonly cx.Complex[], { left, right }: Vectors): cx.Complex {
    const forms = coefficients.map((c, k) => (cx.isZero(c) ? cx.ZERO : dot(left, this.operators[k].apply(right))));
    return sumOfProducts(coefficients, forms);
  }

  private triplet(coefficients: readonly cx.Complex[], options: SampleOptions): SingularTriplet & { share: number } {
    const { near } = options;
    const {
      tolerance = (near ? 1e-9 : 1e-6) * (this.isCostly ? 1e3 : 1),
      maxSteps = near ? 120 : this.isCostly ? 12 : SURE_STEPS,
    } = options;
    const singular = { value: 0, left: this.start, right: this.start, converged: true, share: 1 };
    using factors = this.factorize(coefficients);
    if (!factors) return singular;
    if (factors.size > SMALL_ORDER) {
      const start = near ? this.inward("left", near.left) : this.start;
      const triplet = smallestSingularTriplet(factors, { start, tolerance, maxSteps });
      const share =
        triplet.converged && tolerance <= 1e-6
          ? 1
          : !near && (triplet.converged || maxSteps >= SURE_STEPS)
            ? UNCONVERGED_SHARE
            : 0;
      return {
        ...triplet,
        share,
        left: this.outward("left", triplet.left),
        right: this.outward("right", triplet.right),
      };
    }
    const inverse = factors.solve(Dense.identity(factors.size));
    if (!(largestPart(inverse) < 1e300)) return singular;
    const { U, values, V } = svd(inverse);
    return { value: 1 / values[0], left: V.column(0), right: U.column(0), converged: true, share: 1 };
  }

  at(out: number, along: number, options: SampleOptions = {}): Sample {
    const { problem } = this;
    const { terms, frontier } = problem;
    problem.progress(`Searching the pseudospectrum: ${++this.samples} points`);
    const z = frontier.point(out, along);
    const coefficients = coefficientsAt(terms, z);
    const flat = { z, out, along, gradient: cx.ZERO, slope: 0 };
    if (!Number.isFinite(sizeOf(problem, coefficients)))
      return { ...flat, level: Infinity, left: this.start, right: this.start, converged: true, share: 1 };
    const { value, ...vectors } = this.triplet(coefficients, options);
    if (value === 0) return { ...flat, ...vectors, level: 0 };
    const [weight, slopes] = [weightOf(problem, coefficients), slopesAt(terms, z)];
    const level = value / weight;
    const growth = cx.mul(level, sumOfProducts(worstShares(problem, coefficients), slopes));
    const gradient = cx.mul(cx.div(cx.sub(this.form(slopes, vectors), growth), weight), frontier.outward(along));
    if (!cx.isFinite(gradient)) return { ...flat, ...vectors, level };
    return { ...flat, ...vectors, level, gradient, slope: -gradient.im * frontier.speed(out) };
  }

  /** How far rounding may move a level: entry by entry, unless the Schur form has mixed the entries. */
  noise({ z, left, right }: Vectors & { z: cx.Complex }): number {
    const { problem } = this;
    const coefficients = coefficientsAt(problem.terms, z);
    let size = sizeOf(problem, coefficients);
    if (!this.reduced) {
      const [u, v] = [left, right].map(({ re, im }) => re.map((x, k) => Math.abs(x) + Math.abs(im?.[k] ?? 0)));
      let sum = 0;
      problem.terms.forEach(({ matrix }, k) => {
        const factor = cx.abs(coefficients[k]);
        forEachNonzero(matrix, (i, j, re, im) => (sum += factor * u[i] * (Math.abs(re) + Math.abs(im)) * v[j]));
      });
      size = Math.min(size, sum);
    }
    return (2 * Number.EPSILON * size) / weightOf(problem, coefficients);
  }

  [Symbol.dispose](): void {
    for (const held of [this.family, ...this.operators, ...Object.values(this.bases ?? {})]) held[Symbol.dispose]();
  }
}
