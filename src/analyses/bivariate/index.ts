import { frechet } from "./frechet";
import { matrixEquation } from "./matrixEquation";

export const bivariateAnalyses = [matrixEquation, frechet] as const;
