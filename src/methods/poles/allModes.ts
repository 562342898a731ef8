// Every finite eigentriplet of a small matrix polynomial, by the QR or QZ algorithm.
import * as cx from "../../linalg/complex";
import { hermitianPart, norm, normalize, scale } from "../../linalg/dense/arithmetic";
import { cholesky } from "../../linalg/dense/cholesky";
import { Dense } from "../../linalg/dense/dense";
import { eigen } from "../../linalg/dense/eigen";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import { hermitianEigen } from "../../linalg/dense/hermitian";
import { DenseLU } from "../../linalg/dense/lu";
import { solveTriangular } from "../../linalg/dense/triangular";
import { conditionEstimate } from "../../linalg/factorize";
import type { Matrix } from "../../linalg/matrix";
import { Sparse } from "../../linalg/sparse/sparse";
import { isHermitian, isIdentity } from "../../linalg/structure";
import { fromLinearization, linearize } from "../nonlinear/linearization";
import type { Triplet } from "./types";

/** Up to this condition of the leading coefficient, the QR algorithm replaces the slower QZ algorithm. */
const MILD_CONDITION = 1e5;

interface Eigensystem {
  values: cx.Complex[];
  right?: Dense;
  left?: Dense;
}

function standardEigen(A: Dense): Eigensystem {
  if (!isHermitian(A)) return eigen(A, { left: true });
  const { values, vectors } = hermitianEigen(A);
  return { values: Array.from(values, (value) => cx.complex(value)), right: vectors, left: vectors };
}

function monicEigen(lower: readonly Dense[]): Eigensystem {
  const order = lower[0].rows;
  if (lower.length === 1) return standardEigen(scale(-1, lower[0]));
  const pencil = linearize([...lower, Sparse.identity(order)]);
  const A = pencil.A.toDense();
  const last = A.rows - order;
  // E is diagonal, with one number in its last block.
  A.setBlock(last, 0, scale(cx.div(1, pencil.E.get(last, last)), A.block(last, 0, order, A.cols)));
  return fromLinearization(pencil, order, standardEigen(A));
}

/** Divides by the leading coefficient, keeping a Hermitian pencil Hermitian. Undefined if that would lose digits. */
function dividedEigen(lower: readonly Dense[], leading: Dense): Eigensystem | undefined {
  if (norm(leading) === 0) return undefined;
  using factors = new DenseLU(leading, { perturbZeroPivots: true });
  if (!(conditionEstimate(leading, factors) <= MILD_CONDITION)) return undefined;
  const R = lower.length === 1 && isHermitian(lower[0]) && isHermitian(leading) ? cholesky(leading) : undefined;
  if (!R) {
    const { values, right, left } = monicEigen(lower.map((A) => factors.solve(A)));
    return { values, right, left: factors.solveAdjoint(left!) };
  }
  const half = (M: Dense): Dense => solveTriangular(R, M, { adjoint: true }).adjoint();
  const { values, right } = monicEigen([hermitianPart(half(half(lower[0])))]);
  const vectors = solveTriangular(R, right!);
  return { values, right: vectors, left: vectors };
}

function solve(coefficients: readonly Matrix[]): Eigensystem {
  const lower = coefficients.map((A) => A.toDense());
  const leading = lower.pop()!;
  const standard = isIdentity(leading) ? monicEigen(lower) : dividedEigen(lower, leading);
  if (standard) return standard;
  const both = { right: true, left: true, repair: false };
  if (lower.length === 1) return generalizedEigen(scale(-1, lower[0]), leading, both);
  const pencil = linearize(coefficients);
  return fromLinearization(pencil, leading.rows, generalizedEigen(pencil.A.toDense(), pencil.E.toDense(), both));
}

function unitColumn(X: Dense, k: number): Dense {
  const x = X.column(k);
  return normalize(x.im?.every((entry) => entry === 0) ? new Dense(x.rows, 1, x.re) : x);
}

/** With `upperHalf`, for real matrices, one member of each conjugate pair. */
export function allTriplets(coefficients: readonly Matrix[], upperHalf: boolean): Triplet[] {
  const { values, right, left } = solve(coefficients);
  return values.flatMap((value, k) =>
    cx.isFinite(value) && !(upperHalf && value.im < 0)
      ? [{ value, right: unitColumn(right!, k), left: unitColumn(left!, k) }]
      : [],
  );
}
