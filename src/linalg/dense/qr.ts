// Householder QR, with and without column pivoting, and least squares by a complete orthogonal decomposition
// (Golub and Van Loan, Matrix Computations, 4th edition, sections 5.2 to 5.5). The diagonal of R is real.
import type { Complex } from "../complex";
import { panel } from "../kernels/gemm";
import { reductionsKernels } from "../kernels/generated/reductions";
import { Workspace } from "../kernels/workspace";
import { scaleInPlace } from "./arithmetic";
import { fromPairs, gapOf, halfway, upperTriangle } from "./blocks";
import { Dense } from "./dense";
import { applyBlockLeft, applyReflectors, blockReflector, formUnitary, type Reflectors } from "./householder";
import { scaleToUnit } from "./range";
import { solveTriangularInPlace } from "./triangular";

const BLOCK_WIDTH = 48;
const PANEL_WIDTH = 12;
const UNBLOCKED_ENTRIES = 10000;

/** Factors columns start … end − 1, which all earlier reflectors have reached. */
function factorColumns(A: Dense, start: number, end: number): Complex[] {
  const block = panel(A, start, start, A.rows - start, end - start);
  const count = Math.min(block.rows, block.cols);
  using space = new Workspace();
  if (count <= PANEL_WIDTH || block.rows * block.cols <= UNBLOCKED_ENTRIES) {
    const taus = space.doubles(2 * count);
    reductionsKernels().triangularize(block.rows, block.cols, block.re, gapOf(block), A.rows, taus.byteOffset);
    return fromPairs(taus);
  }
  const middle = start + Math.min(BLOCK_WIDTH, halfway(count));
  const taus = factorColumns(A, start, middle);
  applyBlockLeft(blockReflector(space, A, start, start, taus), panel(A, start, middle, block.rows, end - middle), true);
  space[Symbol.dispose]();
  return taus.concat(factorColumns(A, middle, end));
}

/** Overwrites a matrix in kernel memory with R and the reflectors. */
export const qrInPlace = (A: Dense): Reflectors => ({ storage: A, taus: factorColumns(A, 0, A.cols), offset: 0 });

/** A = Q R. Q has min(rows, cols) columns, or is square if `full` is set. */
export function qr(A: Dense, { full = false } = {}): { Q: Dense; R: Dense } {
  using space = new Workspace();
  const storage = space.copy(A);
  const unit = scaleToUnit(storage);
  const width = full ? A.rows : Math.min(A.rows, A.cols);
  const Q = formUnitary(space, qrInPlace(storage), width).clone();
  return { Q, R: scaleInPlace(unit, upperTriangle(storage, width)) };
}

/** The pivoted factors of A / unit. */
interface PivotedFactors extends Reflectors {
  permutation: Int32Array;
  unit: number;
}

function factorPivoted(space: Workspace, A: Dense): PivotedFactors {
  const storage = space.copy(A);
  const unit = scaleToUnit(storage);
  const taus = space.doubles(2 * Math.min(A.rows, A.cols));
  const [permutation, norms, block] = [space.integers(A.cols), space.doubles(2 * A.cols), panel(storage)];
  // prettier-ignore
  reductionsKernels().triangularizePivoted(
    A.rows, A.cols, block.re, gapOf(block), taus.byteOffset, permutation.byteOffset, norms.byteOffset,
  );
  return { storage, taus: fromPairs(taus), offset: 0, permutation, unit };
}

/** Drops the reflectors from the first diagonal entry of R that is at most `tolerance` times the largest. */
function truncate(factors: PivotedFactors, tolerance: number): PivotedFactors {
  const { re, rows } = factors.storage;
  const rank = factors.taus.findIndex((_, k) => Math.abs(re[k + k * rows]) <= tolerance * Math.abs(re[0]));
  return rank < 0 ? factors : { ...factors, taus: factors.taus.slice(0, rank) };
}

const roundingLevel = (A: Dense): number => Math.max(A.rows, A.cols, 8) * Number.EPSILON;

/** Column k of Q R is column permutation[k] of A, and the diagonal of R falls in modulus. */
export function pivotedQr(A: Dense, { full = false } = {}): { Q: Dense; R: Dense; permutation: Int32Array } {
  using space = new Workspace();
  const factors = factorPivoted(space, A);
  const width = full ? A.rows : factors.taus.length;
  const R = scaleInPlace(factors.unit, upperTriangle(factors.storage, width));
  return { Q: formUnitary(space, factors, width).clone(), R, permutation: factors.permutation.slice() };
}

/** A basis of the range, without directions below `tolerance` times the longest column. */
export function orthonormalBasis(A: Dense, tolerance = roundingLevel(A)): Dense {
  using space = new Workspace();
  const factors = truncate(factorPivoted(space, A), tolerance);
  return formUnitary(space, factors, factors.taus.length).clone();
}

/** The shortest Y with R Y = C, for an upper trapezoidal R of full row rank. */
function shortestSolution(space: Workspace, R: Dense, C: Dense): Dense {
  const Y = space.zeros(R.cols, C.cols, C.isComplex).setBlock(0, 0, C);
  if (R.rows === R.cols) {
    solveTriangularInPlace(panel(space.copy(R)), panel(Y), {});
    return Y;
  }
  const second = qrInPlace(space.copy(R.adjoint(), C.isComplex));
  solveTriangularInPlace(panel(second.storage, 0, 0, R.rows), panel(Y, 0, 0, R.rows), { adjoint: true });
  applyReflectors(second, Y);
  return Y;
}

/**
 * The X of least norm that minimizes ‖A X − B‖. Directions of A below `tolerance` times its longest column count as
 * zero, so columns in very different units should be scaled first.
 */
export function leastSquares(A: Dense, B: Dense, tolerance = roundingLevel(A)): Dense {
  if (A.rows !== B.rows) throw new RangeError(`${A.rows} × ${A.cols} does not fit ${B.rows} rows`);
  if (B.isComplex && !A.isComplex) {
    const parts = leastSquares(A, Dense.fromBlocks([[B.realPart(), B.imaginaryPart()]]), tolerance).re;
    return new Dense(A.cols, B.cols, parts.slice(0, parts.length / 2), parts.slice(parts.length / 2));
  }
  using space = new Workspace();
  const factors = truncate(factorPivoted(space, A), tolerance);
  const rank = factors.taus.length;
  const C = space.copy(B, A.isComplex);
  applyReflectors(factors, C, true);
  const Y = shortestSolution(space, upperTriangle(factors.storage, rank), C.block(0, 0, rank, B.cols));
  const X = Dense.zeros(A.cols, B.cols, A.isComplex);
  factors.permutation.forEach((row, k) => X.setBlock(row, 0, Y.block(k, 0, 1, B.cols)));
  return scaleInPlace(1 / factors.unit, X);
}
