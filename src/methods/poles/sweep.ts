// The frequency response of a plant that may have a pole at zero. H then grows without end towards low frequencies, and
// for a rigid-body mode turns into rounding error, so the band is set by where P(s) can be solved accurately.
import * as cx from "../../linalg/complex";
import { frequencySweep, type Sweep, type SweepOptions } from "../response";
import { fastestScale, slowestScale } from "../response/range";
import { Model, type Plant } from "./model";

const MAX_DECADES = 7;
const ACCURACY = 1e-8;

function bandAboveZero(plant: Plant): number[] | undefined {
  const [slowest, fastest] = [slowestScale(plant), fastestScale(plant)];
  if (plant.discrete || slowest > 1e-5 * fastest) return undefined;
  using model = new Model(plant);
  if (slowest > 0 && model.solveError(cx.ZERO) < 0.01) return undefined;
  let lowest = fastest / 100;
  while (lowest > fastest / 10 ** MAX_DECADES && model.solveError(cx.polar(lowest / 10, 1.1)) < ACCURACY) lowest /= 10;
  return [lowest / 10, 30 * fastest];
}

export const sweepOf = (plant: Plant, options: Pick<SweepOptions, "maxPoints" | "progress">): Sweep =>
  frequencySweep(plant, { ...options, range: bandAboveZero(plant) });
