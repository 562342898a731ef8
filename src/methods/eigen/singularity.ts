// Whether a factorized matrix is singular to working precision, judged entry by entry, so that a matrix that is only
// badly scaled is not.
import { adjointTimes, largestPart, norm } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { qr } from "../../linalg/dense/qr";
import { solveTriangular } from "../../linalg/dense/triangular";
import { factorize } from "../../linalg/factorize";
import { forEachNonzero, type Matrix } from "../../linalg/matrix";
import { type Factorization, SingularMatrixError } from "../../linalg/operator";
import { Random } from "../../linalg/random";

const SINGULAR_GROWTH = 1e14;

/** The weights and matrices of a sum Σ cᵢ Aᵢ. */
type Terms = [number, Matrix][];

/** Σ |cᵢ| |Aᵢ| |x|, roughly; x is all ones by default. */
export function absoluteImage(terms: Terms, x?: Float64Array): Float64Array {
  const image = new Float64Array(terms[0][1].rows);
  for (const [weight, A] of terms) {
    forEachNonzero(
      A,
      (i, j, re, im) => (image[i] += Math.abs(weight * (x ? x[j] : 1)) * (Math.abs(re) + Math.abs(im))),
    );
  }
  return image;
}

/** Two steps of the power method on |A| |A⁻¹|, whose spectral radius is the condition number under the best scaling. */
export function losesAllDigits(terms: Terms, factors: Factorization): boolean {
  const random = new Random();
  let sizes = absoluteImage(terms);
  for (let pass = 0; pass < 2; pass++) {
    const b = sizes.map((size) => size * random.normal());
    const { re, im } = factors.solve(new Dense(b.length, 1, b));
    const next = absoluteImage(terms, im ? re.map((part, k) => Math.hypot(part, im[k])) : re);
    if (next.every((size, i) => size <= SINGULAR_GROWTH * sizes[i])) return false;
    const largest = largestPart({ parts: [next] });
    if (!(largest < Infinity)) return true;
    sizes = next.map((size) => Math.max(size / largest, 1e-290));
  }
  return true;
}

/** Undefined at a zero pivot. */
export function unlessSingular<Result>(compute: () => Result): Result | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
}

/** Undefined for a matrix that is singular to working precision. */
export function soundFactors(A: Matrix): Factorization | undefined {
  const factors = unlessSingular(() => factorize(A));
  if (!factors || !losesAllDigits([[1, A]], factors)) return factors;
  factors[Symbol.dispose]();
  return undefined;
}

/** M⁻¹ B for a projected matrix, which does not count as work on the problem. Undefined if M is singular. */
export function solveProjected(M: Dense, B: Dense): Dense | undefined {
  const { Q, R } = qr(M);
  const X = unlessSingular(() => solveTriangular(R, adjointTimes(Q, B)));
  return X && Number.isFinite(norm(X)) ? X : undefined;
}
