// What the eigensolvers take and give.
import type { Complex } from "../../linalg/complex";
import type { Dense } from "../../linalg/dense/dense";
import type { Random } from "../../linalg/random";
import type { ErrorStatement, Progress } from "../../report/types";
import type { Selection } from "./selection";

export const DEFAULT_TOLERANCE = 1e-12;

export interface Settings extends Selection {
  count: number;
  tolerance: number;
  /** The size of the basis at which a method restarts. */
  basisSize?: number;
  maxRestarts?: number;
  start?: Dense;
  /** Jacobi–Davidson: the GMRES steps for each correction, and the approximation to A − τE. */
  innerSteps?: number;
  preconditioner?: "none" | "ilu" | "lu";
  random: Random;
  progress: Progress;
}

/** A x = λ E x and y* A = λ y* E, with unit vectors. A search may leave the vectors to be found later. */
export interface Candidate {
  value: Complex;
  right?: Dense;
  left?: Dense;
  /** The value is an entry of the data, so it has no error. */
  isExact?: boolean;
}

export interface Triplet extends Candidate {
  right: Dense;
  left: Dense;
}

/** A quantity along a run, against the applications of the operator so far. */
export interface Trace {
  label: string;
  kind: "residual" | "condition";
  steps: number[];
  values: number[];
}

/** What a search delivers, before it is checked against the data. */
export interface Found {
  /** The wanted ones, and possibly more, in any order. */
  candidates: Candidate[];
  converged: boolean;
  /** The search showed that it missed no better eigenvalue. */
  verified: boolean;
  /** The chance that this search, being random, overlooked a given one. */
  risk?: number;
  /** All finite eigenvalues. */
  spectrum?: Complex[];
  /** Approximations to eigenvalues that were not wanted. */
  others?: Complex[];
  /** The points at which A − σE was factorized. */
  shifts?: Complex[];
  /** For a singular E: eigenvalues beyond this modulus were taken for infinite. */
  horizon?: number;
  traces?: Trace[];
  /** Values that were recognised as infinite ones in disguise. */
  discarded?: Complex[];
  /** The Cayley search: the line beyond which it looked, the μ that it found, and the eigenvalues missed before it. */
  cayley?: { boundary: number; images: Complex[]; recovered: Complex[] };
  /** A Q = Z S and E Q = Z T. */
  schurForm?: Record<"Q" | "Z" | "S" | "T", Dense>;
  /** What the method's own theory adds. */
  bounds?: ErrorStatement[];
  counts?: Record<string, number>;
}

export function residualTrace(label: string, history: readonly { steps: number; residual: number }[]): Trace {
  return {
    label,
    kind: "residual",
    steps: history.map(({ steps }) => steps),
    values: history.map(({ residual }) => residual),
  };
}
