// The Krylov space of one vector, in bounded memory. When the basis is full, Lanczos keeps its last two vectors and goes
// on; Arnoldi restarts from the last, and T becomes block triangular (Eiermann and Ernst 2006). The vectors that were
// dropped are computed again when the result is formed. T keeps growing, which limits the number of steps.
import { axpy, multiply } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { Arnoldi } from "../../../linalg/krylov/arnoldi";
import type { Operator } from "../../../linalg/operator";
import type { ActionOptions } from "../action";
import type { Enclosure } from "./enclosure";
import { affordableBasis, shortRecurrence } from "./shortRecurrence";
import { type Space, uncancelledNorm } from "./space";

/** Up to this order a Hermitian matrix gets full orthogonalization too, so that the process ends. */
const SMALL_ORDER = 1000;

export class PolynomialSpace implements Space {
  readonly stepLimit: number;
  private readonly capacity: number;
  private readonly isLanczos: boolean;
  private arnoldi: Arnoldi;
  /** The index in V of the first vector held. */
  private offset = 0;
  /** The Hessenberg matrices of the full cycles, with their places in T. */
  private cycles: { offset: number; H: Dense }[] = [];

  constructor(
    private readonly operator: Operator,
    private readonly start: Dense,
    private readonly isHermitian: boolean,
    private readonly options: ActionOptions & { enclosure?: Enclosure },
  ) {
    const { size } = operator;
    this.stepLimit = options.maxSteps ?? (isHermitian ? 1200 : 400);
    this.capacity = Math.max(2, options.basisSize ?? affordableBasis(size, 20, this.stepLimit));
    this.isLanczos = isHermitian && (size > SMALL_ORDER || this.capacity < Math.min(size, this.stepLimit));
    this.arnoldi = this.begin();
  }

  private begin(): Arnoldi {
    return new Arnoldi(this.operator, this.start, {
      capacity: this.capacity,
      extend: this.isLanczos ? shortRecurrence : undefined,
    });
  }

  get dimension(): number {
    return this.offset + this.arnoldi.steps;
  }

  get isInvariant(): boolean {
    return this.arnoldi.isInvariant;
  }

  get storage(): number {
    return this.operator.size * Math.min(this.dimension + 1, this.capacity + 1);
  }

  /** `onDrop` sees the vectors that are about to go, while `offset` is still their place. */
  private advance(steps: number, onDrop?: (vectors: Dense) => void): void {
    const { arnoldi, capacity } = this;
    while (this.dimension < steps && !this.isInvariant) {
      if (arnoldi.steps === capacity) {
        const [H, kept] = [arnoldi.extendedMatrix(), this.isLanczos ? 1 : 0];
        this.cycles.push({ offset: this.offset, H });
        onDrop?.(arnoldi.basis.columns(0, capacity - kept));
        const last = Dense.from(capacity, kept, (i) => +(i === capacity - 1));
        arnoldi.restart(last, H.block(capacity - kept, capacity - kept, kept + 1, kept));
        this.offset += capacity - kept;
      }
      arnoldi.step();
      this.options.progress?.(`Krylov step ${this.dimension}`);
    }
  }

  grow(steps: number): void {
    this.advance(steps);
  }

  private extended(): Dense {
    const T = Dense.zeros(this.dimension + 1, this.dimension);
    for (const { offset, H } of this.cycles) T.setBlock(offset, offset, H);
    return T.setBlock(this.offset, this.offset, this.arnoldi.extendedMatrix());
  }

  projection(): Dense {
    const [H, m] = [this.extended(), this.dimension];
    if (!this.isHermitian) return H.block(0, 0, m, m);
    const T = Dense.zeros(m, m);
    for (let k = 0; k < m; k++) T.set(k, k, H.get(k, k).re);
    for (let k = 1; k < m; k++) T.set(k, k - 1, H.get(k, k - 1).re).set(k - 1, k, H.get(k, k - 1).re);
    return T;
  }

  frontier(): { enclosure: Enclosure; coupling: Dense } | undefined {
    const [{ enclosure }, m] = [this.options, this.dimension];
    return enclosure && { enclosure, coupling: this.extended().block(m, 0, 1, m).adjoint() };
  }

  productScale(): number {
    return uncancelledNorm(this.operator, this.start);
  }

  combine(Y: Dense): Dense {
    if (this.offset === 0) return this.arnoldi.combine(Y);
    const [steps, sum] = [this.dimension, Dense.zeros(this.operator.size, Y.cols)];
    const gather = (V: Dense): void => void axpy(1, multiply(V, Y.block(this.offset, 0, V.cols, Y.cols)), sum);
    this.arnoldi[Symbol.dispose]();
    [this.arnoldi, this.offset, this.cycles] = [this.begin(), 0, []];
    this.advance(steps, gather);
    gather(this.arnoldi.basis.columns(0, this.arnoldi.steps));
    return sum;
  }

  [Symbol.dispose](): void {
    this.arnoldi[Symbol.dispose]();
  }
}
