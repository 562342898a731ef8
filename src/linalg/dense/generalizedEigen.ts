// The eigenproblem A x = λ B x, y* A = λ y* B, by balancing, the QZ algorithm and back substitution.
// An eigenvalue is infinite if a change of the balanced B at the level of rounding errors makes it so.
import * as cx from "../complex";
import { panel } from "../kernels/gemm";
import { qzKernels } from "../kernels/generated/qz";
import { Workspace } from "../kernels/workspace";
import { multiply, norm, normalize } from "./arithmetic";
import { balancePencil } from "./balancePencil";
import { gapOf, requireSquare } from "./blocks";
import { Dense } from "./dense";
import { type Equivalence, Pencil } from "./pencil";
import { diagonalPairs, generalizedSchur, toTriangular } from "./qz";
import { scaleToUnit } from "./range";
import { startsBlock } from "./schur";
import { reversedAdjoint } from "./staircase";

/** A pencil is singular if alpha and beta are both this small, relative to A and B. */
const SINGULAR_LEVEL = 1e-13;

/** For real data, values and vectors are real or in adjacent, exactly conjugate pairs. The vectors have unit length. */
export interface GeneralizedEigensystem {
  /** alpha / beta, with re = Infinity where beta is zero. */
  values: cx.Complex[];
  alpha: cx.Complex[];
  /** Real and not negative. */
  beta: cx.Complex[];
  right?: Dense;
  left?: Dense;
  /** det(A − λ B) vanishes for every λ, to working accuracy; any of the values may then be arbitrary. */
  singularPencil: boolean;
}

function triangularEigenvectors(S: Dense, T: Dense): Dense {
  using space = new Workspace();
  const { address } = new Pencil(space, { S, T });
  const X = space.zeros(S.rows, S.rows, S.isComplex);
  const gap = gapOf(panel(X));
  for (let k = 0; k < X.cols; k++) qzKernels().eigenvector(address, k, X.re.byteOffset + 8 * k * X.rows, gap);
  return X.clone();
}

/** Left eigenvectors are right ones of the adjoint pencil, which is upper triangular when read backwards. */
function leftTriangularEigenvectors(S: Dense, T: Dense): Dense {
  const Y = triangularEigenvectors(reversedAdjoint(S), reversedAdjoint(T));
  for (const part of Y.parts) part.reverse();
  return Y;
}

/** Restores the symmetry that the vectors of a real pencil lost on the way through its triangular form. */
function pairConjugates(X: Dense, real: Equivalence, triangular: Equivalence): void {
  for (let k = 0; k < X.cols; k++) {
    const x = X.column(k);
    if (startsBlock(real.S, k)) {
      const upper = triangular.S.get(k, k).im < 0 ? x.conjugate() : x;
      X.setBlock(0, k, upper).setBlock(0, ++k, upper.conjugate());
    } else {
      // Both parts are eigenvectors.
      const [re, im] = [x.realPart(), x.imaginaryPart()];
      X.setBlock(0, k, norm(im) > norm(re) ? im : re);
    }
  }
}

function unbalance(X: Dense, scales: Float64Array): Dense {
  const n = X.rows;
  for (const part of X.parts) for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) part[i + j * n] *= scales[i];
  for (let k = 0; k < n; k++) X.setBlock(0, k, normalize(X.column(k)));
  return X;
}

export function generalizedEigen(A: Dense, B: Dense, { right = false, left = false } = {}): GeneralizedEigensystem {
  requireSquare(A);
  requireSquare(B, A.rows);
  const [scaledA, scaledB] = [A.clone(), B.clone()];
  const [aUnit, bUnit] = [scaleToUnit(scaledA), scaleToUnit(scaledB)];
  const { rowScales, colScales } = balancePencil(scaledA, scaledB);
  const [aRest, bRest] = [scaleToUnit(scaledA), scaleToUnit(scaledB)];
  const form = generalizedSchur(scaledA, scaledB, { left, right });
  const triangular = toTriangular(form);
  const { S, T, Q, Z } = triangular;
  const vectors = (basis: Dense, coordinates: Dense, scales: Float64Array): Dense => {
    const X = multiply(basis, coordinates);
    if (triangular !== form) pairConjugates(X, form, triangular);
    return unbalance(X, scales);
  };
  const pairs = diagonalPairs(form, triangular);
  const [aLevel, bLevel] = [SINGULAR_LEVEL * norm(scaledA), SINGULAR_LEVEL * norm(scaledB)];
  const alpha = pairs.map((pair) => cx.mul(cx.mul(pair.alpha, aRest / bRest), aUnit));
  const beta = pairs.map((pair) => cx.mul(pair.beta, bUnit));
  const values = alpha.map((value, k) => cx.div(value, beta[k]));
  return {
    values: values.map((value) => (cx.isFinite(value) ? value : cx.complex(Infinity))),
    alpha,
    beta,
    right: Z && vectors(Z, triangularEigenvectors(S, T), colScales),
    left: Q && vectors(Q, leftTriangularEigenvectors(S, T), rowScales),
    singularPencil: pairs.some((pair) => cx.abs(pair.alpha) <= aLevel && pair.beta.re <= bLevel),
  };
}
