import { eigenvalues } from "./eigenvalues";

export const eigenAnalyses = [eigenvalues] as const;
