// How nearly is a given point an eigenvalue, and what would its mode look like?
import * as cx from "../../linalg/complex";
import { axpy, norm, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { apply } from "../../linalg/matrix";
import { Levels, type Sample } from "../../methods/pseudospectra/levels";
import { perturbationAt } from "../../methods/pseudospectra/study";
import { InputError } from "../../report/inputError";
import { formatComplex, formatNumber } from "../../report/numbers";
import { coefficientsAt } from "../../systems/splitForm";
import { defineAnalysis } from "../analysis";
import { fieldChart } from "../fieldCharts";
import * as option from "../options";
import { vectorValue } from "../vectors";
import * as shared from "./shared";

/** Where the solves overflow or meet a zero pivot there is no vector; one from the nearest point that has one serves. */
function sampleWithMode(levels: Levels, z: cx.Complex): { level: number; sample: Sample } {
  const { frontier, norms } = levels.problem;
  const sampleAt = (offset: number): Sample =>
    levels.at(frontier.out(z) + offset, frontier.along(z), { maxSteps: 200, tolerance: 1e-9 });
  let sample = sampleAt(0);
  const { level } = sample;
  const size = cx.abs(z) || norms[0] || 1;
  for (let share = 1e-15; sample.level === 0 && share < 1; share *= share < 1e-3 ? 100 : 2)
    sample = sampleAt(share * size);
  return { level, sample };
}

/** The multiple of unit length whose largest entry is positive. */
function turned(v: Dense): Dense {
  const entries = v.entries();
  const largest = entries.reduce((most, entry) => (cx.abs(entry) > cx.abs(most) ? entry : most));
  const mode = scale(cx.div(cx.conj(cx.phase(largest)), norm(v)), v);
  return norm(mode.imaginaryPart()) < 1e-7 ? mode.realPart() : mode;
}

export const pseudomode = defineAnalysis({
  name: "pseudomode",
  title: "Pseudomode",
  description: "The least perturbation that makes a point an eigenvalue, and the eigenvector that it would have.",
  systems: shared.allSystems,
  hidden: true,
  options: {
    point: option.complex().prefault(0).describe("The point z."),
    weights: shared.weights,
    measure: shared.measure,
  },
  values: {
    sigma: "σ_min(T(z))/‖w(z)‖: the size of that perturbation.",
    point: "The point.",
    mode: "The right singular vector.",
  },
  run(system, options, context) {
    const problem = shared.problemOf(system, options, context);
    const { point } = options;
    using levels = new Levels(problem, false);
    const { level, sample } = sampleWithMode(levels, point);
    if (level === Infinity) {
      const message =
        "No perturbation makes this point an eigenvalue, or the system is not finite there. Choose another.";
      throw new InputError(message, { option: "point" });
    }
    const mode = turned(sample.right);
    const coefficients = coefficientsAt(problem.terms, point);
    const image = problem.terms.reduce(
      (sum, { matrix }, k) => axpy(coefficients[k], apply(matrix, mode), sum),
      Dense.zeros(mode.rows),
    );
    const [place, size] = [`z = ${formatComplex(point, 4)}`, formatNumber(level, 4)];
    const isEigenvalue = level <= levels.noise(sample);
    const what = `The least perturbation that makes ${place} an eigenvalue`;
    return {
      status: sample.converged ? "converged" : "incomplete",
      summary: isEigenvalue
        ? `${place} is an eigenvalue to within rounding errors.`
        : sample.converged
          ? `A perturbation of size ${size} makes ${place} an eigenvalue.`
          : `Incomplete: the singular values are clustered; a perturbation of size ${size}, or a little less, makes ${place} an eigenvalue.`,
      values: { sigma: level, point, mode: vectorValue(mode) },
      errors: [
        {
          of: "mode",
          kind: "residual",
          value: norm(image),
          note: "‖T(z) v‖ for the unit vector v shown, which σ_min cannot exceed.",
        },
      ],
      charts: [
        fieldChart({ id: "pseudomode", title: `Pseudomode at ${place}`, valueLabel: "mode" }, system, [
          { label: place, vector: mode },
        ]),
      ],
      outputs: [
        { name: "pseudomode", description: "The right singular vector.", matrices: { mode } },
        ...(isEigenvalue ? [] : [shared.perturbationOutput(problem, perturbationAt(problem, sample), what)]),
      ],
      chosen: { weights: shared.givenWeights(problem) },
    };
  },
});
