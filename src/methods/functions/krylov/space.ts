import type { Dense } from "../../../linalg/dense/dense";
import type { Enclosure } from "./enclosure";

/** A growing space with basis V, in which A is represented by a small matrix T. The start vectors come first in V. */
export interface Space extends Disposable {
  readonly dimension: number;
  /** Whether A V = V T, so that there is nothing to add. */
  readonly isInvariant: boolean;
  /** Whether T is A itself. */
  readonly isWhole?: boolean;
  /** The most steps that it should take. */
  readonly stepLimit: number;
  /** How many numbers it holds. */
  readonly storage: number;
  /** Grows to so many steps. */
  grow(steps: number): void;
  /** T. */
  projection(): Dense;
  /** V Y. */
  combine(Y: Dense): Dense;
  /** For a polynomial space: where the spectrum may lie, and the w in A V − V T ≈ v w*. */
  frontier?(): { enclosure: Enclosure; coupling: Dense } | undefined;
}

/** The whole space, with the identity as its basis. */
export function wholeSpace(A: Dense): Space {
  return {
    dimension: A.rows,
    isInvariant: true,
    isWhole: true,
    stepLimit: Infinity,
    storage: A.re.length,
    grow() {},
    projection: () => A,
    combine: (Y) => Y,
    [Symbol.dispose]() {},
  };
}
