export const krylovAnalyses = [] as const;
