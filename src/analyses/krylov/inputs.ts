import { norm } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import type { Matrix } from "../../linalg/matrix";
import { Random } from "../../linalg/random";
import { isIdentity } from "../../linalg/structure";
import type { Finding } from "../../report/types";
import { asLinear } from "../../systems/splitForm";
import type { KroneckerSystem, LinearSystem } from "../../systems/types";
import type { VectorSource } from "../../systems/vectorSource";

/** The matrix whose Krylov spaces are studied, and the vector that starts them. */
export interface KrylovProblem {
  A: Matrix;
  start: Dense;
  findings: Finding[];
}

export function krylovProblem(
  system: LinearSystem | KroneckerSystem,
  source: VectorSource | undefined,
  seed: number,
): KrylovProblem {
  const { A, E } = asLinear(system);
  const start = source?.vector(system) ?? new Random(seed).matrix(A.rows);
  if (norm(start) === 0) source?.refuse("A zero vector starts no Krylov space. Give another.");
  const message = "This analysis concerns the matrix A alone; E plays no part in it.";
  return { A, start, findings: E && !isIdentity(E) ? [{ severity: "warning", message, field: "E" }] : [] };
}
