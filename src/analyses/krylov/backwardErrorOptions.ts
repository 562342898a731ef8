import type { OptionsOf } from "../analysis";
import * as option from "../options";

export const backwardErrorOptions = {
  method: option
    .choice("auto", "shift-invert", "two-sided", "two-sided-given", "two-sided-rotated", "two-sided-optimal")
    .prefault("auto")
    .describe(
      "Which run to judge. two-sided takes the least of its variants; auto is two-sided when bases are given, else shift-invert.",
    ),
  shift: option
    .complex()
    .optional()
    .describe("Shift-and-invert: the shift σ; by default 0, or near it if A is singular."),
  steps: option.integer(1, 300).prefault(30).describe("The number of Krylov steps."),
  solver: option
    .choice("direct", "gmres", "gmres-ilu", "perturbed")
    .prefault("direct")
    .describe("Shift-and-invert: how to solve. perturbed adds noise of norm tolerance to each right-hand side."),
  tolerance: option.positive().prefault(1e-10).describe("Shift-and-invert: the accuracy of inexact solves."),
  stopOn: option
    .choice("residual", "backward-error")
    .prefault("residual")
    .describe("What the tolerance of GMRES applies to."),
  passes: option.integer(1, 2).prefault(2).describe("Shift-and-invert: the passes of modified Gram–Schmidt."),
  keep: option.integer(1, 300).prefault(10).describe("Shift-and-invert: the vectors that a thick restart keeps."),
  start: option.vector().optional().describe("The start vector; by default a random one."),
  rightBasis: option.matrix().optional().describe("Two-sided: your basis V of the Krylov space of A."),
  leftBasis: option.matrix().optional().describe("Two-sided: your basis W of the Krylov space of A*; by default V."),
  process: option
    .choice("arnoldi", "lanczos")
    .prefault("arnoldi")
    .describe("Two-sided: how to build the bases when none are given."),
  noise: option
    .nonnegative()
    .prefault(0)
    .describe("Two-sided: build them on A plus noise on its pattern, of this relative Frobenius norm."),
  perturbation: option.matrix().optional().describe("Two-sided: build them on A plus this matrix."),
  sweep: option
    .flag()
    .prefault(false)
    .describe("Also chart the backward error against the accuracy of the solves, or against the noise."),
};

export type BackwardErrorOptions = OptionsOf<typeof backwardErrorOptions>;

/** The levels of a sweep. */
export const SWEEP_LEVELS = [1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 1e-2];
