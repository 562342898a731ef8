// The linear part E⁻¹ A of a problem: what is known of it, and the propagator that suits it.
import { largestPart } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { conditionEstimate, factorize } from "../../linalg/factorize";
import { countNonzeros, type Matrix } from "../../linalg/matrix";
import { type Factorization, SingularMatrixError } from "../../linalg/operator";
import { isIdentity, norm1 } from "../../linalg/structure";
import { InputError } from "../../report/inputError";
import type { Progress } from "../../report/types";
import { assembleKroneckerSum } from "../../systems/splitForm";
import { detectKroneckerSum, MatrixResolvents } from "../functions";
import { type Enclosure, enclosure, radiusOf, sumOfEnclosures } from "../functions/krylov/enclosure";
import type { BasisName } from "./forcing/bases";
import type { LinearPart } from "./problem";
import { densePropagator, kroneckerPropagator } from "./propagators/dense";
import { InfiniteArnoldi } from "./propagators/infiniteArnoldi";
import { modalPropagator } from "./propagators/modal";
import type { Propagator, PropagatorName } from "./propagators/propagator";

/** The orders up to which a matrix is treated densely: always, with many steps, and to avoid following fast waves. */
const [TINY, SMALL, LARGEST_DENSE] = [40, 400, 2000];
/** Non-normal matrices get all their φ-functions up to this order. */
const LARGEST_UNDIAGONALIZED = 160;
/** Values of time × ‖A‖ from which eigenvectors are quicker than products. */
const [LONG, VERY_LONG] = [500, 2e5];

export interface PropagatorWish {
  name?: PropagatorName;
  basis: BasisName;
  time: number;
  /** Whether it will take hundreds of steps whatever the matrix. */
  manySteps: boolean;
  progress?: Progress;
}

function massFactors(E: Matrix): Factorization {
  const message = "E is singular, so the equations include constraints. Eliminate those first, or give a regular E.";
  try {
    const factors = factorize(E);
    const isDiagonal = countNonzeros(E) === E.rows;
    if (isDiagonal || conditionEstimate(E, factors) < 1 / Number.EPSILON) return factors;
    factors[Symbol.dispose]();
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
  }
  throw new InputError(message, { field: "E" });
}

export class Generator implements Disposable {
  readonly size: number;
  readonly isReal: boolean;
  readonly E?: Matrix;
  /** Holds the numerical range of E⁻¹ A. */
  readonly enclosure: Enclosure;
  private readonly mass?: Factorization;
  private assembled?: Matrix;
  private detected?: Matrix[] | null;

  constructor(private readonly linear: LinearPart) {
    const matrices = linear.factors ?? [linear.A];
    this.size = matrices.reduce((product, M) => product * M.rows, 1);
    this.E = linear.E && !isIdentity(linear.E) ? linear.E : undefined;
    this.isReal = !this.E?.isComplex && matrices.every((M) => !M.isComplex);
    this.mass = this.E && massFactors(this.E);
    using pencil = this.E && new MatrixResolvents(this.A, this.E);
    this.enclosure = pencil?.enclosure ?? sumOfEnclosures(matrices.map(enclosure));
  }

  get A(): Matrix {
    const { linear } = this;
    return (this.assembled ??= linear.factors ? assembleKroneckerSum(linear.factors) : linear.A);
  }

  /** The terms, if it is a Kronecker sum. */
  get factors(): Matrix[] | undefined {
    if (this.detected === undefined)
      this.detected =
        this.linear.factors ?? (this.E || this.size <= TINY ? null : (detectKroneckerSum(this.A) ?? null));
    return this.detected ?? undefined;
  }

  /** About ‖E⁻¹ A‖. */
  get radius(): number {
    return this.E ? this.enclosure.highest : radiusOf(this.enclosure);
  }

  /** E⁻¹ x. */
  solveMass(x: Dense): Dense {
    return this.mass ? this.mass.solve(x) : x;
  }

  /** E⁻¹ A in full. */
  dense(): Dense {
    if (this.size > 2 * LARGEST_DENSE)
      throw new InputError(`Order ${this.size} is too large for dense φ-functions. Choose "auto".`, { option: "phi" });
    const A = this.solveMass(this.A.toDense());
    if (!Number.isFinite(largestPart(A)) || norm1(A) === Infinity)
      throw new InputError("The matrix is too large for double precision. Scale the time.", { field: "A" });
    return A;
  }

  private named(name: PropagatorName, { basis, time, progress }: PropagatorWish): Propagator | undefined {
    if (name === "krylov") return new InfiniteArnoldi(this.A, this.E, { basis, time, progress, radius: this.radius });
    if (name === "dense") return densePropagator(this.dense());
    if (name === "kronecker") return this.factors && kroneckerPropagator(this.factors);
    progress?.("Finding the eigenvectors");
    return modalPropagator(this.factors ?? [this.dense()]);
  }

  /** In order of preference. */
  private candidates({ time, manySteps }: PropagatorWish): PropagatorName[] {
    const { size, radius, enclosure } = this;
    if (size <= TINY) return ["dense"];
    if (!manySteps && time * radius < LONG) return ["krylov"];
    const hasWaves = !this.E && time * enclosure.height > VERY_LONG && enclosure.height > radius / 4;
    const largest = Math.max(...(this.factors ?? [{ rows: size }]).map(({ rows }) => rows));
    const affordable = hasWaves ? LARGEST_DENSE : Math.max(SMALL, Math.min(LARGEST_DENSE, (4 * size) / largest));
    const names: PropagatorName[] = largest <= affordable ? ["eigenvectors"] : [];
    if (size <= (hasWaves ? SMALL : LARGEST_UNDIAGONALIZED) && (manySteps || hasWaves)) return [...names, "dense"];
    // Products with dense terms cost as much as their exponentials do.
    const isFull = this.linear.factors?.some((M) => M.rows > TINY && countNonzeros(M) > (M.rows * M.rows) / 4);
    return [...names, isFull ? "kronecker" : "krylov"];
  }

  propagator(wish: PropagatorWish): Propagator {
    for (const name of wish.name ? [wish.name] : this.candidates(wish)) {
      const propagator = this.named(name, wish);
      if (propagator) return propagator;
    }
    const reason =
      wish.name === "kronecker" ? "The matrix is no Kronecker sum" : "The eigenvectors are ill-conditioned";
    throw new InputError(`${reason}. Choose "auto".`, { option: "phi" });
  }

  [Symbol.dispose](): void {
    this.mass?.[Symbol.dispose]();
  }
}
