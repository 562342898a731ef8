// Dominant zeros are the dominant poles of H⁻¹ (Rommes 2007, chapter 5). The inverse system [P −B; C D], with input and
// output in its last block, is as sparse as the system and serves for any D and any degree. An H that is not square, or
// lacks full rank, is first squared by random combinations of its ports; the zeros that this adds are then weeded out.
import * as cx from "../../linalg/complex";
import { add, adjointTimes, dot, multiply, norm, normalize, scale } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { singularValues } from "../../linalg/dense/svd";
import { combine, sparseFromBlocks } from "../../linalg/matrix";
import { Random } from "../../linalg/random";
import { InputError } from "../../report/inputError";
import { directionsOf } from "./deflation";
import { doubtAbout, polesOfPlant } from "./dominantPoles";
import { valueAt } from "./laurent";
import { Model, type Plant, plantOf, type RationalSystem } from "./model";
import { ranked } from "./ranking";
import { firstShift } from "./shifts";
import { type DominantPoles, type Pole, POLE_METHODS, type PoleOptions, type Step } from "./types";

/** `dza` and `mdza` are Newton's method on H itself; the others run on the inverse system. */
export const ZERO_METHODS = [...POLE_METHODS, "dza", "mdza"] as const;
export type ZeroMethod = (typeof ZERO_METHODS)[number];
export type ZeroOptions = Omit<PoleOptions, "method" | "sweep"> & { method?: ZeroMethod };

/** Each zero is given as a pole of H⁻¹; `right` holds its state direction over its input direction. */
export interface DominantZeros extends Omit<DominantPoles, "poles" | "method" | "sweep" | "remainderBound"> {
  zeros: Pole[];
  method: ZeroMethod;
  /** The rank of H at all but a few points. */
  normalRank: number;
}

const RANK_LEVEL = 1e-11;
const MAX_STEPS = 50;

const fullValue = (model: Model, s: cx.Complex): Dense => add(valueAt(model, s), model.plant.D);

/** H with rows and columns of like length, so that the units of the ports do not decide its rank. */
function equilibrated(H: Dense): Dense {
  const unitColumns = (M: Dense): Dense => sideBySide(Array.from({ length: M.cols }, (_, k) => normalize(M.column(k))));
  return unitColumns(unitColumns(H).transpose());
}

function normalRank(model: Model): number {
  const { D, discrete } = model.plant;
  const slowest = discrete ? 1 : model.slowest;
  const fastest = discrete ? 2 : model.scale;
  let rank = 0;
  for (const radius of [slowest, Math.sqrt(slowest) * Math.sqrt(fastest), fastest]) {
    const H = fullValue(model, cx.polar(1.37 * radius, 1.1));
    if (!Number.isFinite(norm(H))) continue;
    rank = Math.max(rank, singularValues(equilibrated(H)).filter((value) => value > RANK_LEVEL).length);
    if (rank === Math.min(D.rows, D.cols)) break;
  }
  return rank;
}

/** The plant whose transfer function is (K H L)⁻¹. */
function inverseOf(plant: Plant, K: Dense, L: Dense): Plant {
  const { coefficients, discrete } = plant;
  const [B, C, D] = [multiply(plant.B, L), multiply(K, plant.C), multiply(K, plant.D, L)];
  const ports = Dense.zeros(B.rows + D.rows, D.rows).setBlock(B.rows, 0, Dense.identity(D.rows));
  const bordered = coefficients.map((A, k) =>
    sparseFromBlocks([
      [A, k ? null : combine([-1], [B])],
      [k ? null : C, k ? scale(0, D) : D],
    ]),
  );
  return { ...plantOf({ type: "polynomial", coefficients: bordered, B: ports, C: ports.transpose() }), discrete };
}

/** Newton's method on the smallest singular value or eigenvalue of H (Algorithms 5.1 and 5.2). */
function directIteration(model: Model, options: ZeroOptions): { history: Step[]; limit?: cx.Complex } {
  const { B, C, D } = model.plant;
  const { maxSteps = MAX_STEPS, tolerance = 1e-10, directions = "eigen", progress } = options;
  const history: Step[] = [];
  const start = firstShift(model, options);
  for (let s = start; history.length < maxSteps;) {
    progress?.(`Step ${history.length + 1}`);
    using factors = model.factorize(s);
    const states = factors.solve(B);
    const H = add(multiply(C, states), D);
    const { input, output } = directionsOf(H, directions, false);
    const [v, w] = [multiply(states, input), factors.solveAdjoint(adjointTimes(C, output))];
    const change = cx.div(dot(output, multiply(H, input)), dot(w, model.times(model.divided(s), v)));
    s = cx.add(s, change);
    if (!(cx.abs(s) < 1e15 * Math.max(model.scale, cx.abs(start)))) break;
    const residual = cx.abs(change) / (Math.max(cx.abs(s), 1e-3 * cx.abs(start)) || 1);
    history.push({ work: model.factorizations, shift: s, residual });
    if (residual > Math.sqrt(tolerance) / 10) continue;
    history.at(-1)!.event = "converged";
    return { history, limit: s };
  }
  return { history };
}

