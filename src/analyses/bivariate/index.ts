export const bivariateAnalyses = [] as const;
