// A size of perturbation that suits a system: a power of ten, at most 1% of its matrices, and small enough that it
// could move a well-conditioned outermost eigenvalue by no more than about a tenth of its modulus.
import * as cx from "../../linalg/complex";
import { norm } from "../../linalg/dense/arithmetic";
import { apply, combine } from "../../linalg/matrix";
import { coefficientsAt, slopesAt } from "../../systems/splitForm";
import { weightOf } from "./problem";
import type { Study } from "./study";

/** The ε that moves the first eigenvalue clear of zero by a tenth, were its left and right vectors aligned. */
function tenthOfEigenvalue({ problem, spectrum, levels, far }: Study): number[] {
  const { terms, frontier } = problem;
  const z = spectrum.values.find((value) => cx.abs(value) > 1e-12 * far.radius);
  if (!z) return [];
  if (problem.isMatrix) return [(0.1 * cx.abs(z)) / weightOf(problem, coefficientsAt(terms, z))];
  const sample = levels.at(frontier.out(z) + 1e-8 * cx.abs(z), frontier.along(z));
  const slopes = slopesAt(terms, z);
  if (!slopes.every(cx.isFinite)) return [];
  const slope = combine(
    slopes,
    terms.map(({ matrix }) => matrix),
  );
  const stretch = norm(apply(slope, sample.right));
  // Never so small that rounding errors would blur it.
  return [
    Math.max((0.1 * cx.abs(z) * stretch) / weightOf(problem, coefficientsAt(terms, z)), 1e4 * levels.noise(sample)),
  ];
}

export function defaultEpsilon(study: Study): number {
  const { problem, far } = study;
  const hundredths = problem.norms.map((size, k) => 0.01 * size * problem.weights[k]);
  const limits = [...hundredths, ...tenthOfEigenvalue(study), far.level / 2].filter((x) => x > 0 && x < Infinity);
  return Number(`1e${limits.length ? Math.floor(Math.log10(Math.min(...limits)) + 1e-9) : -2}`);
}
