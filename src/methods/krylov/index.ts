export {
  type ConditionHistory,
  conditionHistory,
  type GrowthBound,
  growthBounds,
  performanceProfiles,
} from "./conditionGrowth";
export type { InexactArnoldiOptions, InexactArnoldiRun } from "./inexactArnoldi";
export { type ShiftInvertError, shiftInvertBackwardError, type StepError } from "./shiftInvertError";
export { makeSketch, type Sketch, type SketchKind } from "./sketch";
export {
  BASIS_METHODS,
  type BasisMethod,
  sketchedArnoldi,
  type SketchedArnoldiOptions,
  type SketchedBasis,
} from "./sketchedArnoldi";
export { sketchedGmres, type SolveHistory } from "./sketchedGmres";
export { type BasisPair, twoSidedArnoldi, twoSidedLanczos } from "./twoSidedBases";
export {
  relationResidual,
  twoSidedBackwardError,
  type TwoSidedError,
  type TwoSidedPerturbation,
} from "./twoSidedError";
