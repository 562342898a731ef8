// The eigensolvers by name, and the check of one against an independent search.
import { InputError } from "../../report/inputError";
import { byDense, byKrylovSchur, largeProblem, prefersDense } from "./automatic";
import { byCayley, byCayleyDavidson } from "./cayley";
import { denseSpectrum } from "./denseSpectrum";
import { jacobiDavidson, type Variant } from "./jacobiDavidson";
import { byHarmonic, byOneSided, byTwoSided, byTwoSidedHarmonic } from "./krylovVariants";
import type { Pencil } from "./pencil";
import { byPurifiedArnoldi, bySemidefiniteArnoldi } from "./purified";
import { isByCondition } from "./selection";
import type { Found, Settings } from "./types";

type Solver = (pencil: Pencil, settings: Settings) => Found;

const davidson =
  (variant: Variant): Solver =>
  (pencil, settings) =>
    jacobiDavidson(pencil, settings, variant);

const SOLVERS = {
  dense: byDense,
  "krylov-schur": byKrylovSchur,
  "one-sided": byOneSided,
  harmonic: byHarmonic,
  "two-sided": byTwoSided,
  "two-sided-harmonic": byTwoSidedHarmonic,
  purified: byPurifiedArnoldi,
  "purified-semidefinite": bySemidefiniteArnoldi,
  cayley: byCayley,
  jdqr: davidson("complex"),
  jdqz: davidson("complex"),
  jdqrd: davidson("deflated"),
  jdqzd: davidson("deflated"),
  rjdqr: davidson("real"),
  rjdqz: davidson("real"),
  "jd-cayley": byCayleyDavidson,
} satisfies Record<string, Solver>;

export type EigenMethod = keyof typeof SOLVERS;
export const EIGEN_METHODS = Object.keys(SOLVERS) as EigenMethod[];

/** Whether the method makes its own search for missed eigenvalues. */
export const verifiesItself = (method: EigenMethod | "auto"): boolean =>
  ["auto", "dense", "krylov-schur"].includes(method);

function forCondition(pencil: Pencil, settings: Settings, method: EigenMethod | "auto"): EigenMethod {
  if (method === "auto") return prefersDense(pencil, settings) || pencil.hasSingularE() ? "dense" : "two-sided";
  if (method === "krylov-schur") return "two-sided";
  if (["dense", "one-sided", "two-sided"].includes(method)) return method;
  throw new InputError("This method cannot select by condition number. Use two-sided or dense.", { option: "method" });
}

export function search(
  pencil: Pencil,
  settings: Settings,
  asked: EigenMethod | "auto",
): Found & { method: EigenMethod } {
  const method = isByCondition(settings) ? forCondition(pencil, settings, asked) : asked;
  if (method !== "auto") return { ...SOLVERS[method](pencil, settings), method };
  return prefersDense(pencil, settings)
    ? { ...denseSpectrum(pencil, settings), method: "dense" }
    : largeProblem(pencil, settings);
}
