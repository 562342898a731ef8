export const reductionAnalyses = [] as const;
