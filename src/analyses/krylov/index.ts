import { backwardError } from "./backwardError";
import { krylov } from "./krylov";

export const krylovAnalyses = [backwardError, krylov] as const;
