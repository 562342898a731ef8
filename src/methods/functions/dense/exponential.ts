// exp(A) and φₚ(A) = Σ Aᵏ/(k + p)! by scaling, a Taylor polynomial, and the doubling formula
// φₖ(2X) = 2⁻ᵏ [exp(X) φₖ(X) + Σⱼ φⱼ(X)/(k − j)!] (Skaflestad and Wright 2009). The diagonal of exp(X) − I is carried
// beside exp(X), so that scaling for a fast mode costs a slow one no digits. A result that overflows is not finite.
import * as cx from "../../../linalg/complex";
import { addIdentity, axpy, largestPart, multiply, scale, scaleInPlace } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { finiteSize } from "../../../linalg/dense/range";
import { norm1 } from "../../../linalg/structure";
import { factorial } from "../scalar/elementary";
import { balancing } from "./balancing";

/** With ‖X‖ ≤ 1, the terms from X²⁰ on are below rounding. They are summed in groups of four powers. */
const [GROUP, GROUPS] = [4, 5];

/** φₚ(X) for ‖X‖ ≤ 1, by the scheme of Paterson and Stockmeyer. */
function phiSeries(X: Dense, order: number): Dense {
  const powers = [Dense.identity(X.rows), X];
  while (powers.length <= GROUP) powers.push(multiply(powers.at(-1)!, X));
  let sum = Dense.zeros(X.rows, X.cols);
  for (let group = GROUPS - 1; group >= 0; group--) {
    for (let k = GROUP - 1; k >= 0; k--) axpy(1 / factorial(GROUP * group + k + order), powers[k], sum);
    if (group > 0) sum = multiply(sum, powers[GROUP]);
  }
  return sum;
}

/** Σ F(i, k) F(k, i) over k ≠ i. */
function offDiagonalSquare({ rows: n, re, im }: Dense, i: number): cx.Complex {
  let [real, imaginary] = [0, 0];
  for (let k = 0, across = i, down = i * n; k < n; k++, across += n, down++) {
    if (k === i) continue;
    real += re[across] * re[down] - (im ? im[across] * im[down] : 0);
    if (im) imaginary += re[across] * im[down] + im[across] * re[down];
  }
  return cx.complex(real, imaginary);
}

/** F², given `excess`, the diagonal of F − I, which is updated for as long as it is small. */
function square(F: Dense, excess: (cx.Complex | undefined)[]): Dense {
  const result = multiply(F, F);
  excess.forEach((known, i) => {
    const next = known && cx.add(cx.mul(known, cx.add(known, 2)), offDiagonalSquare(F, i));
    excess[i] = next && cx.abs(next) < 0.5 ? next : undefined;
    if (excess[i]) result.set(i, i, cx.add(1, excess[i]));
  });
  return result;
}

/** φₖ(2X) B for k ≥ 1, from exp(X) φₖ(X) B and the list of φⱼ(X) B. Overwrites the first. */
export function doublePhi(advanced: Dense, phis: readonly Dense[], order: number): Dense {
  for (let j = 1; j <= order; j++) axpy(1 / factorial(order - j), phis[j], advanced);
  return scaleInPlace(2 ** -order, advanced);
}

/** How often a matrix of this norm must be halved to bring it down to 1. */
export const halvingsFor = (size: number): number => Math.min(1070, Math.max(0, Math.ceil(Math.log2(size))));

/** exp(X), exp(2X), exp(4X), … for ‖X‖ ≤ 1: `doublings` + 1 matrices. */
export function exponentialLadder(X: Dense, doublings: number): Dense[] {
  const increment = multiply(X, phiSeries(X, 1));
  const [excess, ladder] = [increment.diagonalEntries(), [addIdentity(increment, 1)]];
  while (ladder.length <= doublings) ladder.push(square(ladder.at(-1)!, excess));
  return ladder;
}

function scaleAndSquare(A: Dense, highest: number): Dense[] {
  const halvings = halvingsFor(norm1(A));
  const X = scale(2 ** -halvings, A);
  let phis: Dense[] = [];
  const top = Math.max(1, highest);
  phis[top] = phiSeries(X, top);
  for (let k = top - 1; k >= 1; k--) phis[k] = addIdentity(multiply(X, phis[k + 1]), 1 / factorial(k));
  const increment = multiply(X, phis[1]);
  const excess = increment.diagonalEntries();
  phis[0] = addIdentity(increment, 1);
  phis.length = highest + 1;
  for (let step = 0; step < halvings && Number.isFinite(largestPart(phis[0])); step++) {
    phis = phis.map((F, k, all) => (k === 0 ? square(F, excess) : doublePhi(multiply(all[0], F), all, k)));
  }
  return Number.isFinite(largestPart(phis[0])) ? phis : phis.map(() => Dense.from(A.rows, A.cols, () => Infinity));
}

/** φ₀(A) = exp(A), φ₁(A), … up to the order `highest`. A may be singular. */
export function phiFunctions(A: Dense, highest: number): Dense[] {
  finiteSize(A);
  const scaling = balancing(A);
  const phis = scaling && scaleAndSquare(scaling.balanced, highest).map(scaling.restore);
  return phis?.every((F) => F !== undefined) ? phis : scaleAndSquare(A, highest);
}

export const expm = (A: Dense): Dense => phiFunctions(A, 0)[0];

/** The columns φ₀(A) b, … φₚ(A) b, from one exponential of a bordered matrix (Sidje 1998). */
export function phiColumns(A: Dense, b: Dense, highest: number): Dense {
  const [n, length] = [A.rows, norm1(b) || 1];
  const bordered = Dense.zeros(n + highest, n + highest).setBlock(0, 0, A);
  if (highest > 0) bordered.setBlock(0, n, scale(1 / length, b));
  for (let k = n + 1; k < n + highest; k++) bordered.set(k - 1, k, 1);
  const F = expm(bordered);
  return Dense.fromBlocks([[multiply(F.block(0, 0, n, n), b), scaleInPlace(length, F.block(0, n, n, highest))]]);
}
