// The library: the analyses by name, the methods by subject, and the matrices that both work on.
import { enableHelperThreads } from "./solver/builtFiles";

export {
  analyse,
  type AnalysisName,
  type AnalysisOptions,
  type AnalysisResult,
  type AnalysisValues,
  readSystem,
  type SystemDescription,
  type SystemInput,
  createSystem,
} from "./library/analyse";
export { fromMlMatrix, toMlMatrix } from "./library/mlMatrix";
export { catalogue } from "./analyses/catalogue";
export type { Output } from "./analyses/analysis";

export * as pseudospectra from "./methods/pseudospectra";
export * as eigen from "./methods/eigen";
export * as nonlinear from "./methods/nonlinear";
export * as krylov from "./methods/krylov";
export * as matrixFunctions from "./methods/functions";
export * as bivariate from "./methods/bivariate";
export * as transient from "./methods/transient";
export * as evolution from "./methods/evolution";
export * as response from "./methods/response";
export * as poles from "./methods/poles";
export * as reduction from "./methods/reduction";

export { readMatrixFile, selectVariable, type Variable } from "./formats/read";
export { encodeMatrices, type MatrixFormat } from "./formats/write";
export { Dense } from "./linalg/dense/dense";
export { factorize } from "./linalg/factorize";
export type { Matrix } from "./linalg/matrix";
export { matrixOperator } from "./linalg/matrixOperator";
export type { Factorization, Operator } from "./linalg/operator";
export { Random } from "./linalg/random";
export { Sparse } from "./linalg/sparse/sparse";
export { Triplets } from "./linalg/sparse/triplets";
export { type Formula, parseFormula } from "./systems/formula/parse";
export { splitForm, type Term } from "./systems/splitForm";
export type * from "./systems/types";

export type * from "./report/catalogue";
export type * from "./report/charts";
export { InputError, type Place } from "./report/inputError";
export { parseReports, toJson } from "./report/json";
export type * from "./report/types";

enableHelperThreads();
