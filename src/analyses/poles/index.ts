import { basins } from "./basins";
import { poles } from "./poles";
import { zeros } from "./zeros";

export const polesAnalyses = [poles, zeros, basins] as const;
