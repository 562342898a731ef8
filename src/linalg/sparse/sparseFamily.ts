// Sparse LU of Σ cᵢ Aᵢ. Each factorization takes the cheapest of these ways that proves stable:
// the pivots of the last one; the diagonal as it stands; a matching; row scaling with strict pivoting.
// What was learnt is kept, so the rounding errors of a factorization can depend on those that came before it.
import type { Scalar } from "../complex";
import { Workspace } from "../kernels/workspace";
import { Random } from "../random";
import { work } from "../work";
import { ColumnLU, type ColumnStructure } from "./columnLU";
import { FrontalLU } from "./frontalLU";
import { matchRows } from "./matching";
import { identityPermutation, type Pattern } from "./ordering/graph";
import { ExcessFillError, type PermutedFactors } from "./permutedFactors";
import { Plan } from "./plan";
import { probeError, withRefinement } from "./refinement";
import type { LU } from "./residentFactors";
import { equilibrate, equilibrateRows, hasStrongDiagonal, type Scaling } from "./scaling";
import { Sparse } from "./sparse";
import { TermSum } from "./termSum";
import { symmetricShare, unionPattern } from "./unionPattern";

/** Backward errors of the probe: up to the first the solves are left alone, up to the second they are refined. */
const STABLE = 1e-13;
const REFINABLE = 1e-9;
const THRESHOLDS = { columns: 0.02, fronts: 0.05 };
const STRICT_THRESHOLDS = { columns: 1, fronts: 0.9 };
/** A diagonal entry is strong at this share of the largest in its column. */
const STRONG = 0.05;
/** How much pivoting may enlarge the factors before another way is tried. */
const MAX_GROWTH = 3;
const NEARLY_SYMMETRIC = 0.9;

interface Attempt {
  factors: PermutedFactors;
  scaling: Scaling;
  error: number;
}

export class SparseFamily implements Disposable {
  private readonly space = new Workspace();
  private readonly pattern: Pattern;
  private readonly sum: TermSum;
  private readonly probe: Float64Array;
  private readonly unmatched: Int32Array;
  private diagonalPlan?: Plan;
  private matchedPlan?: Plan;
  private diagonalFailed = false;
  private isSymmetric?: boolean;
  private last?: { structure: ColumnStructure; scaling: Scaling; error: number };

  constructor(terms: readonly Sparse[]) {
    const { space } = this;
    const { cols, colStart, rowIndex, positions } = unionPattern(terms);
    this.pattern = { cols, colStart: space.copyIntegers(colStart), rowIndex: space.copyIntegers(rowIndex) };
    this.sum = new TermSum(terms, positions, space);
    this.unmatched = identityPermutation(cols);
    this.probe = space.doubles(cols);
    const random = new Random();
    for (let k = 0; k < cols; k++) this.probe[k] = (random.uniform() < 0.5 ? -1 : 1) * (1 + random.uniform());
  }

  get cost(): number {
    return (this.matchedPlan ?? this.planOnDiagonal()).flops;
  }

  private planOnDiagonal(): Plan {
    return (this.diagonalPlan ??= new Plan(this.pattern, this.unmatched));
  }

  factorize(coefficients: readonly Scalar[], isComplex: boolean): LU {
    work.factorizations++;
    using scratch = new Workspace();
    const { cols, colStart, rowIndex } = this.pattern;
    const values = scratch.zeros(rowIndex.length, 1, isComplex);
    this.sum.addTo(values.re.byteOffset, values.im?.byteOffset ?? 0, 1, coefficients);
    const A = new Sparse(cols, cols, colStart, rowIndex, values.re, values.im);
    const { factors, error } = this.alongLastPivots(A) ?? this.afresh(A, scratch);
    return error > STABLE ? withRefinement(A, factors) : factors;
  }

  private tested(A: Sparse, factors: PermutedFactors, scaling: Scaling): Attempt {
    return { factors, scaling, error: probeError(A, factors, this.probe) };
  }

  private alongLastPivots(A: Sparse): Attempt | undefined {
    const { last } = this;
    const factors = last && ColumnLU.refactorize(A, last.scaling, last.structure);
    if (!factors) return undefined;
    const attempt = this.tested(A, factors, last.scaling);
    if (attempt.error <= Math.max(STABLE, Math.min(REFINABLE, 10 * last.error))) return attempt;
    factors[Symbol.dispose]();
    return undefined;
  }

  private afresh(A: Sparse, scratch: Workspace): Attempt {
    const equilibrated = equilibrate(A, scratch);
    let attempt = this.onDiagonal(A, equilibrated) ?? this.matched(A, equilibrated);
    // NaN comes from overflow, in the solution or in the factors: strict pivoting rules out the second.
    if (!(attempt.error <= REFINABLE)) {
      attempt.factors[Symbol.dispose]();
      const plan = this.matchedPlan ?? this.planOnDiagonal();
      attempt = this.eliminate(A, equilibrateRows(A, scratch), plan, STRICT_THRESHOLDS, Infinity);
    }
    const { factors, scaling, error } = attempt;
    const kept = (): Scaling => ({ rows: scaling.rows.slice(), cols: scaling.cols.slice() });
    this.last =
      factors instanceof ColumnLU ? { structure: factors.structure(), scaling: kept(), error: error || 0 } : undefined;
    return attempt;
  }

  /** A matching would spoil a symmetric pattern, on which fronts get past a weak diagonal by delaying pivots. */
  private onDiagonal(A: Sparse, scaling: Scaling): Attempt | undefined {
    if (this.diagonalFailed) return undefined;
    if (!hasStrongDiagonal(A, scaling, this.unmatched, STRONG)) {
      this.isSymmetric ??= symmetricShare(this.pattern) >= NEARLY_SYMMETRIC;
      if (!this.isSymmetric || !this.planOnDiagonal().prefersFronts) return undefined;
    }
    try {
      return this.eliminate(A, scaling, this.planOnDiagonal(), THRESHOLDS, MAX_GROWTH);
    } catch (error) {
      if (!(error instanceof ExcessFillError)) throw error;
      this.diagonalFailed = true;
      return undefined;
    }
  }

  private matched(A: Sparse, equilibrated: Scaling): Attempt {
    const { rowOf, scaling } = matchRows(A, equilibrated);
    const suits = (plan?: Plan): boolean => plan !== undefined && hasStrongDiagonal(A, scaling, plan.rowOf, STRONG);
    this.matchedPlan = [this.matchedPlan, this.diagonalPlan].find(suits) ?? new Plan(this.pattern, rowOf);
    return this.eliminate(A, scaling, this.matchedPlan, THRESHOLDS, Infinity);
  }

  private eliminate(
    A: Sparse,
    scaling: Scaling,
    plan: Plan,
    thresholds: typeof THRESHOLDS,
    maxGrowth: number,
  ): Attempt {
    if (!plan.prefersFronts) {
      try {
        const pivoting = { threshold: thresholds.columns, drop: 0, maxEntries: MAX_GROWTH * plan.entries };
        return this.tested(A, ColumnLU.factorize(A, scaling, plan.columnOrder(), pivoting), scaling);
      } catch (error) {
        if (!(error instanceof ExcessFillError)) throw error;
      }
    }
    const pivoting = { threshold: thresholds.fronts, preference: Math.max(0.5, thresholds.fronts), maxGrowth };
    return this.tested(A, new FrontalLU(A, scaling, plan.rowOf, plan.assemblyTree(), pivoting), scaling);
  }

  [Symbol.dispose](): void {
    this.space[Symbol.dispose]();
  }
}
