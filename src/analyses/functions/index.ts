import { functionAnalysis } from "./function";

export const functionsAnalyses = [functionAnalysis] as const;
