// All the eigenvectors of a semisimple eigenvalue, by block inverse iteration and the pencil Y* T(λ) X − δ Y* T′(λ) X.
import * as cx from "../../linalg/complex";
import { adjointTimes, multiply, norm } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import { leastSquares, qr } from "../../linalg/dense/qr";
import { Random } from "../../linalg/random";
import { assess, type AssessedPair } from "./eigenpair";
import { ACCEPTED_BACKWARD_ERROR, inverseStep } from "./newton";
import type { SplitProblem } from "./problem";

const MAX_WIDTH = 128;

function blockEigenpairs(problem: SplitProblem, z: cx.Complex, reach: number, width: number): AssessedPair[] {
  const factors = problem.factorsBeside(z, z.im === 0 ? 0 : 1e-10 * cx.abs(z));
  if (!factors) return [];
  const random = new Random(width);
  const [X, Y] = [false, true].map((adjoint) => {
    const step = (block: Dense): Dense => qr(inverseStep(problem, factors, z, block, adjoint)).Q;
    return step(step(step(random.matrix(problem.order, width))));
  });
  const project = (left: Dense, derivative: number, right: Dense): Dense =>
    adjointTimes(left, problem.apply(problem.coefficients(z, derivative), right));
  const [value, slope] = [project(Y, 0, X), project(Y, 1, X)];
  if (!Number.isFinite(norm(value) + norm(slope))) return [];
  const small = generalizedEigen(value, slope, { right: true, left: true });
  const near = small.values.flatMap((offset, k) => (cx.abs(offset) <= reach ? [k] : []));
  if (near.length === 0) return [];
  const right = multiply(X, qr(small.right!.selectColumns(near)).Q);
  const leftSpace = multiply(Y, qr(small.left!.selectColumns(near)).Q);
  // With Y* T′ X diagonal, the condition number of each copy is no accident of the start.
  const left = leastSquares(project(leftSpace, 1, right), leftSpace.adjoint()).adjoint();
  const pairs = assess(problem, Array<cx.Complex>(near.length).fill(z), right, left);
  return pairs.filter(({ backwardError }) => backwardError <= ACCEPTED_BACKWARD_ERROR);
}

/** Independent eigenpairs for the eigenvalues within `reach` of z. They are real if z and the problem are. */
export function eigenspace(problem: SplitProblem, z: cx.Complex, reach: number): AssessedPair[] {
  const widest = Math.min(problem.order, MAX_WIDTH);
  for (let width = Math.min(2, widest); ; width = Math.min(2 * width, widest)) {
    const pairs = blockEigenpairs(problem, z, reach, width);
    if (pairs.length < width || width === widest) return pairs;
  }
}
