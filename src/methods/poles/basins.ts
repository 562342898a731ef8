// Basins of attraction of the dominant pole algorithm and of two-sided Rayleigh quotient iteration (Rommes 2007, §2.5).
import * as cx from "../../linalg/complex";
import { norm, subtract } from "../../linalg/dense/arithmetic";
import { nominalSeconds } from "../../linalg/nominalTime";
import { defineTask, parallelMap } from "../../linalg/parallel/tasks";
import { isHermitian, isIdentity } from "../../linalg/structure";
import type { Progress } from "../../report/types";
import { Deflation } from "./deflation";
import { distanceToPoles, type Expansion, expansionOf, modalIterates } from "./modalIteration";
import { Model, type Plant, plantOf, type RationalSystem } from "./model";
import { type Iteration, iterates } from "./newton";
import { distanceToNearest } from "./residues";
import type { Pole, Triplet } from "./types";

const MAX_STEPS = 40;
const SETTLED = 1e-9;
/** A defective pole is approached only linearly, and an ill-conditioned one stalls, both at fewer digits. */
const SETTLED_IF_SLOW = 1e-6;
const AT_A_POLE = 1e-4;
/** Nominal seconds. */
const [GRID_SECONDS, STEP_OVERHEAD] = [10, 2e-4];

/** Where an iteration ends; no `value` if it cycles, leaves for infinity or takes too long. */
export interface Limit {
  value?: cx.Complex;
  steps: number;
}

export interface Basins extends Record<Iteration, Limit[][]> {
  /** Whether poles and residues stood in for the factorizations. */
  modal: boolean;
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
    const isSettled = step <= (step > 0.2 * lastStep ? SETTLED_IF_SLOW : SETTLED) * Math.max(cx.abs(value), length);
    count++;
    if (isSettled && isPole(iterate)) return { value, steps: count };
    if (count > MAX_STEPS || step === 0) break;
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
      distanceToPoles(value, expansion!) <= AT_A_POLE * Math.max(cx.abs(value), length);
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

/** The most shifts a side whose factorizations fit in the time, judged by those that a trial at a few shifts takes. */
export function affordableSide(system: RationalSystem, region: readonly number[], progress?: Progress): number {
  const plant = plantOf(system);
  using model = new Model(plant);
  const [x0, x1, y0, y1] = region;
  const [x, y] = [
    [x0 + 0.2 * (x1 - x0), x0 + 0.7 * (x1 - x0)],
    [y0 + 0.3 * (y1 - y0), y0 + 0.9 * (y1 - y0)],
  ];
  const { dpa, rqi } = basinsOfAttraction(system, { x, y }, { modal: false, progress });
  const stepsPerShift = [dpa, rqi].flat(2).reduce((sum, { steps }) => sum + steps, 0) / 4;
  // Pivoting can fill the factors far beyond what their pattern promises.
  using factors = model.factorize(cx.complex(x[0], y[0]));
  const flops = Math.max(model.family.cost, (factors.entries ?? 0) ** 2 / (2 * model.order));
  const { factorization, solve } = nominalSeconds(model.order, flops);
  const step = STEP_OVERHEAD + factorization + (plant.B.cols + 1) * solve;
  return Math.floor(Math.sqrt(GRID_SECONDS / (Math.max(1, stepsPerShift) * step)));
}
