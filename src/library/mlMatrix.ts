// Exchange with ml-matrix, which is real only.
import { type AbstractMatrix, Matrix as MlMatrix } from "ml-matrix";
import { Dense } from "../linalg/dense/dense";
import type { Matrix } from "../linalg/matrix";

export function fromMlMatrix(re: AbstractMatrix, im?: AbstractMatrix): Dense {
  return Dense.from(re.rows, re.columns, (i, j) => ({ re: re.get(i, j), im: im?.get(i, j) ?? 0 }));
}

/** `im` is there for a complex matrix only. */
export function toMlMatrix(A: Matrix): { re: MlMatrix; im?: MlMatrix } {
  const [re, im] = A.toDense()
    .transpose()
    .parts.map((part) => MlMatrix.from1DArray(A.rows, A.cols, part));
  return { re, im };
}
