// The options that `poles` and `zeros` share.
import { RANKINGS } from "../../methods/poles/types";
import { InputError } from "../../report/inputError";
import type { OptionsOf } from "../analysis";
import * as option from "../options";

const DEFAULT_COUNT = 10;
const SINGLE_SHIFT_METHODS = ["dpa", "mdp", "qdpa", "rqi", "dza", "mdza"];
const ACCELERATED_METHODS = ["sadpa", "samdp", "saqdpa", "sarqi", "jacobi-davidson"];

export const countOption = option
  .integer(1, 5000)
  .optional()
  .describe(
    "How many: 10 by default, or 1 for a method that follows one shift. A conjugate pair counts once, and both members are listed.",
  );

export const rankOption = option.choice(...RANKINGS).optional();

export const searchOptions = {
  band: option
    .list(option.nonnegative(), 2, 2)
    .optional()
    .describe("Only natural frequencies from the first value to the second."),
  tolerance: option.positive().prefault(1e-10).describe("On the relative residuals of the right and left vectors."),
  shifts: option.list(option.complex(), 1, 1000).optional().describe("Further starting shifts, used in turn."),
  extra: option
    .integer(0, 5000)
    .optional()
    .describe("How many more than asked the subspace methods compute before sorting; by default 3 + count/4."),
  maxSteps: option
    .integer(1, 1e6)
    .optional()
    .describe("The limit on the iterations; by default it suits the method and the count."),
  basisSize: option
    .integer(2, 5000)
    .optional()
    .describe(
      "The size of the search spaces at which the subspace methods restart (10), and at which rational-krylov gives up.",
    ),
  kept: option.integer(1, 5000).optional().describe("The vectors that a restart keeps; by default 40% of basisSize."),
  scaling: option
    .choice("residue", "unit")
    .prefault("residue")
    .describe(
      "How the subspace methods rank Ritz values: by residues, or with unit vectors, which is quicker and misses more.",
    ),
  deflation: option
    .choice("ports", "projection")
    .prefault("ports")
    .describe("Take found modes out of B and C, or out of each new vector."),
  directions: option
    .choice("singular", "eigen")
    .optional()
    .describe(
      "Whether singular vectors or eigenvectors of a square H(s) combine the ports; eigenvectors by default for mdp and mdza.",
    ),
  innerSteps: option
    .integer(1, 1000)
    .optional()
    .describe("Make a subspace method inexact: each solve is this many GMRES steps."),
  preconditioner: option
    .choice("lu", "ilu")
    .prefault("lu")
    .describe("For inexact solves: complete or incomplete factors at the first shift."),
  points: option.integer(0, 5000).prefault(240).describe("The most frequencies in the Bode plot; 0 for no plot."),
};

type Given = OptionsOf<typeof searchOptions> & { method: string; count?: number; rank?: string; near?: unknown };

/** Refuses options that contradict one another, and returns the count. */
export function checkedCount({
  band,
  kept,
  basisSize = 10,
  innerSteps,
  method,
  count,
  rank,
  near,
  tolerance,
}: Given): number {
  if (band && !(band[0] < band[1]))
    throw new InputError("The band is empty. Give its lower end first.", { option: "band" });
  if (tolerance > 1e-2)
    throw new InputError("Residues need a tolerance of 0.01 or less. Lower it.", { option: "tolerance" });
  if (kept !== undefined && kept >= basisSize)
    throw new InputError(`A restart must keep fewer than basisSize = ${basisSize} vectors. Lower it.`, {
      option: "kept",
    });
  if (innerSteps && !ACCELERATED_METHODS.includes(method))
    throw new InputError(`Only ${ACCELERATED_METHODS.join(", ")} solve inexactly. Choose one as the method.`, {
      option: "innerSteps",
    });
  if (rank === "nearest" && !near) throw new InputError("Nearest to what? Give near as well.", { option: "rank" });
  if (method.endsWith("dza") && (count ?? 1) > 1)
    throw new InputError(
      `${method} finds one zero. For more, use dpa, which is the same iteration on the inverse system.`,
      { option: "count" },
    );
  return count ?? (SINGLE_SHIFT_METHODS.includes(method) ? 1 : DEFAULT_COUNT);
}
