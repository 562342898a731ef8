// The Hermitian eigenproblem, by blocked Householder reduction to real tridiagonal form.
// A matrix that is not exactly Hermitian stands for its Hermitian part (A + A*)/2.
import { adjointPanel, gemm, panel } from "../kernels/gemm";
import { reductionsKernels } from "../kernels/generated/reductions";
import { Workspace } from "../kernels/workspace";
import { fromPairs, gapOf, requireSquare, zerosWithCommonGap } from "./blocks";
import type { Dense } from "./dense";
import { applyReflectors, type Reflectors } from "./householder";
import { scaleToUnit } from "./range";
import { solveTridiagonal } from "./tridiagonal";

/** Both are multiples of 8, so that the diagonal blocks that the kernel reads are updated whole. */
const PANEL_WIDTH = 32;
const STRIP_WIDTH = 96;

function keepHermitianPart({ rows: n, parts }: Dense): void {
  parts.forEach((part, index) => {
    const sign = index === 0 ? 1 : -1;
    for (let j = 0; j < n; j++) {
      for (let i = j; i < n; i++) {
        const mean = (part[i + j * n] + sign * part[j + i * n]) / 2;
        part[j + i * n] = sign * mean;
        part[i + j * n] = mean;
      }
    }
  });
}

/** A −= V W* + W V* on the lower triangle from `end` on, where V is in columns start … end − 1 of A. */
function updateTrailing(A: Dense, W: Dense, start: number, end: number): void {
  for (let col = end; col < A.cols; col += STRIP_WIDTH) {
    const [rows, cols] = [A.rows - col, Math.min(STRIP_WIDTH, A.cols - col)];
    const [v, w] = [panel(A, col, start, rows, end - start), panel(W, col, 0, rows, end - start)];
    const strip = panel(A, col, col, rows, cols);
    gemm(-1, v, adjointPanel({ ...w, rows: cols }), strip);
    gemm(-1, w, adjointPanel({ ...v, rows: cols }), strip);
  }
}

/** A = unit Q T Q*. */
function tridiagonalize(
  space: Workspace,
  A: Dense,
): { diagonal: Float64Array; offDiagonal: Float64Array; unit: number; Q: Reflectors } {
  requireSquare(A);
  const n = A.rows;
  // prettier-ignore
  const [storage, W, scratch] = zerosWithCommonGap(space, A.isComplex, [[n, n], [n, Math.min(n, PANEL_WIDTH)], [n, 1]]);
  const unit = scaleToUnit(storage.setBlock(0, 0, A));
  keepHermitianPart(storage);
  const [diagonal, offDiagonal, taus] = [space.doubles(n), space.doubles(n), space.doubles(2 * Math.max(0, n - 1))];
  for (let start = 0; start < n; start += PANEL_WIDTH) {
    const end = Math.min(n, start + PANEL_WIDTH);
    // prettier-ignore
    reductionsKernels().tridiagonalPanel(
      n, start, end, storage.re.byteOffset, W.re.byteOffset, scratch.re.byteOffset, gapOf(panel(storage)),
      diagonal.byteOffset, offDiagonal.byteOffset, taus.byteOffset,
    );
    updateTrailing(storage, W, start, end);
  }
  return { diagonal, offDiagonal, unit, Q: { storage, taus: fromPairs(taus), offset: 1 } };
}

/** The values ascend, and the vectors are orthonormal. */
export function hermitianEigen(A: Dense): { values: Float64Array; vectors: Dense } {
  using space = new Workspace();
  const { diagonal, offDiagonal, unit, Q } = tridiagonalize(space, A);
  const vectors = space.zeros(A.rows, A.rows, A.isComplex);
  const values = solveTridiagonal(diagonal, offDiagonal, vectors).map((value) => value * unit);
  applyReflectors(Q, vectors);
  return { values, vectors: vectors.clone() };
}

/** In ascending order. */
export function hermitianEigenvalues(A: Dense): Float64Array {
  using space = new Workspace();
  const { diagonal, offDiagonal, unit } = tridiagonalize(space, A);
  return solveTridiagonal(diagonal, offDiagonal).map((value) => value * unit);
}
