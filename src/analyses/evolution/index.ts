import { integrateAnalysis } from "./integrate";
import { inverseSource } from "./inverseSource";

export const evolutionAnalyses = [integrateAnalysis, inverseSource] as const;
