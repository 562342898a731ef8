// Extreme singular values by the Lanczos process on A* A.
import { norm, normalize, scaleInPlace } from "../dense/arithmetic";
import type { Dense } from "../dense/dense";
import { hermitianEigen } from "../dense/hermitian";
import { type Factorization, inverseOperator, type Operator } from "../operator";
import { Random } from "../random";
import { Arnoldi } from "./arnoldi";

export interface SingularOptions {
  /** On the residual of the Ritz pair, relative to the value. */
  tolerance?: number;
  maxSteps?: number;
  start?: Dense;
}

/** A · right ≈ value · left, with unit vectors. */
export interface SingularTriplet {
  value: number;
  left: Dense;
  right: Dense;
  converged: boolean;
}

/** ‖A‖₂, approached from below. The value is infinite if products with A overflow. */
export function largestSingularTriplet(A: Operator, options: SingularOptions = {}): SingularTriplet {
  const { tolerance = 1e-8, maxSteps = 80 } = options;
  const start = normalize(options.start ?? new Random().matrix(A.size));
  // One power step gives a scale that keeps A* A within range.
  const size = norm(A.applyAdjoint(normalize(A.apply(start))));
  if (!(size > 1e-300 && size < 1e290))
    return { value: size <= 1e-300 ? size : Infinity, left: start, right: start, converged: true };
  const gram = (x: Dense): Dense => scaleInPlace(1 / size, A.applyAdjoint(scaleInPlace(1 / size, A.apply(x))));
  const operator = { size: A.size, isComplex: A.isComplex, apply: gram, applyAdjoint: gram };
  using lanczos = new Arnoldi(operator, start, { capacity: Math.min(maxSteps, 20) });
  for (let nextCheck = 2; ; nextCheck = Math.ceil(1.25 * nextCheck)) {
    lanczos.expand(Math.min(nextCheck, maxSteps));
    const { steps } = lanczos;
    const { values, vectors } = hermitianEigen(lanczos.squareMatrix());
    const ritz = vectors.column(steps - 1);
    const residual = lanczos.extendedMatrix().get(steps, steps - 1).re * norm(ritz.block(steps - 1, 0, 1, 1));
    const converged = residual <= tolerance * values[steps - 1];
    if (!converged && steps < maxSteps && !lanczos.isInvariant) continue;
    const right = lanczos.combine(ritz);
    const image = A.apply(right);
    return { value: norm(image), left: normalize(image), right, converged };
  }
}

/** σ_min of a factorized matrix, approached from above. `start` guesses the left vector. */
export function smallestSingularTriplet(factors: Factorization, options: SingularOptions = {}): SingularTriplet {
  const { value, left, right, converged } = largestSingularTriplet(inverseOperator(factors), options);
  return { value: 1 / value, left: right, right: left, converged };
}
