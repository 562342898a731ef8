import { multiply, norm } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import type { Operator } from "../../../linalg/operator";
import { Random } from "../../../linalg/random";
import type { Enclosure } from "./enclosure";

/** A growing space with basis V, in which A is represented by a small matrix T. The start vectors come first in V. */
export interface Space extends Disposable {
  readonly dimension: number;
  /** Whether A V = V T, so that there is nothing to add. */
  readonly isInvariant: boolean;
  /** Whether T is known exactly, as when it is A itself. */
  readonly isExact?: boolean;
  /** The most steps that it should take. */
  readonly stepLimit: number;
  /** How many numbers it holds. */
  readonly storage: number;
  /** Grows to so many steps. */
  grow(steps: number): void;
  /** T. */
  projection(): Dense;
  /** The size of the terms that are summed in A times the start, which sets that of the rounding errors in T. */
  productScale(): number;
  /** V Y. */
  combine(Y: Dense): Dense;
  /** For a polynomial space: where the spectrum may lie, and the w in A V − V T ≈ v w*. */
  frontier?(): { enclosure: Enclosure; coupling: Dense } | undefined;
}

/** About the norm of |A| |V|: random signs undo the cancellation in A V. */
export function uncancelledNorm(A: Operator, V: Dense): number {
  const [random, signed] = [new Random(), V.clone()];
  for (const part of signed.parts) for (let k = 0; k < part.length; k++) if (random.uniform() < 0.5) part[k] = -part[k];
  return norm(A.apply(signed));
}

/** The whole space, with the identity as its basis. */
export function wholeSpace(A: Dense): Space {
  return {
    dimension: A.rows,
    isInvariant: true,
    isExact: true,
    stepLimit: Infinity,
    storage: A.re.length,
    grow() {},
    projection: () => A,
    productScale: () => 0,
    combine: (Y) => Y,
    [Symbol.dispose]() {},
  };
}

/** The span of V, if A V is mere rounding error, as for a Laplacian and a constant vector; T is then exactly zero. */
export function nullSpace(A: Operator, V: Dense): Space | undefined {
  if (norm(A.apply(V)) > 2 * Number.EPSILON * uncancelledNorm(A, V)) return undefined;
  return { ...wholeSpace(Dense.zeros(V.cols, V.cols)), combine: (Y) => multiply(V, Y) };
}
