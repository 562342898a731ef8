export const eigenAnalyses = [] as const;
