export const evolutionAnalyses = [] as const;
