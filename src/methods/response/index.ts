export { frequencySweep, type Samples, samplesAt, type Sweep, type SweepOptions } from "./grid";
export {
  gainOf,
  type PortSystem,
  type Sampler,
  samplerOf,
  type Transfer,
  transferOf,
  transferValues,
} from "./transfer";
export type { Decomposition } from "./decomposition";
export { levelSetPeak } from "./peak";
export type { RationalSystem } from "./realization";
export type { StateSpace } from "./stateSpace";
export { type Signal, type TimeResponse, timeResponse } from "./timeResponse";
