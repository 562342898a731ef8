// Factors L U = P (R A C) Q of a scaled and permuted matrix: the steps of a solve before and after L and U.
import type { Complex } from "../complex";
import { sparseProductsKernels } from "../kernels/generated/sparseProducts";
import { LogProduct, ResidentFactors } from "./residentFactors";
import type { Scaling } from "./scaling";
import type { Sparse } from "./sparse";

/** Thrown when pivoting makes the factors far larger than the ordering promised. */
export class ExcessFillError extends Error {}

function isOdd(permutation: Int32Array): boolean {
  const seen = new Uint8Array(permutation.length);
  let cycles = 0;
  for (let first = 0; first < permutation.length; first++) {
    if (!seen[first]) cycles++;
    for (let k = first; !seen[k]; k = permutation[k]) seen[k] = 1;
  }
  return (permutation.length - cycles) % 2 === 1;
}

export abstract class PermutedFactors extends ResidentFactors {
  /** The row and the column of each pivot. */
  readonly rowAt: Int32Array;
  readonly colAt: Int32Array;
  private readonly scaling: Scaling;

  /** The numbers stored for L and U together. */
  abstract readonly entries: number;

  constructor({ cols: size, isComplex }: Sparse, { rows, cols }: Scaling) {
    super(size, isComplex);
    const { space } = this;
    [this.rowAt, this.colAt] = this.guarded(() => [space.integers(size), space.integers(size)]);
    this.scaling = this.guarded(() => ({ rows: space.copyDoubles(rows), cols: space.copyDoubles(cols) }));
  }

  abstract forEachPivot(visit: (pivot: Complex) => void): void;

  /**
   * Takes one real vector to the order of the pivots. Since A⁻* b = conj(A⁻ᵀ conj b), an adjoint solve with complex
   * factors is a transposed one whose imaginary parts change sign on the way in and out.
   */
  protected enter(vector: number, pivoted: number, stride: number, adjoint: boolean, isImaginary: boolean): void {
    const [order, scales] = adjoint ? [this.colAt, this.scaling.cols] : [this.rowAt, this.scaling.rows];
    const sign = adjoint && isImaginary ? -1 : 1;
    sparseProductsKernels().gatherScaled(this.size, order.byteOffset, scales.byteOffset, sign, vector, pivoted, stride);
  }

  protected leave(vector: number, pivoted: number, stride: number, adjoint: boolean, isImaginary: boolean): void {
    const [order, scales] = adjoint ? [this.rowAt, this.scaling.rows] : [this.colAt, this.scaling.cols];
    const sign = adjoint && isImaginary ? -1 : 1;
    sparseProductsKernels().scatterScaled(
      this.size,
      order.byteOffset,
      scales.byteOffset,
      sign,
      vector,
      pivoted,
      stride,
    );
  }

  logDeterminant(): Complex {
    const determinant = new LogProduct();
    this.forEachPivot((pivot) => determinant.multiply(pivot));
    for (const scales of [this.scaling.rows, this.scaling.cols])
      for (const scale of scales) determinant.multiply(1 / scale);
    if (isOdd(this.rowAt) !== isOdd(this.colAt)) determinant.multiply(-1);
    return determinant.value;
  }
}
