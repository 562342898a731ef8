// Eigenvectors from a Schur form, by back substitution with rescaling. Every vector has a residual at the level of
// rounding errors; those of a defective eigenvalue are nearly parallel.
import { gemm, panel } from "../kernels/gemm";
import { substitutionKernels } from "../kernels/generated/substitution";
import { Workspace } from "../kernels/workspace";
import { norm, scaleInPlace } from "./arithmetic";
import { gapOf } from "./blocks";
import { Dense } from "./dense";
import { rotateRows, type Rotation } from "./rotations";
import { diagonalEigenvalues, hasBlocks, type SchurForm, splitBlocks, startsBlock } from "./schur";
import { scalingFactor } from "./similarity";

/** Vectors computed together. */
const GROUP = 32;

/** The eigenvectors of T at the given positions, which ascend; `rotations` lead back from T to the real form. */
function substitute(space: Workspace, T: Dense, rotations: Map<number, Rotation>, positions: Int32Array): Dense {
  const X = space.zeros(T.rows, positions.length, T.isComplex);
  const [t, x, list] = [panel(T), panel(X), space.copyIntegers(positions).byteOffset];
  substitutionKernels().triangularEigenvectors(T.rows, t.re, gapOf(t), list, X.cols, x.re, gapOf(x));
  for (const [k, { cosine, sineRe, sineIm }] of rotations) {
    if (k <= positions[X.cols - 1]) rotateRows(X, k, k + 1, { cosine, sineRe: -sineRe, sineIm: -sineIm });
  }
  return X;
}

/** Both parts of a complex eigenvector for a real eigenvalue of a real matrix are eigenvectors: keeps the larger. */
function makeReal({ re, im }: Dense): void {
  if (im && norm({ parts: [im] }) > norm({ parts: [re] })) re.set(im);
  im?.fill(0);
}

/** Q times the eigenvectors of T, as unit columns. */
export function rightEigenvectors(form: SchurForm, indices: number[]): Dense {
  using space = new Workspace();
  const isReal = !form.T.isComplex && !form.Q.isComplex;
  const T = scaleInPlace(scalingFactor(form.T, 2), space.copy(form.T, hasBlocks(form.T)));
  const values = diagonalEigenvalues(T);
  const isConjugate = values.map((value, k) => isReal && value.im < 0 && startsBlock(T, k - 1));
  const rotations = splitBlocks(T, values);
  const sources = indices.map((k) => (isConjugate[k] ? k - 1 : k));
  const positions = Int32Array.from(new Set(sources)).sort();
  const Q = space.resident(form.Q);
  const vectors = space.zeros(Q.rows, positions.length, T.isComplex || Q.isComplex);
  for (let first = 0; first < positions.length; first += GROUP) {
    using groupSpace = new Workspace();
    const group = positions.subarray(first, first + GROUP);
    const X = substitute(groupSpace, T, rotations, group);
    if (isReal) group.forEach((k, j) => values[k].im === 0 && makeReal(X.column(j)));
    const depth = Math.min(T.rows, group[group.length - 1] + 2);
    gemm(1, panel(Q, 0, 0, Q.rows, depth), panel(X, 0, 0, depth), panel(vectors, 0, first, Q.rows, group.length));
  }
  const result = Dense.zeros(Q.rows, indices.length, !isReal || indices.some((k) => values[k].im !== 0));
  indices.forEach((k, j) => {
    const vector = vectors.column(positions.indexOf(sources[j]));
    const [length, sign, offset] = [norm(vector) || 1, isConjugate[k] ? -1 : 1, j * Q.rows];
    for (let i = 0; i < Q.rows; i++) result.re[offset + i] = vector.re[i] / length;
    if (result.im) for (let i = 0; i < Q.rows; i++) result.im[offset + i] = (sign * vector.im![i]) / length;
  });
  return result;
}
