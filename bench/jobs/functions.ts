// Matrix functions: the exponential beside SciPy, Kronecker sums beside the unstructured methods, and growth with size.
import { runAnalysis } from "../../src/analyses/run";
import { DataFiles } from "../../src/systems/dataFiles";
import { buildSystem } from "../../src/systems/description";
import { asLinear } from "../../src/systems/splitForm";
import type { KroneckerSystem } from "../../src/systems/types";
import type { Job } from "../job";

/** The norm of f(tA) b for the Kronecker sum of a factor with itself; `isPlain` assembles it and hides its structure. */
function normJob(factor: object, options: object, isPlain = false): Job["prepare"] {
  return async () => {
    const origin = { files: new DataFiles(), folder: process.cwd(), place: {} };
    const sum = (await buildSystem({ type: "kronecker", factors: [factor, factor] }, origin)) as KroneckerSystem;
    const system = isPlain ? asLinear(sum) : sum;
    return async () => {
      const { report } = await runAnalysis("function", system, { ...options, detect: false });
      if (report.status !== "converged") throw new Error(report.summary);
      return report.values.norm as number;
    };
  };
}

const drift = (n: number): object => ({ gallery: "tridiagonal", n, lower: 1.1, diagonal: -2, upper: 0.9 });
const heat = (n: number): object => ({ gallery: "finite-elements", elements: n + 1 });
const graph = { gallery: "barabasi-albert", n: 1000 };
// The paper's b is an eigenvector, on which any Krylov method ends at once; the default b = ones is not.
const phi1 = { f: "phi1", t: -1 / 16 };

export const jobs: Job[] = [
  {
    name: "exponential",
    description: "exp(25 A) ones for drift and diffusion on a 500 × 500 grid, as one sparse matrix",
    peer: { name: "exponential", tolerance: 1e-9, target: 2 },
    prepare: normJob(drift(500), { t: 25 }, true),
  },
  {
    name: "exponential_tenfold",
    description: "The same with ten times the unknowns",
    beside: { name: "exponential" },
    prepare: normJob(drift(1581), { t: 25 }, true),
  },
  {
    name: "heat_phi",
    description: "φ₁(−A/16) ones for the heat equation with 261,121 unknowns, as a Kronecker sum",
    prepare: normJob(heat(511), phi1),
  },
  {
    name: "heat_phi_unstructured",
    description: "The same as one sparse matrix",
    beside: { name: "heat_phi", tolerance: 1e-9 },
    prepare: normJob(heat(511), phi1, true),
  },
  {
    name: "heat_phi_substeps",
    description: "The same as one sparse matrix, with products only",
    beside: { name: "heat_phi", tolerance: 1e-9 },
    prepare: normJob(heat(511), { ...phi1, method: "substeps" }, true),
  },
  {
    name: "heat_phi_tenfold",
    description: "The Kronecker sum with ten times the unknowns",
    beside: { name: "heat_phi" },
    prepare: normJob(heat(1616), phi1),
  },
  {
    name: "communicability",
    description: "exp(A) ones on a product graph of a million nodes, as a Kronecker sum",
    prepare: normJob(graph, {}),
  },
  {
    name: "communicability_unstructured",
    description: "The same as one sparse matrix",
    beside: { name: "communicability", tolerance: 1e-9 },
    prepare: normJob(graph, {}, true),
  },
];
