// Which eigenvalues matter, and how far can they be trusted?
import { evenlyBalanced } from "../../methods/eigen/balancing";
import { separates, solveKroneckerSum } from "../../methods/eigen/kronecker";
import { EIGEN_METHODS, type EigenMethod, type EigenOptions, solveEigenproblem } from "../../methods/eigen/selected";
import { rankOf, WHICH } from "../../methods/eigen/selection";
import { DEFAULT_TOLERANCE } from "../../methods/eigen/types";
import { InputError } from "../../report/inputError";
import { asLinear, orderOf } from "../../systems/splitForm";
import type { KroneckerSystem, LinearSystem } from "../../systems/types";
import { type Context, defineAnalysis, type OptionsOf, type Outcome } from "../analysis";
import * as option from "../options";
import { linearOutcome, linearValues } from "./outcome";

/** By default all eigenvalues are listed up to this order, and six above it. */
const [LIST_ALL_UP_TO, DEFAULT_COUNT] = [20, 6];

const options = {
  count: option.integer(1, 10_000).optional().describe("How many; by default 6, or all of a linear system up to order 20."),
  which: option
    .choice(...WHICH)
    .optional()
    .describe("By real part, modulus, imaginary part or condition; by default the rightmost, or the largest in discrete time."),
  near: option.complex().optional().describe("A target: the eigenvalues nearest to it are found, in place of `which`."),
  method: option
    .choice("auto", ...EIGEN_METHODS, "kronecker")
    .prefault("auto")
    .describe("The algorithm; auto chooses by size and structure."),
  tolerance: option.positive().optional().describe("On the relative residuals of an iteration; 1e-12 for a linear system."),
  basisSize: option.integer(4, 2000).optional().describe("The size of the basis at which an iteration restarts."),
  maxRestarts: option.integer(0, 1e6).optional().describe("The most restarts of an iteration."),
  start: option.vector().optional().describe("The start of an iteration; by default random."),
  balance: option
    .flag()
    .prefault(false)
    .describe("Replace A by its balanced form D⁻¹ A D, to which condition numbers and vectors then refer."),
};

type Options = OptionsOf<typeof options>;

function balanced(system: LinearSystem): LinearSystem {
  if (system.E) throw new InputError("Balancing applies to a matrix without E. Leave it out.", { option: "balance" });
  return { ...system, A: evenlyBalanced(system.A) };
}

function runLinear(system: LinearSystem | KroneckerSystem, given: Options, { progress }: Context): Outcome {
  const { near, method, tolerance = DEFAULT_TOLERANCE } = given;
  if (near && given.which) throw new InputError("Give either near or which, not both.", { option: "which" });
  if (tolerance > 1e-2) throw new InputError("The tolerance is too loose to mean anything. Use 0.01 or less.", { option: "tolerance" });
  const order = orderOf(system);
  const critical = system.type === "linear" && system.discrete ? "largest" : "rightmost";
  const question = { count: given.count ?? (order <= LIST_ALL_UP_TO ? order : DEFAULT_COUNT), which: given.which ?? critical, near };
  const request: EigenOptions = {
    ...given,
    ...question,
    ...{ tolerance, progress, watch: rankOf({ which: critical }) },
    method: method as EigenMethod,
    start: given.start?.vector(system),
  };
  const byFactors = system.type === "kronecker" && ["auto", "kronecker"].includes(method) && !given.balance && separates(system.factors, request);
  if (method === "kronecker" && !byFactors) {
    throw new InputError("This method needs a Kronecker system whose factors decide the selection. Use auto.", { option: "method" });
  }
  const solve = ({ A, E }: LinearSystem): ReturnType<typeof solveEigenproblem> => solveEigenproblem(A, E, request);
  const solution = byFactors ? solveKroneckerSum(system.factors, request) : solve(given.balance ? balanced(asLinear(system)) : asLinear(system));
  const outcome = linearOutcome(system, solution, { ...question, count: given.count ?? Math.min(question.count, solution.verified && solution.converged ? solution.pairs.length : Infinity) });
  if (given.balance) outcome.findings!.push({ severity: "note", option: "balance", message: "Condition numbers and vectors are those of the balanced matrix." });
  return { ...outcome, chosen: { method: solution.method, count: question.count, which: near ? undefined : question.which, tolerance } };
}

export const eigenvalues = defineAnalysis({
  name: "eigenvalues",
  title: "Eigenvalues and Stability",
  description: "Selected eigenvalues with left and right vectors, condition numbers and errors, and the verdict on stability.",
  systems: ["linear", "kronecker"],
  options,
  values: linearValues,
  run: runLinear,
});
