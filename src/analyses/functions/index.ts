export const functionsAnalyses = [] as const;
