// A nonlinear eigenvalue search as a Report: verdict, values and errors.
import * as cx from "../../linalg/complex";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { largest } from "../../linalg/extremes";
import type { Eigenpair as ListedPair } from "../../methods/eigen/quality";
import { targetOf } from "../../methods/eigen/selection";
import { isComplete } from "../../methods/nonlinear/search";
import { counted, formatComplex } from "../../report/numbers";
import type { ErrorStatement, Finding } from "../../report/types";
import type { Outcome, Output } from "../analysis";
import { eigenvalueTable } from "../eigen/charts";
import {
  conditionFindings,
  describeValue,
  growthOf,
  isUnreliable,
  judge,
  type Subject,
  type Verdict,
} from "../eigen/verdict";
import { nonlinearCharts, runTables } from "./charts";
import { infiniteCountOf, searchFindings } from "./findings";
import { asksRightmost, describeRegion, listed, spectrumField, type Study } from "./study";

export const nonlinearValues = {
  relativeConditionNumbers:
    "Σ |fᵢ(λ)| ‖Aᵢ‖ / |λ y* T′(λ) x|: the relative change of λ for a relative change of the matrices.",
  found: "The number of eigenvalues found in the region that was counted, with multiplicities.",
  counted: "The number in that region by the argument principle; null if it could not be applied.",
  gamma: "‖M(0)⁻¹ 𝕄(Y, S) S⁻¹‖₂: how far the partial Schur pair of the infinite Arnoldi method is from invariant.",
  cycles: "The cycles of that method about the first shift: its restarts and one.",
  locked: "The number of eigenvalues locked after each cycle.",
};

/** The eigenvalue that decides stability, if it is known. */
function criticalPair(study: Study, discrete: boolean): ListedPair | undefined {
  const { known, isWhole, verified, census } = study.spectrum;
  const isCounted = isComplete(census) && census!.found > 0;
  if (!known.length || !(isWhole || ((verified || isCounted) && asksRightmost(study)))) return undefined;
  return listed(
    study,
    known.reduce((a, b) => (growthOf(b.value, discrete) > growthOf(a.value, discrete) ? b : a)),
  );
}

/** Why the result is incomplete, if it is. */
function shortfall(study: Study, pairs: ListedPair[]): string | undefined {
  const { converged, verified, census } = study.spectrum;
  const unreliable = pairs.filter(isUnreliable).length;
  if (converged)
    return unreliable
      ? `${unreliable} of the ${counted(pairs.length, "eigenvalue")} listed may have no correct digits`
      : undefined;
  if (verified) return "some residuals could not be made small";
  if (census?.counted !== undefined && census.counted !== census.found)
    return `the argument principle counts ${census.counted} ${describeRegion(census.region)}, and the search found ${census.found}`;
  if (isComplete(census))
    return `the count reaches only as far as the ${counted(census!.found, "eigenvalue")} ${describeRegion(census!.region)}`;
  if (census) return `the eigenvalues ${describeRegion(census.region)} could not be counted, so some may be missing`;
  if (asksRightmost(study) && study.system.type === "nonlinear" && study.spectrum.method !== "linearization")
    return "nothing bounds the eigenvalues of this system to the right, and there may be no rightmost one";
  return "the search could not rule out better eigenvalues";
}

function selectionClause(study: Study, pairs: ListedPair[], verdict: Verdict): string | undefined {
  const { request, spectrum, problem } = study;
  if (request.region) {
    const number = pairs.length ? counted(pairs.length, "eigenvalue") : "no eigenvalue";
    const where = describeRegion(request.region);
    if (!spectrum.verified) return `found ${number} ${where}`;
    return `${number} ${pairs.length > 1 ? "lie" : "lies"} ${where}, as the argument principle confirms`;
  }
  if (!pairs.length) {
    if (!spectrum.verified) return "no eigenvalue was found";
    return spectrum.census
      ? `no eigenvalue lies ${describeRegion(spectrum.census.region)}`
      : "there is no finite eigenvalue";
  }
  if (asksRightmost(study) && verdict.sentence?.includes("rightmost")) return undefined;
  const target = targetOf(request);
  const name = target ? `eigenvalue nearest ${formatComplex(target)}` : `${request.which} eigenvalue`;
  const pairsUp = problem.isReal && !target?.im && request.which !== "highest" && request.which !== "lowest";
  return `the ${name}${spectrum.verified ? "" : " found"} is ${describeValue(pairs[0], pairsUp)}`;
}

function summarize(study: Study, pairs: ListedPair[], verdict: Verdict): string {
  const { request, spectrum } = study;
  const lack = shortfall(study, pairs);
  const clauses = [selectionClause(study, pairs, verdict), verdict.sentence];
  if (!request.region) clauses.reverse();
  if (lack) clauses.push(`incomplete, as ${lack}`);
  else if (!spectrum.verified) clauses.push("the list was not checked by a count");
  else if (spectrum.census && !request.region && pairs.length) clauses.push("a count confirms that none was missed");
  const text = clauses.flatMap((clause) => (clause ? clause[0].toLowerCase() + clause.slice(1) : [])).join("; ");
  return `${text[0].toUpperCase()}${text.slice(1)}.`;
}

