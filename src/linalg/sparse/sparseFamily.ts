// Sparse LU of Σ cᵢ Aᵢ. Each factorization takes the cheapest of these ways that proves stable:
// the pivots of the last one; the diagonal as it stands; a matching; row scaling with strict pivoting.
// What was learnt is kept, so the rounding errors of a factorization can depend on those that came before it.
import type { Scalar } from "../complex";
import { Workspace } from "../kernels/workspace";
import { once } from "../once";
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
import { equilibrate, equilibrateRows, hasStrongDiagonal, powerOfTwo, type Scaling } from "./scaling";
import { Sparse } from "./sparse";
import { TermSum } from "./termSum";
import { denseRows, looksLikeNetwork, symmetricShare, unionPattern } from "./patterns";

/** Backward errors of the probe: up to the first the solves are left alone, up to the second refinement is tried. */
const STABLE = 1e-13;
const REFINABLE = 1e-4;
const COLUMN_THRESHOLD = 0.02;
const FRONT_THRESHOLD = 0.05;
const STRICT_THRESHOLD = 0.9;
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

interface Matched {
  scaling: Scaling;
  plan: Plan;
}

export class SparseFamily implements Disposable {
  private readonly space = new Workspace();
  private readonly pattern: Pattern;
  private readonly sum: TermSum;
  private readonly probe: Float64Array;
  private readonly unmatched: Int32Array;
  private readonly denseRows: { row: number; length: number }[];
  private diagonalPlan?: Plan;
  private matchedPlan?: Plan;
  /** The rows of a matching whose entries were all nonzero. */
  private transversal?: Int32Array;
  private diagonalFailed = false;
  private isSymmetric?: boolean;
  private last?: { structure: ColumnStructure; scaling: Scaling; error: number };

  constructor(terms: readonly Sparse[]) {
    const { space } = this;
    const { cols, colStart, rowIndex, positions } = unionPattern(terms);
    this.pattern = { cols, colStart: space.copyIntegers(colStart), rowIndex: space.copyIntegers(rowIndex) };
    this.sum = new TermSum(terms, positions, space);
    this.unmatched = identityPermutation(cols);
    this.denseRows = denseRows(this.pattern);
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
    return { factors, scaling, error: probeError(A, this.probe, (x) => factors.solveInPlace(x, false)) };
  }

  /** False for an error of NaN, which comes from overflow in the factors or in the solution. */
  private isUsable(A: Sparse, { factors, error }: Attempt): boolean {
    if (error <= 10 * STABLE) return true;
    const refined = withRefinement(A, factors);
    return error < REFINABLE && probeError(A, this.probe, (x) => x.setBlock(0, 0, refined.solve(x))) <= 10 * STABLE;
  }

  private alongLastPivots(A: Sparse): Attempt | undefined {
    const { last } = this;
    const factors = last && ColumnLU.refactorize(A, last.scaling, last.structure);
    if (!factors) return undefined;
    const attempt = this.tested(A, factors, last.scaling);
    if (attempt.error <= STABLE || (last.error > STABLE && this.isUsable(A, attempt))) return attempt;
    factors[Symbol.dispose]();
    return undefined;
  }

  private afresh(A: Sparse, scratch: Workspace): Attempt {
    const equilibrated = equilibrate(A, scratch);
    const byRows = equilibrateRows(A, scratch);
    let attempt = this.preferred(A, equilibrated, byRows);
    if (!this.isUsable(A, attempt)) {
      attempt.factors[Symbol.dispose]();
      const [plan, scaling] = [this.matchedPlan ?? this.planOnDiagonal(), this.sparingDenseRows(byRows, 1)];
      attempt = this.byColumns(A, scaling, plan, 1) ?? this.byFronts(A, scaling, plan, STRICT_THRESHOLD, Infinity);
    }
    const { factors, scaling, error } = attempt;
    this.last = factors instanceof ColumnLU ? { structure: factors.structure(), scaling, error } : undefined;
    return attempt;
  }

