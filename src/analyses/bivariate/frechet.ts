// How f(A) changes when A moves in a direction.
import { adjointTimes, multiply, norm, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { isIdentity } from "../../linalg/structure";
import { dividedDifference, outerProduct } from "../../methods/bivariate";
import { frechetDerivative, scalarFunction } from "../../methods/functions";
import { InputError } from "../../report/inputError";
import { asLinear } from "../../systems/splitForm";
import { defineAnalysis } from "../analysis";
import { functionText } from "../functions/options";
import * as option from "../options";
import { factorOf } from "./factors";
import { bivariateOutcome, bivariateValues } from "./outcome";
import { formed, methodOptions, type Problem, solveProblem, solveWithMass } from "./problem";

const MAX_WITH_MASS = 2000;
const { residual: _, ...values } = bivariateValues;

export const frechet = defineAnalysis({
  name: "frechet",
  title: "Derivative of a Matrix Function",
  description:
    "The Fréchet derivative of f at A in a direction C: f(A + C) − f(A), to first order. With a mass matrix, A means E⁻¹A.",
  systems: ["linear", "kronecker"],
  options: {
    f: functionText.prefault("exp(z)").describe("A formula in z, or phi1, phi2, …"),
    direction: option.matrix().optional().describe("The direction C as a whole matrix, in place of c and d."),
    c: option
      .vector()
      .optional()
      .describe("The left factor of C = c dᵀ, a vector or a thin matrix; by default ones, scaled to unit length."),
    d: option.vector().optional().describe("The right factor; by default c."),
    ...methodOptions,
  },
  values,
  run(given, options, { progress }) {
    const system = asLinear(given);
    const { A } = system;
    const f = scalarFunction(options.f);
    if (options.direction && (options.c || options.d))
      throw new InputError("Give either direction, or c and d.", { option: "direction" });
    const c = options.c ? factorOf(options.c, A.rows, system) : Dense.from(A.rows, 1, () => 1 / Math.sqrt(A.rows));
    const d = options.d ? factorOf(options.d, A.rows, system) : c;
    if (d.cols !== c.cols)
      options.d!.refuse(`It has ${d.cols} columns, and c has ${c.cols}. Give them the same number.`);
    if (system.E && !isIdentity(system.E) && A.rows > MAX_WITH_MASS) {
      throw new InputError(
        `With a mass matrix this analysis forms E⁻¹A, up to order ${MAX_WITH_MASS}. Reduce the system first.`,
        { field: "E" },
      );
    }
    const first = { A: system.E && !isIdentity(system.E) ? solveWithMass(system.E, A.toDense()) : A };
    // Beside the true error goes that of Arnoldi for f′(A) c, which Corollary 5.2 says is alike.
    const slopeAt = (M: Dense): Dense => frechetDerivative(f, M, Dense.identity(M.rows));
    let exact: Dense | undefined;
    const alike: number[] = [];
    const problem: Problem = {
      f: dividedDifference(f),
      first,
      second: { A: first.A.transpose() },
      C: options.direction?.matrix(A.rows, A.rows) ?? outerProduct(c, d),
      singular: `${f.name} has no derivative at an eigenvalue. Shift the matrix, or choose another function.`,
      onProjection: options.direction
        ? undefined
        : (G, U) =>
            alike.push(
              norm(
                subtract(
                  (exact ??= multiply(slopeAt(formed(first)), c)),
                  multiply(U, multiply(slopeAt(G), adjointTimes(U, c))),
                ),
              ),
            ),
    };
    const solution = solveProblem(problem, options, progress);
    const { compressed: __, ...outcome } = bivariateOutcome(problem, solution, {
      subject: `The derivative of ${f.name} in this direction`,
      boundName: "Corollary 5.2",
      extraSeries: alike.length > 0 ? [{ label: "error of f′(A) c", x: [], y: alike }] : [],
    });
    const { residual: ___, ...rest } = outcome.values;
    return { ...outcome, values: rest };
  },
});
