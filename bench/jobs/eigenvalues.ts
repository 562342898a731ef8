import path from "node:path";
import { runAnalysis } from "../../src/analyses/run";
import { readMatrixFile, selectVariable } from "../../src/formats/read";
import type { Matrix } from "../../src/linalg/matrix";
import type { Complex } from "../../src/report/types";
import { banded } from "../../src/systems/gallery/basic";
import { assembleKroneckerSum } from "../../src/systems/splitForm";
import type { Job } from "../job";

/** The largest real part among the six eigenvalues nearest the target. */
function nearest(A: Matrix, near: number): () => Promise<number> {
  return async () => {
    const { report } = await runAnalysis("eigenvalues", { type: "linear", A }, { near });
    if (report.status !== "converged") throw new Error(report.summary);
    return Math.max(...(report.values.eigenvalues as Complex[]).map(({ re }) => re));
  };
}

function gridJob(name: string, points: number, beside?: Job["beside"]): Job {
  return {
    name,
    description: `Six eigenvalues near −0.01 of convection and diffusion on a ${points} × ${points} grid, as one sparse matrix`,
    beside,
    async prepare() {
      const line = banded(points, -1, 1, (_, offset) => (offset ? 1 - offset / points : -2));
      return nearest(assembleKroneckerSum([line, line]), -0.01);
    },
  };
}

export const jobs: Job[] = [
  {
    name: "eigenvalues",
    description: "af23560, the six eigenvalues nearest 0, with left vectors and condition numbers",
    peer: { name: "eigenvalues", tolerance: 1e-8, target: 1.2 },
    async prepare() {
      const file = path.join(process.env.RESOLVENT_DATA!, "matrices", "af23560.mat");
      return nearest(selectVariable(await readMatrixFile(file), undefined, file).matrix, 0);
    },
  },
  gridJob("eigenvalues_grid", 158),
  gridJob("eigenvalues_grid_large", 500, { name: "eigenvalues_grid" }),
];
