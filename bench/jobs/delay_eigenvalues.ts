// The rightmost eigenvalues of a heat equation with delay, with the count that verifies them, at two sizes.
import { runAnalysis } from "../../src/analyses/run";
import type { Complex } from "../../src/report/types";
import { DataFiles } from "../../src/systems/dataFiles";
import { buildSystem } from "../../src/systems/description";
import type { Job } from "../job";

function delayJob(n: number, beside?: Job["beside"]): Job {
  const matrix = (term: number): object => ({ gallery: "delay-pde", n, term });
  const description = { type: "delay", A: matrix(0), delays: [{ tau: 1, A: matrix(1) }] };
  return {
    name: `delay_eigenvalues_${n}`,
    description: `The six rightmost eigenvalues of a delay PDE on ${n} points.`,
    beside,
    async prepare() {
      const system = await buildSystem(description, { files: new DataFiles(), folder: ".", place: {} });
      return async () => ((await runAnalysis("eigenvalues", system)).report.values.eigenvalues as Complex[])[0].re;
    },
  };
}

export const jobs: Job[] = [delayJob(5000), delayJob(50_000, { name: "delay_eigenvalues_5000", tolerance: 1e-5 })];
