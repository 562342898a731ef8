export const polesAnalyses = [] as const;
