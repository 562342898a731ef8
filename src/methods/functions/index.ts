export { expm, phiFunctions } from "./dense/exponential";
export { matrixFunction } from "./dense/matrixFunction";
export { phi } from "./scalar/elementary";
export {
  type FunctionSource,
  type ScalarFunction,
  scalarFunction,
  UndefinedFunctionError,
} from "./scalar/scalarFunction";
