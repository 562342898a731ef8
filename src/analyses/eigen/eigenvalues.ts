// Which eigenvalues matter, and how far can they be trusted?
import { norm } from "../../linalg/dense/arithmetic";
import { evenlyBalanced } from "../../methods/eigen/balancing";
import { separates, solveKroneckerSum } from "../../methods/eigen/kronecker";
import { type EigenOptions, type EigenSolution, solveEigenproblem } from "../../methods/eigen/selected";
import { rankOf, WHICH } from "../../methods/eigen/selection";
import { EIGEN_METHODS, type EigenMethod } from "../../methods/eigen/solvers";
import { DEFAULT_TOLERANCE } from "../../methods/eigen/types";
import { InputError } from "../../report/inputError";
import type { Finding } from "../../report/types";
import { asLinear, orderOf } from "../../systems/splitForm";
import type { KroneckerSystem, LinearSystem, System } from "../../systems/types";
import { type Context, defineAnalysis, type OptionsOf, type Outcome } from "../analysis";
import { nonlinearMethods, nonlinearOptions, nonlinearValues, runNonlinearEigenvalues } from "../nonlinear/eigenvalues";
import * as option from "../options";
import { linearOutcome, linearValues } from "./outcome";

/** By default all eigenvalues are listed up to this order, and six above it. */
const [LIST_ALL_UP_TO, DEFAULT_COUNT] = [20, 6];

const options = {
  count: option
    .integer(1, 10_000)
    .optional()
    .describe("How many; by default 6, or all of a linear system up to order 20."),
  which: option
    .choice(...WHICH)
    .optional()
    .describe(
      "By real part, modulus, imaginary part or condition; by default the rightmost, or the largest in discrete time.",
    ),
  near: option.complex().optional().describe("A target: the eigenvalues nearest to it are found, in place of `which`."),
  method: option
    .choice("auto", ...EIGEN_METHODS, "kronecker", ...nonlinearMethods)
    .prefault("auto")
    .describe("The algorithm; auto chooses by size and structure."),
  tolerance: option
    .positive()
    .optional()
    .describe("On the relative residuals of an iteration; 1e-12 for a linear system."),
  basisSize: option.integer(4, 2000).optional().describe("The size of the basis at which an iteration restarts."),
  maxRestarts: option.integer(0, 1e6).optional().describe("The most restarts of an iteration."),
  start: option.vector().optional().describe("The start of an iteration; by default random."),
  innerSteps: option
    .integer(1, 1000)
    .optional()
    .describe("Jacobi–Davidson: the most GMRES steps for a correction; by default 20."),
  preconditioner: option
    .choice("none", "ilu", "lu")
    .optional()
    .describe("Jacobi–Davidson: how A − τE is approximated; by default ilu for a target, and none otherwise."),
  ...nonlinearOptions,
  verify: option
    .flag()
    .optional()
    .describe(
      "Follow a method by an independent search for eigenvalues that it missed; by default yes, unless that is slow for a nonlinear problem.",
    ),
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

function refuse(message: string, name: keyof Options): never {
  throw new InputError(message, { option: name });
}

function checkOptions(given: Options): void {
  const { near, which, method, tolerance = DEFAULT_TOLERANCE } = given;
  if (near && which) refuse("Give either near or which, not both.", "which");
  if (tolerance > 1e-2) refuse("The tolerance is too loose to mean anything. Use 0.01 or less.", "tolerance");
  if (given.scale) refuse("This option is for the infinite Arnoldi method. Leave it out.", "scale");
  for (const name of ["innerSteps", "preconditioner"] as const) {
    if (given[name] && !method.includes("jd"))
      refuse("This option is for Jacobi–Davidson. Choose a method such as rjdqz.", name);
  }
}

function solve(system: LinearSystem | KroneckerSystem, given: Options, request: EigenOptions): EigenSolution {
  const { method, balance } = given;
  const isAsked = method === "kronecker";
  if (system.type === "kronecker" && (isAsked || method === "auto") && !balance && separates(system.factors, request)) {
    return solveKroneckerSum(system.factors, request);
  }
  if (isAsked) refuse("This method needs a Kronecker system whose factors decide the selection. Use auto.", "method");
  const { A, E } = balance ? balanced(asLinear(system)) : asLinear(system);
  return solveEigenproblem(A, E, { ...request, method: method as EigenMethod });
}

function runLinear(system: LinearSystem | KroneckerSystem, given: Options, { progress }: Context): Outcome {
  checkOptions(given);
  const { near, verify, tolerance = DEFAULT_TOLERANCE } = given;
  const [order, start] = [orderOf(system), given.start?.vector(system)];
  if (start && norm(start) === 0) refuse("The start is zero. Give another vector, or none.", "start");
  const critical = system.type === "linear" && system.discrete ? "largest" : "rightmost";
  const { count = order <= LIST_ALL_UP_TO ? order : DEFAULT_COUNT, which = critical } = given;
  const watch = rankOf({ which: critical });
  const solution = solve(system, given, {
    ...given,
    count,
    which,
    tolerance,
    start,
    progress,
    watch,
    method: undefined,
  });
  // A count that nobody asked for is no cause for a note that there are fewer.
  const expected = given.count ?? (solution.converged && solution.verified ? solution.pairs.length : count);
  const outcome = linearOutcome(system, solution, { count: expected, which, near, verify });
  const note: Finding = {
    severity: "note",
    option: "balance",
    message: "Condition numbers and vectors are those of the balanced matrix.",
  };
  return {
    ...outcome,
    findings: [...outcome.findings!, ...(given.balance ? [note] : [])],
    chosen: { method: solution.method, count, which: near ? undefined : which, tolerance },
  };
}

function run(system: System, given: Options, context: Context): Outcome {
  const isLinear = system.type === "linear" || system.type === "kronecker";
  const isNonlinearRequest =
    given.radius || given.region || (nonlinearMethods as readonly string[]).includes(given.method);
  if (isLinear && !isNonlinearRequest) return runLinear(system, given, context);
  for (const name of ["start", "balance", "innerSteps", "preconditioner"] as const) {
    if (given[name])
      refuse("This option is for selecting eigenvalues of a linear system by which or near. Leave it out.", name);
  }
  return runNonlinearEigenvalues(system, given, context);
}

export const eigenvalues = defineAnalysis({
  name: "eigenvalues",
  title: "Eigenvalues and Stability",
  description:
    "Selected eigenvalues with left and right vectors, condition numbers and errors, and the verdict on stability.",
  systems: ["linear", "kronecker", "polynomial", "delay", "nonlinear"],
  options,
  values: { ...linearValues, ...nonlinearValues },
  run,
});
