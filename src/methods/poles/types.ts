// What the pole finders take and return.
import type { Complex } from "../../linalg/complex";
import type { Dense } from "../../linalg/dense/dense";
import type { Progress } from "../../report/types";
import type { Sweep } from "../response";

/** An approximate eigenvalue of P with unit vectors: P(λ) x ≈ 0 and y* P(λ) ≈ 0. */
export interface Triplet {
  value: Complex;
  right: Dense;
  left: Dense;
}

/** A triplet, measured against the original matrices. */
export interface Mode extends Triplet {
  /** y* P′(λ) x. */
  slope: Complex;
  /** ‖P(λ) x‖ over ‖Σ |λ|ⁱ |Aᵢ| |x|‖, or the like for y if that is larger. A few huge entries cannot flatter it. */
  residual: number;
  /** The same residuals over Σ |λ|ⁱ ‖Aᵢ‖. */
  backwardError: number;
  /** A first-order estimate of the error in λ. */
  uncertainty: number;
  /** The part of the uncertainty that rounding the entries causes alone. */
  rounding: number;
}

/** A term R/(s − λ) of the transfer function. A repeated pole whose residue has rank r makes r such terms. */
export interface Pole {
  /** Of a real system only the member with Im λ ≥ 0 is given. */
  value: Complex;
  /** Whether the conjugate term belongs to it. */
  paired: boolean;
  /** Scaled so that y* P′(λ) x = 1 and R = (C x)(y* B), unless the pole is defective. Real for a real pole. */
  right: Dense;
  left: Dense;
  residue: Dense;
  /** The coefficients of (s − λ)⁻², (s − λ)⁻³, …: empty unless the pole is defective. */
  higher: Dense[];
  /** ‖R‖₂. */
  magnitude: number;
  /** The peak of the term, ‖R‖₂ over the distance from λ to the imaginary axis or unit circle. Infinite if undamped. */
  dominance: number;
  /** The normwise backward error of the two vectors. */
  residual: number;
  uncertainty: number;
  /** False if the uncertainty is not small beside λ and the distance to its neighbours: then R means little. */
  reliable: boolean;
}

export const RANKINGS = ["dominance", "residue", "rightmost", "least-damped", "nearest"] as const;
export type Ranking = (typeof RANKINGS)[number];

/** `samdp` and `saqdpa` are `sadpa` for several ports and higher degrees; `mdp` and `qdpa` are `dpa` likewise. */
export const POLE_METHODS = [
  ...(["auto", "dense", "rational-krylov", "sadpa", "samdp", "saqdpa", "sarqi", "jacobi-davidson"] as const),
  ...(["dpa", "mdp", "qdpa", "rqi", "dpse"] as const),
] as const;
export type PoleMethod = (typeof POLE_METHODS)[number];

export interface PoleOptions {
  /** A conjugate pair counts once. */
  count: number;
  /** The first shift, and the centre of the ranking `nearest`. */
  near?: Complex;
  method?: PoleMethod;
  rank?: Ranking;
  /** Only poles whose natural frequency lies in [lowest, highest]. */
  band?: readonly number[];
  /** On the residuals; 1e-10 by default. */
  tolerance?: number;
  /** Further starting shifts. */
  shifts?: readonly Complex[];
  /** How many poles beyond `count` the accelerated methods compute before they sort. */
  extra?: number;
  maxSteps?: number;
  /** The size of the search spaces at which the accelerated methods restart, and at which `rational-krylov` stops. */
  basisSize?: number;
  /** The size that a restart keeps. */
  kept?: number;
  /** How Ritz vectors are scaled for ranking: y* P′ x = 1, or to unit length. */
  scaling?: "residue" | "unit";
  /** Deflate B and C, or project each new vector. */
  deflation?: "ports" | "projection";
  /** Which triplet of H(s) gives the input and output directions. */
  directions?: "singular" | "eigen";
  /** Solve by this many GMRES steps, preconditioned at the first shift. */
  innerSteps?: number;
  preconditioner?: "lu" | "ilu";
  /** The frequency response, if it is known already. */
  sweep?: Sweep;
  seed?: number;
  progress?: Progress;
}

export type Settings = PoleOptions & Required<Pick<PoleOptions, "rank" | "tolerance" | "progress">>;

export interface Step {
  /** The factorizations so far; for inexact solves, the steps. */
  work: number;
  shift: Complex;
  residual: number;
  event?: "converged" | "restart";
}

/** What one algorithm finds. Of a real system, `modes` holds no Im λ < 0. */
export interface Search {
  modes: Mode[];
  /** Other points at which eigenvalues are known or suspected. */
  others?: Complex[];
  history: Step[];
  /** Why the search is not done, as a clause; undefined if it is. */
  shortfall?: string;
  /** Whether the search stopped because it had enough, not because no pole was left. */
  hasMore?: boolean;
  /** The largest weight that an unconverged Ritz value claims. */
  unexplored?: number;
  sweep?: Sweep;
}

export interface DominantPoles {
  /** Best first; fewer than `count` if there are no more. Modes that the ports do not see are left out. */
  poles: Pole[];
  /** Those found beyond `count`, or outside the band. */
  further: Pole[];
  converged: boolean;
  shortfall?: string;
  /** Whether every pole of the system is in `poles` or `further`. */
  exhaustive: boolean;
  /** Σ dominance over `further`, where that bounds ‖H − D − Σ terms of `poles`‖ at every frequency. */
  remainderBound?: number;
  /** The finite eigenvalues without a residue; known only if `exhaustive`. */
  hidden: Complex[];
  /** For `rational-krylov`: the largest dominance or residue that an unconverged Ritz value claims. */
  unexplored?: number;
  method: PoleMethod;
  /** Those of the search, without the frequency response. */
  factorizations: number;
  history: Step[];
  /** The frequency response, if the search needed it. */
  sweep?: Sweep;
}
