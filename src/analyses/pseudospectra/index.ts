export const pseudospectraAnalyses = [] as const;
