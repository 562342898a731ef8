// P A = L U with partial pivoting, by recursive halving of the columns (Toledo, SIAM J. Matrix Anal. Appl. 18, 1997).
import * as cx from "../complex";
import { gemm, type Panel, panel } from "../kernels/gemm";
import { eliminationKernels } from "../kernels/generated/elimination";
import { Workspace } from "../kernels/workspace";
import { type Factorization, SingularMatrixError } from "../operator";
import { work } from "../work";
import { gapOf, halfway, requireSquare, subPanel } from "./blocks";
import { Dense } from "./dense";
import { finiteSize } from "./range";
import { solveTriangularInPlace } from "./triangular";

const PANEL_WIDTH = 8;
const UNBLOCKED_ROWS = 48;

export class DenseLU implements Factorization {
  readonly size: number;
  readonly isComplex: boolean;
  private readonly space = new Workspace();
  private readonly factors: Dense;
  private readonly pivots: Int32Array;

  /** Throws SingularMatrixError at a zero pivot, unless `perturbZeroPivots` puts one of rounding size in its place. */
  constructor(A: Dense, { perturbZeroPivots = false } = {}) {
    requireSquare(A);
    const largest = finiteSize(A);
    this.size = A.rows;
    this.isComplex = A.isComplex;
    work.factorizations++;
    try {
      this.factors = this.space.copy(A);
      this.pivots = this.space.integers(A.rows);
      this.factorColumns(0, A.cols, perturbZeroPivots ? Math.max(Number.EPSILON * (largest || 1), 1e-300) : 0);
    } catch (error) {
      this.space[Symbol.dispose]();
      throw error;
    }
  }

  private factorColumns(start: number, end: number, standIn: number): void {
    const A = panel(this.factors, start, start, this.size - start, end - start);
    if (A.cols <= PANEL_WIDTH || A.rows <= UNBLOCKED_ROWS) {
      const { factorPanel } = eliminationKernels();
      if (factorPanel(A.rows, A.cols, A.re, gapOf(A), A.colStride, start, this.pivots.byteOffset, standIn)) return;
      throw new SingularMatrixError();
    }
    const half = halfway(A.cols);
    const middle = start + half;
    const coupling = subPanel(A, 0, half, half);
    this.factorColumns(start, middle, standIn);
    this.exchangeRows(panel(this.factors, 0, middle, this.size, end - middle), start, middle);
    solveTriangularInPlace(subPanel(A, 0, 0, half, half), coupling, { lower: true, unitDiagonal: true });
    gemm(-1, subPanel(A, half, 0, A.rows - half, half), coupling, subPanel(A, half, half));
    this.factorColumns(middle, end, standIn);
    this.exchangeRows(panel(this.factors, 0, start, this.size, half), middle, end);
  }

  private exchangeRows(B: Panel, from: number, to: number): void {
    const { exchangeRows } = eliminationKernels();
    exchangeRows(B.cols, B.re, B.colStride, from, to, this.pivots.byteOffset);
    if (B.im) exchangeRows(B.cols, B.im, B.colStride, from, to, this.pivots.byteOffset);
  }

  private solveWith(b: Dense, overwrite: (factors: Panel, X: Panel) => void): Dense {
    requireSquare(this.factors, b.rows);
    work.solves += b.cols;
    using space = new Workspace();
    const x = space.copy(b, this.isComplex);
    overwrite(panel(this.factors), panel(x));
    return x.clone();
  }

  solve(b: Dense): Dense {
    return this.solveWith(b, (factors, X) => {
      this.exchangeRows(X, 0, this.size);
      solveTriangularInPlace(factors, X, { lower: true, unitDiagonal: true });
      solveTriangularInPlace(factors, X, {});
    });
  }

  solveAdjoint(b: Dense): Dense {
    return this.solveWith(b, (factors, X) => {
      solveTriangularInPlace(factors, X, { adjoint: true });
      solveTriangularInPlace(factors, X, { lower: true, adjoint: true, unitDiagonal: true });
      this.exchangeRows(X, this.size - 1, -1);
    });
  }

  /** The principal logarithm of det A. */
  logDeterminant(): cx.Complex {
    let [logModulus, phase] = [0, cx.ONE];
    for (let k = 0; k < this.size; k++) {
      const pivot = this.factors.get(k, k);
      logModulus += Math.log(cx.abs(pivot));
      phase = cx.mul(phase, cx.phase(this.pivots[k] === k ? pivot : cx.neg(pivot)));
    }
    return cx.complex(logModulus, cx.arg(phase));
  }

  [Symbol.dispose](): void {
    this.space[Symbol.dispose]();
  }
}

/** A⁻¹ B. */
export function solve(A: Dense, B: Dense): Dense {
  using factors = new DenseLU(A);
  return factors.solve(B);
}

export const inverse = (A: Dense): Dense => solve(A, Dense.identity(A.rows));
