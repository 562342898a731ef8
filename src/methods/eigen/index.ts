export { krylovSchur, type KrylovSchurOptions, type KrylovSchurResult } from "./krylovSchur";
export {
  type EigenMethod,
  type EigenOptions,
  type EigenSolution,
  selectedEigenpairs,
  type SelectedEigenpairs,
  solveEigenproblem,
} from "./selected";
export type { Selection, Which } from "./selection";
export { oneSidedProjection, type ProjectionOptions, twoSidedProjection } from "./projections";
export { twoSidedKrylovSchur, type TwoSidedOptions, type TwoSidedResult } from "./twoSided";
