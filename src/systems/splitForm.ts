// Every system as T(z) = Σ fᵢ(z) Aᵢ, whose singular points are its eigenvalues.
import * as cx from "../linalg/complex";
import { combine, kroneckerProduct, type Matrix } from "../linalg/matrix";
import { Sparse } from "../linalg/sparse/sparse";
import { InputError } from "../report/inputError";
import { evaluate } from "./formula/evaluate";
import { type Formula, hasRealCoefficients, parseFormula } from "./formula/parse";
import { taylor } from "./formula/taylor";
import type { KroneckerSystem, LinearSystem, System } from "./types";

const MAX_ASSEMBLED_ENTRIES = 1e8;

export interface Term {
  matrix: Matrix;
  f: Formula;
  /** Its place in the system file. The identity of a delay system has none, and takes no weight. */
  field?: string;
  defaultWeight: number;
}

/** The number of states. */
export function orderOf(system: System): number {
  if (system.type === "kronecker") return system.factors.reduce((order, M) => order * M.rows, 1);
  if (system.type === "polynomial") return system.coefficients[0].rows;
  return system.type === "nonlinear" ? system.terms[0].matrix.rows : system.A.rows;
}

/** I ⊗ M₁ + M₂ ⊗ I, and so on. */
export function assembleKroneckerSum(factors: readonly Matrix[]): Matrix {
  const order = factors.reduce((product, M) => product * M.rows, 1);
  if (factors.reduce((entries, M) => entries + (M.re.length * order) / M.rows, order) > MAX_ASSEMBLED_ENTRIES) {
    throw new InputError(
      `This analysis needs the Kronecker sum assembled, and order ${order} is too large for that. Use smaller factors.`,
    );
  }
  return factors.reduce((sum, M) =>
    combine([1, 1], [kroneckerProduct(Sparse.identity(M.rows), sum), kroneckerProduct(M, Sparse.identity(sum.rows))]),
  );
}

export function asLinear(system: LinearSystem | KroneckerSystem): LinearSystem {
  if (system.type === "linear") return system;
  const { factors, ...rest } = system;
  return { ...rest, type: "linear", A: assembleKroneckerSum(factors) };
}

/** The terms, in the order of `weights`: zE − A; Σ zⁱAᵢ; zI − A − Σ exp(−τᵢz) Aᵢ; or those listed. */
export function splitForm(system: System): Term[] {
  const term = (matrix: Matrix, f: string, field?: string, defaultWeight = 1): Term => ({
    matrix,
    f: parseFormula(f, ["z"]),
    field,
    defaultWeight,
  });
  const identity = (field?: string): Term => term(Sparse.identity(orderOf(system)), "z", field, Infinity);
  switch (system.type) {
    case "linear":
      return [term(system.A, "-1", "A"), system.E ? term(system.E, "z", "E", Infinity) : identity("E")];
    case "kronecker":
      return [term(assembleKroneckerSum(system.factors), "-1", "factors"), identity()];
    case "polynomial":
      return system.coefficients.map((A, k) => term(A, k ? `z^${k}` : "1", `coefficients.${k}`));
    case "delay": {
      const delayed = system.delays.map(({ tau, A }, k) => term(A, `-exp(-${tau}*z)`, `delays.${k}.A`));
      return [term(system.A, "-1", "A"), ...delayed, identity()];
    }
    case "nonlinear":
      return system.terms.map(({ matrix, f }, k) => ({ matrix, f, field: `terms.${k}.matrix`, defaultWeight: 1 }));
  }
}

/** The values fᵢ(z). */
export const coefficientsAt = (terms: readonly Term[], z: cx.Scalar): cx.Complex[] =>
  terms.map(({ f }) => evaluate(f, z));

/** The derivatives fᵢ′(z). */
export const slopesAt = (terms: readonly Term[], z: cx.Scalar): cx.Complex[] =>
  terms.map(({ f }) => taylor(f, z, 2)[1]);

/** Whether the eigenvalues come in conjugate pairs. */
export const isRealForm = (terms: readonly Term[]): boolean =>
  terms.every(({ matrix, f }) => !matrix.isComplex && hasRealCoefficients(f));
