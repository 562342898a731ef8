// Inverse Lanczos on four matrices Σ cᵢ Aᵢ in step, one in each SIMD lane.
import type { Complex } from "../../../linalg/complex";
import { normalize } from "../../../linalg/dense/arithmetic";
import { portraitKernels } from "../../../linalg/kernels/generated/portrait";
import type { Workspace } from "../../../linalg/kernels/workspace";
import { Random } from "../../../linalg/random";
import { work } from "../../../linalg/work";
import { RitzMonitor } from "./ritzMonitor";

export const LANES = 4;
/** The doubles of one complex number in every lane: the real parts, then the imaginary parts. */
export const QUAD = 2 * LANES;

/** Solves with one matrix T in each lane. */
export interface BatchSolver {
  size: number;
  /** Takes the coefficients of each lane. */
  load(coefficients: readonly (readonly Complex[])[]): void;
  /** x ← (T* T)⁻¹ x, on quads in kernel memory. */
  solve(x: Float64Array): void;
}

/** The smallest singular value for each list of coefficients. */
export type SmallestSingularValues = (coefficients: readonly (readonly Complex[])[]) => number[];

export function setLane(quads: Float64Array, index: number, lane: number, re: number, im: number): void {
  quads[QUAD * index + lane] = re;
  quads[QUAD * index + LANES + lane] = im;
}

export function batchedLanczos(solver: BatchSolver, seed: number, space: Workspace): SmallestSingularValues {
  const { size } = solver;
  const [start, image, ...vectors] = Array.from({ length: 4 }, () => space.doubles(QUAD * size));
  const scalars = space.doubles(QUAD);
  const { re, im } = normalize(new Random(seed).matrix(size, 1, true));
  for (let k = 0; k < size; k++) for (let lane = 0; lane < LANES; lane++) setLane(start, k, lane, re[k], im![k]);
  const monitors = Array.from({ length: LANES }, () => new RitzMonitor(size));
  const iterate = (): void => {
    for (const monitor of monitors) monitor.reset();
    for (const vector of [image, ...vectors]) vector.set(start);
    scalars.fill(0);
    for (let step = 0, finished = 0; finished < LANES; step++) {
      solver.solve(image);
      const [current, previous] = [vectors[step & 1].byteOffset, vectors[~step & 1].byteOffset];
      portraitKernels().lanczosStep(size, image.byteOffset, current, previous, scalars.byteOffset);
      work.solves += 2 * LANES;
      finished = 0;
      for (let lane = 0; lane < LANES; lane++)
        if (monitors[lane].record(scalars[lane], scalars[LANES + lane])) finished++;
    }
  };
  return (coefficients) => {
    const values: number[] = [];
    for (let first = 0; first < coefficients.length; first += LANES) {
      solver.load(monitors.map((_, lane) => coefficients[Math.min(first + lane, coefficients.length - 1)]));
      iterate();
      values.push(...monitors.map((monitor) => monitor.smallestSingularValue!));
    }
    return values.slice(0, coefficients.length);
  };
}
