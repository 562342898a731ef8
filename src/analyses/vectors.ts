// Vectors and matrices as entries of a Report's `values`.
import type { Dense } from "../linalg/dense/dense";
import type { Complex } from "../report/types";

/** Longer results are left to the exports. */
const MAX_ENTRIES = 100_000;

export type Entries = number[] | Complex[];

const entriesOf = (x: Dense): Entries => (x.im ? x.entries() : Array.from(x.re));

/** Numbers for a real vector, complex numbers for a complex one. */
export function vectorValue(x: Dense): Entries | undefined {
  return x.re.length > MAX_ENTRIES ? undefined : entriesOf(x);
}

/** The rows. */
export function matrixValue(A: Dense): Entries[] | undefined {
  if (A.re.length > MAX_ENTRIES) return undefined;
  const transposed = A.transpose();
  return Array.from({ length: A.rows }, (_, row) => entriesOf(transposed.column(row)));
}
