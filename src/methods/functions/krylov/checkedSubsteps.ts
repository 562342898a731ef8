// Substeps control the error relative to the solution. Where the solution grows much less than the enclosure allows an
// error to grow, the run is repeated at stricter tolerances from a disturbed b, and the difference is the estimate.
import * as cx from "../../../linalg/complex";
import { norm, subtract } from "../../../linalg/dense/arithmetic";
import type { Dense } from "../../../linalg/dense/dense";
import { type Action, type ActionOptions, DEFAULT_TOLERANCE } from "../action";
import { roundingNoise } from "../dense/noise";
import { phi } from "../scalar/elementary";
import type { StandardForm } from "../scalar/standardForm";
import { growthBound } from "./enclosure";
import { exponentialAction } from "./phiCombination";
import type { Resolvents } from "./resolvents";

const HARMLESS_GROWTH = 10;
const [STRICTER, MOST_REPEATS] = [200, 2];

export function checkedSubsteps(
  form: StandardForm,
  A: Resolvents,
  b: Dense,
  times: readonly number[],
  options: ActionOptions,
): Action {
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const directions = form.kind === "phi" ? [1] : form.kind.endsWith("h") ? [1, -1] : [cx.I, cx.neg(cx.I)];
  const largest = (t: number): number => {
    const growth = Math.max(
      ...directions.map((direction) => growthBound(A.enclosure, cx.mul(cx.mul(t, direction), form.rate))),
    );
    // An early error grows like the exponential, which is faster than the φ-functions.
    return cx.abs(form.weight) * Math.exp(Math.max(0, growth)) * phi(form.order, Math.min(0, growth)).re * norm(b);
  };
  let action = exponentialAction(form, A.operator, b, times, options);
  if (times.every((t, k) => largest(t) <= HARMLESS_GROWTH * norm(action.results[k]))) return action;
  const noise = roundingNoise(options.seed);
  for (let repeat = 1; repeat <= MOST_REPEATS && action.converged; repeat++) {
    const stricter = exponentialAction(form, A.operator, noise(b), times, {
      ...options,
      tolerance: tolerance / STRICTER ** repeat,
    });
    if (!stricter.converged) break;
    const differences = stricter.results.map((x, k) => norm(subtract(x, action.results[k])));
    action = { ...stricter, rounding: stricter.rounding.map((error, k) => error + 2 * differences[k]) };
    if (differences.every((difference, k) => difference <= tolerance * norm(stricter.results[k]))) break;
  }
  return action;
}
