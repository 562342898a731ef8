// Dominant poles and zeros of transfer functions.
export { type Basins, basinsOfAttraction, type Limit } from "./basins";
export { dominantPoles } from "./dominantPoles";
export type { RationalSystem } from "./model";
export type { DominantPoles, Pole, PoleMethod, PoleOptions, Ranking } from "./types";
export { type DominantZeros, dominantZeros, type ZeroMethod, type ZeroOptions } from "./zeros";
