// Vectors on a product of index sets, the first index varying fastest: in full, or in Tucker form (U₁ ⊗ U₂ ⊗ …) c.
import { adjointTimes, axpy, multiply, norm, normalize, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { qr } from "../../../linalg/dense/qr";
import { adjointPanel, gemm, panel } from "../../../linalg/kernels/gemm";
import { Workspace } from "../../../linalg/kernels/workspace";

export interface Tensor {
  shape: number[];
  /** One column. */
  entries: Dense;
}

/** The bases have orthonormal columns; a missing one is the identity. */
export interface Tucker {
  bases: (Dense | undefined)[];
  core: Tensor;
}

/** What compression drops, relative to the whole. */
const NEGLIGIBLE = 8 * Number.EPSILON;

export const sizeOf = (shape: readonly number[]): number => shape.reduce((product, size) => product * size, 1);

/** The product of a matrix with the vector x along each index that has one. */
export function modeProducts(matrices: readonly (Dense | undefined)[], shape: readonly number[], x: Dense): Dense {
  using space = new Workspace();
  const sizes = [...shape];
  let current = space.resident(x);
  matrices.forEach((M, mode) => {
    if (!M) return;
    const [before, after] = [sizeOf(sizes.slice(0, mode)), sizeOf(sizes.slice(mode + 1))];
    const [factor, source] = [panel(space.resident(M)), current];
    current = space.zeros(before * M.rows * after, 1, M.isComplex || source.isComplex);
    if (before === 1) gemm(1, factor, panel(source.reshape(M.cols, after)), panel(current.reshape(M.rows, after)));
    const transposed = { ...adjointPanel(factor), conjugated: false };
    const [from, to] = [source.reshape(before, M.cols * after), current.reshape(before, M.rows * after)];
    for (let slice = 0; slice < after && before > 1; slice++)
      gemm(1, panel(from, 0, slice * M.cols, before, M.cols), transposed, panel(to, 0, slice * M.rows, before, M.rows));
    sizes[mode] = M.rows;
  });
  return current.clone();
}

export const alongMode = (mode: number, M: Dense, shape: readonly number[], x: Dense): Dense =>
  modeProducts(
    shape.map((_, k) => (k === mode ? M : undefined)),
    shape,
    x,
  );

/** The entries in the leading corner of a larger tensor of zeros. */
export function padded({ shape, entries }: Tensor, larger: readonly number[]): Dense {
  let result = entries;
  shape.forEach((size, mode) => {
    if (size === larger[mode]) return;
    const [before, after] = [sizeOf(larger.slice(0, mode)), sizeOf(shape.slice(mode + 1))];
    result = Dense.zeros(before * larger[mode], after).setBlock(0, 0, result.reshape(before * size, after));
  });
  return result.reshape(sizeOf(larger), 1);
}

export const expand = ({ bases, core }: Tucker): Dense => modeProducts(bases, core.shape, core.entries);

/** An orthonormal basis of the columns by pivoted Gram–Schmidt, or nothing if it would have more than `most`. */
function columnSpace(X: Dense, most: number): Dense | undefined {
  using space = new Workspace();
  const [rest, allowed] = [space.copy(X), NEGLIGIBLE * norm(X) * Math.log2(2 + X.rows)];
  let basis = Dense.zeros(X.rows, 0);
  while (norm(rest) > allowed || basis.cols === 0) {
    if (basis.cols >= most) return undefined;
    const lengths = Array.from({ length: X.cols }, (_, j) => norm(rest.column(j)));
    let next = rest.column(lengths.reduce((best, length, j) => (length > lengths[best] ? j : best), 0));
    for (let pass = 0; pass < 2; pass++) next = normalize(subtract(next, multiply(basis, adjointTimes(basis, next))));
    basis = Dense.fromBlocks([[basis, next]]);
    using step = new Workspace();
    const weights = step.resident(adjointTimes(rest, next));
    gemm(-1, panel(step.resident(next)), adjointPanel(panel(weights)), panel(rest));
  }
  return basis;
}

/** The Tucker form of a nonzero vector, exact to rounding. An index of rank above `mostRank` keeps the identity. */
export function compress(x: Dense, shape: readonly number[], mostRank: (size: number) => number): Tucker {
  let entries = x;
  const bases = shape.map((size) => {
    const unfolded = entries.reshape(size, entries.re.length / size);
    const basis = columnSpace(unfolded, mostRank(size));
    // Transposing brings the next index to the front, and after the last the order is restored.
    entries = (basis ? adjointTimes(basis, unfolded) : unfolded).transpose();
    return basis;
  });
  const ranks = bases.map((basis, mode) => basis?.cols ?? shape[mode]);
  return { bases, core: { shape: ranks, entries: entries.reshape(sizeOf(ranks), 1) } };
}

/** Σⱼ of the outer products of the j-th columns of the matrices. */
export function sumOfProducts(matrices: readonly Dense[]): Tucker {
  const factored = matrices.map((M) => qr(M));
  const shape = factored.map(({ R }) => R.rows);
  const [entries, ones] = [Dense.zeros(sizeOf(shape)), shape.map(() => 1)];
  for (let j = 0; j < matrices[0].cols; j++)
    axpy(
      1,
      modeProducts(
        factored.map(({ R }) => R.column(j)),
        ones,
        Dense.identity(1),
      ),
      entries,
    );
  return { bases: factored.map(({ Q }) => Q), core: { shape, entries } };
}
