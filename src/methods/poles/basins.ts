// Basins of attraction of the dominant pole algorithm and of two-sided Rayleigh quotient iteration (Rommes 2007, §2.5).
// The iterates depend only on poles and residues (Theorem 2.4.7), so a small system with one input and one output needs
// no factorization: with pᵢ = Rᵢ/(s − λᵢ)², the next shift is Σ pᵢ λᵢ/Σ pᵢ, and for RQI the pᵢ then replace the Rᵢ.
import * as cx from "../../linalg/complex";
import { norm, subtract } from "../../linalg/dense/arithmetic";
import { defineTask, parallelMap } from "../../linalg/parallel/tasks";
import { isHermitian, isIdentity } from "../../linalg/structure";
import type { Progress } from "../../report/types";
import { Deflation } from "./deflation";
import { isSmall, polesOfPlant } from "./dominantPoles";
import { valueAt } from "./laurent";
import { Model, type Plant, plantOf, type RationalSystem } from "./model";
import { type Iteration, iterates } from "./newton";
import { distanceToNearest } from "./residues";
import type { Pole, Triplet } from "./types";

const MAX_STEPS = 40;
const SETTLED = 1e-9;
/** A defective pole is approached only linearly, and to fewer digits. */
const SETTLED_IF_LINEAR = 1e-6;
const AT_A_POLE = 1e-4;

/** Where an iteration ends; no `value` if it cycles, leaves for infinity or takes too long. */
export interface Limit {
  value?: cx.Complex;
  steps: number;
}

export interface Basins extends Record<Iteration, Limit[][]> {
  /** Whether poles and residues stood in for the factorizations. */
  modal: boolean;
}

/** H(s) − D = Σ Rᵢ/(s − λᵢ) + constant. */
interface Expansion {
  values: cx.Complex[];
  residues: cx.Complex[];
  constant: cx.Complex;
}

function* modalIterates(
  { values, residues, constant }: Expansion,
  start: cx.Complex,
  kind: Iteration,
): Generator<{ value: cx.Complex }> {
  let [s, weights, offset] = [start, residues, constant];
  for (;;) {
    const unit = distanceToNearest({ ...s }, values);
    // A shift on a pole is its own limit.
    if (unit > 0) {
      const gaps = values.map((value) => cx.div(cx.sub(s, value), unit));
      const next = weights.map((weight, k) => cx.div(cx.div(weight, gaps[k]), gaps[k]));
      const height = next.reduce((sum, weight, k) => cx.add(sum, cx.mul(weight, gaps[k])), cx.mul(offset, unit));
      s = cx.sub(s, cx.mul(unit, cx.div(height, next.reduce(cx.add))));
      const size = next.reduce((sum, weight) => sum + cx.abs(weight), 0);
      if (kind === "rqi") [weights, offset] = [next.map((weight) => cx.div(weight, size)), cx.ZERO];
    }
    if (!cx.isFinite(s)) return;
    yield { value: s };
  }
}

/** Undefined unless the sum over all poles reproduces H up to a constant. */
function expansionOf(model: Model, progress?: Progress): Expansion | undefined {
  const { plant } = model;
  if (model.degree > 1 || plant.D.re.length > 1 || !isSmall(model)) return undefined;
  const { poles } = polesOfPlant(plant, { count: Infinity, method: "dense", progress });
  if (poles.length === 0 || poles.some(({ higher }) => higher.length > 0)) return undefined;
  const both = (part: (pole: Pole) => cx.Complex): cx.Complex[] =>
    poles.flatMap((pole) => (pole.paired ? [part(pole), cx.conj(part(pole))] : [part(pole)]));
  const [values, residues] = [both(({ value }) => value), both(({ residue }) => residue.get(0))];
  const radius = cx.abs(values[0]) || model.scale;
  const samples = [cx.polar(0.7 * radius, 1), cx.polar(3.1 * radius, 0.8)].map((s) => {
    const H = valueAt(model, s).get(0);
    return { H, rest: values.reduce((sum, value, k) => cx.sub(sum, cx.div(residues[k], cx.sub(s, value))), H) };
  });
  const noise = 1e-6 * Math.max(...samples.map(({ H }) => cx.abs(H)));
  if (!(cx.distance(samples[0].rest, samples[1].rest) <= noise)) return undefined;
  return { values, residues, constant: cx.abs(samples[0].rest) > 1e-6 * noise ? samples[0].rest : cx.ZERO };
}

