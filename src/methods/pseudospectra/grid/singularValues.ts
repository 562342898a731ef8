// σ_min(Σ cᵢ Aᵢ) for many lists of coefficients, over threads.
import * as cx from "../../../linalg/complex";
import { axpy, dot, largestPart, norm, normalize, scaleInPlace } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { MatrixFamily } from "../../../linalg/factorize";
import { Workspace } from "../../../linalg/kernels/workspace";
import { combine, type Matrix } from "../../../linalg/matrix";
import { type Factorization, SingularMatrixError } from "../../../linalg/operator";
import { defineTask, parallelMap, type TaskRunner } from "../../../linalg/parallel/tasks";
import { Random } from "../../../linalg/random";
import type { Progress } from "../../../report/types";
import { bandBatch } from "./bandBatch";
import { batchedLanczos, LANES, type SmallestSingularValues } from "./batch";
import { RitzMonitor } from "./ritzMonitor";
import { triangularBatch } from "./triangularBatch";

/** The terms, and how to solve with their sums. Only `band` takes more rows than columns. */
export interface Engine {
  kind: "triangular" | "band" | "lu";
  matrices: readonly Matrix[];
  /** The nominal time of one point, from operation counts. */
  seconds: number;
}

interface Order extends Engine {
  seed: number;
  /** Real and imaginary part of each coefficient of each point. */
  coefficients: Float64Array;
  pieceLength: number;
}

const PIECE_SECONDS = 0.02;
/** Shorter work is over before a helper thread has started. */
const THREAD_SECONDS = 0.1;

function inverseLanczos(factors: Factorization, start: Dense): number {
  const monitor = new RitzMonitor(start.rows);
  for (let [previous, current, length] = [start, start, 0]; ;) {
    const image = axpy(-length, previous, factors.solve(factors.solveAdjoint(current)));
    const diagonal = dot(current, image).re;
    length = norm(axpy(-diagonal, current, image));
    if (monitor.record(diagonal, length)) return monitor.smallestSingularValue!;
    [previous, current] = [current, scaleInPlace(1 / length, image)];
  }
}

function byFactorization(family: MatrixFamily, start: Dense): SmallestSingularValues {
  return (points) =>
    points.map((coefficients) => {
      try {
        using factors = family.factorize(coefficients);
        return inverseLanczos(factors, start);
      } catch (error) {
        if (error instanceof SingularMatrixError) return 0;
        throw error;
      }
    });
}

function prepare({ kind, matrices, seed, coefficients, pieceLength }: Order): TaskRunner<number[]> {
  const space = new Workspace();
  const family = kind === "lu" ? new MatrixFamily(matrices) : undefined;
  const solve = family
    ? byFactorization(family, normalize(new Random(seed).matrix(matrices[0].rows, 1, true)))
    : batchedLanczos((kind === "band" ? bandBatch : triangularBatch)(matrices, space), seed, space);
  const stride = 2 * matrices.length;
  return {
    run(piece) {
      const part = coefficients.subarray(piece * pieceLength * stride, (piece + 1) * pieceLength * stride);
      const pointAt = (_: unknown, point: number): cx.Complex[] =>
        matrices.map((_, k) => cx.complex(part[point * stride + 2 * k], part[point * stride + 2 * k + 1]));
      return solve(Array.from({ length: part.length / stride }, pointAt));
    },
    [Symbol.dispose]() {
      family?.[Symbol.dispose]();
      space[Symbol.dispose]();
    },
  };
}

const task = defineTask("smallestSingularValues", prepare);

/** Each is accurate to GRID_TOLERANCE. Values below about 1e-75 of the sum's norm come out as zero. */
export function smallestSingularValues(
  engine: Engine,
  points: readonly (readonly cx.Complex[])[],
  seed: number,
  progress?: Progress,
): number[] {
  // Terms and sums are scaled to size one, by powers of two, since the iteration works with 1/σ².
  const powerOfTwo = (size: number): number => 2 ** Math.max(-1000, Math.ceil(Math.log2(size)));
  const sizes = engine.matrices.map((A) => largestPart(A) && powerOfTwo(largestPart(A)));
  const matrices = engine.matrices.map((A, k) => combine([1 / (sizes[k] || 1)], [A]));
  const scales = points.map((point) => powerOfTwo(point.reduce((sum, c, k) => sum + cx.abs(c) * sizes[k], 0)));
  const coefficients = Float64Array.from(
    points.flatMap((point, p) => point.flatMap(({ re, im }, k) => [re, im].map((x) => (x * sizes[k]) / scales[p]))),
  );
  const unit = engine.kind === "lu" ? 1 : LANES;
  const isShort = engine.seconds * points.length < THREAD_SECONDS;
  const pieceLength = isShort ? points.length : unit * Math.ceil(PIECE_SECONDS / (unit * engine.seconds));
  const pieces = Math.ceil(points.length / pieceLength);
  const order = { ...engine, matrices, seed, coefficients, pieceLength };
  return parallelMap(task, order, pieces, (_, __, done) => progress?.("Computing the contours", done / pieces))
    .flat()
    .map((value, p) => value * scales[p]);
}
