// Rational Krylov projection that chooses its shifts from samples of H: each new one lies where the error of the model
// is largest, with the leading singular vectors of that error as tangential directions (after Aliyev, Benner, Mengi,
// Schwerdtner and Voigt, SIAM J. Matrix Anal. Appl. 38, 2017). The other samples test the model.
import * as cx from "../../linalg/complex";
import { adjointTimes, multiply, norm, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { svd } from "../../linalg/dense/svd";
import type { Progress } from "../../report/types";
import type { Samples } from "../response/grid";
import { localMaxima } from "../response/peak";
import { denseDescriptor } from "../response/realization";
import { gainOf, pointAt } from "../response/transfer";
import { TriangularModel } from "../response/triangularModel";
import type { Projector, ReducedSystem } from "./projector";

/** A model on the way, with its error at each sample. */
export interface Stage {
  system: ReducedSystem;
  order: number;
  poles: cx.Complex[];
  /** H − H̃; zero where H is infinite. */
  differences: Dense[];
  errors: number[];
}

export function differencesFrom({ values, gains }: Samples, approximations: readonly Dense[]): Dense[] {
  return values.map((H, k) =>
    Number.isFinite(gains[k]) ? subtract(H, approximations[k]) : Dense.zeros(H.rows, H.cols),
  );
}

export function stageOf(system: ReducedSystem, samples: Samples, progress?: Progress): Stage {
  const triangular = new TriangularModel(denseDescriptor(system));
  const differences = differencesFrom(samples, triangular.sampler(progress)(samples.frequencies));
  return { system, order: system.B!.rows, poles: triangular.poles, differences, errors: differences.map(gainOf) };
}

/** The stage before any shift, at which the model is D alone. */
function firstDifferences(samples: Samples, D: Dense): Pick<Stage, "differences" | "errors"> {
  const differences = differencesFrom(samples, new Array<Dense>(samples.values.length).fill(D));
  return { differences, errors: differences.map(gainOf) };
}

/** The singular vectors of an error, for singular values down to `share` of the largest. */
export function directionsOf(difference: Dense, share = 1): { inputs: Dense; outputs: Dense } {
  const { rows, cols } = difference;
  if (rows * cols === 1) return { inputs: Dense.identity(1), outputs: Dense.identity(1) };
  const isReal = norm(difference.imaginaryPart()) === 0;
  const usable = Number.isFinite(norm(difference)) ? difference : Dense.from(rows, cols, (i, j) => 1 + i + j * j);
  const { U, values, V } = svd(isReal ? usable.realPart() : usable);
  const count = share === 1 ? 1 : values.filter((value) => value >= share * values[0]).length;
  return { inputs: V.columns(0, count), outputs: U.columns(0, count) };
}

/** Matches H at s along the directions, from the right and, if `outputs` are given, from the left. */
export function interpolateAt(projector: Projector, s: cx.Complex, inputs: Dense, outputs?: Dense): number {
  const { B, C } = projector.transfer;
  const vectors = projector.withFactors(s, (factors) => ({
    right: factors.solve(multiply(B, inputs)),
    left: outputs && factors.solveAdjoint(adjointTimes(C, outputs)),
  }));
  return vectors ? projector.extend(vectors.right, vectors.left) : 0;
}

/** A real point that stands in for a conjugate pair when there is room for only one vector. */
export const realStandIn = (s: cx.Complex, discrete: boolean): cx.Complex =>
  cx.complex(discrete ? Math.exp(cx.abs(cx.log(s))) : cx.abs(s));

export interface AdaptiveOptions {
  /** Whether to solve from the left too. */
  bothSides: boolean;
  /** Take several shifts at once, so that the order grows by about a half at each stage. */
  inBatches?: boolean;
  /** By how much the error at each sample is divided. */
  weights?: readonly number[];
  /** The errors of the projector's model, if it is not empty. */
  start?: Stage;
  progress?: Progress;
}

/** Nested models, until the projector is full or no sample adds to it. `shifts` lists those taken so far. */
export function* adaptiveStages(
  projector: Projector,
  samples: Samples,
  { bothSides, inBatches, weights, start, progress }: AdaptiveOptions,
): Generator<Stage & { shifts: cx.Complex[] }> {
  const { D, discrete, isReal } = projector.transfer;
  let { differences, errors } = start ?? firstDifferences(samples, D);
  const shifts: cx.Complex[] = [];
  for (let before = -1; projector.room > 0 && projector.order > before;) {
    before = projector.order;
    const heights = errors.map((error, k) => error / (weights?.[k] ?? 1));
    const goal = before + (inBatches ? Math.max(4, Math.ceil(before / 2)) : 1);
    const maxima = localMaxima(heights);
    for (const k of maxima.slice(0, goal - before + 3)) {
      if (projector.order >= goal || projector.room === 0) break;
      if (projector.order > before && heights[k] < 1e-3 * heights[maxima[0]]) break;
      progress?.(`Projecting: order ${projector.order}`);
      const point = pointAt(samples.frequencies[k], discrete);
      const isPair = isReal && point.im !== 0;
      const s = isPair && projector.room === 1 ? realStandIn(point, discrete) : point;
      const { inputs, outputs } = directionsOf(differences[k], inBatches ? 0.1 : 1);
      const added = interpolateAt(projector, s, inputs, bothSides ? outputs : undefined);
      if (added > 0) shifts.push(s, ...(isReal && s.im !== 0 ? [cx.conj(s)] : []));
    }
    if (projector.order === before) return;
    const stage = stageOf(projector.model(), samples, progress);
    ({ differences, errors } = stage);
    yield { ...stage, shifts: [...shifts] };
  }
}
