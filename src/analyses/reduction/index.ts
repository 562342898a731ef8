import { reduce } from "./reduce";
import { response } from "./response";

export const reductionAnalyses = [response, reduce] as const;
