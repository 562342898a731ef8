// f(M₁ ⊕ M₂ ⊕ …) b through the eigenvectors of the factors (Benzi and Simoncini, Proposition 3.1): transform b, multiply
// by f(λᵢ + μⱼ + …), and transform back. Errors grow with the product of the condition numbers of the eigenvectors.
import * as cx from "../../../linalg/complex";
import { dot, multiply, norm, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { eigen } from "../../../linalg/dense/eigen";
import { hermitianEigen } from "../../../linalg/dense/hermitian";
import { inverse } from "../../../linalg/dense/lu";
import { singularValues } from "../../../linalg/dense/svd";
import { isHermitian } from "../../../linalg/structure";
import { eigenvalueUncertainty, overflowError, valueOnSpectrum } from "../dense/matrixFunction";
import type { ScalarFunction } from "../scalar/scalarFunction";
import { modeProducts } from "./tensor";

const WORST_CONDITION = 1e3;

interface Eigenbasis {
  values: cx.Complex[];
  vectors: Dense;
  inverse: Dense;
  condition: number;
}

function eigenbasis(M: Dense, allowed: number): Eigenbasis | undefined {
  if (isHermitian(M)) {
    const { vectors } = hermitianEigen(M);
    // Rayleigh quotients give the small eigenvalues of a stiff matrix more digits.
    const images = multiply(M, vectors);
    const values = Array.from({ length: M.rows }, (_, k) => cx.complex(dot(vectors.column(k), images.column(k)).re));
    return { values, vectors, inverse: vectors.adjoint(), condition: 1 };
  }
  const { values, right } = eigen(M);
  const singular = singularValues(right);
  const condition = singular[0] / singular[M.rows - 1];
  return condition <= allowed ? { values, vectors: right, inverse: inverse(right), condition } : undefined;
}

export const isSameMatrix = (A: Dense, B: Dense): boolean =>
  A === B || (A.rows === B.rows && norm(subtract(A, B)) === 0);

/** All sums of one value from each list, the first list varying fastest. */
export function allSums(lists: readonly (readonly cx.Complex[])[]): Dense {
  return lists.reduce((sums: Dense, list) => {
    const next = Dense.zeros(sums.rows * list.length, 1, sums.isComplex || list.some((z) => z.im !== 0));
    for (let j = 0, k = 0; j < list.length; j++) {
      for (let i = 0; i < sums.rows; i++, k++) {
        next.re[k] = sums.re[i] + list[j].re;
        if (next.im) next.im[k] = (sums.im ? sums.im[i] : 0) + list[j].im;
      }
    }
    return next;
  }, Dense.zeros(1));
}

/** The product entry by entry. */
export function entrywise(x: Dense, y: Dense): Dense {
  const result = Dense.zeros(x.rows, 1, x.isComplex || y.isComplex);
  if (result.im) for (let k = 0; k < x.rows; k++) result.set(k, 0, cx.mul(x.get(k), y.get(k)));
  else for (let k = 0; k < x.rows; k++) result.re[k] = x.re[k] * y.re[k];
  return result;
}

export class Diagonalization {
  readonly eigenvalues: Dense;
  private readonly shape: number[];
  private readonly uncertainty: number;
  private readonly isReal: boolean;

  private constructor(
    factors: readonly Dense[],
    private readonly bases: Eigenbasis[],
    private readonly condition: number,
  ) {
    this.shape = factors.map((M) => M.rows);
    this.eigenvalues = allSums(bases.map(({ values }) => values));
    this.uncertainty = factors.reduce((sum, M) => sum + eigenvalueUncertainty(M), 0);
    this.isReal = factors.every((M) => !M.isComplex);
  }

  /** Nothing if the eigenvectors are ill-conditioned; always something for Hermitian factors. */
  static of(factors: readonly Dense[]): Diagonalization | undefined {
    const bases: Eigenbasis[] = [];
    let condition = 1;
    for (const M of factors) {
      const basis = bases.find((_, k) => isSameMatrix(factors[k], M)) ?? eigenbasis(M, WORST_CONDITION / condition);
      if (!basis || (condition *= basis.condition) > WORST_CONDITION) return undefined;
      bases.push(basis);
    }
    return new Diagonalization(factors, bases, condition);
  }

  /** f at t times each eigenvalue. */
  table(f: ScalarFunction, t: number): Dense {
    const { eigenvalues } = this;
    const uncertainty = Math.abs(t) * this.uncertainty;
    return Dense.from(eigenvalues.rows, 1, (k) => {
      const z = cx.mul(t, eigenvalues.get(k));
      return valueOnSpectrum(f, Math.abs(z.im) <= uncertainty ? cx.complex(z.re) : z, uncertainty);
    });
  }

  toModes(x: Dense): Dense {
    return modeProducts(
      this.bases.map((basis) => basis.inverse),
      this.shape,
      x,
    );
  }

  /** `mayBeReal`: b and f are real, so that an imaginary part at the level of rounding is dropped. */
  fromModes(y: Dense, mayBeReal: boolean): Dense {
    const x = modeProducts(
      this.bases.map((basis) => basis.vectors),
      this.shape,
      y,
    );
    const isNoise = x.im && mayBeReal && this.isReal && norm(x.imaginaryPart()) <= 1e-13 * this.condition * norm(y);
    return isNoise ? x.realPart() : x;
  }

  evaluate(f: ScalarFunction, times: readonly number[], b: Dense): { values: Dense[]; errors: number[] } {
    const modes = this.toModes(b);
    const values = times.map((t) => this.fromModes(entrywise(this.table(f, t), modes), f.isReal && !b.isComplex));
    if (!values.every((value) => Number.isFinite(norm(value)))) throw overflowError(f);
    return { values, errors: values.map((value) => Number.EPSILON * this.condition * norm(value)) };
  }
}
