export { type BasisStudy, studyBases } from "./basisStudy";
export { basisGenerator, type BasisName, expansionCoefficients, krylovMatrix } from "./forcing/bases";
export { integrate, type Integration, type IntegrationOptions, type Integrator } from "./integrate";
export type { Ending, EvolutionProblem, ForcingTerm, LinearPart, Solution, Trajectory } from "./problem";
export { reactionOf } from "./reaction";
export {
  findSource,
  type FoundSource,
  type SourceMethod,
  type SourceOptions,
  type SourceProblem,
} from "./source/findSource";
