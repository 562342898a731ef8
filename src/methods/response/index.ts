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
