import assert from "node:assert/strict";
import { runAnalysis } from "../../src/analyses/run";
import { DataFiles } from "../../src/systems/dataFiles";
import { buildSystem } from "../../src/systems/description";
import { heatSourceProblem } from "../inverseSource";
import type { Job } from "../job";

interface Run {
  analysis: string;
  system: object;
  options: object;
  /** The entry of `values` that is the answer, what it must be, and how nearly. */
  expect: [string, number, number];
}

function jobOf(name: string, description: string, run: Run, beside?: Job["beside"]): Job {
  return {
    name,
    description,
    beside,
    async prepare() {
      const system = await buildSystem(run.system, { files: new DataFiles(), folder: ".", place: {} });
      return async () => {
        const { report } = await runAnalysis(run.analysis, system, run.options);
        const [key, expected, tolerance] = run.expect;
        const answer = report.values[key] as number;
        assert.equal(report.status, "converged", report.summary);
        assert.ok(Math.abs(answer - expected) <= tolerance, `${key} is ${answer}, not ${expected}`);
        return answer;
      };
    },
  };
}

/** Both methods come within 2% of the error of the grid, which is all the accuracy that there is to have. */
function sourceJobs(dimensions: number, cells: number, gridError: number): Job[] {
  const { system, options } = heatSourceProblem(dimensions, cells);
  const run = (choices: object): Run => ({
    analysis: "inverse-source",
    system,
    options: { ...options, exactState: undefined, ...choices },
    expect: ["sourceError", gridError, 0.02 * gridError],
  });
  const [name, problem] = [`source_${dimensions}d`, `Heat source on ${cells - 1}^${dimensions} nodes`];
  return [
    jobOf(`${name}_arnoldi`, `${problem}, by Arnoldi`, run({}), { name: `${name}_shooting`, tolerance: 0.02 }),
    jobOf(`${name}_shooting`, `${problem}, by shooting`, run({ method: "shooting", steps: cells })),
  ];
}

const schrodinger = (method: string): Run => ({
  analysis: "integrate",
  system: { type: "linear", A: { gallery: "schrodinger", n: 100, dimensions: 2, boundary: "periodic", epsilon: 5e-3 } },
  options: {
    method,
    time: 10,
    initial: "exp(-100*((x-0.5)^2+(y-0.5)^2))",
    forcing: [{ vector: "-i*(1+i)*sin(16*pi*x*(1-x)*y*(1-y))", f: "sin(t)^2" }],
  },
  expect: ["norm", 420.4879853, 1e-7],
});

const line = { gallery: "diffusion", n: 514, boundary: "neumann" };
const [point, radius] = ["(x-0.5+i*(y-0.5))", "abs(x-0.5+i*(y-0.5))"];
const allenCahn: Run = {
  analysis: "integrate",
  system: { type: "kronecker", factors: [line, line] },
  options: {
    initial: `tanh((0.25+0.1*re((${point}/${radius})^7)-${radius})/(sqrt(2)*0.75))`,
    reaction: "(u-u^3)/0.01^2",
    time: 0.02,
    method: "euler",
    steps: 200,
    estimate: false,
  },
  expect: ["positiveShare", 0.11254, 5e-6],
};

export const jobs: Job[] = [
  ...sourceJobs(2, 80, 1.845e-4),
  ...sourceJobs(3, 30, 1.327e-3),
  jobOf("schrodinger_2d", "Forced Schrödinger equation on 100² nodes to t = 10", schrodinger("auto")),
  jobOf("schrodinger_2d_arnoldi", "The same by infinite Arnoldi", schrodinger("infinite-arnoldi"), {
    name: "schrodinger_2d",
    tolerance: 1e-9,
  }),
  jobOf("allen_cahn", "Allen–Cahn on 514² nodes, 200 steps of exponential Euler", allenCahn),
];
