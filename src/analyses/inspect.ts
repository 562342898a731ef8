// Sizes, norms and structure, read off the entries.
import { norm } from "../linalg/dense/arithmetic";
import { countNonzeros, type Matrix } from "../linalg/matrix";
import { bandwidths, isHermitian, isIdentity, norm1, normInfinity } from "../linalg/structure";
import { counted, formatNumber } from "../report/numbers";
import { shapeOf } from "../systems/matrixSource";
import { assembleKroneckerSum, orderOf, splitForm } from "../systems/splitForm";
import type { System } from "../systems/types";
import { defineAnalysis } from "./analysis";
import { matrixChart } from "./fieldCharts";

/** Every matrix of a system, by its field. */
export function matricesOf(system: System): [string, Matrix][] {
  const ports = system.type === "nonlinear" ? {} : { B: system.B, C: system.C, D: system.D };
  const own =
    system.type === "linear"
      ? Object.entries({ A: system.A, E: system.E })
      : system.type === "kronecker"
        ? system.factors.map((M, k) => [`factors.${k}`, M])
        : splitForm(system).map(({ field, matrix }) => [field, matrix]);
  return [...own, ...Object.entries(ports)].filter(([field, matrix]) => field && matrix) as [string, Matrix][];
}

/** Such as "real symmetric tridiagonal". */
export function describeStructure(A: Matrix): string {
  if (countNonzeros(A) === 0) return "zero";
  if (isIdentity(A)) return "identity";
  const words = [A.isComplex ? "complex" : "real"];
  if (A.rows !== A.cols) return words[0];
  const { lower, upper } = bandwidths(A);
  if (lower + upper === 0) return `${words[0]} diagonal`;
  if (isHermitian(A)) words.push(A.isComplex ? "Hermitian" : "symmetric");
  else if (isHermitian(A, 0, -1)) words.push(A.isComplex ? "skew-Hermitian" : "skew-symmetric");
  if (lower === 0 || upper === 0) words.push(lower ? "lower triangular" : "upper triangular");
  else if (A.rows > 3 && lower + upper === 2) words.push("tridiagonal");
  else if (lower + upper < A.rows / 4) words.push("banded");
  else if (A.rows > 3 && lower === 1) words.push("Hessenberg");
  return words.join(" ");
}

export const inspect = defineAnalysis({
  name: "inspect",
  title: "Size, Norms and Structure",
  description:
    "The size, norms, structure and pattern of each matrix. The values are those of A, or of the first matrix.",
  systems: ["linear", "polynomial", "delay", "nonlinear", "kronecker"],
  needs: "anyShape",
  options: {},
  values: {
    rows: "The number of rows.",
    cols: "The number of columns.",
    nonzeros: "The number of nonzero entries.",
    frobeniusNorm: "The Frobenius norm.",
    norm1: "The largest column sum.",
    normInfinity: "The largest row sum.",
    structure: "The structure, in words.",
    type: "The type of the system.",
  },
  run(system) {
    const matrices = matricesOf(system);
    const A = system.type === "kronecker" ? assembleKroneckerSum(system.factors) : matrices[0][1];
    const [nonzeros, frobeniusNorm, structure] = [countNonzeros(A), norm(A), describeStructure(A)];
    const size = `${structure} ${shapeOf(A)} matrix with ${counted(nonzeros, "nonzero")} and Frobenius norm ${formatNumber(frobeniusNorm)}`;
    const article = /^i/.test(size) ? "n" : "";
    const first = system.type === "kronecker" ? "the sum" : matrices[0][0];
    return {
      status: "converged",
      summary:
        matrices.length === 1
          ? `A${article} ${size}.`
          : `A ${system.type} system of order ${orderOf(system)}; ${first} is a${article} ${size}.`,
      values: {
        rows: A.rows,
        cols: A.cols,
        nonzeros,
        frobeniusNorm,
        norm1: norm1(A),
        normInfinity: normInfinity(A),
        structure,
        type: system.type,
      },
      charts: matrices
        .slice(0, 6)
        .map(([field, matrix]) => matrixChart(`pattern-${field}`, `Entries of ${field}`, matrix)),
      tables: [
        {
          id: "matrices",
          title: "Matrices",
          columns: ["matrix", "size", "nonzeros", "Frobenius norm", "1-norm", "structure"],
          rows: matrices.map(([field, M]) => [
            field,
            shapeOf(M),
            countNonzeros(M),
            norm(M),
            norm1(M),
            describeStructure(M),
          ]),
        },
      ],
    };
  },
});