/** A zero of H is a fixed point of DPA too, so `isPole` has the last word. */
function limitOf<Iterate extends { value: cx.Complex }>(
  steps: Iterable<Iterate>,
  isPole: (last: Iterate) => boolean,
  start: cx.Complex,
  length: number,
): Limit {
  let [previous, lastStep, count] = [start, Infinity, 0];
  for (const iterate of steps) {
    const { value } = iterate;
    const step = cx.distance(value, previous);
    const isLinear = step > 0.2 * lastStep && step < lastStep;
    const isSettled = step <= (isLinear ? SETTLED_IF_LINEAR : SETTLED) * Math.max(cx.abs(value), length);
    if (++count > MAX_STEPS || isSettled)
      return { value: isSettled && isPole(iterate) ? value : undefined, steps: count };
    [previous, lastStep] = [value, step];
  }
  return { steps: count };
}

interface Grid {
  x: readonly number[];
  y: readonly number[];
}

const basinTask = defineTask(
  "pole-basins",
  ({ plant, x, y, expansion }: Grid & { plant: Plant; expansion?: Expansion }) => {
    const model = new Model(plant);
    const undeflated = new Deflation(model, {});
    const length = 1e-3 * Math.hypot(x.at(-1)! - x[0], y.at(-1)! - y[0]);
    const isListed = ({ value }: { value: cx.Complex }): boolean =>
      distanceToNearest({ ...value }, expansion!.values) <= AT_A_POLE * Math.max(cx.abs(value), length);
    const isMode = (triplet: Triplet): boolean => model.assess([triplet])[0].residual <= AT_A_POLE;
    return {
      run(index: number): Limit[] {
        const start = cx.complex(x[index % x.length], y[Math.floor(index / x.length)]);
        return (["dpa", "rqi"] as const).map((kind) =>
          expansion
            ? limitOf(modalIterates(expansion, start, kind), isListed, start, length)
            : limitOf(iterates(model, undeflated, start, kind), isMode, start, length),
        );
      },
      [Symbol.dispose]: () => model[Symbol.dispose](),
    };
  },
);

/** The limits from each shift x + iy, a row for each y. `modal: false` insists on factorizations. */
export function basinsOfAttraction(
  system: RationalSystem,
  grid: Grid,
  options: { modal?: boolean; progress?: Progress } = {},
): Basins {
  const plant = plantOf(system);
  using model = new Model(plant);
  const expansion = options.modal === false ? undefined : expansionOf(model, options.progress);
  const { x, y } = grid;
  const limits = parallelMap(basinTask, { plant, x, y, expansion }, x.length * y.length, (_limits, _index, finished) =>
    options.progress?.("Iterating from each shift", finished / (x.length * y.length)),
  );
  const rows = (side: number): Limit[][] => y.map((_, j) => x.map((_, i) => limits[j * x.length + i][side]));
  return { dpa: rows(0), rqi: rows(1), modal: expansion !== undefined };
}

/**
 * For Hermitian A, E = I and C = B*: the distances from a pole within which real shifts must converge to it, γ/(1 + ζ²) for
 * DPA and γ/(1 + ζ) for RQI, with γ the gap and ζ = tan ∠(x, b) (Theorems 2.4.3 and 2.4.4). `poles` must be all of them.
 */
export function guaranteedRadii(
  system: RationalSystem,
  poles: readonly Pole[],
): Record<Iteration, number>[] | undefined {
  const { coefficients, B, C } = plantOf(system);
  const isCollocated = B.cols === 1 && C.rows === 1 && norm(subtract(C.adjoint(), B)) === 0;
  if (coefficients.length > 2 || !isCollocated || !isIdentity(coefficients[1]) || !isHermitian(coefficients[0]))
    return undefined;
  const values = poles.map(({ value }) => value);
  return poles.map(({ value, magnitude }) => {
    const tangent = Math.sqrt(Math.max(0, norm(B) ** 2 / magnitude - 1));
    const gap = distanceToNearest(value, values);
    return { dpa: gap / (1 + tangent ** 2), rqi: gap / (1 + tangent) };
  });
}
