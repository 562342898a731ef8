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

  /** Adds the sum to an array in kernel memory, of real or interleaved complex entries. */
  addTo(target: Float64Array, coefficients: readonly cx.Scalar[], isComplex: boolean): void {
    const { scatterAdd } = sparseProductsKernels();
    this.terms.forEach(({ positions, re, im }, k) => {
      const add = (factor: number, values: Float64Array | null, part: number): void => {
        if (factor === 0 || !values) return;
        const address = target.byteOffset + 8 * part;
        scatterAdd(values.length, factor, values.byteOffset, positions.byteOffset, address, isComplex ? 2 : 1);
      };
      const coefficient = cx.from(coefficients[k]);
      add(coefficient.re, re, 0);
      add(coefficient.im, re, 1);
      add(coefficient.re, im, 1);
      add(-coefficient.im, im, 0);
    });
  }
}
