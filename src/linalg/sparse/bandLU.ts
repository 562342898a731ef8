// LU with partial pivoting of a band matrix (Golub and Van Loan, Matrix Computations, 4th ed., §4.3.4).
// It takes 2 n lower (lower + upper) flops, so it serves narrow bands and Hessenberg matrices.
import type { Complex, Scalar } from "../complex";
import type { Dense } from "../dense/dense";
import { bandKernels } from "../kernels/generated/band";
import { Workspace } from "../kernels/workspace";
import type { Matrix } from "../matrix";
import { SingularMatrixError } from "../operator";
import { bandwidths } from "../structure";
import { work } from "../work";
import { forEachPair, invertedEntry, LogProduct, type LU, ResidentFactors } from "./residentFactors";
import type { Sparse } from "./sparse";
import { TermSum } from "./termSum";

export interface Band {
  size: number;
  lower: number;
  upper: number;
}

/** The entries stored for a column: row exchanges widen the upper band by the lower. */
export const bandHeight = ({ lower, upper }: Band): number => 2 * lower + upper + 1;

function storedBandwidths({ cols, colStart, rowIndex }: Sparse): { lower: number; upper: number } {
  let [lower, upper] = [0, 0];
  for (let j = 0; j < cols; j++) {
    if (colStart[j] === colStart[j + 1]) continue;
    upper = Math.max(upper, j - rowIndex[colStart[j]]);
    lower = Math.max(lower, rowIndex[colStart[j + 1] - 1] - j);
  }
  return { lower, upper };
}

/** The band that holds the nonzeros of dense terms, and all stored entries of sparse ones. */
export function enclosingBand(terms: readonly Matrix[]): Band {
  const widths = terms.map((A) => (A.storage === "dense" ? bandwidths(A) : storedBandwidths(A)));
  const widest = (side: "lower" | "upper"): number => Math.max(...widths.map((width) => width[side]));
  return { size: terms[0].cols, lower: widest("lower"), upper: widest("upper") };
}

class BandLU extends ResidentFactors {
  private readonly values: Float64Array;
  private readonly pivots: Int32Array;
  private readonly scratch: Float64Array;
  /** The upper bandwidth of U. */
  private readonly reach: number;

  constructor(
    private readonly band: Band,
    isComplex: boolean,
    fill: (entries: Float64Array) => void,
  ) {
    super(band.size, isComplex);
    const { size, lower, upper } = band;
    [this.values, this.pivots, this.scratch] = this.guarded(() => [
      this.space.doubles(size * bandHeight(band) * (isComplex ? 2 : 1)),
      this.space.integers(size),
      this.space.doubles(2 * size),
    ]);
    fill(this.values);
    const { factorBand } = bandKernels();
    this.reach = factorBand(+isComplex, size, lower, upper, this.values.byteOffset, this.pivots.byteOffset);
    if (this.reach >= 0) return;
    this[Symbol.dispose]();
    throw new SingularMatrixError();
  }

  solveInPlace(x: Dense, adjoint: boolean): void {
    const { size, lower, upper } = this.band;
    // prettier-ignore
    forEachPair(x, (first, second) => bandKernels().solveBand(
      +this.isComplex, +adjoint, size, lower, upper, this.reach, this.values.byteOffset, this.pivots.byteOffset,
      first, second, this.scratch.byteOffset,
    ));
  }

  logDeterminant(): Complex {
    const determinant = new LogProduct();
    for (let j = 0; j < this.size; j++) {
      const diagonal = j * bandHeight(this.band) + this.band.lower + this.band.upper;
      determinant.multiply(invertedEntry(this.values, diagonal, this.isComplex));
      if (this.pivots[j] !== j) determinant.multiply(-1);
    }
    return determinant.value;
  }
}

function bandPositions({ colStart, rowIndex }: Sparse, band: Band): Int32Array {
  const positions = new Int32Array(rowIndex.length);
  for (let j = 0; j < band.size; j++) {
    const top = j * bandHeight(band) + band.lower + band.upper - j;
    for (let k = colStart[j]; k < colStart[j + 1]; k++) positions[k] = top + rowIndex[k];
  }
  return positions;
}

export class BandFamily implements Disposable {
  readonly cost: number;
  private readonly space = new Workspace();
  private readonly sum: TermSum;

  constructor(
    terms: readonly Sparse[],
    private readonly band: Band,
  ) {
    this.cost = band.size * (1 + band.lower * (1 + 2 * (band.lower + band.upper)));
    const positions = terms.map((A) => bandPositions(A, band));
    this.sum = new TermSum(terms, positions, this.space);
  }

  factorize(coefficients: readonly Scalar[], isComplex: boolean): LU {
    work.factorizations++;
    return new BandLU(this.band, isComplex, ({ byteOffset }) =>
      this.sum.addTo(byteOffset, byteOffset + 8, isComplex ? 2 : 1, coefficients),
    );
  }

  [Symbol.dispose](): void {
    this.space[Symbol.dispose]();
  }
}
