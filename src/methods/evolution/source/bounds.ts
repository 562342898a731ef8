// The a priori bounds of Arjmand and Ashyraliyev, for a Hermitian K with eigenvalues in [least, greatest].
import { hermitianEigenvalues } from "../../../linalg/dense/hermitian";
import { isPositiveDefinite, MatrixFamily } from "../../../linalg/factorize";
import { Arnoldi } from "../../../linalg/krylov/arnoldi";
import { smallestSingularTriplet } from "../../../linalg/krylov/norms";
import { combine, type Matrix } from "../../../linalg/matrix";
import { matrixOperator } from "../../../linalg/matrixOperator";
import { Dense } from "../../../linalg/dense/dense";
import { Sparse } from "../../../linalg/sparse/sparse";
import { enclosure } from "../../functions/krylov/enclosure";

const LARGEST_DENSE = 400;
const CHEAP_FACTORIZATION = 1e9;
const LARGEST_ORDERED = 1e5;
const LANCZOS_STEPS = 120;

export interface Spectrum {
  least: number;
  greatest: number;
  /** Whether `least` is known not to exceed the least eigenvalue; `greatest` is always a bound. */
  isProved: boolean;
}

function spectrumOfMatrix(K: Matrix): Spectrum {
  if (K.rows <= LARGEST_DENSE) {
    const values = hermitianEigenvalues(K.toDense());
    return { least: values[0], greatest: values.at(-1)!, isProved: true };
  }
  const { lowest, highest: greatest } = enclosure(K);
  using family = K.rows <= LARGEST_ORDERED || K.re.length <= 3 * K.rows ? new MatrixFamily([K]) : undefined;
  if (family && family.cost < CHEAP_FACTORIZATION) {
    if (!isPositiveDefinite(K)) return { least: Math.min(0, lowest), greatest, isProved: false };
    using factors = family.factorize([1]);
    const least = 0.999 * smallestSingularTriplet(factors, { tolerance: 1e-4 }).value;
    return { least, greatest, isProved: isPositiveDefinite(combine([1, -least], [K, Sparse.identity(K.rows)])) };
  }
  using operator = matrixOperator(K);
  using lanczos = new Arnoldi(
    operator,
    Dense.from(K.rows, 1, () => 1),
    { capacity: LANCZOS_STEPS, window: 2 },
  );
  lanczos.expand(LANCZOS_STEPS);
  return { least: hermitianEigenvalues(lanczos.squareMatrix())[0], greatest, isProved: false };
}

/** That of the Kronecker sum of the given Hermitian matrices, which may be just one. */
export function spectrumOf(terms: readonly Matrix[]): Spectrum {
  return terms.map(spectrumOfMatrix).reduce((sum, { least, greatest, isProved }) => ({
    least: sum.least + least,
    greatest: sum.greatest + greatest,
    isProved: sum.isProved && isProved,
  }));
}

/** Theorem 2 (Hochbruck and Lubich): the error of k steps for exp(−B) b over ‖b‖, when B has its spectrum in [0, r]. */
export function exponentialBound(r: number, k: number): number {
  const early = k >= Math.sqrt(r) ? 10 * Math.exp((-4 * k * k) / (5 * r)) : Infinity;
  const late = Math.exp(Math.log(40 / r) - r / 4 + k * Math.log((Math.E * r) / (4 * k)));
  return Math.min(2, k <= r / 2 ? early : late);
}

/**
 * Theorem 3: the error of k steps for (I − exp(−TK))⁻¹ g over ‖g‖. The geometric series is cut where the bound is least,
 * and its remainder is summed exactly, as it can be for a Hermitian matrix.
 */
export function inverseBound({ least, greatest }: Spectrum, time: number, k: number): number {
  let [best, sum] = [Infinity, 0];
  for (let m = 1; m <= 1000 && sum < best; sum += exponentialBound(m++ * time * greatest, k))
    best = Math.min(best, sum + (2 * Math.exp(-m * time * least)) / -Math.expm1(-time * least));
  return best;
}

/** Lemma 2: the error in v(0) after n hybrid iterations from zero. Nothing if k breaks its assumption (4.5). */
export function hybridBound(
  { least, greatest }: Spectrum,
  run: { time: number; k: number; iterations: number; startNorm: number; forcingNorm: number },
): number | undefined {
  const { time, k, iterations, startNorm, forcingNorm } = run;
  const [delta, epsilon] = [10 * Math.exp((-4 * k * k) / (5 * time * greatest)), (2 * k + 1) / greatest];
  const contraction = Math.exp(-time * least) + delta;
  if (!(contraction < 1 && epsilon < time)) return undefined;
  const [left, added] = [
    contraction ** iterations,
    delta * (startNorm + time * forcingNorm) + 2 * epsilon * forcingNorm,
  ];
  return left * startNorm + (added * (1 - left)) / (1 - contraction);
}

/** Theorem 1: q = ‖G‖ᴹ, by which each sweep reduces the error of shooting. Either end of the spectrum may set it. */
export function shootingContraction({ least, greatest }: Spectrum, time: number, steps: number): number {
  const factor = (value: number): number => Math.abs((2 * steps - time * value) / (2 * steps + time * value));
  return Math.max(factor(least), factor(greatest)) ** steps;
}
