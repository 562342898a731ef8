// The Arnoldi process: A V(:, 1:k) = V(:, 1:k+1) H. It also serves as Lanczos and truncated Arnoldi (`window`),
// as a Krylov–Schur decomposition (`restart`), and for rational Krylov (another operator at each step).
import { multiply } from "../dense/arithmetic";
import { Dense } from "../dense/dense";
import type { Operator } from "../operator";
import type { Random } from "../random";
import { Basis, type Orthogonalized } from "./basis";

export interface ArnoldiOptions {
  /** The number of steps to make room for; more may be taken. */
  capacity: number;
  /** B, for the inner product x* B y. */
  inner?: Operator;
  /** Orthogonalize against only this many of the latest vectors; 2 is the Lanczos recurrence. */
  window?: number;
  /** Takes the place of Gram–Schmidt: it appends a vector to the basis, and says how it was expressed. */
  extend?: (basis: Basis, vector: Dense) => Orthogonalized;
}

export class Arnoldi implements Disposable {
  readonly basis: Basis;
  /** The start vector is this multiple of the first basis vector. */
  readonly startLength: number;
  private coefficients: Dense[] = [];

  constructor(
    readonly operator: Operator,
    start: Dense,
    private readonly options: ArnoldiOptions,
  ) {
    const capacity = Math.min(options.capacity, operator.size) + 1;
    this.basis = new Basis(operator.size, capacity, operator.isComplex || start.isComplex, options.inner);
    this.startLength = this.extend(start).length;
  }

  get steps(): number {
    return this.coefficients.length;
  }

  /** Whether the space is invariant, so that there is no next vector. A zero start is so at once. */
  get isInvariant(): boolean {
    return this.basis.count === this.steps;
  }

  private extend(vector: Dense): Orthogonalized {
    const { extend, window = Infinity } = this.options;
    return extend ? extend(this.basis, vector) : this.basis.append(vector, Math.max(0, this.basis.count - window));
  }

  /** Takes one step, unless the space is invariant. Returns whether another can follow. */
  step(operator = this.operator): boolean {
    if (this.isInvariant) return false;
    const spare = this.basis.spare(operator.isComplex);
    const { coefficients, length } = this.extend(operator.apply(this.basis.column(this.steps), spare));
    this.coefficients.push(Dense.fromBlocks([[coefficients], [Dense.vector([length])]]));
    return !this.isInvariant;
  }

  /** Steps until there are `steps` of them or the space is invariant. */
  expand(steps: number): void {
    while (this.steps < steps && this.step());
  }

  /** Continues an invariant space with a random direction, passed through `filter`. False if none is left. */
  continueRandomly(random: Random, filter = (vector: Dense): Dense => vector): boolean {
    for (let attempt = 0; attempt < 3 && this.isInvariant && this.steps < this.basis.size; attempt++) {
      this.extend(filter(random.matrix(this.basis.size)));
    }
    return !this.isInvariant;
  }

  /** The (k + 1) × k matrix H after k steps; its last row is zero when the space is invariant. */
  extendedMatrix(steps = this.steps): Dense {
    const H = Dense.zeros(steps + 1, steps);
    this.coefficients
      .slice(0, steps)
      .forEach((column, j) => H.setBlock(0, j, column.block(0, 0, Math.min(column.rows, steps + 1), 1)));
    return H;
  }

  /** The leading k × k part of H. */
  squareMatrix(steps = this.steps): Dense {
    return this.extendedMatrix(steps).block(0, 0, steps, steps);
  }

  /** V Y, with as many basis vectors as Y has rows. */
  combine(Y: Dense): Dense {
    return multiply(this.basis.columns(0, Y.rows), Y);
  }

  /**
   * Shrinks to the basis V Q, with the (Q.cols + 1) × Q.cols matrix H. If Q has `steps` rows, the next vector stays.
   * If it has one row more, then it has one column more too, which gives the next vector.
   */
  restart(Q: Dense, H: Dense): void {
    this.basis.transform(Q);
    this.coefficients = Array.from({ length: H.cols }, (_, j) => H.column(j).clone());
  }

  [Symbol.dispose](): void {
    this.basis[Symbol.dispose]();
  }
}
