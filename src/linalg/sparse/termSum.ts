// Σ cᵢ Aᵢ for fixed sparse terms, written straight into the storage that a factorization works on.
import * as cx from "../complex";
import { sparseProductsKernels } from "../kernels/generated/sparseProducts";
import type { Workspace } from "../kernels/workspace";
import type { Sparse } from "./sparse";

export class TermSum {
  private readonly terms: { positions: Int32Array; re: Float64Array; im: Float64Array | null }[];

  /** `positions` gives the place in the target of each entry of each term. */
  constructor(terms: readonly Sparse[], positions: readonly Int32Array[], space: Workspace) {
    this.terms = terms.map(({ re, im }, k) => ({
      positions: space.copyIntegers(positions[k]),
      re: space.copyDoubles(re),
      im: im && space.copyDoubles(im),
    }));
  }

  /** Adds the sum to real and imaginary parts at two addresses, whose entries lie `stride` doubles apart. */
  addTo(realParts: number, imaginaryParts: number, stride: number, coefficients: readonly cx.Scalar[]): void {
    const { scatterAdd } = sparseProductsKernels();
    this.terms.forEach(({ positions, re, im }, k) => {
      const add = (factor: number, values: Float64Array | null, target: number): void => {
        if (factor === 0 || !values) return;
        scatterAdd(values.length, factor, values.byteOffset, positions.byteOffset, target, stride);
      };
      const coefficient = cx.from(coefficients[k]);
      add(coefficient.re, re, realParts);
      add(coefficient.im, re, imaginaryParts);
      add(coefficient.re, im, imaginaryParts);
      add(-coefficient.im, im, realParts);
    });
  }
}
