// Steps by the φ-functions of a small matrix, or of a Kronecker sum from those of its terms (Muñoz-Matute, Pardo and
// Calo). Neither needs eigenvectors.
import { largestPart, multiply, scale } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import type { Matrix } from "../../../linalg/matrix";
import { KroneckerPhi, phiFunctions } from "../../functions";
import { cacheCapacity, phiVectors, type Propagator, type PropagatorName, StepCache } from "./propagator";

function exactPropagator(
  name: PropagatorName,
  matrices: readonly Matrix[],
  combine: (length: number, vectors: Dense[]) => Dense,
): Propagator {
  const size = Math.max(...matrices.map((M) => largestPart(M) * M.rows));
  return {
    name,
    encode: (x) => x,
    decode: (y) => y,
    advance: (length, state, terms) =>
      length * size < 1e300 ? { state: combine(length, phiVectors(length, state, terms)), error: 0 } : undefined,
    [Symbol.dispose]() {},
  };
}

export function densePropagator(A: Dense): Propagator {
  const sideBySide = new StepCache(
    (length, order) => Dense.fromBlocks([phiFunctions(scale(length, A), order)]),
    cacheCapacity(A.re.length),
  );
  return exactPropagator("dense", [A], (length, vectors) => {
    const stacked = Dense.fromBlocks(vectors.map((v) => [v]));
    return multiply(sideBySide.get(length, vectors.length - 1).columns(0, stacked.rows), stacked);
  });
}

export function kroneckerPropagator(factors: readonly Matrix[]): Propagator {
  const functions = new StepCache(
    (length) => new KroneckerPhi(factors, length, { diagonalize: false }),
    () => 6,
  );
  return exactPropagator("kronecker", factors, (length, vectors) => functions.get(length, 0).combine(vectors));
}
