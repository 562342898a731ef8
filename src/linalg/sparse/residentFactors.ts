// What the band and sparse factorizations share: ownership of kernel memory, and the way in and out of it.
import * as cx from "../complex";
import type { Dense } from "../dense/dense";
import { Workspace } from "../kernels/workspace";
import type { Factorization } from "../operator";
import { work } from "../work";
import { Sparse } from "./sparse";

export interface LU extends Factorization {
  /** The numbers stored for L and U together, if they are sparse. */
  readonly entries?: number;
  /** The principal logarithm of the determinant. */
  logDeterminant(): cx.Complex;
}

/** The reciprocal of entry `index` in an array of real or interleaved complex numbers. */
export function invertedEntry(values: Float64Array, index: number, isComplex: boolean): cx.Complex {
  if (!isComplex) return { re: 1 / values[index], im: 0 };
  const size = Math.abs(values[2 * index]) + Math.abs(values[2 * index + 1]);
  const re = values[2 * index] / size;
  const im = values[2 * index + 1] / size;
  const divisor = (re * re + im * im) * size;
  return { re: re / divisor, im: -im / divisor };
}

/** A copy in kernel memory. */
export function residentSparse({ rows, cols, colStart, rowIndex, re, im }: Sparse, space: Workspace): Sparse {
  const [starts, indices] = [space.copyIntegers(colStart), space.copyIntegers(rowIndex)];
  return new Sparse(rows, cols, starts, indices, space.copyDoubles(re), im && space.copyDoubles(im));
}

/** Two numbers within this factor of one can be multiplied safely. */
const SAFE_RANGE = 1e140;

/** A product of many numbers, as a logarithm. */
export class LogProduct {
  /** The product is exp(logScale) (re + i im). */
  private logScale = 0;
  private re = 1;
  private im = 0;

  multiply(factor: cx.Scalar): void {
    const re = typeof factor === "number" ? factor : factor.re;
    const im = typeof factor === "number" ? 0 : factor.im;
    const unit = this.takeOut(Math.abs(re) + Math.abs(im));
    const nextRe = this.re * (re / unit) - this.im * (im / unit);
    const nextIm = this.re * (im / unit) + this.im * (re / unit);
    const nextUnit = this.takeOut(Math.abs(nextRe) + Math.abs(nextIm));
    this.re = nextRe / nextUnit;
    this.im = nextIm / nextUnit;
  }

  /** Moves a size that is out of range into the logarithm, and returns what was moved. */
  private takeOut(size: number): number {
    if (size < SAFE_RANGE && (size > 1 / SAFE_RANGE || size === 0)) return 1;
    this.logScale += Math.log(size);
    return size;
  }

  get value(): cx.Complex {
    return cx.add(this.logScale, cx.log(cx.complex(this.re, this.im)));
  }
}

export abstract class ResidentFactors implements LU {
  protected readonly space = new Workspace();

  constructor(
    readonly size: number,
    readonly isComplex: boolean,
  ) {}

  /** Overwrites columns in kernel memory, which are complex if the factors are. */
  abstract solveInPlace(x: Dense, adjoint: boolean): void;

  abstract logDeterminant(): cx.Complex;

  /** Runs the work of a constructor, and frees the memory if it throws. */
  protected guarded<Result>(build: () => Result): Result {
    try {
      return build();
    } catch (error) {
      this[Symbol.dispose]();
      throw error;
    }
  }

  private solveCopy(b: Dense, adjoint: boolean): Dense {
    if (b.rows !== this.size) throw new RangeError(`Order ${this.size} does not fit ${b.rows} rows`);
    work.solves += b.cols;
    using space = new Workspace();
    const x = space.copy(b, this.isComplex);
    this.solveInPlace(x, adjoint);
    return x.clone();
  }

  solve(b: Dense): Dense {
    return this.solveCopy(b, false);
  }

  solveAdjoint(b: Dense): Dense {
    return this.solveCopy(b, true);
  }

  [Symbol.dispose](): void {
    this.space[Symbol.dispose]();
  }
}

/** Visits the addresses of two real vectors at a time: a complex column's parts, or two real columns (0 for none). */
export function forEachPair(x: Dense, visit: (first: number, second: number) => void): void {
  const [re, bytes] = [x.re.byteOffset, 8 * x.rows];
  if (x.im) for (let col = 0; col < x.cols; col++) visit(re + col * bytes, x.im.byteOffset + col * bytes);
  else for (let col = 0; col < x.cols; col += 2) visit(re + col * bytes, col + 1 < x.cols ? re + (col + 1) * bytes : 0);
}
