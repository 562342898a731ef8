// A matrix as an operator, held in kernel memory. Arguments and `into` that lie there too are used in place.
import type { Dense } from "./dense/dense";
import { adjointPanel, gemm, panel } from "./kernels/gemm";
import { isResident } from "./kernels/heap";
import { Workspace } from "./kernels/workspace";
import { countNonzeros, type Matrix, toSparse } from "./matrix";
import type { Operator } from "./operator";
import { CompressedRows } from "./sparse/compressedRows";
import type { Sparse } from "./sparse/sparse";
import { work } from "./work";

/** A dense matrix with a smaller share of nonzeros is multiplied as a sparse one. */
const SPARSE_SHARE = 0.15;

/** Overwrites y with A x or A* x; both are in kernel memory. */
type Product = (x: Dense, y: Dense, adjoint: boolean) => void;

function denseProduct(A: Dense, space: Workspace): Product {
  const entries = panel(space.copy(A));
  return (x, y, adjoint) => {
    for (const part of y.parts) part.fill(0);
    gemm(1, adjoint ? adjointPanel(entries) : entries, panel(x), panel(y));
  };
}

function sparseProduct(A: Sparse, space: Workspace): Product {
  let rows: CompressedRows | undefined;
  let adjointRows: CompressedRows | undefined;
  return (x, y, adjoint) => {
    const matrix = adjoint
      ? (adjointRows ??= new CompressedRows(A, -1, space))
      : (rows ??= new CompressedRows(A.transpose(), 1, space));
    if (x.cols === 1) matrix.multiply(x, y);
    else for (let col = 0; col < x.cols; col++) matrix.multiply(x.column(col), y.column(col));
  };
}

const overlap = (a: Float64Array, b: Float64Array): boolean =>
  a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;

export function matrixOperator(A: Matrix): Operator & Disposable {
  const space = new Workspace();
  const isDense = A.storage === "dense" && countNonzeros(A) > SPARSE_SHARE * A.re.length;
  const product = isDense ? denseProduct(A, space) : sparseProduct(toSparse(A), space);
  const multiply = (x: Dense, into: Dense | undefined, adjoint: boolean): Dense => {
    const [rows, cols] = adjoint ? [A.cols, A.rows] : [A.rows, A.cols];
    if (x.rows !== cols) throw new RangeError(`${rows} × ${cols} does not fit ${x.rows} rows`);
    work.products += x.cols;
    const isComplex = A.isComplex || x.isComplex;
    const target = into?.rows === rows && into.cols === x.cols && into.isComplex === isComplex ? into : undefined;
    using scratch = new Workspace();
    const source = scratch.resident(x);
    const inPlace = target?.parts.every(isResident) && !overlap(target.re, source.re);
    const y = inPlace ? target! : scratch.zeros(rows, x.cols, isComplex);
    product(source, y, adjoint);
    if (inPlace) return y;
    target?.parts.forEach((part, k) => part.set(y.parts[k]));
    return target ?? y.clone();
  };
  return {
    size: A.rows,
    isComplex: A.isComplex,
    apply: (x, into) => multiply(x, into, false),
    applyAdjoint: (x, into) => multiply(x, into, true),
    [Symbol.dispose]: () => space[Symbol.dispose](),
  };
}
