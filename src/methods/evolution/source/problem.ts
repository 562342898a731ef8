// The steady source p for which u′ + K u = f(t) + p leads from zero to a target at time T (Arjmand and Ashyraliyev).
// With v = u − K⁻¹ p it is the problem v′ + K v = f, v(0) = v(T) − target, and then p = −K v(0).
import type { Dense } from "../../../linalg/dense/dense";
import type { Matrix } from "../../../linalg/matrix";
import type { Progress } from "../../../report/types";
import type { ForcingTerm } from "../problem";

export interface SteadyProblem {
  /** Hermitian. */
  K: Matrix;
  /** An upper bound on its eigenvalues. */
  radius: number;
  time: number;
  forcing: ForcingTerm[];
  target: Dense;
  progress?: Progress;
}

export interface SourceResult {
  source: Dense;
  /** Whether the method's own iteration has met its tolerance. */
  converged: boolean;
  /** An estimate of ‖p − exact‖, from a method that has one. */
  error?: number;
  /** The relative changes from one iteration to the next. */
  changes?: number[];
  /** The Krylov spaces, the last being that of the target. */
  spaces?: SpaceRecord[];
  /** The factor between the preconditioned residual and the error in p, and the effect on p of unit white noise. */
  sensitivity?: { gain: number; noise: number };
  /** v(0). */
  start?: Dense;
}

export interface SpaceRecord {
  steps: number;
  /** The norm of the start vector. */
  startLength: number;
  /** The distance of each approximation from the last, as it shows in p. */
  history: { steps: number; distance: number }[];
}
