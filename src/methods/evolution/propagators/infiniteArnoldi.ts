// The infinite Arnoldi integrator (Koskela and Jarlebring, Algorithm 1) as Arnoldi's method on the bordered matrix, cut
// off where the expansion of the forcing has converged (their Lemma 6). The residual decides how far each Krylov space
// reaches. Stiff steps use shifted solves when the factorization pays for itself.
import * as cx from "../../../linalg/complex";
import { norm } from "../../../linalg/dense/arithmetic";
import type { Dense } from "../../../linalg/dense/dense";
import type { Matrix } from "../../../linalg/matrix";
import { SingularMatrixError } from "../../../linalg/operator";
import type { Progress } from "../../../report/types";
import { MatrixResolvents, UndefinedFunctionError } from "../../functions";
import { exponentialSubsteps } from "../../functions/krylov/substeps";
import type { BasisName } from "../forcing/bases";
import { balancedBorder, borderedOperator, borderedStart, entriesOf, normalized } from "./border";
import type { PolynomialTerm, Propagator, Step } from "./propagator";
import { shiftInvertStep, smoothed } from "./shiftInvert";

/** Values of length × ‖A‖: solves are tried above the first, and products alone serve up to the second. */
const [STIFF, LONGEST_POLYNOMIAL] = [60, 4000];
/** Poles are powers of this, so that steps of many lengths share a factorization. */
const POLE_RATIO = 8;
const MOST_FLOPS = 1e12;
/** The flops that one product or solve is worth beside its entries. */
const OVERHEAD = 2e5;

export interface KrylovSettings {
  basis: BasisName;
  /** ‖A‖, roughly, and the length of the whole run. */
  radius: number;
  time: number;
  progress?: Progress;
}

export class InfiniteArnoldi implements Propagator {
  readonly name = "krylov";
  private readonly matrix: MatrixResolvents;
  private readonly productCost: number;
  private applications = 0;
  private solvesPay?: boolean;
  private readonly solves = { steps: 0, failures: 0, pause: 0 };

  constructor(
    A: Matrix,
    E: Matrix | undefined,
    private readonly settings: KrylovSettings,
  ) {
    this.matrix = new MatrixResolvents(A, E);
    this.productCost = 2 * A.re.length + 40 * A.rows;
  }

  get isExhausted(): boolean {
    return this.applications > Math.max(2e4, MOST_FLOPS / (5 * this.productCost + OVERHEAD));
  }

  encode = (x: Dense): Dense => x;
  decode = (y: Dense): Dense => y;

  private count(): void {
    if (++this.applications % 16 === 0) this.settings.progress?.("Building a Krylov space");
  }

  /** A solve costs about 4 √(cost n) flops where a factorization costs `cost`. */
  private prefersSolves(stiffness: number): boolean {
    if (stiffness <= STIFF) return false;
    const { radius, time } = this.settings;
    const byProducts = (share: number): number => 0.5 * share * this.productCost;
    if (this.matrix.operator.size > 2e4 && radius * time < 2000) return false;
    const cost = this.matrix.factorizationCost();
    this.solvesPay ??= cost < Math.min(MOST_FLOPS, 3 * byProducts(radius * time));
    const solve = 4 * Math.sqrt(cost * this.matrix.operator.size) + this.productCost;
    return this.solvesPay && 25 * solve < byProducts(stiffness + STIFF);
  }

  private bySolves(length: number, state: Dense, terms: PolynomialTerm[], tolerance: number): Step | undefined {
    const pole = POLE_RATIO ** Math.ceil(Math.log(6 / length) / Math.log(POLE_RATIO));
    const gains = terms.map(({ vector }) => length * norm(smoothed(this.matrix, pole, vector)));
    const border = balancedBorder(this.settings.basis, length, terms, gains);
    if (border.unit === 0 && norm(state) === 0) return { state, error: 0 };
    const { solves } = this;
    const settings = { length, pole, tolerance, steps: solves.steps, onSolve: () => this.count() };
    const step = shiftInvertStep(this.matrix, state, border, settings);
    solves.steps = step ? step.steps - 1 : 0;
    solves.failures = step ? 0 : solves.failures + 1;
    return step;
  }

  private byProducts(length: number, state: Dense, terms: PolynomialTerm[], tolerance: number): Step | undefined {
    const gains = terms.map(() => length);
    const border = balancedBorder(this.settings.basis, length, terms, gains);
    const [operator, start] = [borderedOperator(this.matrix.operator, length, border), borderedStart(state, border)];
    // The residual is measured against the bordered state, which may be much longer than the result.
    let share = border.unit === 0 ? 1 : Math.min(1, Math.max(1e-3, norm(state) / (20 * border.unit)));
    for (let attempt = 0; ; attempt++) {
      const options = { tolerance: share * tolerance, progress: () => this.count() };
      const run = exponentialSubsteps(operator, cx.complex(length), start, [1], options);
      if (run.truncation[0] === Infinity) return undefined;
      const result = entriesOf(run.states[0], 0, state.rows).clone();
      const error = run.truncation[0] * norm(run.states[0]);
      if (attempt > 0 || error <= tolerance * norm(result) || share * tolerance < Number.EPSILON)
        return { state: result, error };
      share *= (0.2 * tolerance * norm(result)) / error;
    }
  }

  advance(length: number, state: Dense, given: readonly PolynomialTerm[], tolerance: number): Step | undefined {
    const [stiffness, terms, { solves }] = [length * this.settings.radius, normalized(given), this];
    const isLong = stiffness > LONGEST_POLYNOMIAL;
    const sizes = [norm(state), ...terms.flatMap(({ coefficients }) => coefficients.map((c) => length * cx.abs(c)))];
    if (!sizes.every((size) => size < 1e305)) return undefined;
    try {
      if (this.prefersSolves(stiffness) && (isLong || solves.pause-- <= 0)) {
        const step = this.bySolves(length, state, terms, tolerance);
        if (step || isLong) return step;
        solves.pause = 2 ** Math.min(solves.failures, 8);
      }
      return stiffness > 25 * LONGEST_POLYNOMIAL ? undefined : this.byProducts(length, state, terms, tolerance);
    } catch (error) {
      // A shorter step has another pole, and may stay within range.
      const overflowed = error instanceof RangeError && /overflowed/.test(error.message);
      if (overflowed || error instanceof SingularMatrixError || error instanceof UndefinedFunctionError)
        return undefined;
      throw error;
    }
  }

  [Symbol.dispose](): void {
    this.matrix[Symbol.dispose]();
  }
}
