// A unitary similarity A = Q T Q* in kernel memory, laid out for the kernels of the QR algorithm.
import { panel } from "../kernels/gemm";
import type { Workspace } from "../kernels/workspace";
import { gapOf, requireSquare } from "./blocks";
import { Dense } from "./dense";
import { finiteSize } from "./range";

/** From this order on the QR algorithm works in strips of rows, and the columns are padded to whole strips. */
export const MULTISHIFT_ORDER = 130;

/** The power of two that brings the largest entry to between 1 and `limit`. */
export function scalingFactor(A: Dense, limit = 2 ** 400): number {
  const largest = finiteSize(A);
  if (largest === 0 || (largest >= 1 && largest <= limit)) return 1;
  return 2 ** Math.min(1000, Math.ceil((largest < 1 ? 0 : Math.log2(limit / 2)) - Math.log2(largest)));
}

function copyScaled(order: number, factor: number, source: Dense, target: Dense): void {
  const targets = target.parts;
  source.parts.forEach((from, part) => {
    const to = targets[part];
    for (let j = 0; j < order; j++) {
      const [read, write] = [j * source.rows, j * target.rows];
      for (let i = 0; i < order; i++) to[write + i] = factor * from[read + i];
    }
  });
}

export class Similarity {
  /** Both have spare rows and a spare column. Without Q, only the eigenvalues of T are kept right. */
  readonly T: Dense;
  readonly Q: Dense | undefined;
  /** Of the record that the kernels read: see kernels/assembly/shared/schur/similarity.ts. */
  readonly address: number;
  /** The power of two by which T has been multiplied. */
  factor = 1;

  /** T = 0 and Q = I. */
  constructor(
    space: Workspace,
    readonly order: number,
    isComplex: boolean,
    withBasis: boolean,
  ) {
    // An odd number of cache lines in a column spreads a row over the whole cache.
    const stride = order < MULTISHIFT_ORDER ? ((order + 3) & ~1) | 2 : ((order + 31) & ~31) + 8;
    this.T = space.zeros(stride, order + 1, isComplex);
    this.Q = withBasis ? space.zeros(stride, order + 1, isComplex) : undefined;
    if (this.Q) for (let k = 0; k < order; k++) this.Q.re[k + k * stride] = 1;
    const record = space.integers(16 + 2 * (128 + 4 * stride));
    const [t, q] = [panel(this.T), this.Q && panel(this.Q)];
    this.address = record.byteOffset;
    record.set([order, stride, t.re, gapOf(t), q?.re ?? 0, q ? gapOf(q) : 0, this.address + 64]);
  }

  /** T is A, scaled away from overflow and underflow. */
  static of(space: Workspace, A: Dense, withBasis: boolean): Similarity {
    requireSquare(A);
    const form = new Similarity(space, A.rows, A.isComplex, withBasis);
    form.factor = scalingFactor(A);
    copyScaled(A.rows, form.factor, A, form.T);
    return form;
  }

  private extract(source: Dense, factor: number): Dense {
    const result = Dense.zeros(this.order, this.order, source.isComplex);
    copyScaled(this.order, factor, source, result);
    return result;
  }

  /** T at the scale of A, on the ordinary heap. */
  matrix(): Dense {
    return this.extract(this.T, 1 / this.factor);
  }

  /** Q, on the ordinary heap. */
  basis(): Dense {
    return this.extract(this.Q!, 1);
  }
}
