export { boundBetweenSamples, type Growth, type GrowthOptions, transientGrowth } from "./growth";
export { densePropagator, type Propagator, sparsePropagator } from "./propagator";
