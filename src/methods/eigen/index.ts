export { krylovSchur, type KrylovSchurOptions, type KrylovSchurResult } from "./krylovSchur";
export {
  type EigenOptions,
  type EigenSolution,
  selectedEigenpairs,
  type SelectedEigenpairs,
  solveEigenproblem,
} from "./selected";
export type { Selection, Which } from "./selection";
export type { EigenMethod } from "./solvers";
export type { Eigenpair as CheckedEigenpair } from "./quality";
export { oneSidedProjection, type ProjectionOptions, twoSidedProjection } from "./projections";
export { twoSidedKrylovSchur, type TwoSidedOptions, type TwoSidedResult } from "./twoSided";
