// LU factors of any square matrix. The pattern of nonzeros, not the storage, decides between band, sparse and dense LU.
import { InputError } from "../report/inputError";
import * as cx from "./complex";
import { axpy, largestPart } from "./dense/arithmetic";
import { Dense } from "./dense/dense";
import { DenseLU } from "./dense/lu";
import { countNonzeros, type Matrix, toSparse } from "./matrix";
import { BandFamily, bandHeight, enclosingBand } from "./sparse/bandLU";
import type { LU } from "./sparse/residentFactors";
import { SparseFamily } from "./sparse/sparseFamily";

export { conditionEstimate } from "./conditionEstimate";
export { isPositiveDefinite } from "./sparse/definite";
export type { LU };

/** Below this order everything is treated as a band, which has the least overhead. */
const TINY_ORDER = 16;
const WIDEST_LOWER_BAND = 24;
/** A band may store this many entries for each nonzero. */
const BAND_PADDING = 4;
/** Sparse elimination fills in a matrix with a larger share of nonzeros. */
const DENSE_SHARE = 0.2;

interface Family extends Disposable {
  readonly cost: number;
  factorize(coefficients: readonly cx.Scalar[], isComplex: boolean): LU;
}

function denseFamily(matrices: readonly Matrix[]): Family {
  const size = matrices[0].rows;
  const terms = matrices.map((A) => A.toDense());
  return {
    cost: (2 / 3) * size ** 3,
    factorize(coefficients) {
      const sum = Dense.zeros(size, size);
      terms.forEach((A, k) => cx.isZero(coefficients[k]) || axpy(coefficients[k], A, sum));
      return new DenseLU(sum);
    },
    [Symbol.dispose]() {},
  };
}

function chooseFamily(matrices: readonly Matrix[]): Family {
  const size = matrices[0].rows;
  const nonzeros = Math.max(size, ...matrices.map(countNonzeros));
  const band = enclosingBand(matrices);
  const isNarrow =
    band.lower <= Math.min(WIDEST_LOWER_BAND, size / 4) && size * bandHeight(band) <= BAND_PADDING * nonzeros;
  if (size <= TINY_ORDER || isNarrow) return new BandFamily(matrices.map(toSparse), band);
  return nonzeros > DENSE_SHARE * size * size ? denseFamily(matrices) : new SparseFamily(matrices.map(toSparse));
}

/** The matrices Σ cᵢ Aᵢ for fixed Aᵢ, such as z E − A. Their factorizations share the symbolic work. */
export class MatrixFamily implements Disposable {
  private readonly family: Family;
  private readonly terms: { isComplex: boolean; largest: number }[];

  constructor(matrices: readonly Matrix[]) {
    const size = matrices[0].rows;
    if (matrices.some((A) => A.rows !== size || A.cols !== size)) {
      throw new RangeError("Only square matrices of one order can be factorized together");
    }
    this.terms = matrices.map((A) => ({ isComplex: A.isComplex, largest: largestPart(A) }));
    this.family = chooseFamily(matrices);
  }

  /** The flops of one real factorization. */
  get cost(): number {
    return this.family.cost;
  }

  /** Throws SingularMatrixError at a zero pivot. The factors are independent of the family and of one another. */
  factorize(coefficients: readonly cx.Scalar[]): LU {
    let [isComplex, bound] = [false, 0];
    this.terms.forEach((term, k) => {
      isComplex ||= cx.im(coefficients[k]) !== 0 || (term.isComplex && !cx.isZero(coefficients[k]));
      bound += term.largest * (Math.abs(cx.re(coefficients[k])) + Math.abs(cx.im(coefficients[k])));
    });
    if (!Number.isFinite(bound)) throw new InputError("A matrix has an entry that is not a finite number.");
    return this.family.factorize(coefficients, isComplex);
  }

  [Symbol.dispose](): void {
    this.family[Symbol.dispose]();
  }
}

/** Throws SingularMatrixError at a zero pivot; a matrix that is singular only to rounding is factorized. */
export function factorize(A: Matrix): LU {
  using family = new MatrixFamily([A]);
  return family.factorize([1]);
}
