import { abscissa } from "./abscissa";
import { pseudomode } from "./pseudomode";
import { pseudospectra } from "./pseudospectra";
import { stabilityRadius } from "./stabilityRadius";

export const pseudospectraAnalyses = [abscissa, pseudospectra, stabilityRadius, pseudomode] as const;
