// The Arnoldi methods of Arjmand and Ashyraliyev: v(0) = (I − exp(−TK))⁻¹ g with g = J − target, in closed form (4.8) or
// by the fixed-point iteration (4.3). Each vector gets a space of its own. Since p = −K v(0) magnifies errors, a space
// grows until the change that it makes in p is small.
import { axpy, multiply, norm, scale, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { tridiagonalEigen } from "../../../linalg/dense/tridiagonal";
import { Arnoldi } from "../../../linalg/krylov/arnoldi";
import { matrixOperator } from "../../../linalg/matrixOperator";
import type { Operator } from "../../../linalg/operator";
import { entrywise } from "../../functions/kronecker/diagonalization";
import type { SourceResult, SpaceRecord, SteadyProblem } from "./problem";
import { forcedResponse, type Rule } from "./quadrature";

/** Beyond this order the three-term recurrence serves, whose loss of orthogonality does functions no harm. */
const FULLY_ORTHOGONAL = 2000;
const MOST_STORED = 1e8;
const MOST_STEPS = 1200;
const MOST_ITERATIONS = 100_000;
const ITERATION_TOLERANCE = 1e-13;

export interface ArnoldiSettings extends Rule {
  /** On the source, relative to its norm. */
  tolerance: number;
  /** A fixed size for each space. */
  basisSize?: number;
  isHybrid: boolean;
}

/** The coordinates of F(K) b in the Ritz vectors, from the Ritz values and the coordinates of b. */
type SmallFunction = (values: Float64Array, b: Dense) => Dense;

interface Approximation extends SpaceRecord {
  /** F(K) b and K F(K) b. */
  result: Dense;
  image: Dense;
  error: number;
  converged: boolean;
}

export const affordableSteps = (size: number): number =>
  Math.max(30, Math.min(MOST_STEPS, Math.floor(MOST_STORED / size)));

function coefficientsOf(H: Dense, length: number, F: SmallFunction): Dense {
  const band = (offset: number): Float64Array =>
    Float64Array.from({ length: H.cols }, (_, k) => H.re[k + offset + k * H.rows]);
  const { values, vectors } = tridiagonalEigen(band(0), band(1), { vectors: true });
  return multiply(vectors!, F(values, scale(length, vectors!.block(0, 0, 1, H.cols).transpose())));
}

function approximate(
  K: Operator,
  b: Dense,
  F: SmallFunction,
  problem: SteadyProblem,
  settings: ArnoldiSettings,
): Approximation {
  const { time, radius, progress } = problem;
  const most = settings.basisSize ?? affordableSteps(K.size);
  // Before √(Tρ) steps the Ritz values may all lie where F is constant, and agreement means nothing (Theorem 2).
  const least = settings.basisSize ? Math.ceil(most / 4) : Math.ceil(0.5 * Math.sqrt(time * radius));
  const capacity = Math.min(most, settings.basisSize ?? 8 * least + 30);
  using arnoldi = new Arnoldi(K, b, { capacity, window: K.size > FULLY_ORTHOGONAL ? 2 : undefined });
  const { startLength } = arnoldi;
  if (startLength === 0) return { result: b, image: b, error: 0, converged: true, steps: 0, startLength, history: [] };
  const iterates: Dense[] = [];
  for (let steps = Math.max(2, least); ; steps += Math.max(3, Math.round(steps / 7))) {
    while (arnoldi.steps < Math.min(steps, most) && arnoldi.step()) progress?.(`Arnoldi step ${arnoldi.steps}`);
    const H = arnoldi.extendedMatrix();
    const y = coefficientsOf(H, startLength, F);
    const effect = (x: Dense): number => norm(multiply(H, x)) + norm(x) / time;
    const distanceTo = (earlier: Dense): number => effect(subtract(y, Dense.zeros(y.rows).setBlock(0, 0, earlier)));
    const [before, last] = [-2, -1].map((k) => (iterates.at(k) ? distanceTo(iterates.at(k)!) : Infinity));
    const ratio = Math.min(0.9, last / before || 0);
    const error = arnoldi.isInvariant ? 0 : last * Math.max(1, (3 * ratio) / (1 - ratio));
    const allowed = Math.max(settings.tolerance * effect(y), 30 * Number.EPSILON * radius * norm(y));
    const converged = arnoldi.isInvariant || (error <= allowed && steps >= 2 * least && before < Infinity);
    if (arnoldi.isInvariant || steps >= most || (converged && !settings.basisSize)) {
      const history = iterates.map((earlier) => ({ steps: earlier.rows, distance: distanceTo(earlier) }));
      const result = arnoldi.combine(y);
      return { result, image: K.apply(result), error, converged, steps: arnoldi.steps, startLength, history };
    }
    iterates.push(y);
  }
}

/** α ← exp(−TH) α + g in the Ritz vectors. */
function fixedPoint(values: Float64Array, g: Dense, time: number, changes: number[]): Dense {
  const decay = Dense.vector(values.map((value) => Math.exp(-time * value)));
  let alpha = g;
  for (changes.length = 0; changes.length < MOST_ITERATIONS && !(changes.at(-1)! <= ITERATION_TOLERANCE);) {
    const next = axpy(1, g, entrywise(decay, alpha));
    changes.push(norm(subtract(next, alpha)) / norm(next));
    alpha = next;
  }
  return alpha;
}

function attempt(K: Operator, problem: SteadyProblem, settings: ArnoldiSettings): SourceResult {
  const { time, forcing, target } = problem;
  const responses = forcing.map(({ vector, f }) =>
    approximate(K, vector, (values, b) => entrywise(forcedResponse(f, time, values, settings), b), problem, settings),
  );
  const g = responses.reduce((sum, { result }) => axpy(1, result, sum), scale(-1, target));
  const changes: number[] = [];
  const closedForm: SmallFunction = (values, b) =>
    entrywise(Dense.vector(values.map((value) => -1 / Math.expm1(-time * value))), b);
  const iterated: SmallFunction = (values, b) => fixedPoint(values, b, time, changes);
  const start = approximate(K, g, settings.isHybrid ? iterated : closedForm, problem, settings);
  const spaces = [...responses, start];
  return {
    source: scale(-1, start.image),
    start: start.result,
    converged: changes.length < MOST_ITERATIONS && spaces.every(({ converged }) => converged || settings.basisSize),
    error: spaces.reduce((sum, { error }) => sum + error, Number.EPSILON * problem.radius * norm(start.result)),
    changes: settings.isHybrid ? changes : undefined,
    spaces: spaces.map(({ steps, startLength, history }) => ({ steps, startLength, history })),
  };
}

export function sourceByArnoldi(problem: SteadyProblem, settings: ArnoldiSettings): SourceResult {
  using K = matrixOperator(problem.K);
  const share = 0.25 / (problem.forcing.length + 1);
  const first = attempt(K, problem, { ...settings, tolerance: share * settings.tolerance });
  // The source may be much smaller than its parts.
  const excess = first.error! / (settings.tolerance * norm(first.source));
  if (settings.basisSize || !first.converged || !(excess > 1)) return first;
  return attempt(K, problem, { ...settings, tolerance: (share * settings.tolerance) / (4 * excess) });
}
