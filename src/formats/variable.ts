// What every reader returns. A variable that cannot serve as a matrix carries the reason, and fails only when chosen.
import { Dense } from "../linalg/dense/dense";
import type { Matrix } from "../linalg/matrix";
import { InputError } from "../report/inputError";
import { MAX_PAGES } from "./limits";

export interface Variable {
  /** As in MATLAB: `A`, `sys.A`, `s(2).a`, `c{1}`. Empty if the file holds one unnamed matrix. */
  name: string;
  matrix: Matrix;
  /** Why it cannot be analysed, as the rest of a sentence: "is text, not a matrix." `matrix` may then be 0 × 0. */
  problem?: string;
  /** Of an array with more than two dimensions, which `matrix` holds flattened. */
  shape?: number[];
  /** Meant as a matrix but unreadable, like a sheet with a typing error: it is never passed over in silence. */
  damaged?: boolean;
  /** What the reader had to decide, such as that the first column holds labels. */
  notes?: string[];
}

export function unusable(name: string, problem: string): Variable {
  return { name, matrix: Dense.zeros(0, 0), problem };
}

/** Reads one part of a file, so that a fault in it spares the others. */
export async function readPart(name: string, read: () => Variable[] | Promise<Variable[]>): Promise<Variable[]> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const line = error.place.line ? ` at line ${error.place.line}` : "";
    return [{ ...unusable(name, `cannot be read${line}. ${error.message}`), damaged: true }];
  }
}

export const textVariable = (name: string): Variable => unusable(name, "is text, not a matrix.");

export function objectVariable(name: string, className: string): Variable {
  const remedy = ["ss", "dss", "tf", "zpk", "sparss"].includes(className)
    ? `Save its matrices instead: [A,B,C,D,E] = ${className === "sparss" ? "sparssdata" : "dssdata"}(${name}).`
    : "Save its matrices as plain variables.";
  return unusable(name, `is an object of class ${className}, which only its own program can open. ${remedy}`);
}

function nonFiniteProblem(A: Matrix): string | undefined {
  for (const part of A.parts) {
    for (let k = 0; k < part.length; k++) {
      if (Number.isFinite(part[k])) continue;
      const row = A.storage === "dense" ? k % A.rows : A.rowIndex[k];
      const col = A.storage === "dense" ? Math.floor(k / A.rows) : A.colStart.findIndex((start) => start > k) - 1;
      return `has the entry ${part[k]} in row ${row + 1}, column ${col + 1}. Every entry must be finite.`;
    }
  }
  return undefined;
}

export function matrixVariable(name: string, matrix: Matrix): Variable {
  const problem = nonFiniteProblem(matrix);
  return problem ? { name, matrix, problem } : { name, matrix };
}

/** Null if there is no imaginary part to keep. */
export const unlessZero = (im: Float64Array | null): Float64Array | null => (im?.some((x) => x !== 0) ? im : null);

/** The rows, and the product of the other dimensions. */
export function flatSize(shape: readonly number[]): [rows: number, cols: number] {
  return [shape[0] ?? 1, shape.slice(1).reduce((product, size) => product * size, 1)];
}

/** A column-major array. With more than two dimensions it is no matrix, but its pages `X(:,:,k)` are. */
export function arrayVariables(name: string, shape: number[], re: Float64Array, im: Float64Array | null): Variable[] {
  const whole = new Dense(...flatSize(shape), re, unlessZero(im));
  if (shape.slice(2).every((size) => size === 1)) return [matrixVariable(name, whole)];
  const count = re.length === 0 ? 0 : whole.cols / shape[1];
  const pages = Array.from({ length: count <= MAX_PAGES ? count : 0 }, (_, k) =>
    matrixVariable(`${name}(:,:,${k + 1})`, whole.columns(k * shape[1], (k + 1) * shape[1])),
  );
  return withPages({ name, matrix: whole, shape }, pages);
}

/** An array with more than two dimensions, marked as no matrix, and then its pages. */
export function withPages(array: Variable & { shape: number[] }, pages: Variable[]): Variable[] {
  const remedy = pages.length > 0 ? `Choose a page, such as ${pages[0].name}.` : "Save the page that you need.";
  return [{ ...array, problem: `is a ${array.shape.join(" × ")} array, not a matrix. ${remedy}` }, ...pages];
}

/** A field of element `index` (from 0) of a struct array with `count` elements. */
export function fieldName(struct: string, field: string, index: number, count: number): string {
  return count === 1 ? `${struct}.${field}` : `${struct}(${index + 1}).${field}`;
}

export const isUsable = ({ matrix, problem }: Variable): boolean => !problem && matrix.rows > 0 && matrix.cols > 0;

/** Holds numbers, or was meant to. A matrix with a NaN counts, so that no other is ever taken in its place. */
export const isNumeric = ({ matrix, damaged }: Variable): boolean => damaged === true || matrix.rows * matrix.cols > 0;

export const isScalar = ({ matrix }: Variable): boolean => matrix.rows === 1 && matrix.cols === 1;

/** Such as "48 × 48 sparse complex". */
export function describeMatrix({ rows, cols, storage, isComplex }: Matrix): string {
  return `${rows} × ${cols}${storage === "sparse" ? " sparse" : ""}${isComplex ? " complex" : ""}`;
}

export function describeVariable({ matrix, shape, damaged }: Variable): string {
  return damaged ? "unreadable" : (shape?.join(" × ") ?? describeMatrix(matrix));
}

/** Such as "A (48 × 48), B (48 × 1)", cut short if there are very many. */
export function listVariables(variables: readonly Variable[]): string {
  const shown = variables
    .slice(0, 30)
    .map((each) => `${each.name || "one unnamed matrix"} (${describeVariable(each)})`);
  return shown.join(", ") + (variables.length > shown.length ? ` and ${variables.length - shown.length} more` : "");
}