  private preferred(A: Sparse, equilibrated: Scaling, byRows: Scaling): Attempt {
    const match = once(() => this.match(A, equilibrated));
    const suits = (): boolean =>
      hasStrongDiagonal(A, equilibrated, this.unmatched, STRONG) || this.delaysPay(A, equilibrated, match);
    try {
      if (!this.diagonalFailed && suits())
        return this.eliminate(A, equilibrated, byRows, this.planOnDiagonal(), MAX_GROWTH);
    } catch (error) {
      if (!(error instanceof ExcessFillError)) throw error;
      this.diagonalFailed = true;
    }
    const { scaling, plan } = match();
    this.matchedPlan = plan;
    return this.eliminate(A, scaling, byRows, plan, Infinity);
  }

  /** A matching would spoil a symmetric pattern, on which fronts get past a weak diagonal by delaying pivots. */
  private delaysPay(A: Sparse, scaling: Scaling, match: () => Matched): boolean {
    this.isSymmetric ??= symmetricShare(this.pattern) >= NEARLY_SYMMETRIC;
    if (!this.isSymmetric) return false;
    // A network seldom needs fronts; asking the matched plan first then saves the analysis of the diagonal.
    if (!this.diagonalPlan && looksLikeNetwork(this.pattern) && !match().plan.prefersFronts) return false;
    if (!this.planOnDiagonal().prefersFronts) return false;
    // Rounding can hide from the elimination that the zeros alone make the matrix singular; a matching cannot miss it.
    if (!hasStrongDiagonal(A, scaling, this.transversal ?? this.unmatched, 0))
      this.transversal = matchRows(A, scaling).rowOf;
    return true;
  }

  private match(A: Sparse, equilibrated: Scaling): Matched {
    const { rowOf, scaling } = matchRows(A, equilibrated);
    const suits = (plan?: Plan): boolean => plan !== undefined && hasStrongDiagonal(A, scaling, plan.rowOf, STRONG);
    return { scaling, plan: [this.matchedPlan, this.diagonalPlan].find(suits) ?? new Plan(this.pattern, rowOf) };
  }

  /** Columns can take any row as pivot, so they can afford the row scaling, which is the more stable. */
  private eliminate(A: Sparse, scaling: Scaling, byRows: Scaling, plan: Plan, maxGrowth: number): Attempt {
    const spared = this.sparingDenseRows(scaling, 2);
    return (
      this.byColumns(A, this.sparingDenseRows(byRows, 2), plan, COLUMN_THRESHOLD) ??
      this.byColumns(A, spared, plan, COLUMN_THRESHOLD) ??
      this.byFronts(A, spared, plan, FRONT_THRESHOLD, maxGrowth)
    );
  }

  /** A copy in which dense rows are divided by a power of their lengths: as early pivots they would fill everything. */
  private sparingDenseRows(scaling: Scaling, power: number): Scaling {
    const rows = scaling.rows.slice();
    for (const { row, length } of this.denseRows)
      rows[row] = powerOfTwo(Math.log2(rows[row]) - power * Math.log2(length));
    return { rows, cols: scaling.cols.slice() };
  }

  private byColumns(A: Sparse, scaling: Scaling, plan: Plan, threshold: number): Attempt | undefined {
    const maxEntries = plan.columnBudget;
    if (maxEntries === 0) return undefined;
    try {
      return this.tested(
        A,
        ColumnLU.factorize(A, scaling, plan.columnOrder(), { threshold, drop: 0, maxEntries }),
        scaling,
      );
    } catch (error) {
      if (error instanceof ExcessFillError) return undefined;
      throw error;
    }
  }

  private byFronts(A: Sparse, scaling: Scaling, plan: Plan, threshold: number, maxGrowth: number): Attempt {
    plan.settleOnFronts();
    const pivoting = { threshold, preference: Math.max(0.5, threshold), maxGrowth };
    return this.tested(A, new FrontalLU(A, scaling, plan.rowOf, plan.assemblyTree(), pivoting), scaling);
  }

  [Symbol.dispose](): void {
    this.space[Symbol.dispose]();
  }
}
