// The kinds of option. Give each a default with `.prefault(…)`, or make it `.optional()`; then `.describe(…)` it.
export {
  choice,
  complex,
  flag,
  formula,
  integer,
  list,
  nonnegative,
  nonnegativeOrInfinite,
  positive,
  positiveOrInfinite,
  real,
  record,
} from "../systems/fields";
export { matrixField as matrix } from "../systems/matrixSource";
export { vectorField as vector } from "../systems/vectorSource";
