// The homogeneous form of u′ = A u + g(t) (Koskela and Jarlebring, Lemma 1): with g = W φ and φ′ = H φ, the vector
// [u; φ] evolves under [A, W; 0, H]. Here time is measured in steps, and W = B C for a few long vectors B.
import * as cx from "../../../linalg/complex";
import { axpy, norm, scale } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import type { Operator } from "../../../linalg/operator";
import { factorial } from "../../functions/scalar/elementary";
import { basisGenerator, type BasisName, expansionCoefficients, krylovMatrix } from "../forcing/bases";
import type { PolynomialTerm } from "./propagator";

/** The Bessel series of a polynomial has no end; on [0, 1] this many terms give every digit. */
const BESSEL_TERMS = { least: 12, most: 36 };

export interface Border {
  vectors: Dense[];
  /** C, a row for each vector. */
  weights: Dense;
  /** H, real and tridiagonal with a zero diagonal. */
  generator: Dense;
  /** The border starts as this multiple of e₁. */
  unit: number;
}

const besselMatrices = new Map<BasisName, Dense>();

/** The derivatives at s = 0, a row for each term. */
export const derivativesOf = (terms: readonly PolynomialTerm[], count: number): Dense =>
  Dense.from(terms.length, count, (j, k) => cx.mul(factorial(k), terms[j].coefficients[k] ?? 0));

function coefficientsIn(basis: BasisName, terms: readonly PolynomialTerm[]): Dense {
  if (basis === "monomial") return derivativesOf(terms, Math.max(0, ...terms.map((term) => term.coefficients.length)));
  if (!besselMatrices.has(basis)) besselMatrices.set(basis, krylovMatrix(basisGenerator(basis, BESSEL_TERMS.most)));
  return expansionCoefficients(besselMatrices.get(basis)!, derivativesOf(terms, BESSEL_TERMS.most));
}

/**
 * The coefficients wₖ may grow geometrically, which ruins the unscaled method. So φₖ is multiplied by growthᵏ and by
 * the size of the response, which keeps the columns of W below one. `gains` are the norms of the responses to the vectors.
 */
export function balancedBorder(
  basis: BasisName,
  length: number,
  terms: readonly PolynomialTerm[],
  gains: readonly number[],
): Border {
  const W = coefficientsIn(basis, terms);
  const sizes = Array.from({ length: W.cols }, (_, k) => gains.reduce((sum, g, j) => sum + g * cx.abs(W.get(j, k)), 0));
  const shares = sizes.map((size, k) => size / (factorial(k) * (basis === "monomial" ? 1 : 2 ** k)));
  const unit = Math.max(0, ...shares);
  const needed = shares.findLastIndex((share) => share > 0.1 * Number.EPSILON * unit) + 1;
  const order = basis === "monomial" || needed === 0 ? needed : Math.max(needed, BESSEL_TERMS.least);
  const growth = Math.max(1, ...sizes.slice(1, needed).map((size, k) => (size / unit) ** (1 / (k + 1))));
  const generator = basisGenerator(basis, order);
  for (let k = 1; k < order; k++) {
    generator.re[k + (k - 1) * order] *= growth;
    generator.re[k - 1 + k * order] /= growth;
  }
  const weights = Dense.from(W.rows, order, (j, k) =>
    k < needed ? cx.mul(length / growth ** k, cx.div(W.get(j, k), unit)) : 0,
  );
  return { vectors: terms.map(({ vector }) => vector), weights, generator, unit };
}

export const entriesOf = (x: Dense, first: number, end: number): Dense =>
  new Dense(end - first, 1, x.re.subarray(first, end), x.im?.subarray(first, end));

export function borderedStart(state: Dense, { generator, unit }: Border): Dense {
  const start = Dense.zeros(state.rows + generator.rows).setBlock(0, 0, state);
  return generator.rows > 0 ? start.set(state.rows, 0, unit) : start;
}

/** x += factor W y. */
export function addForcing({ vectors, weights }: Border, factor: number, y: Dense, x: Dense): void {
  vectors.forEach((vector, j) => {
    let sum = cx.ZERO;
    for (let k = 0; k < y.rows; k++) sum = cx.add(sum, cx.mul(weights.get(j, k), y.get(k)));
    axpy(cx.mul(factor, sum), vector, x);
  });
}

/** An operator on [x; y] that is given by what it writes into the two parts of the result. */
export function blockOperator(
  A: Operator,
  border: Border,
  write: (x: Dense, y: Dense, top: Dense, bottom: Dense) => void,
): Operator {
  const [n, size] = [A.size, A.size + border.generator.rows];
  const isComplex = A.isComplex || border.weights.isComplex || border.vectors.some((vector) => vector.isComplex);
  return {
    size,
    isComplex,
    apply(z, into = Dense.zeros(size, 1, isComplex || z.isComplex)) {
      write(entriesOf(z, 0, n), entriesOf(z, n, size), entriesOf(into, 0, n), entriesOf(into, n, size));
      return into;
    },
    applyAdjoint() {
      throw new TypeError("The bordered operator has no adjoint.");
    },
  };
}

/** [A, W/length; 0, H/length]: its exponential at `length` takes the step. */
export function borderedOperator(A: Operator, length: number, border: Border): Operator {
  const { rows: order, re: H } = border.generator;
  return blockOperator(A, border, (x, y, top, bottom) => {
    const product = A.apply(x, top);
    if (product !== top) top.setBlock(0, 0, product);
    addForcing(border, 1 / length, y, top);
    bottom.parts.forEach((part, index) => {
      const source = y.parts[index] ?? new Float64Array(order);
      for (let k = 0; k < order; k++) {
        const below = k > 0 ? H[k + (k - 1) * order] * source[k - 1] : 0;
        part[k] = (below + (k + 1 < order ? H[k + (k + 1) * order] * source[k + 1] : 0)) / length;
      }
    });
  });
}

/** The same terms with vectors of unit length, so that no weight leaves the range of doubles. */
export const normalized = (terms: readonly PolynomialTerm[]): PolynomialTerm[] =>
  terms.flatMap(({ vector, coefficients }) => {
    const size = norm(vector);
    return size > 1e-300
      ? { vector: scale(1 / size, vector), coefficients: coefficients.map((c) => cx.mul(size, c)) }
      : [];
  });
