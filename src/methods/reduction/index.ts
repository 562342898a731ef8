export type { Interpolation, Problem, Reduction, Settings } from "./family";
export { problemOf, type Reduced, reduceToOrder, reduceToTolerance, type ReductionMethod, type Trial } from "./reduce";
export { type Remainder, remainderAt } from "./remainder";
export { Study, type StudyOptions } from "./study";
export { type Norms, normsOf } from "./norms";
