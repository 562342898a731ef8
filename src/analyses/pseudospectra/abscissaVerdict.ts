// What a pseudospectral abscissa means, in a sentence, and how far it can be trusted.
import type { Abscissa } from "../../methods/pseudospectra";
import { tilt } from "../../methods/pseudospectra/localSearch";
import type { Study } from "../../methods/pseudospectra/study";
import { formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding } from "../../report/types";
import { describeEvidence, formatPoint } from "./shared";

const OBSTACLES = {
  iteration: "the iteration did not converge",
  rounding: "ε is too near the size of rounding errors",
  restarts: "each search finds a point further out, so there may be no outermost one",
  eigenvalues: "there may be eigenvalues beyond those found, or no outermost one at all",
};

function whyUnbounded({ spectrum, far, problem }: Study, epsilon: number): string {
  if (spectrum.isSingular) return "the system is singular";
  const leading = problem.system.type === "linear" ? "E" : "the leading coefficient";
  if (epsilon < far.level || problem.system.type === "nonlinear") return "the pseudospectrum has no outermost point";
  if (far.level === 0) return `${leading} is singular, so the least perturbation can send an eigenvalue to infinity`;
  return `from ε = ${formatNumber(far.level)} on a perturbation can send an eigenvalue to infinity`;
}

export function verdict(study: Study, epsilon: number, { value, point, obstacle, evidence, proved }: Abscissa): string {
  const { problem, spectrum } = study;
  const { limit, out } = problem.frontier;
  const [name, size] = [problem.frontier.isDiscrete ? "pseudospectral radius" : "abscissa", formatNumber(epsilon)];
  const nominal = spectrum.values.length ? out(spectrum.values[0]) : -Infinity;
  const isUnstable = spectrum.isSingular || nominal >= limit;
  const unstable = `${nominal === limit ? "Not asymptotically stable" : "Unstable"} even unperturbed`;
  if (value === Infinity) {
    const opening = isUnstable ? unstable : `Not robustly stable at ε = ${size}`;
    return `${opening}: the ${name} is infinite${isUnstable ? ` at ε = ${size}` : ""}, since ${whyUnbounded(study, epsilon)}.`;
  }
  if (obstacle) {
    const figure = point
      ? `; the ${name} at ε = ${size} is ${obstacle === "rounding" ? "about" : "at least"} ${formatNumber(value)}`
      : "";
    return `Incomplete: ${OBSTACLES[obstacle]}${figure}.`;
  }
  if (!point) return `There are no finite eigenvalues, under any perturbation up to ${size}.`;
  const figure =
    formatNumber(value) + (point.re === value && point.im === 0 ? "" : `, at z = ${formatPoint(problem, point)}`);
  if (evidence === "none") return `Only a local maximum: the ${name} at ε = ${size} is at least ${figure}.`;
  if (isUnstable)
    return `${unstable}: perturbations up to ${size} raise the ${name} from ${formatNumber(nominal)} to ${figure}.`;
  if (value < limit)
    return `Stable under every perturbation up to ${size}${proved ? "" : ", as far as a search can tell"}: the ${name} is ${figure}.`;
  return `Stable, but a perturbation of size ${size} can destabilise it: the ${name} rises from ${formatNumber(nominal)} to ${figure}.`;
}

export function errorStatements(study: Study, epsilon: number, result: Abscissa): ErrorStatement[] {
  const { check, proved, evidence, margin, error, runs } = result;
  if (!check) return [];
  const of = "abscissa";
  const rate = runs.findLast((run) => run.error > 0 && run.end?.out === check.out)?.rate;
  const linear = rate === undefined ? "" : `, and from the observed rate ${formatNumber(rate, 2)}`;
  const main: ErrorStatement = proved
    ? {
        of,
        kind: "bound",
        value: margin + error,
        note: `Global, proved ${describeEvidence(study, evidence)}: no point of the pseudospectrum is further out than this, rounding errors apart.`,
      }
    : {
        of,
        kind: "estimate",
        value: error,
        note: `Of a local maximum, from the residual and the rounding level${linear}. That none is further out is not proved.`,
      };
  return [
    main,
    ...(proved
      ? [{ of, kind: "estimate", value: error, note: `From the residual and the rounding level${linear}.` } as const]
      : []),
    {
      of: "point",
      kind: "residual",
      value: Math.abs(check.level - epsilon),
      note: "|σ_min(T(z))/‖w(z)‖ − ε|, from the original matrices: zero on the boundary.",
    },
    {
      of: "point",
      kind: "residual",
      value: tilt(check),
      note: "The sine of the angle between the boundary's normal and the outward direction: zero at a maximum.",
    },
  ];
}

/** The worst of a sweep; its table has each ε. */
export function sweepErrorStatements(results: readonly Abscissa[]): ErrorStatement[] {
  const finite = results.filter(({ check }) => check);
  if (finite.length === 0) return [];
  const worst = (of: (result: Abscissa) => number): number => Math.max(...finite.map(of));
  const bound: ErrorStatement = {
    of: "abscissa",
    kind: "bound",
    value: worst(({ margin, error }) => margin + error),
    note: "The greatest over the sweep. Each value is proved global, rounding errors apart.",
  };
  return [
    ...(finite.every(({ proved }) => proved) ? [bound] : []),
    {
      of: "abscissa",
      kind: "estimate",
      value: worst(({ error }) => error),
      note: "The greatest over the sweep, from the residuals and the rounding level.",
    },
  ];
}

export function globalityFindings(study: Study, results: readonly Abscissa[]): Finding[] {
  const open = results.find(({ check, proved, converged }) => check && converged && !proved);
  if (!open) return [];
  const message =
    open.evidence === "none"
      ? "This is a local maximum: the test for points further out was not run."
      : `Globality is searched for, not proved: no point further out was found ${describeEvidence(study, open.evidence)}.`;
  return [{ severity: open.evidence === "none" || open.evidence === "sparse search" ? "warning" : "note", message }];
}
