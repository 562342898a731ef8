// Some models fix an unknown by a penalty: an entry such as 1e20. Rounding errors of the bases in its row and column
// would swamp the projected matrices, unless the bases are orthonormal in inner products that weigh those as heavily.
import { modulus } from "../../linalg/complex";
import { largest } from "../../linalg/extremes";
import { forEachNonzero, type Matrix, moduli } from "../../linalg/matrix";
import type { Sparse } from "../../linalg/sparse/sparse";
import { Triplets } from "../../linalg/sparse/triplets";

/** An entry is a penalty at this multiple of the median. */
const OUTSIZED = 1e10;

/** The diagonal matrices of the inner products for right and for left vectors; none if there is no penalty. */
export function penaltyWeights(A: Matrix): Sparse[] {
  const sizes = moduli(A).filter((size) => size > 0);
  const median = sizes.sort()[sizes.length >> 1];
  if (!(largest(sizes) > OUTSIZED * median)) return [];
  const [right, left] = [new Float64Array(A.cols).fill(1), new Float64Array(A.rows).fill(1)];
  forEachNonzero(A, (i, j, re, im) => {
    const weight = Math.min(1e200, modulus(re, im) / median);
    if (weight > OUTSIZED) [right[j], left[i]] = [Math.max(right[j], weight), Math.max(left[i], weight)];
  });
  return [right, left].map((weights) => {
    const entries = new Triplets(A.rows, A.rows, A.rows);
    weights.forEach((weight, k) => entries.add(k, k, weight, 0));
    return entries.build();
  });
}
