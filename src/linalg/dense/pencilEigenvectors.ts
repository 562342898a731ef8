// Eigenvectors of a pencil from its triangular form, and their repair where balancing spoilt the residual.
import * as cx from "../complex";
import { panel } from "../kernels/gemm";
import { qzKernels } from "../kernels/generated/qz";
import { Workspace } from "../kernels/workspace";
import { Random } from "../random";
import { axpy, multiply, norm, normalize, scale } from "./arithmetic";
import { gapOf, reversedAdjoint } from "./blocks";
import { Dense } from "./dense";
import { type Equivalence, Pencil } from "./pencil";
import { type EigenvaluePair, generalizedSchur, toTriangular } from "./qz";
import { startsBlock } from "./schur";

/** A larger backward error than this calls for a repair. */
const ACCEPTABLE = 1e-13;

export function triangularEigenvectors(S: Dense, T: Dense): Dense {
  using space = new Workspace();
  const { address } = new Pencil(space, { S, T });
  const X = space.zeros(S.rows, S.rows, S.isComplex);
  const gap = gapOf(panel(X));
  for (let k = 0; k < X.cols; k++) qzKernels().eigenvector(address, k, X.re.byteOffset + 8 * k * X.rows, gap);
  return X.clone();
}

/** Left eigenvectors are right ones of the adjoint pencil, which is upper triangular when read backwards. */
export function leftTriangularEigenvectors(S: Dense, T: Dense): Dense {
  const Y = triangularEigenvectors(reversedAdjoint(S), reversedAdjoint(T));
  for (const part of Y.parts) part.reverse();
  return Y;
}

/** Both parts of an eigenvector for a real eigenvalue of a real pencil are eigenvectors. */
function largerPart(x: Dense): Dense {
  const [re, im] = [x.realPart(), x.imaginaryPart()];
  return norm(im) > norm(re) ? im : re;
}

/** Restores the symmetry that the vectors of a real pencil lost on the way through its triangular form. */
export function pairConjugates(X: Dense, real: Equivalence, triangular: Equivalence): void {
  for (let k = 0; k < X.cols; k++) {
    const x = X.column(k);
    if (startsBlock(real.S, k)) {
      const upper = triangular.S.get(k, k).im < 0 ? x.conjugate() : x;
      X.setBlock(0, k, upper).setBlock(0, ++k, upper.conjugate());
    } else {
      X.setBlock(0, k, largerPart(x));
    }
  }
}

/** X ← diag(scales) X, with unit columns. */
export function unbalance(X: Dense, scales: Float64Array): Dense {
  const n = X.rows;
  for (const part of X.parts) for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) part[i + j * n] *= scales[i];
  for (let k = 0; k < n; k++) X.setBlock(0, k, normalize(X.column(k)));
  return X;
}

/** The direction of M⁻¹ b for a triangular M, safe from overflow: the head of a null vector of [M, b; 0, 0]. */
function solutionDirection(M: Dense, b: Dense): Dense {
  const n = M.rows;
  const S = Dense.zeros(n + 1, n + 1)
    .setBlock(0, 0, M)
    .setBlock(0, n, b);
  using space = new Workspace();
  const { address } = new Pencil(space, { S, T: Dense.identity(n + 1) });
  const x = space.zeros(n + 1, 1, S.isComplex);
  qzKernels().eigenvector(address, n, x.re.byteOffset, gapOf(panel(x)));
  return normalize(x.block(0, 0, n, 1));
}

/** One step of inverse iteration towards the last right singular vector of a triangular M of about unit norm. */
function nullVector(M: Dense): Dense {
  const left = solutionDirection(reversedAdjoint(M), new Random().matrix(M.rows));
  for (const part of left.parts) part.reverse();
  return solutionDirection(M, left);
}

/**
 * Replaces those unit right eigenvectors whose residuals are large for the unbalanced A and B, whose entries are up to
 * about 1. The eigenvalues stay: those of the balanced pencil are the more accurate.
 */
export function repairEigenvectors(A: Dense, B: Dense, pairs: EigenvaluePair[], X: Dense): Dense {
  const isReal = !A.isComplex && !B.isComplex;
  const [AX, BX, acceptable] = [multiply(A, X), multiply(B, X), ACCEPTABLE * (norm(A) + norm(B))];
  let form: Equivalence | undefined;
  for (let k = 0; k < pairs.length; k++) {
    const { alpha, beta } = pairs[k];
    const size = cx.abs(alpha) + beta.re;
    const shifted = (P: Dense, Q: Dense): Dense => axpy(cx.div(alpha, -size), Q, scale(beta.re / size, P));
    const isPair = isReal && alpha.im !== 0;
    const residual = norm(shifted(AX.column(k), BX.column(k)));
    if (residual > acceptable) {
      form ??= toTriangular(generalizedSchur(A, B, { left: false }));
      const found = multiply(form.Z!, nullVector(shifted(form.S, form.T)));
      const x = isReal && !isPair ? normalize(largerPart(found)) : found;
      if (norm(shifted(multiply(A, x), multiply(B, x))) < residual) {
        X.setBlock(0, k, x);
        if (isPair) X.setBlock(0, k + 1, x.conjugate());
      }
    }
    if (isPair) k++;
  }
  return X;
}
