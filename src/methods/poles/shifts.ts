// Where the iterations start.
import * as cx from "../../linalg/complex";
import { Random } from "../../linalg/random";
import type { Model } from "./model";
import type { Settings } from "./types";

/** `near`, or a point just off the boundary at a low frequency of the system or in the middle of the band. */
export function firstShift(
  model: Model,
  { near, band, shifts }: Pick<Settings, "near" | "band" | "shifts">,
): cx.Complex {
  const given = near ?? shifts?.[0];
  if (given) return given;
  const middle = band && (Math.sqrt(band[0] * band[1]) || band[1] / 2);
  const frequency = middle ?? 1.3 * model.slowest;
  return model.plant.discrete ? cx.polar(1.01, Math.min(frequency, 2)) : cx.complex(0, frequency);
}

/** The given shifts in turn, then the first again, or with `elsewhere` a random point around it. */
export function startingShifts(
  model: Model,
  settings: Settings,
): { first: cx.Complex; waiting: cx.Complex[]; next(elsewhere: boolean): cx.Complex } {
  const first = firstShift(model, settings);
  const waiting = [first, ...(settings.shifts ?? []).filter((shift) => shift !== first)];
  const random = new Random(settings.seed);
  const scattered = (): cx.Complex => {
    const angle = (model.plant.isReal ? 1 : 2) * Math.PI * random.uniform();
    if (model.plant.discrete) return cx.polar(0.5 + 0.6 * random.uniform(), angle);
    return cx.polar((cx.abs(first) || model.scale) * 10 ** (3 * random.uniform() - 1), angle);
  };
  return { first, waiting, next: (elsewhere) => waiting.shift() ?? (elsewhere ? scattered() : first) };
}