/** The zero of K H L as one of H, if σ_rank(H) falls towards it; the slope of that fall replaces its residue. */
function confirmed(model: Model, zero: Pole, rank: number, L: Dense): Pole | undefined {
  const { C, D } = model.plant;
  if (rank === D.cols) {
    // A cheap test first: the outputs vanish for its direction.
    const [x, u] = [zero.right.block(0, 0, C.cols, 1), multiply(L, zero.right.block(C.cols, 0, rank, 1))];
    if (norm(add(multiply(C, x), multiply(D, u))) > 1e-7 * (norm(C) * norm(x) + norm(D) * norm(u))) return undefined;
  }
  const order = zero.higher.length + 1;
  const step = Math.max(1e-10 ** (1 / order) * cx.abs(zero.value), 1e3 * zero.uncertainty) || 1e-8 * model.scale;
  const [far, near] = [step, step / 30].map(
    (offset) => singularValues(fullValue(model, cx.add(zero.value, offset)))[rank - 1],
  );
  if (!(near < far / 10)) return undefined;
  const magnitude = order === 1 ? step / 30 / near : zero.magnitude;
  return {
    ...zero,
    magnitude,
    dominance: order === 1 ? zero.dominance * (magnitude / zero.magnitude) : zero.dominance,
  };
}

function searchInverse(
  model: Model,
  inverse: Plant,
  options: ZeroOptions,
): Omit<DominantPoles, "method"> & { method: ZeroMethod } {
  const { method } = options;
  if (method !== "dza" && method !== "mdza") return polesOfPlant(inverse, { ...options, method });
  const { history, limit } = directIteration(model, options);
  const course = { history, method, factorizations: history.length };
  if (limit) {
    const { tolerance, progress } = options;
    return { ...polesOfPlant(inverse, { count: 1, near: limit, method: "dpa", tolerance, progress }), ...course };
  }
  const shortfall = "the iteration did not converge; move the shift, or use the method auto";
  return { poles: [], further: [], hidden: [], converged: false, exhaustive: false, shortfall, ...course };
}

/** With `near`, and no other ranking, the zeros nearest to it are chosen: H⁻¹ grows with s, so the most dominant lie far out. */
export function dominantZeros(system: RationalSystem, given: ZeroOptions): DominantZeros {
  const options = { ...given, rank: given.rank ?? (given.near ? "nearest" : "dominance") };
  const plant = plantOf(system);
  using model = new Model(plant);
  model.requireRegular();
  const rank = normalRank(model);
  if (rank === 0)
    throw new InputError("The transfer function is zero everywhere, so it has no isolated zeros. Check B and C.", {
      field: "C",
    });
  const random = new Random(options.seed);
  const mixing = (size: number): Dense => (size === rank ? Dense.identity(size) : random.matrix(size, rank));
  const [K, L] = [mixing(plant.D.rows).transpose(), mixing(plant.D.cols)];
  const isSquared = rank < Math.max(plant.D.rows, plant.D.cols);
  const { poles, sweep, remainderBound, ...found } = searchInverse(model, inverseOf(plant, K, L), options);
  if (!isSquared) return { ...found, zeros: poles, normalRank: rank };
  const all = [...poles, ...found.further].flatMap((zero, k, { length }) => {
    options.progress?.("Checking the zeros", k / length);
    return confirmed(model, zero, rank, L) ?? [];
  });
  const zeros = ranked(all, plant, options).slice(0, options.count);
  const isPartial = !found.exhaustive && zeros.length < (/dza$/.test(found.method) ? 1 : options.count);
  const shortfall = isPartial
    ? "the search stopped among false zeros; a transfer function that is not square seldom has any, so choose one input and one output"
    : found.exhaustive
      ? doubtAbout(zeros, options.tolerance ?? 1e-10)
      : found.shortfall;
  const further = all.filter((zero) => !zeros.includes(zero));
  return { ...found, zeros, further, shortfall, converged: !shortfall, normalRank: rank };
}
