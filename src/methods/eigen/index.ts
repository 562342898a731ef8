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
