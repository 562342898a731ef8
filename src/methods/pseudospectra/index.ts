export { type Abscissa, type AbscissaMethod, type AbscissaOptions, pseudospectralAbscissa } from "./abscissa";
export { type Extent, numericalAbscissa, numericalRadius, numericalRange } from "./numericalRange";
export type { Perturbation } from "./perturbation";
export { type Portrait, type PortraitMethod, type PortraitOptions, spectralPortrait } from "./portrait";
export type { Measure, ProblemOptions } from "./problem";
export { type StabilityRadius, stabilityRadius } from "./stabilityRadius";
