// The data of f(tA) b in the forms that the methods need, each made only when it is first asked for.
import { norm } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { solve } from "../../linalg/dense/lu";
import type { Matrix } from "../../linalg/matrix";
import { SingularMatrixError } from "../../linalg/operator";
import { isIdentity } from "../../linalg/structure";
import type { Action, ActionOptions } from "../../methods/functions/action";
import type { DenseAction } from "../../methods/functions/dense/denseAction";
import { detectKroneckerSum } from "../../methods/functions/kronecker/detect";
import { compress, expand, sumOfProducts, type Tucker } from "../../methods/functions/kronecker/tensor";
import { MatrixResolvents } from "../../methods/functions/krylov/resolvents";
import { type ScalarFunction, scalarFunction } from "../../methods/functions/scalar/scalarFunction";
import { InputError } from "../../report/inputError";
import type { Finding, Progress } from "../../report/types";
import { asLinear, orderOf } from "../../systems/splitForm";
import type { KroneckerSystem, LinearSystem } from "../../systems/types";
import type { FunctionOptions, Method } from "./options";

export const LARGEST_DENSE = 2000;
/** The most entries of all results together that are formed in full. */
export const MOST_ENTRIES = 5e7;

/** A vector in full has one index and no basis. */
export interface Solution extends Action<Tucker>, Partial<Pick<DenseAction, "algorithm" | "matrices">> {
  method: Method;
  /** For each t, a bound on the error of a quadrature rule. */
  quadratureBounds?: number[];
  findings?: Finding[];
}

export const inFull = (x: Dense): Tucker => ({ bases: [undefined], core: { shape: [x.rows], entries: x } });

/** Beyond this rank a block Krylov space costs more than the dense factor. */
const mostRank = (order: number): number => (order > LARGEST_DENSE ? 100 : Math.ceil(order / 24));

function withRegularMass<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    throw new InputError(
      "E is singular, so there is no E⁻¹A to take a function of. Eliminate the algebraic variables, or leave E out.",
      { field: "E" },
    );
  }
}

export class Problem implements Disposable {
  readonly f: ScalarFunction;
  readonly times: number[];
  readonly order: number;
  readonly E?: Matrix;
  /** Given or detected. */
  readonly factors?: Matrix[];
  readonly settings: ActionOptions & { tolerance: number; progress: Progress };
  private readonly made: { A?: Matrix; b?: Dense; lowRank?: Tucker; resolvents?: MatrixResolvents } = {};

  constructor(
    readonly system: LinearSystem | KroneckerSystem,
    readonly options: FunctionOptions,
    progress: Progress,
  ) {
    const { tolerance, maxSteps, basisSize, checkEvery, seed } = options;
    this.settings = { tolerance: Math.min(tolerance, 0.1), maxSteps, basisSize, checkEvery, seed, progress };
    this.f = scalarFunction(options.f);
    this.times = options.t;
    this.order = orderOf(system);
    this.E = system.type === "linear" && system.E && !isIdentity(system.E) ? system.E : undefined;
    if (system.type === "kronecker") this.factors = system.factors;
    else if (options.detect && !this.E) this.factors = detectKroneckerSum(system.A);
  }

  /** Assembled, if it is a Kronecker sum. */
  get A(): Matrix {
    return (this.made.A ??= asLinear(this.system).A);
  }

  get resolvents(): MatrixResolvents {
    return (this.made.resolvents ??= withRegularMass(() => new MatrixResolvents(this.A, this.E)));
  }

  denseMatrix(): Dense {
    const { E, order } = this;
    if (order > LARGEST_DENSE) {
      const message = `A dense function of order ${order} is too large; the limit is ${LARGEST_DENSE}. Ask for f(tA) b by method auto.`;
      throw new InputError(message, { option: this.options.matrix ? "matrix" : "method" });
    }
    return E ? withRegularMass(() => solve(E.toDense(), this.A.toDense())) : this.A.toDense();
  }

  get b(): Dense {
    if (this.order * this.times.length > MOST_ENTRIES)
      throw new InputError(
        `${this.times.length} × ${this.order} numbers are too many to hold in full. Ask for fewer t, or give a Kronecker sum its b as bFactors.`,
      );
    return (this.made.b ??= this.options.bFactors ? expand(this.lowRank) : this.options.b.vector(this.system));
  }

  get isComplexB(): boolean {
    const { lowRank } = this.made;
    return lowRank ? [lowRank.core.entries, ...lowRank.bases].some((part) => part?.isComplex) : this.b.isComplex;
  }

  get normB(): number {
    return norm(this.made.lowRank?.core.entries ?? this.b);
  }

  /** b with a basis along each index where its rank is low. */
  get lowRank(): Tucker {
    return (this.made.lowRank ??= this.compressed());
  }

  private compressed(): Tucker {
    const { b, bFactors } = this.options;
    const shape = this.factors?.map((M) => M.rows);
    if (!shape) throw new InputError("bFactors needs a Kronecker sum. Give b instead.", { option: "bFactors" });
    if (bFactors) {
      const matrices = bFactors.map((source) => source.matrix().toDense());
      if (
        matrices.length === shape.length &&
        matrices.every((M, k) => M.rows === shape[k] && M.cols === matrices[0].cols)
      )
        return sumOfProducts(matrices);
      throw new InputError(`Give ${shape.length} matrices with ${shape.join(", ")} rows and equally many columns.`, {
        option: "bFactors",
      });
    }
    if (b.written === "ones") return sumOfProducts(shape.map((size) => Dense.from(size, 1, () => 1)));
    if (this.order > MOST_ENTRIES)
      throw new InputError(`A vector of ${this.order} entries is too long to form. Give it as bFactors.`, {
        option: "b",
      });
    const x = (this.made.b ??= b.vector(this.system));
    return norm(x) === 0 ? sumOfProducts(shape.map((size) => Dense.zeros(size))) : compress(x, shape, mostRank);
  }

  [Symbol.dispose](): void {
    this.made.resolvents?.[Symbol.dispose]();
  }
}
