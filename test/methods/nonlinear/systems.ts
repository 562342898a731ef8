import { Dense } from "../../../src/linalg/dense/dense";
import { parseFormula } from "../../../src/systems/formula/parse";

const asMatrix = (matrix) => (Array.isArray(matrix) ? Dense.fromRows(matrix) : matrix);

/** From [matrix, formula] pairs. */
export const nonlinear = (...terms) => ({
  type: "nonlinear",
  terms: terms.map(([matrix, f]) => ({ matrix: asMatrix(matrix), f: parseFormula(f, ["z"]) })),
});

export const scalar = (f) => nonlinear([[[1]], f]);
export const polynomial = (...coefficients) => ({ type: "polynomial", coefficients: coefficients.map(asMatrix) });

/** From A and [delay, matrix] pairs. */
export const delay = (A, ...delays) => ({
  type: "delay",
  A: asMatrix(A),
  delays: delays.map(([tau, matrix]) => ({ tau, A: asMatrix(matrix) })),
});

export const valuesOf = ({ pairs }) => pairs.map(({ value }) => value);
