// For which nearby matrix is a Krylov computation exact?
import { defineAnalysis, type Outcome } from "../analysis";
import { backwardErrorOptions } from "./backwardErrorOptions";
import { krylovProblem } from "./inputs";
import { shiftInvertOutcome, type ShiftInvertValues } from "./shiftInvertOutcome";
import { twoSidedOutcome, type TwoSidedValues } from "./twoSidedOutcome";

type Shared = "backwardError" | "relative" | "steps";
type BackwardErrorValues = Record<Shared, number> & Partial<Omit<ShiftInvertValues & TwoSidedValues, Shared>>;

export const backwardError = defineAnalysis({
  name: "backward-error",
  title: "Backward Error of a Krylov Run",
  description:
    "The size of a perturbation of A for which a shift-and-invert Arnoldi run, or a pair of Krylov bases, is exact.",
  systems: ["linear", "kronecker"],
  options: backwardErrorOptions,
  values: {
    backwardError: "The norm of the perturbation: ‖ΔA‖₂ for shift-and-invert, ‖E‖_F for two bases.",
    relative: "The same, divided by that norm of A.",
    steps: "The number of steps.",
    bound: "Shift-and-invert: the least bound on ‖ΔA‖₂ whose assumptions hold; null if there is none.",
    stable:
      "Shift-and-invert: whether the relative backward error is below √u, or within 100 times the tolerance of inexact solves.",
    breakdown: "Shift-and-invert: whether the Krylov space became invariant, to within the errors made.",
    hessenbergCondition: "Shift-and-invert: the condition number of the (k + 1) × k matrix H.",
    solveBackwardError: "Shift-and-invert: the largest backward error of a solve.",
    restart: "Shift-and-invert: kept, condition, bound and actual after a thick restart.",
    hermitian: "Shift-and-invert: bound and actual for a Hermitian ΔA, when A is Hermitian and the shift real.",
    ritzValues: "Shift-and-invert: the Ritz values, nearest the shift first.",
    given: "Two-sided: ‖E‖_F for the bases as given (Theorem 2).",
    rotated: "Two-sided: ‖E‖_F for the best rotation of the bases (Algorithm 1).",
    optimal: "Two-sided: ‖E‖_F for those bases and the best H and K (Algorithm 2).",
    optimalGiven: "Two-sided: ‖E‖_F for the given bases and the best H and K.",
    lowerBound: "Two-sided: no perturbation is smaller than this.",
    basisCondition: "The condition number of the basis; for two bases κ₁, that of W* V.",
    systemCondition: "Two-sided: κ₂, the condition number of Algorithm 2's equations.",
  },
  run(system, options, { progress }): Outcome<BackwardErrorValues> {
    const problem = krylovProblem(system, options.start, options.seed);
    const hasBases = Boolean(options.rightBasis ?? options.leftBasis);
    const method = options.method !== "auto" ? options.method : hasBases ? "two-sided" : "shift-invert";
    const outcome =
      method === "shift-invert"
        ? shiftInvertOutcome(problem, options, progress)
        : twoSidedOutcome(problem, method, options, progress);
    return {
      ...outcome,
      findings: [...problem.findings, ...(outcome.findings ?? [])],
      chosen: { ...outcome.chosen, method },
    };
  },
});
