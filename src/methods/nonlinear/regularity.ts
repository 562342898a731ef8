// A problem with det T(z) = 0 for every z has no eigenvalues to speak of.
import * as cx from "../../linalg/complex";
import { dot, normalize } from "../../linalg/dense/arithmetic";
import { absolute } from "../../linalg/matrix";
import { Random } from "../../linalg/random";
import { SingularSystemError } from "../../systems/singularSystemError";
import type { SplitProblem } from "./problem";

/** Whether y* T(z) x, for the vectors that T(z) shrinks most, is lost in the rounding errors of its terms. */
function isSingularAt(problem: SplitProblem, z: cx.Complex): boolean {
  const factors = problem.factors(z);
  if (!factors) return true;
  const x = normalize(factors.solve(normalize(new Random().matrix(problem.order))));
  const y = normalize(factors.solveAdjoint(x));
  const [right, left] = [x, y].map(absolute);
  const size = problem
    .magnitudes(z)
    .reduce((sum, magnitude, k) => sum + magnitude * dot(left, problem.absoluteOperators[k].apply(right)).re, 0);
  return !(cx.abs(dot(y, problem.apply(problem.coefficients(z), x))) > 4 * Number.EPSILON * size);
}

export function requireRegular(problem: SplitProblem): void {
  const length = problem.lengthScale(cx.ZERO);
  const points = [length, 1, 1e-3 * length, 1e3 * length].map((size, k) => cx.polar(0.83 * size, 0.7 + k / 7));
  if (!points.every((z) => isSingularAt(problem, z))) return;
  throw new SingularSystemError(
    "The system is singular, or has no value, at every z, so it has no eigenvalues. Look for a redundant equation or an unused variable.",
    { field: problem.terms[0].field },
  );
}
