// Where a vertical line or a circle meets the boundary of a pseudospectrum of z E − A, with only A uncertain.
// ε is a singular value at x + iy exactly if iy is an eigenvalue of [B, εI; −εI, −B*] − λ diag(E, E*), B = A − xE
// (Byers 1988; Burke, Lewis and Overton 2003). On a circle a symplectic pencil does the same (Mengi and Overton 2005).
import * as cx from "../../linalg/complex";
import { add, largestPart, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { eigenvalues } from "../../linalg/dense/eigen";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import type { Levels, Sample } from "./levels";
import { perturbsOnlyA, type Problem } from "./problem";

/** The nominal time of a test; infinite where it does not apply. */
export function hamiltonianSeconds(problem: Problem): number {
  if (!perturbsOnlyA(problem)) return Infinity;
  const isStandard = problem.isMatrix && !problem.frontier.isDiscrete;
  return (2 * problem.order) ** 3 * (isStandard ? 7e-10 : 6e-9) * (problem.isReal ? 1 : 3);
}

/** The eigenvalues, mapped so that those of crossings are imaginary and the others mirror each other. */
function testEigenvalues(problem: Problem, out: number, epsilon: number): cx.Complex[] {
  const [A, E] = problem.terms.map(({ matrix }) => matrix.toDense());
  const zero = Dense.zeros(A.rows, A.rows);
  const coupling = scale(epsilon / problem.weights[0], Dense.identity(A.rows));
  const blocks = (a: Dense, b: Dense, c: Dense, d: Dense): Dense =>
    Dense.fromBlocks([
      [a, b],
      [c, d],
    ]);
  if (problem.frontier.isDiscrete) {
    const R = scale(out, E);
    const { values } = generalizedEigen(blocks(A, coupling, zero, R.adjoint()), blocks(R, zero, coupling, A.adjoint()));
    return values.map(cx.log).filter(cx.isFinite);
  }
  const B = add(A, E, -out);
  const H = blocks(B, coupling, scale(-1, coupling), scale(-1, B.adjoint()));
  if (problem.isMatrix || largestPart(E) === 0) return problem.isMatrix ? eigenvalues(H) : [];
  return generalizedEigen(H, blocks(E, zero, zero, E.adjoint())).values.filter(cx.isFinite);
}

/** Rounding moves an imaginary eigenvalue off the axis, but gives it no mirror image. Extra cuts do no harm. */
function crossings(values: readonly cx.Complex[]): number[] {
  const isAlone = (z: cx.Complex): boolean =>
    !values.some((other) => Math.abs(other.re + z.re) + Math.abs(other.im - z.im) < Math.abs(z.re) / 4);
  return values.filter((z) => Math.abs(z.re) <= 1e-7 * Math.abs(z.im) || isAlone(z)).map(cx.im);
}

/** A sample in each stretch of the line or circle that lies inside the pseudospectrum, lowest level first. */
export function stretchesInside(levels: Levels, out: number, epsilon: number): Sample[] {
  const { problem } = levels;
  const { isDiscrete } = problem.frontier;
  problem.progress("Testing for points further out");
  const ends = isDiscrete ? [-Math.PI, Math.PI] : [];
  // Two cuts beside a point of contact may merge into a mirrored pair, so a lone cut is tried as well.
  const cuts = [...crossings(testEigenvalues(problem, out, epsilon)), ...ends].sort((a, b) => a - b);
  const middles = cuts.slice(1).map((cut, k) => (cuts[k] + cut) / 2);
  const heights = new Set(
    (cuts.length === 1 ? cuts : middles).map((along) => (problem.isReal ? Math.abs(along) : along)),
  );
  return Array.from(heights, (along) => levels.at(out, along, { maxSteps: 120 }))
    .filter(({ level }) => level < epsilon)
    .sort((a, b) => a.level - b.level);
}
