// A partial Schur pair (Y, S), with Σ Aᵢ Y fᵢ(S) ≈ 0, for the eigenvalues nearest a shift: Algorithms 2 to 4 of
// Jarlebring, Meerbergen and Michiels, SIAM J. Matrix Anal. Appl. 35(2), 2014. It takes one factorization. It reaches only
// eigenvalues inside the disc of analyticity about the shift, and does not prove that they are the nearest.
import * as cx from "../../linalg/complex";
import { addIdentity, axpy, multiply, norm, normalize, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { eigen } from "../../linalg/dense/eigen";
import { inverse } from "../../linalg/dense/lu";
import { qr } from "../../linalg/dense/qr";
import { norm2 } from "../../linalg/dense/svd";
import { solveTriangular } from "../../linalg/dense/triangular";
import { Arnoldi } from "../../linalg/krylov/arnoldi";
import { type Factorization, NoConvergenceError, SingularMatrixError } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import type { Progress } from "../../report/types";
import { matrixFunction } from "../functions";
import type { SplitProblem } from "./problem";
import { type Criteria, type Selection, selectRitzPairs, toHessenberg } from "./ritzSelection";
import { type Expansion, MAX_DEGREE, TaylorSpace } from "./taylorSpace";

export interface InfiniteArnoldiOptions {
  count: number;
  /** k_max: the most functions in the basis, locked ones included. */
  dimension?: number;
  maxRestarts?: number;
  /** On the residual at which a Ritz pair is locked. */
  tolerance?: number;
  /** `structured` restarts with exponentials. `implicit` keeps the functions as they are, so that memory grows. */
  restart?: "structured" | "implicit";
  /** Whether to record the residuals of every step, and γ of every cycle. */
  monitor?: boolean;
  seed?: number;
  progress?: Progress;
}

export interface Cycle {
  /** Arnoldi steps up to its end. */
  steps: number;
  locked: number;
  /** ‖M(0)⁻¹ 𝕄(Y, S) S⁻¹‖₂ on the locked columns, (6.1). */
  gamma?: number;
}

export interface RitzPair {
  value: cx.Complex;
  right: Dense;
  /** Relative to the Ritz value 1/λ. */
  residual: number;
}

export interface PartialSchur {
  expansion: Expansion;
  dimension: number;
  Y: Dense;
  /** Triangular, in the variable z: its diagonal holds the locked eigenvalues. */
  S: Dense;
  converged: boolean;
  /** The locked pairs and the other Ritz pairs of the last cycle, nearest first. */
  ritzPairs: RitzPair[];
  cycles: Cycle[];
  /** For each step, the residuals of the wanted Ritz pairs that are not locked, nearest first. */
  history: { locked: number; residuals: number[] }[];
  /** (4.35) for the exponentials of the last cycle, if it is below one. */
  truncationBound?: number;
  cost: { factorizationSeconds: number; operatorSeconds: number; orthogonalizationSeconds: number; bytes: number };
}

const LOCKING_TOLERANCE = 1000 * Number.EPSILON;
export const MAX_DIMENSION = 150;
/** Beyond this |λ|, exp(λθ) leaves nothing of its constant term above rounding level. */
const LARGEST_VALUE = 30;
/** The share of the disc of analyticity in which the series converge soon enough. */
const USABLE_SHARE = 0.9;
/** The run ends after this many cycles in which nothing was locked and no residual fell tenfold. */
const IDLE_CYCLES = 4;
const IMPLICIT_STEPS = 300;

const defaultDimension = (count: number): number => Math.min(MAX_DIMENSION, 2 * count + 25);

/** ‖Y‖² exp(2‖S‖) ‖S‖²ᴺ/N!², for the inner product of the terms of Y exp(θS) from degree N on. */
function truncationBound(Y: Dense, S: Dense, terms: number): number | undefined {
  const size = norm2(S);
  let bound = norm2(Y) * Math.exp(size);
  for (let degree = 1; degree <= terms; degree++) bound *= size / degree;
  return bound < 1 ? bound ** 2 : undefined;
}

class Iteration implements Disposable {
  readonly history: PartialSchur["history"] = [];
  readonly cost = { operatorSeconds: 0, orthogonalizationSeconds: 0, bytes: 0 };
  readonly criteria: Criteria;
  readonly space: TaylorSpace;
  steps = 0;
  truncationBound?: number;
  private arnoldi?: Arnoldi;
  private readonly random: Random;

  constructor(
    private readonly problem: SplitProblem,
    private readonly factors: Factorization,
    private readonly expansion: Expansion,
    private readonly options: InfiniteArnoldiOptions & { dimension: number },
  ) {
    const { count, dimension, tolerance = LOCKING_TOLERANCE, restart, seed } = options;
    const reach = Math.min(LARGEST_VALUE, (USABLE_SHARE * expansion.radius) / expansion.scale);
    this.criteria = { locked: 0, count, tolerance, smallest: 1 / reach };
    this.random = new Random(seed);
    const columns = dimension + count + 2 + (restart === "implicit" ? IMPLICIT_STEPS : 0);
    this.space = new TaylorSpace(problem, factors, expansion, Math.min(problem.order + 1, columns));
  }

  /** Starts with the locked functions of Y exp(θS) and the one after them, which is random if there is none. */
  start(Y: Dense, S: Dense): void {
    const { space, options } = this;
    const { locked, smallest } = this.criteria;
    if (Y.cols === locked) {
      const smooth = normalize(this.factors.solve(this.random.matrix(this.problem.order)));
      const rough = normalize(this.random.matrix(this.problem.order));
      Y = Dense.fromBlocks([[Y, space.coordinatesOf(axpy(1, smooth, rough))]]);
      S = Dense.diagonal(Array<number>(locked + 1).fill(Math.min(1, 0.1 / smallest))).setBlock(0, 0, S);
    }
    const terms = space.exponentialTerms(Y, S);
    const degrees = Math.min(MAX_DEGREE, options.restart === "implicit" ? Infinity : terms.length + options.dimension);
    this.truncationBound = truncationBound(Y, S, Math.min(degrees, terms.length));
    const { Q, R } = qr(space.functionsOf(terms, degrees).columns(0, locked + 1));
    this.arnoldi?.[Symbol.dispose]();
    if (!Number.isFinite(norm(Q))) throw new NoConvergenceError("The start function overflowed.");
    this.arnoldi = new Arnoldi(space.operator(degrees), Q.column(0), { capacity: options.dimension });
    if (locked === 0) return;
    for (let col = 1; col <= locked; col++) this.arnoldi.basis.push(Q.column(col));
    // Orthonormalizing the locked functions by R⁻¹ turns their block S⁻¹ of H into R S⁻¹ R⁻¹.
    const leading = R.block(0, 0, locked, locked);
    const H = multiply(
      leading,
      solveTriangular(multiply(leading, S.block(0, 0, locked, locked)), Dense.identity(locked)),
    );
    this.arnoldi.restart(Dense.identity(locked + 1), Dense.zeros(locked + 1, locked).setBlock(0, 0, H));
  }

  /** Expands the basis until it is full or invariant, or all that is wanted has converged. */
  cycle(): Selection {
    const { criteria, options, space, cost } = this;
    const arnoldi = this.arnoldi!;
    for (;;) {
      options.progress?.(
        `Infinite Arnoldi: ${criteria.locked} of ${criteria.count} locked`,
        criteria.locked / criteria.count,
      );
      const [began, before] = [performance.now(), space.seconds];
      const isLast = !arnoldi.step() || arnoldi.steps >= options.dimension;
      this.steps++;
      cost.operatorSeconds = space.seconds;
      cost.orthogonalizationSeconds += (performance.now() - began) / 1000 - (space.seconds - before);
      const stored = [space.basis, arnoldi.basis].map(
        ({ size, count, isComplex }) => size * count * (isComplex ? 16 : 8),
      );
      cost.bytes = Math.max(cost.bytes, stored[0] + stored[1]);
      if (!isLast && !options.monitor && arnoldi.steps % 8 !== 0) continue;
      const selection = selectRitzPairs(arnoldi.extendedMatrix(), criteria);
      if (options.monitor) this.history.push({ locked: criteria.locked, residuals: selection.residuals });
      if (isLast || selection.locked === criteria.count) return selection;
    }
  }

  /** The coordinates of the functions F Q at θ = 0. */
  constantTerms(Q: Dense): Dense {
    return multiply(this.arnoldi!.basis.columns(0, Q.rows).block(0, 0, this.space.width, Q.rows), Q);
  }

  /** Returns false if there is no room for another cycle. */
  restart(selection: Selection): boolean {
    const { criteria, options, arnoldi } = this;
    const { locked } = selection;
    criteria.locked = locked;
    if (options.restart === "implicit" && this.steps > IMPLICIT_STEPS) return false;
    if (options.restart === "implicit" && !arnoldi!.isInvariant) {
      const lastRow = selection.lastRow.clone().setBlock(0, 0, Dense.zeros(1, locked));
      arnoldi!.restart(selection.Q, Dense.fromBlocks([[selection.R], [lastRow]]));
      return true;
    }
    if (selection.Q.cols === 0 || (selection.Q.cols === locked && !arnoldi!.isInvariant)) return false;
    const { Q, R } = toHessenberg(selection);
    this.start(this.space.shrinkTo(this.constantTerms(Q)), inverse(R));
    return true;
  }

  /** The locked pair, with S in the variable λ. */
  lockedPair({ Q, R, locked }: Selection): { Y: Dense; S: Dense } {
    const S = solveTriangular(R.block(0, 0, locked, locked), Dense.identity(locked));
    return { Y: this.space.vectorsOf(this.constantTerms(Q.columns(0, locked))), S };
  }

  unscale(S: Dense): Dense {
    return addIdentity(scale(this.expansion.scale, S), this.expansion.shift);
  }

  gamma(selection: Selection): number {
    const { Y, S } = this.lockedPair(selection);
    const residual = Dense.zeros(Y.rows, Y.cols);
    this.problem.terms.forEach(({ f }, k) =>
      axpy(1, this.problem.operators[k].apply(multiply(Y, matrixFunction(f, this.unscale(S)))), residual),
    );
    const defect = multiply(this.factors.solve(residual), selection.R.block(0, 0, S.rows, S.rows));
    return Number.isFinite(norm(defect)) ? norm2(defect) : Infinity;
  }

  ritzPairs(most: number): RitzPair[] {
    const H = this.arnoldi!.extendedMatrix();
    const { values, right } = eigen(H.block(0, 0, H.cols, H.cols));
    const residuals = multiply(H.block(H.cols, 0, 1, H.cols), right).entries();
    const nearest = values
      .map((value, index) => ({ value, index, residual: cx.abs(residuals[index]) / cx.abs(value) }))
      .filter(({ value }) => cx.abs(value) > 1 / LARGEST_VALUE)
      .sort((a, b) => cx.abs(b.value) - cx.abs(a.value))
      .slice(0, most);
    const vectors = this.space.vectorsOf(this.constantTerms(right.selectColumns(nearest.map(({ index }) => index))));
    const { shift, scale } = this.expansion;
    return nearest.map(({ value, residual }, k) => ({
      value: cx.add(shift, cx.div(scale, value)),
      right: normalize(vectors.column(k)),
      residual,
    }));
  }

  [Symbol.dispose](): void {
    this.arnoldi?.[Symbol.dispose]();
    this.space[Symbol.dispose]();
  }
}

export function infiniteArnoldi(
  problem: SplitProblem,
  expansion: Expansion,
  options: InfiniteArnoldiOptions,
): PartialSchur {
  const { count, dimension = defaultDimension(count), maxRestarts = 30, monitor } = options;
  const factors = problem.factors(expansion.shift);
  if (!factors) throw new SingularMatrixError("T(z) is singular or undefined at the shift.");
  const factorizationSeconds = problem.latestSeconds;
  using iteration = new Iteration(problem, factors, expansion, { ...options, dimension });
  iteration.start(Dense.zeros(iteration.space.width, 0), Dense.zeros(0, 0));
  const cycles: Cycle[] = [];
  for (let idle = 0, best = Infinity; ;) {
    const selection = iteration.cycle();
    const { locked, residuals } = selection;
    const hasLocked = locked > iteration.criteria.locked;
    const gamma = monitor && hasLocked ? iteration.gamma(selection) : cycles.at(-1)?.gamma;
    cycles.push({ steps: iteration.steps, locked, gamma });
    const smallest = hasLocked ? Infinity : Math.min(...residuals);
    [idle, best] = hasLocked || smallest < best / 10 ? [0, smallest] : [idle + 1, best];
    if (locked < count && cycles.length <= maxRestarts && idle < IDLE_CYCLES && iteration.restart(selection)) continue;
    const { Y, S } = iteration.lockedPair(selection);
    const { history, truncationBound } = iteration;
    const cost = { ...iteration.cost, factorizationSeconds };
    const ritzPairs = iteration.ritzPairs(2 * count + 4);
    return {
      expansion,
      dimension,
      Y,
      S: iteration.unscale(S),
      converged: locked === count,
      ritzPairs,
      cycles,
      history,
      truncationBound,
      cost,
    };
  }
}
