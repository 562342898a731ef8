// The exact ways to σ_min on a grid, and what each would cost. Times are nominal: they come from operation counts.
import { nominalSeconds } from "../../../linalg/nominalTime";
import { factorizationFlops } from "../levels";
import type { Problem } from "../problem";
import { reductionSeconds, triangularForm } from "../triangularForm";
import { profileOf } from "./bandBatch";
import type { Engine } from "./singularValues";

const TYPICAL_STEPS = 14;
/** 64 bytes each. */
const MAX_BAND_ENTRIES = 6e6;

/** One Schur or QZ form and triangular solves; a band QR factorization at each point; an LU factorization at each. */
export type ExactMethod = "schur" | "banded" | "sparse";

export interface Plan {
  method: ExactMethod;
  /** Infinite where the method does not apply. */
  setUp: number;
  perPoint: number;
}

const overhead = (order: number): number => 5e-6 + 1.5e-7 * order;

export const triangularSeconds = ({ isMatrix, isReal }: Problem, order: number): number =>
  2e-10 * TYPICAL_STEPS * (isMatrix ? 1 : 2) * (isReal ? 1 : 2) * order ** 2 + overhead(order);

export function bandEngine(matrices: Engine["matrices"]): Engine {
  const { fill, rotated } = profileOf(matrices);
  const seconds = 1.5e-9 * (rotated + TYPICAL_STEPS * fill) + overhead(matrices[0].cols);
  return { kind: "band", matrices, seconds: fill > MAX_BAND_ENTRIES ? Infinity : seconds };
}

export function plansFor(problem: Problem): Plan[] {
  const { order, terms } = problem;
  const band = problem.cached("pseudospectra.band", () => bandEngine(terms.map(({ matrix }) => matrix)).seconds);
  const { factorization, solve } = nominalSeconds(order, factorizationFlops(problem));
  return [
    { method: "schur", setUp: reductionSeconds(problem), perPoint: triangularSeconds(problem, order) },
    { method: "banded", setUp: band < Infinity ? 0 : Infinity, perPoint: band },
    { method: "sparse", setUp: 0, perPoint: factorization + 2 * TYPICAL_STEPS * solve },
  ];
}

export function engineFor(problem: Problem, { method, perPoint: seconds }: Plan): Engine {
  if (method === "schur") return { kind: "triangular", matrices: triangularForm(problem).matrices, seconds };
  return { kind: method === "banded" ? "band" : "lu", matrices: problem.terms.map(({ matrix }) => matrix), seconds };
}
