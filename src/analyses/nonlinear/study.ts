// A finished search, with the forms in which the report needs it.
import * as cx from "../../linalg/complex";
import { norm } from "../../linalg/dense/arithmetic";
import type { Eigenpair as ListedPair } from "../../methods/eigen/quality";
import type { Eigenpair } from "../../methods/nonlinear";
import type { SplitProblem } from "../../methods/nonlinear/problem";
import { isDisc, type Region } from "../../methods/nonlinear/regions";
import type { NonlinearOptions, NonlinearSpectrum } from "../../methods/nonlinear/solve";
import { formatComplex, formatNumber } from "../../report/numbers";
import type { System } from "../../systems/types";

export interface Study {
  system: System;
  problem: SplitProblem;
  request: NonlinearOptions;
  spectrum: NonlinearSpectrum;
  countGiven: boolean;
}

/** As the eigenvalues of a matrix are listed: the condition number is 1/|y* T′(λ) x|, for changes of T itself. */
export function listed({ problem, spectrum }: Study, pair: Eigenpair): ListedPair {
  const gaps = spectrum.known
    .map(({ value }) => cx.distance(value, pair.value))
    .filter((gap) => gap > 4 * pair.uncertainty);
  const coefficients = problem.coefficients(pair.value);
  return {
    ...pair,
    value: cx.complex(pair.value.re + 0, pair.value.im + 0),
    residual: norm(problem.apply(coefficients, pair.right)),
    leftResidual: norm(problem.apply(coefficients, pair.left, true)),
    condition: 1 / cx.abs(pair.slope),
    error: pair.uncertainty,
    localScale: Math.max(
      problem.lengthScale(pair.value),
      gaps.length ? Math.min(...gaps) : (spectrum.run?.expansion.scale ?? 0),
    ),
  };
}

export const asksRightmost = ({ request }: Study): boolean => request.which === "rightmost" && !request.region;

/** Where findings about the eigenvalues are shown. */
export const spectrumField = ({ system }: Study): string =>
  ({ linear: "A", delay: "A", kronecker: "factors", polynomial: "coefficients", nonlinear: "terms" })[system.type];

export function describeRegion(region: Region): string {
  if (isDisc(region)) return `within ${formatNumber(region.radius, 4)} of ${formatComplex(region.centre, 6)}`;
  const [left, right, bottom, top] = region.map((edge) => formatNumber(edge, 4));
  return `in ${left} ≤ Re z ≤ ${right}, ${bottom} ≤ Im z ≤ ${top}`;
}
