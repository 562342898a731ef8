// The initial value problem E u′ = A u + Σ bⱼ fⱼ(t) + r(u, t), and what its integrators return.
import type { Dense } from "../../linalg/dense/dense";
import type { Matrix } from "../../linalg/matrix";
import type { Progress } from "../../report/types";
import type { Formula } from "../../systems/formula/parse";

/** A, perhaps with a nonsingular E; or the terms of a Kronecker sum. */
export type LinearPart = { A: Matrix; E?: Matrix; factors?: undefined } | { factors: Matrix[]; E?: undefined };

export interface ForcingTerm {
  vector: Dense;
  /** In one variable, the time. */
  f: Formula;
}

export interface EvolutionProblem {
  linear: LinearPart;
  initial: Dense;
  /** The end of the interval, which starts at zero. Positive. */
  time: number;
  forcing: ForcingTerm[];
  /** Entry k may depend on entry k of u only. */
  reaction?: (u: Dense, time: number) => Dense;
}

export interface MarchOptions {
  /** The states that are kept, at even times with both ends. */
  snapshots: number;
  maxSteps: number;
  progress?: Progress;
}

/**
 * `blow-up`: the state grows without bound in finite time. `overflow`: it outgrows double precision. `singular`: a
 * forcing term cannot be integrated. `stalled`: the steps vanish while the state stays bounded. `exhausted`: the work
 * allowed is spent. `stiff`: the reaction limits the steps of an explicit scheme.
 */
export type Ending = "reached" | "blow-up" | "overflow" | "singular" | "stalled" | "exhausted" | "stiff";

export interface Trajectory {
  ending: Ending;
  /** The last is as far as the run came. */
  times: number[];
  states: Dense[];
  /** The ends and lengths of a bounded number of the steps, with the norm of the state. */
  trace: { time: number; length: number; norm: number }[];
  steps: number;
  rejected: number;
}

export interface Solution extends Trajectory {
  /** An estimate of the 2-norm of the error in the last state. */
  error: number;
}
