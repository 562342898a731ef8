// Principal roots, logarithms and powers of a nonsingular upper triangular matrix: the blocked square root of Deadman,
// Higham and Ralha (2013), and inverse scaling and squaring (Al-Mohy and Higham 2012). An eigenvalue on the negative
// axis counts as lying just above it.
import * as cx from "../../../linalg/complex";
import { addIdentity, axpy, multiply, scale } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { inverse } from "../../../linalg/dense/lu";
import { solveTriangularSylvester } from "../../../linalg/dense/sylvester";
import { solveTriangular } from "../../../linalg/dense/triangular";
import { SingularMatrixError } from "../../../linalg/operator";
import { norm1 } from "../../../linalg/structure";
import { expm1 } from "../scalar/elementary";
import { gaussLegendre } from "../scalar/gaussLegendre";
import { expm } from "./exponential";

/** The Padé approximant of this degree gives log(I + X) to rounding for ‖X‖ up to the radius. */
const [PADE_DEGREE, PADE_RADIUS] = [8, 0.3];
const MOST_ROOTS = 1100;

function triangularRoot(T: Dense): Dense {
  const n = T.rows;
  if (n <= 1) return Dense.from(n, n, () => cx.sqrt(T.get(0, 0)));
  const half = n >> 1;
  const [upper, lower] = [
    triangularRoot(T.block(0, 0, half, half)),
    triangularRoot(T.block(half, half, n - half, n - half)),
  ];
  const coupling = solveTriangularSylvester(upper, lower, T.block(0, half, half, n - half));
  return Dense.zeros(n, n).setBlock(0, 0, upper).setBlock(half, half, lower).setBlock(0, half, coupling);
}

export function triangularLog(T: Dense): Dense {
  const logs = T.diagonalEntries().map(cx.log);
  if (!logs.every(cx.isFinite)) throw new SingularMatrixError();
  let [root, roots] = [T, 0];
  for (; roots < MOST_ROOTS && norm1(addIdentity(root, -1)) > PADE_RADIUS; roots++) root = triangularRoot(root);
  const X = root.clone();
  logs.forEach((log, k) => X.set(k, k, expm1(cx.mul(log, 2 ** -roots))));
  const result = Dense.zeros(T.rows, T.cols);
  for (const { node, weight } of gaussLegendre(PADE_DEGREE))
    axpy(weight * 2 ** roots, solveTriangular(addIdentity(scale(node, X), 1), X), result);
  logs.forEach((log, k) => result.set(k, k, log));
  return result;
}

/** Aᵏ for any square A and whole k. */
export function wholePower(A: Dense, exponent: number): Dense {
  let result = Dense.identity(A.rows);
  let square = exponent < 0 ? inverse(A) : A;
  for (let rest = Math.abs(exponent); rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result = multiply(result, square);
    if (rest > 1) square = multiply(square, square);
  }
  return result;
}

export function triangularPower(T: Dense, exponent: number): Dense {
  if (Number.isInteger(exponent)) return wholePower(T, exponent);
  if (Number.isInteger(2 * exponent)) return wholePower(triangularRoot(T), 2 * exponent);
  const whole = Math.trunc(exponent);
  return multiply(wholePower(T, whole), expm(scale(exponent - whole, triangularLog(T))));
}
