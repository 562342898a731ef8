// Every analysis, with its default options, on systems at the edge: an answer, a frank `incomplete`, or a refusal.
import assert from "node:assert/strict";
import { analyses, obstacleTo } from "../../src/analyses/registry";
import { runAnalysis } from "../../src/analyses/run";
import { InputError } from "../../src/report/inputError";
import { toJson } from "../../src/report/json";
import { systemOf } from "../support/analyse";

const linear = (A, rest = {}) => ({ type: "linear", A, B: "ones", C: "ones", ...rest });
const scaled = (scale) => ({
  matrix: [
    [-1, 2, 0],
    [-3, -1, 1],
    [0, 0, -2],
  ],
  scale,
});
const zeros = { gallery: "zeros", n: 3 };

const systems = {
  "order one": linear([[-2]]),
  "order one and zero": linear([[0]]),
  "the zero matrix": linear(zeros),
  "the identity": linear({ gallery: "identity", n: 3 }),
  "a nilpotent Jordan block": linear({ gallery: "jordan", n: 4 }),
  "a stable Jordan block": linear({ gallery: "jordan", n: 4, eigenvalue: -1 }),
  "entries near 1e150": linear(scaled(1e150)),
  "entries near 1e-150": linear(scaled(1e-150)),
  "complex entries": linear(scaled("1+0.2i")),
  "zero inputs": linear(scaled(1), { B: "zeros" }),
  "a singular E": linear(scaled(1), {
    E: [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 0],
    ],
  }),
  "a zero E": linear(scaled(1), { E: "zero" }),
  "a singular pencil": linear(
    [
      [1, 0],
      [0, 0],
    ],
    {
      E: [
        [1, 0],
        [0, 0],
      ],
    },
  ),
  "a nilpotent matrix in discrete time": linear({ gallery: "jordan", n: 3 }, { discrete: true }),
  "a polynomial with a zero leading coefficient": {
    type: "polynomial",
    coefficients: [scaled(-1), "identity", "zero"],
    B: "ones",
    C: "ones",
  },
  "the zero polynomial": { type: "polynomial", coefficients: [zeros, "zero"], B: "ones", C: "ones" },
  "a zero delay": { type: "delay", A: [[-2]], delays: [{ tau: 0, A: [[1]] }], B: "ones", C: "ones" },
  "a zero delayed term": { type: "delay", A: [[-2]], delays: [{ tau: 1, A: [[0]] }], B: "ones", C: "ones" },
  "a nonlinear system without eigenvalues": { type: "nonlinear", terms: [{ matrix: [[1]], f: "exp(z)" }] },
  "Kronecker factors of order one": { type: "kronecker", factors: [[[-1]], [[0]]], B: "ones", C: "ones" },
};

/** Coarse pictures keep this quick; more is asked for than exists. */
const OVERRIDES = { points: 8, count: 9 };

describe("degenerate systems", () => {
  for (const analysis of analyses) {
    it(`give ${analysis.name} no crash and no NaN`, async () => {
      const options = Object.fromEntries(Object.entries(OVERRIDES).filter(([name]) => name in analysis.options));
      const faults = [];
      for (const [title, description] of Object.entries(systems)) {
        const system = await systemOf(description);
        if (obstacleTo(analysis, system)) continue;
        try {
          const { summary, values, errors, findings } = (await runAnalysis(analysis.name, system, options)).report;
          const text = toJson({ summary, values, errors, findings });
          if (/NaN|undefined|could not be computed/.test(text)) faults.push(`${title}: ${text.slice(0, 600)}`);
        } catch (error) {
          if (!(error instanceof InputError) || /NaN|undefined/.test(error.message))
            faults.push(`${title}: ${error.stack}`);
        }
      }
      assert.equal(faults.join("\n"), "");
    });
  }
});
