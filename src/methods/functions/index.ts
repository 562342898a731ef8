export { expm, phiFunctions } from "./dense/exponential";
export { matrixFunction } from "./dense/matrixFunction";
export { phi } from "./scalar/elementary";
export {
  type FunctionSource,
  type ScalarFunction,
  scalarFunction,
  UndefinedFunctionError,
} from "./scalar/scalarFunction";
export type { Action, ActionOptions, Checkpoint } from "./action";
export { polynomialKrylov, rationalKrylov } from "./krylov/krylovFunction";
export { phiCombination } from "./krylov/phiCombination";
export { MatrixResolvents, type Resolvents } from "./krylov/resolvents";
export { detectKroneckerSum } from "./kronecker/detect";
export { KroneckerPhi } from "./kronecker/phi";
export { compress, expand, sumOfProducts, type Tucker } from "./kronecker/tensor";
export { tensorKrylov, type TensorOptions } from "./kronecker/tensorKrylov";
export { frechetDerivative } from "./dense/condition";
export { phiByTheorem, type TheoremOptions } from "./kronecker/phiTheorems";
