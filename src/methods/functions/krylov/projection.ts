// f(tA) b ≈ (V₁ ⊗ V₂ ⊗ …) f(t (T₁ ⊕ T₂ ⊕ …)) c on growing spaces (Benzi and Simoncini, (2.1) and (3.1)); an ordinary
// matrix is a sum of one term. The error is estimated from the differences between successive approximations and their
// rate of decrease, which is no bound. Rounding errors are estimated by disturbing the small problem.
import * as cx from "../../../linalg/complex";
import { addIdentity, dot, largestPart, norm, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { solve } from "../../../linalg/dense/lu";
import { SingularMatrixError } from "../../../linalg/operator";
import { type Action, type ActionOptions, type Checkpoint, DEFAULT_TOLERANCE, farthest, relativeTo } from "../action";
import { disturbed, roundingNoise } from "../dense/noise";
import { padded, type Tensor } from "../kronecker/tensor";
import { type ScalarFunction, UndefinedFunctionError } from "../scalar/scalarFunction";
import type { Space } from "./space";

/** f may be undefined at a stray Ritz value; so many failures in a row mean that an eigenvalue is to blame. */
const MOST_FAILURES = 4;
const LARGEST_CORE = 4e6;
/** Differences that have stopped falling below this share of the result are compared with rounding errors. */
const STALLED_BELOW = 1e-5;
/** An eigenvalue that the space has not seen may change the result by this share. */
const UNSEEN_SHARE = 1e-6;

/** f(t (T₁ ⊕ T₂ ⊕ …)) c for each t, with estimates of the absolute errors that are the evaluation's own. */
export type SmallProblem = (matrices: Dense[], c: Dense) => { values: Dense[]; errors: number[] };

export interface Projection {
  f: ScalarFunction;
  times: readonly number[];
  spaces: Space[];
  /** b in the start vectors. */
  start: Tensor;
  evaluate: SmallProblem;
}

interface Iterate {
  shape: number[];
  values: Dense[];
  errors: number[];
}

function iterateOn(
  { start, evaluate }: Projection,
  matrices: Dense[],
  noise = (c: Dense) => c,
): Iterate | UndefinedFunctionError {
  const shape = matrices.map((T) => T.rows);
  try {
    return { shape, ...evaluate(matrices, noise(padded(start, shape))) };
  } catch (error) {
    if (error instanceof UndefinedFunctionError) return error;
    throw error;
  }
}

const distanceAt = (k: number, earlier: Iterate, later: Iterate): number =>
  norm(subtract(later.values[k], padded({ shape: earlier.shape, entries: earlier.values[k] }, later.shape)));

/** The size of the entries of T, as far as its rounding errors go. In an invariant space T may be far smaller than A. */
function noiseScale(space: Space, T: Dense): number {
  return space.isExact ? 0 : Math.max(largestPart(T) / 2, space.isInvariant ? space.productScale() / 8 : 0);
}

function roundingErrors(problem: Projection, current: Iterate, seed?: number): number[] {
  const noise = roundingNoise(seed);
  const matrices = problem.spaces.map((space) => {
    const T = space.projection();
    return disturbed(T, noise, noiseScale(space, T));
  });
  const other = iterateOn(problem, matrices, noise);
  return current.values.map((value, k) =>
    other instanceof Error
      ? Infinity
      : 2 * distanceAt(k, current, other) + current.errors[k] + 2 * Number.EPSILON * norm(value),
  );
}

/** T after one more step that finds an eigenvalue at one end of the enclosure: the Gauss–Radau rule, if Hermitian. */
function withEigenvalueAt(end: "lowest" | "highest", space: Space): { T: Dense; point: number } | undefined {
  const [T, frontier] = [space.projection(), space.frontier?.()];
  if (space.isInvariant) return { T, point: frontier?.enclosure[end] ?? 0 };
  if (!frontier) return undefined;
  const { enclosure, coupling } = frontier;
  const [point, m] = [enclosure[end], T.rows];
  const bordered = Dense.zeros(m + 1, m + 1)
    .setBlock(0, 0, T)
    .setBlock(m, 0, coupling.adjoint());
  if (!enclosure.isHermitian) return { T: bordered.set(m, m, point), point };
  try {
    const corner = point + dot(coupling, solve(addIdentity(T, -point), coupling)).re;
    return {
      T: bordered
        .setBlock(0, m, coupling)
        .set(m, m, Math.max(enclosure.lowest, Math.min(enclosure.highest, corner || 0))),
      point,
    };
  } catch (error) {
    if (error instanceof SingularMatrixError) return { T, point };
    throw error;
  }
}

/**
 * Whether the approximations agree only because the Ritz values have not yet reached the part of the spectrum where f
 * varies, as with the exponential of a stiff matrix. Powers and logarithms vary everywhere.
 */
function mayBeBlind(problem: Projection, current: Iterate, tolerance: number): boolean {
  const { f, times, spaces, start } = problem;
  if (f.form?.kind === "power" || f.form?.kind === "log") return false;
  return (["lowest", "highest"] as const).some((end) => {
    const probes = spaces.flatMap((space) => withEigenvalueAt(end, space) ?? []);
    const probed =
      probes.length === spaces.length &&
      iterateOn(
        problem,
        probes.map(({ T }) => T),
      );
    if (!probed || probed instanceof Error) return false;
    const point = probes.reduce((sum, probe) => sum + probe.point, 0);
    return times.some((t, k) => {
      const noise = 1e-12 * cx.abs(f.value(cx.complex(t * point))) * norm(start.entries);
      return distanceAt(k, current, probed) > Math.max(UNSEEN_SHARE, 100 * tolerance) * norm(current.values[k]) + noise;
    });
  });
}

/** What is left of a geometric series with these last two terms, but no less than the last. */
function remainder(difference: number, before: number): number {
  const ratio = Math.min(0.95, relativeTo(difference, before));
  return difference * Math.max(1, (2 * ratio) / (1 - ratio));
}

/** The approximations so far, with the estimates that follow from the last three. */
class Sequence {
  current?: Iterate;
  differences: number[] = [];
  estimates: number[] = [];
  isStalling = false;
  private readonly kept: { checkpoint: Checkpoint; iterate: Iterate }[] = [];

  constructor(private readonly shown: number) {}

  get length(): number {
    return this.kept.length;
  }

  add(steps: number, next: Iterate, isExact: boolean): void {
    const { current, differences: before, shown } = this;
    this.differences = next.values.map((value, k) => (current ? distanceAt(k, current, next) : norm(value)));
    this.estimates = this.differences.map((difference, k) =>
      isExact ? 0 : remainder(difference, before[k] ?? Infinity),
    );
    this.isStalling = this.differences.some((difference, k) => difference > before[k] / 4);
    this.current = next;
    const difference = relativeTo(this.differences[shown], norm(next.values[shown]));
    const iterate = { ...next, values: [next.values[shown]] };
    this.kept.push({ checkpoint: { steps, difference, estimate: this.estimates[shown] }, iterate });
  }

  history(): Checkpoint[] {
    const last = this.kept.at(-1)!.iterate;
    return this.kept.map(({ checkpoint, iterate }) => ({ ...checkpoint, distance: distanceAt(0, iterate, last) }));
  }
}

/** The results are the coefficients in the bases of the spaces. */
export function project(problem: Projection, options: ActionOptions): Action<Tensor> {
  const { tolerance = DEFAULT_TOLERANCE, checkEvery, seed } = options;
  const { spaces } = problem;
  const isDirect = spaces.every((space) => space.isExact);
  const sequence = new Sequence(farthest(problem.times));
  for (let steps = 0, failures = 0; ;) {
    const limit = Math.min(...spaces.map((space) => (space.isInvariant ? Infinity : space.stepLimit)));
    steps = Math.min(limit, steps + (checkEvery ?? 4 * Math.max(1, Math.round(steps / 20))));
    for (const space of spaces) space.grow(steps);
    const isExact = spaces.every((space) => space.isInvariant);
    const dimensions = spaces.map((space) => space.dimension);
    const coreSize = dimensions.reduce((product, dimension) => product * dimension);
    const isLast = isExact || steps >= limit || (coreSize > LARGEST_CORE && sequence.length > 8);
    const next = iterateOn(
      problem,
      spaces.map((space) => space.projection()),
    );
    if (next instanceof Error) {
      if (!isLast && ++failures < MOST_FAILURES) continue;
      if (isDirect) throw next;
      throw new UndefinedFunctionError(`${next.message} This was seen in its projection on a Krylov space.`);
    }
    failures = 0;
    sequence.add(Math.min(steps, Math.max(...dimensions)), next, isExact);
    const { estimates, differences } = sequence;
    const sizes = next.values.map(norm);
    const isSmall = (errors: number[], share: number): boolean => errors.every((error, k) => error <= share * sizes[k]);
    const isReady = isExact || (sequence.length > 2 && steps >= 8);
    const isPromising = isSmall(estimates, tolerance) || (sequence.isStalling && isSmall(differences, STALLED_BELOW));
    if (!isLast && !(isReady && isPromising)) continue;
    const rounding = roundingErrors(problem, next, seed);
    const isNoise = differences.map((difference, k) => difference <= 2 * rounding[k]);
    const isAccurate = isReady && estimates.every((estimate, k) => estimate <= tolerance * sizes[k] || isNoise[k]);
    const isBlind = isAccurate && !isExact && mayBeBlind(problem, next, tolerance);
    if (!isLast && (!isAccurate || isBlind)) continue;
    return {
      results: next.values.map((entries) => ({ shape: next.shape, entries })),
      converged: isAccurate && !isBlind,
      truncation: estimates.map((estimate, k) =>
        isBlind ? Infinity : isNoise[k] ? Math.min(estimate, differences[k]) : estimate,
      ),
      rounding,
      history: isDirect ? [] : sequence.history(),
      storage: spaces.reduce((sum, space) => sum + space.storage, coreSize * sizes.length),
    };
  }
}
