// Algorithms 1 and 2 of the paper: X ≈ U f{G, H}(U* C V̄) Vᵀ on the product of two block Krylov spaces, polynomial or
// rational. The estimate compares two approximations, so it is too small when convergence is slow; an equation is
// therefore judged by its residual, and anything else by the estimate summed as a geometric series.
import * as cx from "../../linalg/complex";
import { largestPart, norm, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { SingularMatrixError } from "../../linalg/operator";
import type { Progress } from "../../report/types";
import { poleRule, type SpaceKind } from "../functions/krylov/poles";
import { RationalSpace } from "../functions/krylov/rationalSpace";
import type { Resolvents } from "../functions/krylov/resolvents";
import { scalarFunction, UndefinedFunctionError } from "../functions/scalar/scalarFunction";
import { compress } from "./factored";
import { type Residual, residualMeter } from "./residual";
import type { BivariateFunction, Factored } from "./types";

const LOOK_AHEAD = 2;
const STAGNATION_DIMENSION = 120;
/** An equation on the projections is cheaper than a function of them. */
const MAX_DIMENSION = { equation: 400, other: 200 };

export interface TensorArnoldiOptions {
  space?: SpaceKind;
  poles?: cx.Complex[];
  /** On the residual, or on the estimated error, relative to the right-hand side or to X. */
  tolerance?: number;
  /** Take exactly so many steps, on the two sides. */
  steps?: [number, number];
  maxSteps?: number;
  /** Grow only the side that changes the result more. */
  separate?: boolean;
  /** B is the conjugate of A and C is Hermitian, so that one space serves both sides. */
  isMirrored?: boolean;
  /** Hears of each approximation. */
  observe?: (steps: [number, number], X: () => Required<Factored>, G: Dense) => void;
  progress?: Progress;
}

export interface TensorCheckpoint {
  steps: [number, number];
  /** The Frobenius distance to the next approximation. */
  estimate: number;
  residual?: number;
}

export interface TensorSolution {
  X: Required<Factored>;
  converged: boolean;
  steps: [number, number];
  error: number;
  residual?: Residual;
  history: TensorCheckpoint[];
  /** G = U* A U and H = V* B V. */
  projections: [Dense, Dense];
}

/** Nested spaces: the first so many steps of one space. */
class Side implements Disposable {
  private readonly space: RationalSpace;
  private readonly dimensions: number[];

  constructor(
    matrix: Resolvents,
    start: Dense,
    f: BivariateFunction,
    { space = "polynomial", poles, progress }: TensorArnoldiOptions,
  ) {
    const rule = poleRule(space, matrix, { f: f.like ?? scalarFunction("1/z"), times: [1], poles, isAlone: false });
    this.space = new RationalSpace(matrix, start, rule, { progress });
    this.dimensions = [0, start.cols];
  }

  dimension(steps: number): number {
    while (this.dimensions.length <= steps) {
      this.space.grow(this.dimensions.length);
      this.dimensions.push(this.space.dimension);
    }
    return this.dimensions[steps];
  }

  isWhole(steps: number): boolean {
    return this.dimension(steps) === this.space.dimension && this.space.isInvariant;
  }

  projection(steps: number): Dense {
    const size = this.dimension(steps);
    return this.space.projection().block(0, 0, size, size);
  }

  basis(steps: number): Dense {
    return this.space.combine(Dense.identity(this.dimension(steps)));
  }

  [Symbol.dispose](): void {
    this.space[Symbol.dispose]();
  }
}

const padded = (X: Dense, like: Dense): Dense => Dense.zeros(like.rows, like.cols).setBlock(0, 0, X);
const distance = (smaller?: Dense, larger?: Dense): number =>
  smaller && larger ? norm(subtract(larger, padded(smaller, larger))) : Infinity;

/** Whether doubling the steps has not even halved the least residual, or estimate. */
function hasStagnated(history: TensorCheckpoint[]): boolean {
  const half = Math.max(...history.at(-1)!.steps) / 2;
  const least = (points: TensorCheckpoint[]): number =>
    Math.min(...points.map(({ residual, estimate }) => residual ?? estimate));
  const earlier = history.filter(({ steps }) => Math.max(...steps) <= half && Math.max(...steps) > half / 2);
  return least(history.filter(({ steps }) => Math.max(...steps) > half)) > least(earlier) / 2;
}

/** Throws as the dense algorithm does if f is singular on the last spaces tried. */
export function tensorArnoldi(
  f: BivariateFunction,
  A: Resolvents,
  B: Resolvents,
  C: Factored,
  options: TensorArnoldiOptions = {},
): TensorSolution {
  const { tolerance = 1e-8, isMirrored, separate, steps: fixed, progress } = options;
  const source = compress(C, 8 * Number.EPSILON);
  if (isMirrored) source.right = source.left.conjugate();
  using left = new Side(A, source.left, f, options);
  using own = isMirrored ? undefined : new Side(B, source.right, f, options);
  const right = own ?? left;
  const mirror = (X: Dense): Dense => (own ? X : X.conjugate());
  const projections = ([k, l]: number[]): [Dense, Dense] => [left.projection(k), mirror(right.projection(l))];
  const factored = ([k, l]: number[], core: Dense): Required<Factored> => ({
    left: left.basis(k),
    core,
    right: mirror(right.basis(l)),
  });
  const measure = f.equation && residualMeter(f.equation, A, B, source);
  let [failure, roundingError]: [unknown, number] = [
    new UndefinedFunctionError("The result overflows. Scale the matrices down."),
    0,
  ];

  /** Nothing when f is singular at a pair of Ritz values, which a larger space may cure. */
  function approximate(steps: number[]): Dense | undefined {
    progress?.(`Krylov step ${Math.max(...steps)}`);
    const [G, H] = projections(steps);
    try {
      const { X, error = 0 } = f.dense(G, H, Dense.zeros(G.rows, H.rows).setBlock(0, 0, source.core));
      roundingError = error;
      return Number.isFinite(largestPart(X)) ? X : undefined;
    } catch (error) {
      if (!(error instanceof SingularMatrixError || error instanceof UndefinedFunctionError)) throw error;
      failure = error;
      return undefined;
    }
  }

  const limit =
    options.maxSteps ?? Math.max(8, Math.floor(MAX_DIMENSION[f.equation ? "equation" : "other"] / source.core.rows));
  const ends = fixed ?? [limit, limit];
  function advance([k, l]: [number, number], X?: Dense): [number, number] {
    const [moreK, moreL] = [k, l].map((count, side) =>
      Math.min(ends[side], count + Math.max(LOOK_AHEAD - (count % 2), fixed ? 0 : 2 * Math.floor(count / 12))),
    );
    if (!separate || fixed || isMirrored || !X || moreK === k || moreL === l) return [moreK, moreL];
    return distance(X, approximate([moreK, l])) >= distance(X, approximate([k, moreL])) && !left.isWhole(k)
      ? [moreK, l]
      : [k, moreL];
  }

  const history: TensorCheckpoint[] = [];
  for (let steps: [number, number] = [1, 1], X = approximate(steps); ;) {
    const isWhole = left.isWhole(steps[0]) && right.isWhole(steps[1]);
    const isLast = isWhole || steps.every((count, side) => count >= ends[side]);
    const ahead = steps.map((count) => count + LOOK_AHEAD);
    const further = isWhole ? X : approximate(ahead);
    const estimate = distance(X, further);
    if (X) {
      const [here, core] = [steps, X];
      options.observe?.(here, () => factored(here, core), left.projection(here[0]));
      const before = history.at(-1);
      const rate = before
        ? (estimate / before.estimate) **
          (LOOK_AHEAD / Math.max(1, ...steps.map((count, side) => count - before.steps[side])))
        : 1;
      const noise = roundingError + 8 * Number.EPSILON * Math.sqrt(X.rows + X.cols) * norm(X);
      const error = isWhole ? noise : noise + estimate / (1 - Math.min(rate || 0, 0.99));
      // One small change may be a coincidence, unless it is at rounding level.
      const isSteady = estimate <= 10 * noise || (before !== undefined && before.estimate <= 1e3 * tolerance * norm(X));
      const isSettled = error <= tolerance * norm(X) && (isWhole || (norm(X) > 0 && isSteady));
      const residual = measure?.(factored(steps, X));
      const isSolved =
        residual &&
        residual.size <=
          Math.max(tolerance * residual.source, Math.min(residual.floor, Math.sqrt(tolerance) * residual.source));
      const converged = isSolved === undefined || f.isEntire ? isSettled : isSolved;
      history.push({ steps, estimate, residual: residual?.size });
      const givesUp = !options.maxSteps && X.rows >= STAGNATION_DIMENSION && hasStagnated(history);
      if (isLast || ((converged || givesUp) && !fixed))
        return { X: factored(steps, X), converged, steps, error, residual, history, projections: projections(steps) };
    } else if (isLast) throw failure;
    steps = advance(steps, X);
    X = steps.every((count, side) => count === ahead[side]) ? further : approximate(steps);
  }
}
