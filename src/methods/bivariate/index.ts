export { aPrioriBound, phiApproximationBound } from "./bounds";
export { denseBivariate, type DenseSolution } from "./denseSolve";
export { compress, expand, outerProduct } from "./factored";
export { BIVARIATE_VARIABLES, formulaFunction } from "./formulaFunction";
export { dividedDifference, equationFunction, frequencyLimited, sylvester, timeLimited } from "./namedFunctions";
export { tensorArnoldi, type TensorArnoldiOptions, type TensorSolution } from "./tensorArnoldi";
export type { BivariateFunction, Equation, Factored } from "./types";
