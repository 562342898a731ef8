// Whether memory stays flat from run to run: compare the peaks.
import { runAnalysis } from "../../src/analyses/run";
import { DataFiles } from "../../src/systems/dataFiles";
import { buildSystem } from "../../src/systems/description";
import type { Job } from "../job";

function repeatedJob(runs: number, beside?: Job["beside"]): Job {
  return {
    name: `runs_${runs}`,
    description: `${runs} runs of the abscissa of Grcar's matrix of order 100, each on a system built afresh`,
    beside,
    prepare: async () => async () => {
      let abscissa = NaN;
      for (let run = 0; run < runs; run++) {
        const description = { type: "linear", A: { gallery: "grcar", n: 100 } };
        const system = await buildSystem(description, { files: new DataFiles(), folder: process.cwd(), place: {} });
        abscissa = (await runAnalysis("abscissa", system, { epsilon: 0.01, points: 30 })).report.values
          .abscissa as number;
      }
      return abscissa;
    },
  };
}

export const jobs: Job[] = [repeatedJob(20), repeatedJob(100, { name: "runs_20", tolerance: 1e-12 })];
