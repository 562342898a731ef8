// The options of the `function` analysis.
import { DEFAULT_TOLERANCE } from "../../methods/functions/action";
import { scalarFunction } from "../../methods/functions/scalar/scalarFunction";
import { InputError } from "../../report/inputError";
import { field, quote } from "../../systems/fields";
import type { OptionsOf } from "../analysis";
import * as option from "../options";

export const PLAIN_METHODS = ["dense", "schur-parlett", "substeps", "polynomial", "extended", "rational"] as const;
// prettier-ignore
export const KRONECKER_METHODS = [
  "tensor-polynomial", "tensor-extended", "tensor-rational", "tensor-substeps", "factors", "identities",
  "phi-sylvester", "phi-direct", "laplace-quadrature", "contour-quadrature",
] as const;
export type PlainMethod = (typeof PLAIN_METHODS)[number];
export type KroneckerMethod = (typeof KRONECKER_METHODS)[number];
export type Method = PlainMethod | KroneckerMethod;

export const isPlainMethod = (method: string): method is PlainMethod => PLAIN_METHODS.some((name) => name === method);

export const functionText = field(
  { type: ["string", "number"], expects: "a formula in z, or phi0, phi1, …" },
  (value) => {
    if (typeof value !== "string" && typeof value !== "number")
      throw new InputError(`Expected a formula in z such as "sqrt(z)", or "phi1", but found ${quote(value)}.`);
    scalarFunction(String(value));
    return String(value);
  },
);

export const functionOptions = {
  f: functionText.prefault("exp(z)").describe("A formula in z, on principal branches, or one of phi0, phi1, phi2, …"),
  t: option.list(option.real(), 1, 2000).prefault(1).describe("One value or many, of either sign."),
  b: option.vector().prefault("ones").describe("The vector."),
  method: option
    .choice("auto", ...PLAIN_METHODS, ...KRONECKER_METHODS)
    .prefault("auto")
    .describe("Those from tensor-polynomial on need a Kronecker sum; those before treat A as any matrix."),
  tolerance: option.positive().prefault(DEFAULT_TOLERANCE).describe("The error aimed at, relative to the result."),
  matrix: option.flag().prefault(false).describe("Compute the whole matrix f(tA) too. A small one comes anyway."),
  condition: option.flag().prefault(false).describe("Estimate the condition number."),
  bFactors: option
    .list(option.matrix(), 2, 20)
    .optional()
    .describe(
      "In place of b, for a Kronecker sum: a matrix for each factor; b is the sum of the outer products of their columns.",
    ),
  compare: option.flag().prefault(false).describe("For a Kronecker sum, run the unstructured method too, and compare."),
  detect: option.flag().prefault(true).describe("Look for a Kronecker sum in a plain matrix, and use it."),
  maxSteps: option.integer(1, 1e9).optional().describe("The most Krylov steps."),
  basisSize: option
    .integer(3, 2000)
    .optional()
    .describe("The most vectors held by the polynomial method and by substeps."),
  poles: option
    .list(option.complex(), 1, 50)
    .optional()
    .describe("The poles of a rational space for A or its factors, used in turn."),
  checkEvery: option
    .integer(1, 1000)
    .optional()
    .describe(
      "The steps between tests for convergence, which are then listed in `history`. By default 4 at first, then more.",
    ),
  theorem: option.integer(1, 2).prefault(2).describe("The splitting that phi-sylvester and phi-direct use."),
  merged: option
    .flag()
    .prefault(true)
    .describe("In those methods, apply each factor to b in turn and form no product of matrices."),
};

export type FunctionOptions = OptionsOf<typeof functionOptions>;
