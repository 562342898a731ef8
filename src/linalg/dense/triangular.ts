// Triangular systems by recursive halving, which leaves nearly all the work to matrix products.
// There is no scaling against overflow: a nearly singular matrix may give infinite entries.
import { adjointPanel, gemm, type Panel, panel } from "../kernels/gemm";
import { eliminationKernels } from "../kernels/generated/elimination";
import { Workspace } from "../kernels/workspace";
import { SingularMatrixError } from "../operator";
import { gapOf, halfway, requireSquare, subPanel } from "./blocks";
import type { Dense } from "./dense";

export interface TriangularOptions {
  /** Which triangle of T is read; the upper one by default. */
  lower?: boolean;
  adjoint?: boolean;
  unitDiagonal?: boolean;
}

function substitute(T: Panel, B: Panel, { lower, adjoint, unitDiagonal }: TriangularOptions): void {
  const run = (address: number, gap: number): void =>
    // prettier-ignore
    eliminationKernels().substitute(
      T.rows, B.cols, T.re, gapOf(T), T.colStride, address, gap, B.colStride,
      lower ? 1 : 0, adjoint ? 1 : 0, unitDiagonal ? 1 : 0,
    );
  run(B.re, T.im && gapOf(B));
  if (B.im && !T.im) run(B.im, 0);
}

/** Overwrites B, which is complex if T is, with the solution. */
export function solveTriangularInPlace(T: Panel, B: Panel, options: TriangularOptions): void {
  if (T.rows <= (B.cols < 16 ? 96 : 12)) return substitute(T, B, options);
  const half = halfway(T.rows);
  const halves = [
    { diagonal: subPanel(T, 0, 0, half, half), unknowns: subPanel(B, 0, 0, half) },
    { diagonal: subPanel(T, half, half), unknowns: subPanel(B, half, 0) },
  ];
  const [first, second] = !options.lower === !options.adjoint ? halves.reverse() : halves;
  const coupling = options.lower ? subPanel(T, half, 0, T.rows - half, half) : subPanel(T, 0, half, half);
  solveTriangularInPlace(first.diagonal, first.unknowns, options);
  gemm(-1, options.adjoint ? adjointPanel(coupling) : coupling, first.unknowns, second.unknowns);
  solveTriangularInPlace(second.diagonal, second.unknowns, options);
}

/** T⁻¹ B, or T⁻* B. Throws SingularMatrixError at a zero on the diagonal. */
export function solveTriangular(T: Dense, B: Dense, options: TriangularOptions = {}): Dense {
  requireSquare(T, B.rows);
  for (let k = 0; k < T.re.length && !options.unitDiagonal; k += T.rows + 1) {
    if (T.re[k] === 0 && (!T.im || T.im[k] === 0)) throw new SingularMatrixError();
  }
  using space = new Workspace();
  const X = space.copy(B, T.isComplex);
  solveTriangularInPlace(panel(space.resident(T)), panel(X), options);
  return X.clone();
}
