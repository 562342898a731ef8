// Every finite eigentriplet of a small matrix polynomial, by the QR or QZ algorithm.
import * as cx from "../../linalg/complex";
import { normalize, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { eigen } from "../../linalg/dense/eigen";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import { hermitianEigen } from "../../linalg/dense/hermitian";
import { combine, type Matrix } from "../../linalg/matrix";
import { isHermitian, isIdentity } from "../../linalg/structure";
import { fromLinearization, linearize } from "../nonlinear/linearization";
import type { Triplet } from "./types";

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

function solve(coefficients: readonly Matrix[]): Eigensystem {
  const both = { right: true, left: true, repair: false };
  const isMonic = isIdentity(coefficients.at(-1)!);
  if (coefficients.length === 2) {
    const A = combine([-1], [coefficients[0]]).toDense();
    return isMonic ? standardEigen(A) : generalizedEigen(A, coefficients[1].toDense(), both);
  }
  const pencil = linearize(coefficients);
  const [A, E, order] = [pencil.A.toDense(), pencil.E.toDense(), coefficients[0].rows];
  const last = A.rows - order;
  // A monic polynomial leaves E diagonal, with one number in its last block.
  if (isMonic) A.setBlock(last, 0, scale(cx.div(1, E.get(last, last)), A.block(last, 0, order, A.cols)));
  const solution = isMonic ? standardEigen(A) : generalizedEigen(A, E, both);
  return fromLinearization(pencil, order, solution);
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
