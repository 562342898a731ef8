// σ_min(T(z) V) for a few dozen orthonormal columns V, in place of σ_min(T(z)): never smaller, and equal wherever V
// holds the singular vector (Sirković 2019). V takes that vector at points spread over the region, with a short
// rational Krylov sequence from each, and known eigenvectors. It resolves a region with few eigenvalues in or near it.
import * as cx from "../../../linalg/complex";
import { axpy } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { qr } from "../../../linalg/dense/qr";
import { MatrixFamily } from "../../../linalg/factorize";
import { Arnoldi } from "../../../linalg/krylov/arnoldi";
import { smallestSingularTriplet } from "../../../linalg/krylov/norms";
import { apply } from "../../../linalg/matrix";
import { type Operator, SingularMatrixError } from "../../../linalg/operator";
import { Random } from "../../../linalg/random";
import { coefficientsAt, slopesAt } from "../../../systems/splitForm";
import { type Problem, sizeOf } from "../problem";
import { bandEngine } from "./engines";
import type { Engine } from "./singularValues";

const MAX_DIMENSION = 80;
const MAX_DEPTH = 14;
const MAX_STORED_ENTRIES = 8e6;

/** Up to `depth` vectors that describe the right singular vector near z. None at a singular point. */
function localVectors(problem: Problem, family: MatrixFamily, z: cx.Complex, depth: number): Dense[] {
  const { terms, order, seed } = problem;
  const [coefficients, slopes] = [coefficientsAt(terms, z), slopesAt(terms, z)];
  if (!Number.isFinite(sizeOf(problem, coefficients) + sizeOf(problem, slopes))) return [];
  try {
    using factors = family.factorize(coefficients);
    const start = new Random(seed).matrix(order, 1, true);
    const { value, right } = smallestSingularTriplet(factors, { start, tolerance: 1e-2, maxSteps: 8 });
    if (depth === 1 || value === 0) return [right];
    const step = (x: Dense): Dense =>
      factors.solve(
        terms.reduce(
          (sum, { matrix }, k) => (cx.isZero(slopes[k]) ? sum : axpy(slopes[k], apply(matrix, x), sum)),
          Dense.zeros(order),
        ),
      );
    const operator: Operator = { size: order, isComplex: true, apply: step, applyAdjoint: step };
    using arnoldi = new Arnoldi(operator, right, { capacity: depth });
    arnoldi.expand(depth - 1);
    return [arnoldi.basis.columns().clone()];
  } catch (error) {
    if (error instanceof SingularMatrixError) return [];
    throw error;
  }
}

/** The terms of T(z) V in an orthonormal basis of all their columns. Interleaving makes them staircases. */
function project({ terms, order }: Problem, V: Dense): Engine {
  const images = terms.map(({ matrix }) => apply(matrix, V));
  const interleaved = Dense.zeros(order, terms.length * V.cols, true);
  images.forEach((image, term) => {
    for (let j = 0; j < V.cols; j++) interleaved.setBlock(0, terms.length * j + term, image.column(j));
  });
  const { R } = qr(interleaved);
  const columnsOf = (term: number): number[] => Array.from({ length: V.cols }, (_, j) => terms.length * j + term);
  return bandEngine(terms.map((_, term) => R.selectColumns(columnsOf(term))));
}

export function subspaceEngine(problem: Problem, points: readonly cx.Complex[], eigenvectors?: Dense): Engine {
  const { terms, order, progress } = problem;
  const dimension = Math.min(MAX_DIMENSION, Math.max(12, MAX_STORED_ENTRIES / (order * terms.length)));
  const known = eigenvectors ? [eigenvectors.columns(0, Math.min(eigenvectors.cols, Math.floor(dimension / 3)))] : [];
  const depth = Math.max(1, Math.min(MAX_DEPTH, Math.floor((dimension - (known[0]?.cols ?? 0)) / points.length)));
  using family = new MatrixFamily(terms.map(({ matrix }) => matrix));
  const probes = points.flatMap((z, k) => {
    progress("Building a subspace", k / points.length);
    return localVectors(problem, family, z, depth);
  });
  const spanning = Dense.fromBlocks([[...known, ...probes, new Random(problem.seed).matrix(order)]]);
  return project(problem, qr(spanning).Q);
}
