// φ-functions of τ times a Kronecker sum, set up once for any number of vectors. Factors with well-conditioned
// eigenvectors are diagonalized. Otherwise φₖ(X) b is summed as a Taylor series for X = τA/2ˢ and doubled s times,
// where exp(X) is a Kronecker product. Neither way solves a system, so a singular sum needs no care.
import type * as cx from "../../../linalg/complex";
import { axpy, norm, scale } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import type { Matrix } from "../../../linalg/matrix";
import { norm1 } from "../../../linalg/structure";
import type { Progress } from "../../../report/types";
import { doublePhi, expm, exponentialLadder, halvingsFor } from "../dense/exponential";
import { factorial } from "../scalar/elementary";
import { phiFunction } from "../scalar/scalarFunction";
import { Diagonalization, entrywise } from "./diagonalization";
import { applySum } from "./sum";
import { modeProducts } from "./tensor";

const TAYLOR_TERMS = 18;

export class KroneckerPhi {
  private readonly factors: Dense[];
  private readonly shape: number[];
  private readonly modes?: Diagonalization;
  private readonly tables: Dense[] = [];
  private exponentials?: Dense[];
  /** X, and exp(2ʲ X) for each j, as lists of factors. */
  private doubling?: { scaled: Dense[]; rungs: Dense[][] };

  /** With `diagonalize: false` the doubling formula is used whatever the factors. */
  constructor(
    factors: readonly Matrix[],
    step: cx.Scalar,
    private readonly options: { diagonalize?: boolean; progress?: Progress } = {},
  ) {
    this.factors = factors.map((M) => scale(step, M.toDense()));
    this.shape = factors.map((M) => M.rows);
    this.modes = options.diagonalize === false ? undefined : Diagonalization.of(this.factors);
  }

  private prepareDoubling(): { scaled: Dense[]; rungs: Dense[][] } {
    const halvings = halvingsFor(this.factors.reduce((sum, M) => sum + norm1(M), 0));
    const scaled = this.factors.map((M) => scale(2 ** -halvings, M));
    const ladders = scaled.map((X) => exponentialLadder(X, halvings - 1));
    return { scaled, rungs: Array.from({ length: halvings }, (_, j) => ladders.map((ladder) => ladder[j])) };
  }

  private byDoubling(order: number, b: Dense): Dense {
    if (order === 0) return modeProducts((this.exponentials ??= this.factors.map(expm)), this.shape, b);
    const { scaled, rungs } = (this.doubling ??= this.prepareDoubling());
    let phis: Dense[] = [];
    let sum = scale(1 / factorial(order + TAYLOR_TERMS), b);
    for (let k = order + TAYLOR_TERMS - 1; k >= 1; k--) {
      sum = axpy(1 / factorial(k), b, applySum(scaled, sum));
      if (k <= order) phis[k] = sum;
    }
    rungs.forEach((exponentials, j) => {
      this.options.progress?.("Doubling the φ-functions", j / rungs.length);
      phis = phis.map((x, k, all) => doublePhi(modeProducts(exponentials, this.shape, x), all, k));
    });
    return phis[order];
  }

  /** Σ φₚ(τA) vectors[p], without powers of τ. A missing vector is zero. */
  combine(vectors: readonly (Dense | undefined)[]): Dense {
    const { modes, tables } = this;
    const sum = Dense.zeros(this.shape.reduce((product, size) => product * size));
    vectors.forEach((b, p) => {
      if (!b || norm(b) === 0) return;
      axpy(
        1,
        modes ? entrywise((tables[p] ??= modes.table(phiFunction(p), 1)), modes.toModes(b)) : this.byDoubling(p, b),
        sum,
      );
    });
    return modes ? modes.fromModes(sum, !vectors.some((b) => b?.isComplex)) : sum;
  }

  /** φₚ(τA) b. */
  apply(order: number, b: Dense): Dense {
    return this.combine([...Array<undefined>(order), b]);
  }
}
