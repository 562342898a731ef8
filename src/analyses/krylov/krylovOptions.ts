// The options of `krylov`, and the defaults that depend on the order and on one another.
import { BASIS_METHODS, type BasisMethod } from "../../methods/krylov";
import { InputError } from "../../report/inputError";
import type { OptionsOf } from "../analysis";
import * as option from "../options";

/** Entries of a basis: above the first only two others are compared by default, and the second caps the dimension. */
const [MANY_ENTRIES, MOST_ENTRIES] = [3e6, 3e7];

export const options = {
  method: option
    .choice("auto", ...BASIS_METHODS)
    .prefault("auto")
    .describe("How to build the basis; auto is pinv, or omp for a solve."),
  dimension: option
    .integer(1, 1000)
    .optional()
    .describe("The number of basis vectors; by default 100, or 300 for a solve."),
  k: option.integer(1, 1000).prefault(5).describe("The earlier vectors that are projected out of each new one."),
  solve: option.flag().prefault(false).describe("Solve A x = b by sketched GMRES."),
  b: option.vector().optional().describe("The start vector and right-hand side; by default a random one."),
  tolerance: option.positive().prefault(1e-8).describe("The relative residual that a solve must reach."),
  compare: option
    .list(option.choice(...BASIS_METHODS), 0)
    .optional()
    .describe("The methods to run beside it; by default all, or two for a large matrix."),
  sketch: option.choice("hadamard", "cosine", "identity").prefault("hadamard").describe("The randomized transform."),
  sketchSize: option.integer(2, 100_000).optional().describe("The rows of the sketch; by default 2 (dimension + 1)."),
  conditionLimit: option
    .positive()
    .optional()
    .describe("The condition number at which a basis is spent; by default 1e12, or 1e15 for a solve."),
  stopAtLimit: option.flag().optional().describe("Whether to stop there; by default only when not solving."),
  trials: option
    .integer(1, 100)
    .prefault(1)
    .describe("With more than one, chart performance profiles over that many random draws."),
};

export function settle(
  given: OptionsOf<typeof options>,
  order: number,
): Required<Omit<OptionsOf<typeof options>, "b">> & { method: BasisMethod } {
  const { solve, b: _, ...rest } = given;
  const dimension = Math.min(
    order,
    given.dimension ?? Math.max(10, Math.min(solve ? 300 : 100, Math.floor(MOST_ENTRIES / order))),
  );
  const method = given.method !== "auto" ? given.method : solve ? "omp" : "pinv";
  const {
    compare = order * dimension > MANY_ENTRIES ? (["truncated", "full"] as const) : BASIS_METHODS,
    sketchSize = 2 * (dimension + 1),
  } = given;
  if (sketchSize <= dimension && sketchSize < order)
    throw new InputError(`A sketch needs more rows than the dimension, ${dimension}.`, { option: "sketchSize" });
  const { conditionLimit = solve ? 1e15 : 1e12, stopAtLimit = !solve } = given;
  return {
    ...rest,
    solve,
    method,
    dimension,
    compare: compare.filter((other) => other !== method),
    sketchSize,
    conditionLimit,
    stopAtLimit,
  };
}

export type Settings = ReturnType<typeof settle>;
