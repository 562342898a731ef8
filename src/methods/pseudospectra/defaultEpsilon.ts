// A size of perturbation that suits a system: a power of ten, at most 1% of its matrices. It would move the outermost
// eigenvalue by at most a tenth of its modulus if that were well conditioned, and does move it by less than the whole.
import * as cx from "../../linalg/complex";
import { norm } from "../../linalg/dense/arithmetic";
import { apply, combine } from "../../linalg/matrix";
import { coefficientsAt, slopesAt } from "../../systems/splitForm";
import { weightOf } from "./problem";
import type { Study } from "./study";

/** How far above the rounding level it stays. */
const CLEARANCE = 1e5;

function byOutermostEigenvalue({ problem, spectrum, levels, far }: Study): number {
  const { terms, frontier } = problem;
  const z = spectrum.values.find((value) => cx.abs(value) > 1e-12 * far.radius);
  if (!z) return Infinity;
  const beyond = levels.at(frontier.out(spectrum.values[0]) + cx.abs(z), frontier.along(z), {
    tolerance: 1e-2,
    maxSteps: 10,
  });
  const slopes = slopesAt(terms, z);
  if (!slopes.every(cx.isFinite)) return beyond.level;
  const slope = combine(
    slopes,
    terms.map(({ matrix }) => matrix),
  );
  const stretch = problem.isMatrix
    ? 1
    : norm(apply(slope, levels.at(frontier.out(z) + 1e-8 * cx.abs(z), frontier.along(z)).right));
  const tenth = (0.1 * cx.abs(z) * stretch) / weightOf(problem, coefficientsAt(terms, z));
  // At a double eigenvalue T′ v may vanish, and the first order says nothing.
  return Math.max(Math.min(Math.max(tenth, beyond.level / 100), beyond.level), CLEARANCE * levels.noise(beyond));
}

export function defaultEpsilon(study: Study): number {
  const { problem, far } = study;
  const hundredths = problem.norms.map((size, k) => 0.01 * size * problem.weights[k]);
  const limits = [...hundredths, byOutermostEigenvalue(study), far.level / 2].filter((x) => x > 0 && x < Infinity);
  return Number(`1e${limits.length ? Math.floor(Math.log10(Math.min(...limits)) + 1e-9) : -2}`);
}
