// Dominant poles and zeros of transfer functions.
export { dominantPoles } from "./dominantPoles";
export type { RationalSystem } from "./model";
export type { DominantPoles, Pole, PoleMethod, PoleOptions, Ranking } from "./types";