function errorsOf({ spectrum: { run, census } }: Study, pairs: ListedPair[]): ErrorStatement[] {
  const errors: ErrorStatement[] = [];
  const add = (of: string, kind: ErrorStatement["kind"], value: number | undefined, note: string): void => {
    if (value !== undefined && value >= 0) errors.push({ of, kind, value, note });
  };
  const worst = (part: keyof ListedPair): number => largest(pairs.map((pair) => pair[part] as number));
  add(
    "eigenvalues",
    "estimate",
    worst("error"),
    "The largest error to first order, entry by entry; for a defective eigenvalue, the size of its cluster.",
  );
  add(
    "eigenvalues",
    "residual",
    worst("backwardError"),
    "The largest backward error: ‖T(λ) x‖ / Σ |fᵢ(λ)| ‖Aᵢ‖ for a unit x.",
  );
  add("left vectors", "residual", worst("leftResidual"), "The largest ‖y* T(λ)‖ of a unit vector.");
  add(
    "gamma",
    "residual",
    run?.cycles.at(-1)!.gamma,
    "γ = ‖M(0)⁻¹ 𝕄(Y, S) S⁻¹‖₂ of the partial Schur pair, before Newton's method refined the eigenvalues.",
  );
  add(
    "inner product",
    "bound",
    run?.truncationBound,
    "What the terms left out of Y exp(θS) in the last cycle add to an inner product of unit coefficient vectors.",
  );
  if (census?.counted !== undefined) {
    const note = `The argument principle counts ${census.counted} ${describeRegion(census.region)}; this many more or fewer were found.`;
    add("counted", "residual", Math.abs(census.counted - census.found), note);
  }
  return errors;
}

function outputsOf({ spectrum: { run } }: Study, pairs: ListedPair[]): Output[] {
  const outputs: Output[] = [];
  if (pairs.length) {
    const [right, left] = [sideBySide(pairs.map((pair) => pair.right)), sideBySide(pairs.map((pair) => pair.left))];
    const matrices = { values: Dense.vector(pairs.map(({ value }) => value)), right, left };
    outputs.push({
      name: "eigenvectors",
      description: "The eigenvalues, with unit right and left eigenvectors as columns.",
      matrices,
    });
  }
  if (run?.S.rows)
    outputs.push({
      name: "schur",
      description: "The partial Schur pair: Σ Aᵢ Y fᵢ(S) = 0.",
      matrices: { Y: run.Y, S: run.S },
    });
  return outputs;
}

/** 1/|y* T′ x| scales with T, so each eigenvalue is measured against ‖T′(λ)‖⁻¹. */
function illConditioning({ problem }: Study, pairs: ListedPair[], subject: Subject): Finding[] {
  const relative = (pair: ListedPair): number => pair.condition * problem.sizeOf(problem.coefficients(pair.value, 1));
  return conditionFindings(
    pairs.map((pair) => ({ ...pair, condition: relative(pair) })),
    subject,
  );
}

export function nonlinearOutcome(study: Study): Outcome {
  const { system, problem, request, spectrum } = study;
  const { census, run, verified } = spectrum;
  const pairs = spectrum.pairs.map((pair) => listed(study, pair));
  const discrete = system.type === "linear" && !!system.discrete;
  const subject = { discrete, isReal: problem.isReal, field: spectrumField(study) };
  // In a general problem z may be a frequency or its square, and the right half-plane mean nothing.
  const isDynamic = system.type !== "nonlinear" || asksRightmost(study);
  const critical = isDynamic ? criticalPair(study, discrete) : undefined;
  const verdictTo = (digits: number): Verdict =>
    isDynamic ? judge(pairs, critical, subject, digits) : { stable: null };
  const isEmpty = verified && asksRightmost(study) && pairs.length === 0;
  const [verdict, brief] = [isEmpty ? { stable: true } : verdictTo(6), verdictTo(3).sentence];
  const lack = shortfall(study, pairs);
  const findings: Finding[] = [];
  if (verdict.stable !== true && brief)
    findings.push({ severity: "warning", field: subject.field, message: `${brief}.` });
  if (lack) {
    const advice = request.region
      ? "Try a smaller region, clear of singularities."
      : "Ask for fewer, or give near or a region.";
    findings.push({ severity: "warning", option: "count", message: `Incomplete: ${lack}. ${advice}` });
  }
  return {
    status: lack ? "incomplete" : "converged",
    summary: summarize(study, pairs, verdict),
    values: {
      eigenvalues: pairs.map(({ value }) => value),
      stable: verdict.stable,
      verified,
      conditionNumbers: pairs.map(({ condition }) => condition),
      relativeConditionNumbers: spectrum.pairs.map(({ condition, value }) => condition / cx.abs(value) || Infinity),
      errorEstimates: pairs.map(({ error }) => error),
      backwardErrors: pairs.map(({ backwardError }) => backwardError),
      multiplicities: pairs.map(({ multiplicity }) => multiplicity),
      spectralAbscissa: discrete ? undefined : critical?.value.re,
      spectralRadius: discrete && critical ? cx.abs(critical.value) : undefined,
      infiniteCount: infiniteCountOf(study) || undefined,
      found: census?.found,
      counted: census && (census.counted ?? null),
      gamma: run?.cycles.at(-1)!.gamma,
      cycles: run?.cycles.length,
      locked: run?.cycles.map(({ locked }) => locked),
    },
    errors: errorsOf(study, pairs),
    findings: [...findings, ...illConditioning(study, pairs, subject), ...searchFindings(study)],
    charts: nonlinearCharts(study, pairs),
    tables: [eigenvalueTable(pairs, discrete), ...(run ? runTables(run) : [])],
    outputs: outputsOf(study, pairs),
    counts: run && { shifts: spectrum.shifts, restarts: run.cycles.length - 1 },
  };
}
