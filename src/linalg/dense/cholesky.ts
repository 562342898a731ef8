// The Cholesky factorization A = R* R, by recursive halving. Only the upper triangle of A is read.
import { adjointPanel, gemm, type Panel, panel } from "../kernels/gemm";
import { eliminationKernels } from "../kernels/generated/elimination";
import { Workspace } from "../kernels/workspace";
import { gapOf, halfway, requireSquare, subPanel, upperTriangle } from "./blocks";
import type { Dense } from "./dense";
import { solveTriangularInPlace } from "./triangular";

const UNBLOCKED_ORDER = 48;
const STRIP_WIDTH = 128;

function factorInPlace(A: Panel): boolean {
  if (A.rows <= UNBLOCKED_ORDER) return eliminationKernels().factorDefinite(A.rows, A.re, gapOf(A), A.colStride) === 1;
  const half = halfway(A.rows);
  const [leading, coupling] = [subPanel(A, 0, 0, half, half), subPanel(A, 0, half, half)];
  if (!factorInPlace(leading)) return false;
  solveTriangularInPlace(leading, coupling, { adjoint: true });
  for (let start = 0; start < coupling.cols; start += STRIP_WIDTH) {
    const end = Math.min(coupling.cols, start + STRIP_WIDTH);
    const [left, right] = [subPanel(coupling, 0, 0, half, end), subPanel(coupling, 0, start, half, end - start)];
    gemm(-1, adjointPanel(left), right, subPanel(A, half, half + start, end, end - start));
  }
  return factorInPlace(subPanel(A, half, half));
}

/** The upper triangular R, or undefined if A is not positive definite. */
export function cholesky(A: Dense): Dense | undefined {
  requireSquare(A);
  using space = new Workspace();
  const R = space.copy(A);
  return factorInPlace(panel(R)) ? upperTriangle(R) : undefined;
}
