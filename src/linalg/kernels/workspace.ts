// Ownership of kernel memory: `using space = new Workspace()` frees all its arrays at the end of the block.
// An array from a workspace must not outlive it; `clone()` or `slice()` moves a result to the ordinary heap.
import { Dense } from "../dense/dense";
import { blasKernels } from "./generated/blas";
import { allocate, type Block, isResident, release } from "./heap";

const open = new Set<Workspace>();

export class Workspace implements Disposable {
  private blocks: Block[] = [];

  private zeroed(bytes: number): [ArrayBufferLike, number] {
    const block = allocate(bytes);
    if (this.blocks.push(block) === 1) open.add(this);
    blasKernels().clear(block.address, block.dirtyBytes);
    return [block.buffer, block.address];
  }

  doubles(length: number): Float64Array {
    return new Float64Array(...this.zeroed(8 * length), length);
  }

  integers(length: number): Int32Array {
    return new Int32Array(...this.zeroed(4 * length), length);
  }

  zeros(rows: number, cols: number, isComplex = false): Dense {
    return new Dense(rows, cols, this.doubles(rows * cols), isComplex ? this.doubles(rows * cols) : null);
  }

  copyDoubles(source: Float64Array): Float64Array {
    const copy = this.doubles(source.length);
    copy.set(source);
    return copy;
  }

  copyIntegers(source: Int32Array): Int32Array {
    const copy = this.integers(source.length);
    copy.set(source);
    return copy;
  }

  /** A copy in kernel memory, free to be overwritten. */
  copy(source: Dense, isComplex = source.isComplex): Dense {
    const copy = this.zeros(source.rows, source.cols, isComplex || source.isComplex);
    copy.re.set(source.re);
    if (source.im) copy.im!.set(source.im);
    return copy;
  }

  /** The matrix in kernel memory, for reading: itself if it is there already. */
  resident(source: Dense): Dense {
    return isResident(source.re) && (!source.im || isResident(source.im)) ? source : this.copy(source);
  }

  [Symbol.dispose](): void {
    for (const block of this.blocks) release(block);
    this.blocks = [];
    open.delete(this);
  }
}

/** Runs `action`, then frees any workspace that it left open, as a constructor that throws halfway does. */
export function withoutLeaks<Result>(action: () => Result): Result {
  const before = new Set(open);
  try {
    return action();
  } finally {
    for (const space of open) if (!before.has(space)) space[Symbol.dispose]();
  }
}
