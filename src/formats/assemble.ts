// Builds sparse matrices from what files store, trusting none of it.
import { forEachNonzero } from "../linalg/matrix";
import { Sparse } from "../linalg/sparse/sparse";
import { Triplets } from "../linalg/sparse/triplets";
import { InputError } from "../report/inputError";
import { corrupt } from "./binary";
import { unlessZero } from "./variable";

export type Symmetry = "general" | "symmetric" | "skew-symmetric" | "hermitian";

export interface Values {
  re: Float64Array;
  im: Float64Array | null;
}

/** The factors that take the real and imaginary parts of entry (i, j) to those of entry (j, i). */
export function mirrorSigns(symmetry: Symmetry): [re: number, im: number] {
  return [symmetry === "skew-symmetric" ? -1 : 1, symmetry === "symmetric" ? 1 : -1];
}

/** The whole matrix from the half that is stored. */
export function expandSymmetry(half: Sparse, symmetry: Symmetry): Sparse {
  if (symmetry === "general") return half;
  const [signRe, signIm] = mirrorSigns(symmetry);
  const entries = new Triplets(half.rows, half.cols, 2 * half.re.length);
  forEachNonzero(half, (i, j, re, im) => {
    const mirror = i < j ? half.get(j, i) : undefined;
    if (mirror && (mirror.re !== 0 || mirror.im !== 0)) {
      throw new InputError(
        `The matrix is declared ${symmetry}, yet both (${j + 1}, ${i + 1}) and (${i + 1}, ${j + 1}) are stored. ` +
          "Store one triangle, or declare it general.",
      );
    }
    if (i === j && symmetry === "skew-symmetric") {
      throw new InputError(`The matrix is declared skew-symmetric, yet entry (${i + 1}, ${i + 1}) is not zero.`);
    }
    entries.add(i, j, re, im);
    if (i !== j) entries.add(j, i, signRe * re, signIm * im);
  });
  return entries.build();
}

function requireIndex(index: number, size: number): number {
  if (index >= 0 && index < size && Number.isInteger(index)) return index;
  throw new InputError(`A sparse matrix has the index ${index + 1}, outside 1 to ${size}: the file is corrupt.`);
}

/** From coordinates that count from `base`. */
export function fromCoordinates(
  [rows, cols]: readonly number[],
  [row, col]: readonly Float64Array[],
  { re, im }: Values,
  base = 0,
): Sparse {
  if (row.length !== re.length || col.length !== re.length) throw corrupt("indices and values differ in number");
  const entries = new Triplets(rows, cols, re.length);
  for (let k = 0; k < re.length; k++) {
    entries.add(requireIndex(row[k] - base, rows), requireIndex(col[k] - base, cols), re[k], im ? im[k] : 0);
  }
  return entries.build();
}

/** Parts real and imaginary parts that alternate. */
export function deinterleave(pairs: Float64Array): Values {
  const [re, im] = [new Float64Array(pairs.length >> 1), new Float64Array(pairs.length >> 1)];
  for (let k = 0; k < re.length; k++) {
    re[k] = pairs[2 * k];
    im[k] = pairs[2 * k + 1];
  }
  return { re, im };
}

/** From compressed columns that count from 0. The arrays may be longer than needed, unsorted, or hold zeros. */
export function fromCompressed(
  [rows, cols]: readonly number[],
  starts: Float64Array,
  indices: Float64Array,
  { re, im }: Values,
): Sparse {
  const count = starts[cols];
  const ascending = starts.every((start, j) => j > cols || (Number.isInteger(start) && start >= (starts[j - 1] ?? 0)));
  if (!(ascending && starts[0] === 0 && count <= Math.min(indices.length, re.length, im?.length ?? Infinity))) {
    throw new InputError("The pointers of a sparse matrix do not match its entries: the file is corrupt.");
  }
  let canonical = true;
  for (let j = 0; j < cols; j++) {
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      requireIndex(indices[k], rows);
      if ((k > starts[j] && indices[k] <= indices[k - 1]) || (re[k] === 0 && !im?.[k])) canonical = false;
    }
  }
  if (canonical) {
    const [colStart, rowIndex] = [
      new Int32Array(starts.subarray(0, cols + 1)),
      new Int32Array(indices.subarray(0, count)),
    ];
    return new Sparse(rows, cols, colStart, rowIndex, re.subarray(0, count), unlessZero(im && im.subarray(0, count)));
  }
  const entries = new Triplets(rows, cols, count);
  for (let j = 0; j < cols; j++) {
    for (let k = starts[j]; k < starts[j + 1]; k++) entries.add(indices[k], j, re[k], im ? im[k] : 0);
  }
  return entries.build();
}
