// Products and shifted solves with a Kronecker sum of dense factors, which is never formed. A solve is a Sylvester
// equation on the Schur forms of the factors (Bartels and Stewart 1972); further factors are peeled off by recursion.
import * as cx from "../../../linalg/complex";
import { addIdentity, axpy, multiply } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { complexSchur, schur, type SchurForm, toComplexSchur } from "../../../linalg/dense/schur";
import { solveTriangularSylvester } from "../../../linalg/dense/sylvester";
import type { Operator } from "../../../linalg/operator";
import { type Enclosure, enclosure, sumOfEnclosures } from "../krylov/enclosure";
import type { Resolvents } from "../krylov/resolvents";
import { alongMode, modeProducts, sizeOf } from "./tensor";

/** (M₁ ⊕ M₂ ⊕ …) X. */
export function applySum(factors: readonly Dense[], X: Dense): Dense {
  const [shape, x] = [[...factors.map((M) => M.rows), X.cols], X.reshape(X.re.length, 1)];
  return factors
    .map((M, mode) => alongMode(mode, M, shape, x))
    .reduce((sum, term) => axpy(1, term, sum))
    .reshape(X.rows, X.cols);
}

/** (S ⊕ T₂ᵀ ⊕ T₃ᵀ ⊕ … + shift I) x = c, for upper triangular matrices; the first two may be quasi-triangular. */
function substitute(triangles: Dense[], shift: cx.Complex, c: Dense): Dense {
  const last = triangles.at(-1)!;
  const C = c.reshape(c.rows / last.rows, last.rows);
  if (triangles.length === 2)
    return solveTriangularSylvester(addIdentity(triangles[0], shift), last, C).reshape(c.rows, 1);
  const X = Dense.zeros(C.rows, C.cols);
  for (let j = 0; j < C.cols; j++) {
    const right = axpy(-1, multiply(X.columns(0, j), last.block(0, j, j, 1)), C.column(j).clone());
    X.setBlock(0, j, substitute(triangles.slice(0, -1), cx.add(shift, last.get(j, j)), right));
  }
  return X.reshape(c.rows, 1);
}

export class SumResolvents implements Resolvents {
  readonly operator: Operator;
  readonly enclosure: Enclosure;
  /** Of the first factor, and of the transposes of the others. */
  private readonly forms: SchurForm[];
  private triangular?: SchurForm[];

  constructor(private readonly factors: readonly Dense[]) {
    const adjoints = factors.map((M) => M.adjoint());
    this.operator = {
      size: sizeOf(factors.map((M) => M.rows)),
      isComplex: factors.some((M) => M.isComplex),
      apply: (x) => applySum(factors, x),
      applyAdjoint: (x) => applySum(adjoints, x),
    };
    this.enclosure = sumOfEnclosures(factors.map(enclosure));
    this.forms = factors.map((M, mode) => (factors.length > 2 ? complexSchur : schur)(mode === 0 ? M : M.transpose()));
  }

  /** Those of each factor. */
  get spectra(): cx.Complex[][] {
    return this.forms.map(({ values }) => values);
  }

  factorizationCost(): number {
    return 0;
  }

  solve(pole: cx.Complex, x: Dense): Dense {
    const isReal = pole.im === 0 && !this.operator.isComplex;
    const forms = isReal ? this.forms : (this.triangular ??= this.forms.map(toComplexSchur));
    const shape = this.factors.map((M) => M.rows);
    const reduced = modeProducts(
      forms.map(({ Q }, mode) => (mode === 0 ? Q.adjoint() : Q.transpose())),
      shape,
      x,
    );
    const solved = substitute(
      forms.map(({ T }) => T),
      cx.neg(pole),
      reduced,
    );
    const solution = modeProducts(
      forms.map(({ Q }, mode) => (mode === 0 ? Q : Q.conjugate())),
      shape,
      solved,
    );
    return isReal && !x.isComplex ? solution.realPart() : solution;
  }
}
