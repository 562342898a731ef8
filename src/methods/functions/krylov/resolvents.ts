// A matrix as the Krylov methods see it: products, shifted solves, and a rough idea of where its spectrum lies.
import * as cx from "../../../linalg/complex";
import { factorize, MatrixFamily } from "../../../linalg/factorize";
import { largestSingularTriplet } from "../../../linalg/krylov/norms";
import type { Matrix } from "../../../linalg/matrix";
import { matrixOperator } from "../../../linalg/matrixOperator";
import { composeOperators, type Factorization, inverseOperator, type Operator } from "../../../linalg/operator";
import { Sparse } from "../../../linalg/sparse/sparse";
import type { Dense } from "../../../linalg/dense/dense";
import { type Enclosure, enclosure } from "./enclosure";

export interface Resolvents {
  readonly operator: Operator;
  readonly enclosure: Enclosure;
  /** The flops of a factorization. */
  factorizationCost(): number;
  /** (A − pole I)⁻¹ x. Throws SingularMatrixError if the pole is an eigenvalue. */
  solve(pole: cx.Complex, x: Dense): Dense;
}

/** Of A, or of E⁻¹ A. The factorization for each pole is kept. */
export class MatrixResolvents implements Resolvents, Disposable {
  readonly operator: Operator;
  readonly enclosure: Enclosure;
  private readonly owned: Disposable[] = [];
  private readonly factors = new Map<string, Factorization>();
  private readonly mass?: Operator;
  private shifts?: MatrixFamily;

  constructor(
    private readonly A: Matrix,
    private readonly E?: Matrix,
  ) {
    const inverseMass = E && inverseOperator(this.own(factorize(E)));
    this.mass = E && this.own(matrixOperator(E));
    const product = this.own(matrixOperator(A));
    this.operator = inverseMass ? composeOperators(inverseMass, product) : product;
    this.enclosure = enclosure(A);
    if (!E) return;
    const radius = 1.1 * largestSingularTriplet(this.operator, { tolerance: 1e-2, maxSteps: 20 }).value;
    const side = this.enclosure.side * enclosure(E).side;
    this.enclosure = { lowest: -radius, highest: radius, height: radius, side, isHermitian: false };
  }

  private own<Resource extends Disposable>(resource: Resource): Resource {
    this.owned.push(resource);
    return resource;
  }

  private get family(): MatrixFamily {
    return (this.shifts ??= this.own(new MatrixFamily([this.A, this.E ?? Sparse.identity(this.A.rows)])));
  }

  factorizationCost(): number {
    return this.family.cost;
  }

  solve(pole: cx.Complex, x: Dense): Dense {
    const key = `${pole.re} ${pole.im}`;
    if (!this.factors.has(key)) this.factors.set(key, this.own(this.family.factorize([1, cx.neg(pole)])));
    return this.factors.get(key)!.solve(this.mass ? this.mass.apply(x) : x);
  }

  [Symbol.dispose](): void {
    for (const resource of this.owned.splice(0).reverse()) resource[Symbol.dispose]();
  }
}
