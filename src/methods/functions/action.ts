// What the methods for f(tA) b have in common.
import type { Dense } from "../../linalg/dense/dense";
import type { Progress } from "../../report/types";

export const DEFAULT_TOLERANCE = 1e-10;

export interface ActionOptions {
  /** On the 2-norm of the error, relative to that of the result. */
  tolerance?: number;
  /** The most Krylov steps. */
  maxSteps?: number;
  /** The most basis vectors that a polynomial method holds at a time. */
  basisSize?: number;
  /** The steps between two tests for convergence; by default 4, and more as the space grows. */
  checkEvery?: number;
  seed?: number;
  progress?: Progress;
}

/** The state after so many steps. The figures are absolute, and concern the t that is farthest from zero. */
export interface Checkpoint {
  steps: number;
  estimate: number;
  /** The change since the last checkpoint, relative to the approximation. */
  difference?: number;
  /** The distance to the final approximation. */
  distance?: number;
}

export interface Action<Result = Dense> {
  /** One for each t. */
  results: Result[];
  converged: boolean;
  /** For each t, estimates of the absolute errors from stopping and from rounding. */
  truncation: number[];
  rounding: number[];
  history: Checkpoint[];
  /** The numbers that were held at once in bases and small matrices; LU factors are not counted. */
  storage: number;
}

/** error/size, where no error is small beside any size. */
export const relativeTo = (error: number, size: number): number => (error === 0 ? 0 : error / size);

/** The index of the time that is farthest from zero. */
export const farthest = (times: readonly number[]): number =>
  times.reduce((best, t, k) => (Math.abs(t) > Math.abs(times[best]) ? k : best), 0);
