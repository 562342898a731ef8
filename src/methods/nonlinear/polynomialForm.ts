// The polynomial in a split form: Σ fᵢ(z) Aᵢ = Σ zᵏ Pₖ + the rest.
import * as cx from "../../linalg/complex";
import { largestPart } from "../../linalg/dense/arithmetic";
import { combine, type Matrix } from "../../linalg/matrix";
import { Triplets } from "../../linalg/sparse/triplets";
import { degreeOf, partOf, summandsOf } from "../../systems/formula/structure";
import { taylor } from "../../systems/formula/taylor";
import type { Term } from "../../systems/splitForm";

const MAX_DEGREE = 60;

/** `coefficients` has the constant term first, and ends with a nonzero matrix unless it has only that term. */
export function polynomialPart(terms: readonly Term[]): { coefficients: Matrix[]; rest: Term[] } {
  const summands = terms
    .filter(({ matrix }) => largestPart(matrix) > 0)
    .flatMap((term) => summandsOf(term.f.root).map((root) => ({ ...term, f: partOf(term.f, root) })));
  const isPolynomial = ({ f }: Term): boolean => degreeOf(f.root) <= MAX_DEGREE;
  const parts = summands
    .filter(isPolynomial)
    .map(({ matrix, f }) => ({ matrix, series: taylor(f, 0, degreeOf(f.root) + 1) }));
  const order = terms[0].matrix.rows;
  const coefficients = Array.from({ length: Math.max(1, ...parts.map(({ series }) => series.length)) }, (_, degree) => {
    const present = parts.filter(({ series }) => !cx.isZero(series[degree] ?? 0));
    if (present.length === 0) return new Triplets(order, order).build();
    return combine(
      present.map(({ series }) => series[degree]),
      present.map(({ matrix }) => matrix),
    );
  });
  while (coefficients.length > 1 && largestPart(coefficients.at(-1)!) === 0) coefficients.pop();
  return { coefficients, rest: summands.filter((term) => !isPolynomial(term)) };
}

/** Undefined if the problem is not a polynomial. */
export function polynomialCoefficients(terms: readonly Term[]): Matrix[] | undefined {
  const { coefficients, rest } = polynomialPart(terms);
  return rest.length === 0 ? coefficients : undefined;
}
