// A block rational Krylov space with the explicit projection T = V* A V. Infinite poles give the polynomial space, and
// poles that alternate between zero and infinity the extended one (Druskin and Knizhnerman 1998). Each step continues
// every start vector once; a vector that adds nothing is dropped. The whole basis is held.
import * as cx from "../../../linalg/complex";
import { adjointTimes, largestPart, multiply, norm, normalize, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { singularValues } from "../../../linalg/dense/svd";
import { Basis } from "../../../linalg/krylov/basis";
import { SingularMatrixError } from "../../../linalg/operator";
import type { ActionOptions } from "../action";
import { type Enclosure, radiusOf } from "./enclosure";
import type { PoleRule } from "./poles";
import type { Resolvents } from "./resolvents";
import { type Space, uncancelledNorm } from "./space";

const MOST_STORED = 1e8;

export class RationalSpace implements Space {
  readonly stepLimit: number;
  private readonly basis: Basis;
  private T = Dense.zeros(0, 0);
  private steps = 1;
  /** The columns to be continued. */
  private ends: number[];
  private cycle: cx.Complex[] = [];
  private isPolynomial = true;

  /** The columns of `start` are orthonormal. */
  constructor(
    private readonly matrix: Resolvents,
    private readonly start: Dense,
    private readonly poles: PoleRule,
    private readonly options: ActionOptions,
  ) {
    const affordable = Math.min(matrix.enclosure.isHermitian ? 600 : 300, MOST_STORED / start.rows);
    this.stepLimit = options.maxSteps ?? Math.max(8, Math.floor(affordable / start.cols));
    this.basis = new Basis(start.rows, Math.min(start.rows + 1, 40 * start.cols), start.isComplex);
    this.ends = Array.from({ length: start.cols }, (_, k) => k);
    for (const k of this.ends) this.basis.push(start.column(k));
  }

  get dimension(): number {
    return this.basis.count;
  }

  get isInvariant(): boolean {
    return this.ends.length === 0 || this.dimension === this.basis.size;
  }

  get storage(): number {
    return this.dimension * this.basis.size;
  }

  /** A pole on an eigenvalue is moved a little. */
  private continued(pole: cx.Complex, vector: Dense): Dense {
    if (!cx.isFinite(pole)) return this.matrix.operator.apply(vector);
    this.isPolynomial = false;
    const { enclosure } = this.matrix;
    for (const nudge of [0, 1e-8, 1e-4]) {
      try {
        const solution = this.matrix.solve(cx.sub(pole, nudge * enclosure.side * radiusOf(enclosure)), vector);
        if (Number.isFinite(largestPart(solution))) return normalize(solution);
      } catch (error) {
        if (!(error instanceof SingularMatrixError)) throw error;
      }
    }
    return this.matrix.operator.apply(vector);
  }

  private append(vector: Dense): number[] {
    return this.dimension < this.basis.size && this.basis.append(vector).length > 0 ? [this.dimension - 1] : [];
  }

  /** A V − V T. */
  private residual(): Dense {
    return subtract(this.matrix.operator.apply(this.basis.columns()), this.combine(this.projection()));
  }

  /** A rational step can fail by bad luck, so invariance is decided by the residual, which also gives a way on. */
  private revive(): number[] {
    const residual = this.residual();
    const lengths = Array.from({ length: residual.cols }, (_, k) => norm(residual.column(k)));
    const longest = Math.max(...lengths);
    return longest > 16 * Number.EPSILON * radiusOf(this.matrix.enclosure)
      ? this.append(residual.column(lengths.indexOf(longest)))
      : [];
  }

  grow(steps: number): void {
    for (; this.steps < steps && !this.isInvariant; this.steps++) {
      if (this.cycle.length === 0) this.cycle = [...this.poles(() => singularValues(this.projection()).at(-1)!)];
      const pole = this.cycle.shift()!;
      this.ends = this.ends.flatMap((k) => this.append(this.continued(pole, this.basis.column(k))));
      if (this.ends.length === 0) this.ends = this.revive();
      this.options.progress?.(`Krylov step ${this.steps + 1}`);
    }
  }

  projection(): Dense {
    const [known, m] = [this.T.rows, this.dimension];
    if (known === m) return this.T;
    const { operator, enclosure } = this.matrix;
    const [V, fresh] = [this.basis.columns(), this.basis.columns(known)];
    const columns = adjointTimes(V, operator.apply(fresh));
    const rows = (enclosure.isHermitian ? columns : adjointTimes(V, operator.applyAdjoint(fresh))).adjoint();
    const T = Dense.zeros(m, m).setBlock(0, 0, this.T).setBlock(known, 0, rows).setBlock(0, known, columns);
    for (let j = known; j < m && enclosure.isHermitian; j++) {
      for (let i = known; i < j; i++) T.set(j, i, cx.conj(T.get(i, j)));
      T.set(j, j, T.get(j, j).re);
    }
    return (this.T = T);
  }

  frontier(): { enclosure: Enclosure; coupling: Dense } | undefined {
    if (!this.isPolynomial) return undefined;
    const { operator, enclosure } = this.matrix;
    const [last, coupling] = [this.dimension - 1, Dense.zeros(this.dimension)];
    const image = operator.apply(this.basis.column(last));
    return {
      enclosure,
      coupling: coupling.set(last, 0, norm(subtract(image, this.combine(this.projection().column(last))))),
    };
  }

  productScale(): number {
    return uncancelledNorm(this.matrix.operator, this.start);
  }

  combine(Y: Dense): Dense {
    return multiply(this.basis.columns(0, Y.rows), Y);
  }

  [Symbol.dispose](): void {
    this.basis[Symbol.dispose]();
  }
}
