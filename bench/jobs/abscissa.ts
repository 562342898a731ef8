import path from "node:path";
import { runAnalysis } from "../../src/analyses/run";
import { DataFiles } from "../../src/systems/dataFiles";
import { buildSystem } from "../../src/systems/description";
import { openSystem } from "../../src/systems/open";
import type { System } from "../../src/systems/types";
import type { Job } from "../job";

async function abscissaOf(system: System, options: object): Promise<number> {
  const { report } = await runAnalysis("abscissa", system, options);
  if (report.status !== "converged") throw new Error(report.summary);
  return report.values.abscissa as number;
}

function delayJob(name: string, n: number, beside?: Job["beside"]): Job {
  return {
    name,
    beside,
    description: `The pseudospectral abscissa of a heat equation with delay, of order ${n}`,
    async prepare() {
      const [A, delayed] = [0, 1].map((term) => ({ gallery: "delay-pde", n, term }));
      const description = { type: "delay", A, delays: [{ tau: 1, A: delayed }] };
      const system = await buildSystem(description, { files: new DataFiles(), folder: process.cwd(), place: {} });
      return () => abscissaOf(system, { epsilon: 0.1, weights: [0.5, 0.5] });
    },
  };
}

export const job: Job[] = [
  {
    name: "abscissa",
    description: "The pseudospectral abscissa of rdb800l at ε = 0.1, with the proof that it is global and the picture",
    peer: { name: "abscissa", tolerance: 1e-9, target: 3 },
    async prepare() {
      const { system } = await openSystem({ file: path.join(process.env.RESOLVENT_DATA!, "matrices", "rdb800l.mtx") });
      return () => abscissaOf(system, { epsilon: 0.1 });
    },
  },
  delayJob("delay_pde", 5000),
  delayJob("delay_pde_large", 50_000, { name: "delay_pde", tolerance: 1e-5 }),
];
