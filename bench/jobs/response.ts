import path from "node:path";
import { runAnalysis } from "../../src/analyses/run";
import { logSpaced } from "../../src/methods/response/grid";
import { openSystem } from "../../src/systems/open";
import type { Job } from "../job";

export const job: Job = {
  name: "response",
  description: "The gain of the power system bips98_606 (order 7135, 4 × 4) at 200 frequencies",
  peer: { name: "response", tolerance: 1e-8, target: 4 },
  async prepare() {
    const { system } = await openSystem({ file: path.join(process.env.RESOLVENT_DATA!, "systems/bips98_606.mat") });
    const frequencies = logSpaced(0.01, 100, 200);
    return async () => {
      const { report } = await runAnalysis("response", system, { frequencies });
      return Math.max(...(report.values.gains as number[]));
    };
  },
};
