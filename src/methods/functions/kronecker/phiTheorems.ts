// φₚ(A) b for A = M₁ ⊕ M₂ by Algorithm 1 of Muñoz-Matute, Pardo and Calo: Φₚ(A) = Aᵖ φₚ(A) is a sum of Kronecker products
// of Φ_q(M) = M^q φ_q(M) and Pⱼ(M) = Mʲ/j!, and p solves with A recover φₚ(A) b. The solves undo a growth like ‖A‖ᵖ,
// so from p = 3 on most or all digits can be lost. A singular A throws SingularMatrixError.
import * as cx from "../../../linalg/complex";
import { axpy, multiply, scale } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { SingularMatrixError } from "../../../linalg/operator";
import { assembleKroneckerSum } from "../../../systems/splitForm";
import { toSparse } from "../../../linalg/matrix";
import { phiFunctions } from "../dense/exponential";
import { wholePower } from "../dense/roots";
import { radiusOf } from "../krylov/enclosure";
import { MatrixResolvents } from "../krylov/resolvents";
import { factorial } from "../scalar/elementary";
import { allSums } from "./diagonalization";
import { SumResolvents } from "./sum";
import { alongMode } from "./tensor";

export interface TheoremOptions {
  theorem: 1 | 2;
  /** By Sylvester equations, or by the LU factors of the assembled sum. */
  recovery: "sylvester" | "direct";
  /** Apply φ_q(M) and then M, q times, and never form Φ_q(M): much more accurate. */
  merged: boolean;
}

/** Φ_order or P_order. */
interface Factor {
  isRemainder: boolean;
  order: number;
}

const remainder = (order: number): Factor => ({ isRemainder: true, order });
const monomial = (order: number): Factor => ({ isRemainder: false, order });
const below = (count: number): number[] => Array.from({ length: count }, (_, k) => k);
const bothWays = (a: Factor, b: Factor): Factor[][] => [
  [a, b],
  [b, a],
];

/** Equation (13). */
function firstTheorem(p: number): Factor[][] {
  const polynomial = below(p).flatMap((i) => below(p).flatMap((j) => (i + j >= p ? [[monomial(i), monomial(j)]] : [])));
  return [[remainder(p), remainder(p)], ...below(p).flatMap((j) => bothWays(remainder(p), monomial(j))), ...polynomial];
}

/** Equations (14) and (15). */
function secondTheorem(p: number): Factor[][] {
  const half = Math.ceil(p / 2);
  return [[remainder(half), remainder(half)], ...below(half).flatMap((j) => bothWays(monomial(j), remainder(p - j)))];
}

function remainderAction(factors: readonly Dense[], p: number, b: Dense, { theorem, merged }: TheoremOptions): Dense {
  const [shape, phis] = [factors.map((M) => M.rows), factors.map((M) => phiFunctions(M, p))];
  const apply = (x: Dense, { isRemainder, order }: Factor, mode: number): Dense => {
    const along = (M: Dense, y: Dense): Dense => alongMode(mode, M, shape, y);
    if (isRemainder && !merged) return along(multiply(wholePower(factors[mode], order), phis[mode][order]), x);
    const first = isRemainder ? along(phis[mode][order], x) : scale(1 / factorial(order), x);
    return below(order).reduce((y) => along(factors[mode], y), first);
  };
  const terms = theorem === 1 ? firstTheorem(p) : secondTheorem(p);
  return terms.reduce((sum, term) => axpy(1, term.reduce(apply, b), sum), Dense.zeros(b.rows));
}

export function phiByTheorem(factors: readonly Dense[], p: number, b: Dense, options: TheoremOptions): Dense {
  if (p === 0) return remainderAction(factors, p, b, options);
  const sum = new SumResolvents(factors);
  const rounding = 64 * Number.EPSILON * radiusOf(sum.enclosure);
  if (
    allSums(sum.spectra)
      .entries()
      .some((z) => cx.abs(z) <= rounding)
  )
    throw new SingularMatrixError("The Kronecker sum is singular.");
  using assembled =
    options.recovery === "direct" ? new MatrixResolvents(assembleKroneckerSum(factors.map(toSparse))) : undefined;
  return below(p).reduce((x) => (assembled ?? sum).solve(cx.ZERO, x), remainderAction(factors, p, b, options));
}
