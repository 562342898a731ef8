// The options of `reduce`, and the method and the target that they come to.
import * as cx from "../../linalg/complex";
import type { ReductionMethod, Study } from "../../methods/reduction";
import { withoutConjugates } from "../../methods/reduction/momentMatching";
import { partsSampler } from "../../methods/reduction/study";
import { gainOf, type Samples } from "../../methods/response";
import { inHalfPlane } from "../../methods/response/stateSpace";
import { InputError } from "../../report/inputError";
import { field, quote, toScalar } from "../../systems/fields";
import type { OptionsOf } from "../analysis";
import * as option from "../options";
import { channelOptions } from "./ports";

export const MAX_ORDER = 1000;
export const DEFAULT_TOLERANCE = 1e-3;
const TAKE_SHIFTS: ReductionMethod[] = ["krylov", "one-sided", "pade", "prima", "hybrid"];

const shift = field({ type: ["number", "string", "object"], expects: "a complex number or Infinity" }, (value) => {
  const scalar = toScalar(value);
  if (!scalar) throw new InputError(`Expected a complex number or Infinity, but found ${quote(value)}.`);
  return cx.isFinite(scalar) ? scalar : cx.complex(Infinity);
});

export const reduceOptions = {
  order: option
    .integer(1, MAX_ORDER)
    .optional()
    .describe("The number of states. With a tolerance too, the most that may be used."),
  tolerance: option
    .positive()
    .optional()
    .describe("The largest error allowed, relative to the peak gain. By default 0.001, if no order is given."),
  method: option
    .choice(
      "auto",
      "balanced",
      "modal",
      "krylov",
      "one-sided",
      "pade",
      "prima",
      "hybrid",
      "greedy",
      "arksm",
      "irka",
      "aaa",
    )
    .prefault("auto")
    .describe("By default balanced truncation, which keeps stability; with shifts, two-sided rational Krylov."),
  compare: option
    .flag()
    .prefault(false)
    .describe("Also run the other methods up to this order, and chart their errors by order and by solves."),
  range: option
    .list(option.positive(), 2, 2)
    .optional()
    .describe("The lowest and highest frequency at which the error counts and shifts are chosen. By default all."),
  ...channelOptions,
  absolute: option
    .flag()
    .prefault(false)
    .describe("Take the tolerance as the error itself, not as a share of the peak gain."),
  shifts: option
    .list(shift, 1, MAX_ORDER)
    .optional()
    .describe(
      "Interpolation points, used in turn until the order is full; Infinity matches a Markov parameter. By default they are chosen.",
    ),
  leftShifts: option.list(shift, 1, MAX_ORDER).optional().describe("The points of the left space, if they differ."),
  estimate: option
    .integer(1, 2)
    .prefault(2)
    .describe("Which approximation of the error the greedy method maximizes: Option 1 or Option 2."),
  modes: option
    .integer(1, MAX_ORDER)
    .optional()
    .describe("The states that the hybrid gives to dominant modes. By default half."),
  maxSweeps: option
    .integer(1, 10_000)
    .optional()
    .describe("The most sweeps of IRKA. By default 100, and fewer for a large system."),
  real: option
    .flag()
    .prefault(true)
    .describe("Give a real system a real model; each complex shift then brings its conjugate."),
  points: option
    .integer(2, 100_000)
    .optional()
    .describe(
      "Also measure the error at zero and at this many logarithmic points of the range, as published tables do.",
    ),
};

export type ReduceOptions = OptionsOf<typeof reduceOptions>;

export function checkShifts({ shifts, leftShifts, method }: ReduceOptions): void {
  if (leftShifts && !shifts)
    throw new InputError("Left shifts need right ones. Give shifts too.", { option: "leftShifts" });
  if (shifts && method !== "auto" && !TAKE_SHIFTS.includes(method)) {
    throw new InputError(`The method ${method} takes no shifts. Choose one of ${TAKE_SHIFTS.join(", ")}.`, {
      option: "shifts",
    });
  }
  if (leftShifts && (method === "one-sided" || method === "prima")) {
    throw new InputError("A one-sided method has no left shifts. Choose krylov.", { option: "leftShifts" });
  }
}

/** Balanced truncation keeps every unstable pole, so it gives way when they alone exceed the order. */
export function chooseMethod(study: Study, { method, shifts, order = Infinity }: ReduceOptions): ReductionMethod {
  if (method !== "auto") return method;
  if (shifts) return "krylov";
  return study.parts.unstablePoles.length > order ? "modal" : "balanced";
}

/** The order at which each of the shifts is taken once. */
export function orderOfShifts({ transfer }: Study, { shifts, real }: ReduceOptions): number | undefined {
  if (!shifts) return undefined;
  const count =
    real && transfer.isReal ? withoutConjugates(shifts).reduce((sum, { im }) => sum + (im ? 2 : 1), 0) : shifts.length;
  return Math.min(MAX_ORDER, count * transfer.B.cols);
}

/** The gain that relative errors refer to: the peak, or that of the stable part if H is unbounded along the axis. */
export function referenceGain(study: Study, samples: Samples, method: ReductionMethod): number {
  const peak = Math.max(0, ...samples.gains);
  if (!study.dense && method !== "balanced") return peak;
  const { stable, unstablePoles, polynomial } = study.parts;
  const isOnAxis = unstablePoles.some((pole) => Math.abs(inHalfPlane(pole, stable.discrete).re) < study.band[0]);
  if (!isOnAxis && polynomial.length === 0) return peak;
  return Math.min(peak, Math.max(...partsSampler(stable, [])(samples.frequencies).map(gainOf)) || peak);
}

/** The stand-in for a large system need only be well within a relative tolerance. */
export function accuracyFor({ order, tolerance, absolute, range }: ReduceOptions): number | undefined {
  return absolute || range || order !== undefined ? undefined : (tolerance ?? DEFAULT_TOLERANCE) / 1000;
}

export function targetOf(
  study: Study,
  method: ReductionMethod,
  options: ReduceOptions,
): { order?: number; tolerance?: number } {
  const { order, tolerance } = options;
  if (order !== undefined || tolerance !== undefined) return { order, tolerance };
  if (options.shifts && method !== "hybrid") return { order: orderOfShifts(study, options) };
  // Conditioning can put the default out of reach; the least that can be had then takes its place.
  const reachable = study.dense ? Number((3 * study.mismatch).toPrecision(1)) : 0;
  return { tolerance: Math.max(DEFAULT_TOLERANCE, Math.min(0.1, reachable)) };
}
