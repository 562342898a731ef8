// Σ p(i, j) Aⁱ X (Bᵀ)ʲ = C for small matrices, by substitution on Schur forms, as Bartels and Stewart do for A X + X Bᵀ.
import * as cx from "../../linalg/complex";
import { adjointTimes, axpy, multiply, norm, scale, timesAdjoint, weightedSum } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { complexSchur } from "../../linalg/dense/schur";
import { sylvesterSolver } from "../../linalg/dense/sylvester";
import { solveTriangular } from "../../linalg/dense/triangular";
import { SingularMatrixError } from "../../linalg/operator";
import { evaluateExpression } from "../../systems/formula/evaluate";
import { type Expression, isConstant } from "../../systems/formula/parse";

const MAX_DEGREE = 8;

export const SYLVESTER = Dense.fromRows([
  [0, 1],
  [1, 0],
]);
export const STEIN = Dense.fromRows([
  [1, 0],
  [0, -1],
]);

/** X, T X, T² X, …: `count` of them. */
export function powers(times: (X: Dense) => Dense, X: Dense, count: number): Dense[] {
  const list = [X];
  while (list.length < count) list.push(times(list.at(-1)!));
  return list;
}

/** C ↦ X, which throws SingularMatrixError if p vanishes at a pair of eigenvalues. */
export function equationSolver(P: Dense, A: Dense, B: Dense): (C: Dense) => Dense {
  if (P.rows === 2 && P.cols === 2 && [0, 1, 1, 0].every((value, k) => cx.distance(P.entries()[k], value) === 0))
    return sylvesterSolver(A, B.transpose());
  const [first, second] = [complexSchur(A), complexSchur(B.transpose())];
  const lefts = powers((X) => multiply(X, first.T), Dense.identity(A.rows), P.rows);
  const rightPowers = powers((X) => multiply(X, second.T), Dense.identity(B.rows), P.cols);
  const rights = lefts.map((_, i) => weightedSum(P.block(i, 0, 1, P.cols).entries(), rightPowers));
  const sizes = lefts.map((L, i) => norm(L) * norm(rights[i]));
  const negligible = (Number.EPSILON * sizes.reduce((sum, size) => sum + size)) / Math.sqrt(A.rows * B.rows);
  return (C) => {
    const Y = multiply(adjointTimes(first.Q, C), second.Q);
    for (let j = 0; j < Y.cols; j++) {
      const known = rights.map((M, i) =>
        j > 0 ? multiply(lefts[i], multiply(Y.columns(0, j), M.block(0, j, j, 1))) : Dense.zeros(Y.rows),
      );
      const T = weightedSum(
        rights.map((M) => M.get(j, j)),
        lefts,
      );
      if (T.diagonalEntries().some((pivot) => cx.abs(pivot) <= negligible)) throw new SingularMatrixError();
      Y.setBlock(
        0,
        j,
        solveTriangular(
          T,
          known.reduce((rest, term) => axpy(-1, term, rest), Y.column(j).clone()),
        ),
      );
    }
    const X = timesAdjoint(multiply(first.Q, Y), second.Q);
    return [P, A, B, C].some((M) => M.isComplex) ? X : X.realPart();
  };
}

function product(P: Dense, Q: Dense): Dense | undefined {
  const result = Dense.zeros(P.rows + Q.rows - 1, P.cols + Q.cols - 1);
  if (Math.max(result.rows, result.cols) > MAX_DEGREE + 1) return undefined;
  P.entries().forEach((value, k) =>
    axpy(value, Dense.zeros(result.rows, result.cols).setBlock(k % P.rows, Math.floor(k / P.rows), Q), result),
  );
  return result;
}

/** The coefficients of an expression in x and y, if it is a polynomial of modest degree. */
export function asPolynomial(node: Expression): Dense | undefined {
  if (isConstant(node)) return Dense.vector([evaluateExpression(node, [])]);
  if (node.kind === "variable") return node.index === 0 ? Dense.unit(2, 1) : Dense.unit(2, 1).transpose();
  if (node.kind !== "binary") return undefined;
  const [P, Q] = [asPolynomial(node.left), asPolynomial(node.right)];
  if (!P || !Q) return undefined;
  if (node.operator === "*") return product(P, Q);
  if (node.operator === "+" || node.operator === "-") {
    const padded = (M: Dense): Dense =>
      Dense.zeros(Math.max(P.rows, Q.rows), Math.max(P.cols, Q.cols)).setBlock(0, 0, M);
    return axpy(node.operator === "+" ? 1 : -1, padded(Q), padded(P));
  }
  if (!isConstant(node.right)) return undefined;
  const { re, im } = Q.get(0);
  if (node.operator === "/") return scale(cx.div(1, Q.get(0)), P);
  if (im !== 0 || !Number.isInteger(re) || re < 0 || re > MAX_DEGREE) return undefined;
  return Array.from({ length: re }).reduce<Dense | undefined>((power) => power && product(power, P), Dense.identity(1));
}
