// An eigenvalue solution as a Report: verdict, values, errors and findings.
import * as cx from "../../linalg/complex";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { largest } from "../../linalg/extremes";
import { norm2Bound } from "../../linalg/structure";
import type { EigenSolution } from "../../methods/eigen";

import type { Eigenpair } from "../../methods/eigen/quality";
import { type Selection, targetOf, type Which } from "../../methods/eigen/selection";
import { counted, formatComplex, formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding } from "../../report/types";
import { orderOf } from "../../systems/splitForm";
import type { KroneckerSystem, LinearSystem } from "../../systems/types";
import type { Outcome, Output } from "../analysis";
import { eigenvalueCharts, eigenvalueTable } from "./charts";
import { conditionFindings, describeValue, growthOf, isUnreliable, judge, type Subject, type Verdict } from "./verdict";

export const linearValues = {
  eigenvalues: "The selected eigenvalues, best first, each as often as it is repeated. Infinite ones are never listed.",
  stable: "Whether the system is asymptotically stable; null if the run does not show it.",
  verified: "Whether a search showed that no better eigenvalue was missed.",
  conditionNumbers: "1/|y* E x| for unit left and right eigenvectors: how far a change of A moves each eigenvalue.",
  errorEstimates: "The estimated distance of each from the exact eigenvalue.",
  backwardErrors: "The relative change of the data for which each, with its vectors, is exact.",
  multiplicities: "How many of the eigenvalues found agree with each to within their errors.",
  spectralAbscissa: "The largest real part of a finite eigenvalue, when it is known.",
  spectralRadius: "The largest modulus of a finite eigenvalue, when it is known.",
  cayleyModuli: "The moduli |μ| that the Cayley search found, largest first; those above 1 lie beyond its line.",
  infiniteCount: "The number of infinite eigenvalues, when E is singular and the whole spectrum was computed.",
};

type Question = Selection & { which: Which; count: number; verify?: boolean };

const ADJECTIVES: Record<Which, string> = {
  rightmost: "rightmost eigenvalue",
  leftmost: "leftmost eigenvalue",
  largest: "largest eigenvalue",
  smallest: "smallest eigenvalue",
  highest: "highest eigenvalue",
  lowest: "lowest eigenvalue",
  "nearest-axis": "eigenvalue nearest the imaginary axis",
  "best-conditioned": "best-conditioned eigenvalue",
};

const nameOfBest = ({ which, near }: Question): string =>
  near === undefined ? ADJECTIVES[which] : `eigenvalue nearest ${formatComplex(near)}`;
const asks = (question: Question, which: Which): boolean => question.near === undefined && question.which === which;

/** Why the result is incomplete, if it is. */
function shortfall({ pairs, converged, verified }: EigenSolution, question: Question): string | undefined {
  if (!converged) {
    if (pairs.length < question.count)
      return `the iteration stopped after finding ${pairs.length} of ${question.count}`;
    return "the iteration did not converge";
  }
  const unreliable = pairs.filter(isUnreliable).length;
  if (unreliable)
    return `${unreliable} of the ${counted(pairs.length, "eigenvalue")} listed may have no correct digits`;
  // No iteration can show that a condition number is the least, and none is expected to.
  return verified || asks(question, "best-conditioned") || question.verify === false
    ? undefined
    : "it was not verified that no better eigenvalue was missed";
}

function summarize(solution: EigenSolution, question: Question, verdict: Verdict, subject: Subject): string {
  const [best] = solution.pairs;
  const lack = shortfall(solution, question);
  if (!best) return lack ? `Incomplete: ${lack}.` : "There is no finite eigenvalue: every equation is algebraic.";
  const clauses = verdict.sentence ? [verdict.sentence] : [];
  const isNamed =
    verdict.about &&
    cx.distance(verdict.about.value, best.value) === 0 &&
    asks(question, subject.discrete ? "largest" : "rightmost");
  const isSame = verdict.about && cx.distance(verdict.about.value, best.value) <= 8 * best.error;
  if (!isNamed) {
    const pairsUp =
      subject.isReal &&
      !["highest", "lowest"].some((which) => asks(question, which as Which)) &&
      !cx.im(question.near ?? 0);
    const condition = asks(question, "best-conditioned")
      ? `, with condition number ${formatNumber(best.condition)}`
      : "";
    const found = solution.verified ? "" : " found";
    const name = `${nameOfBest(question)}${found}`;
    if (isSame) clauses.push(`it is the ${name}${condition}`);
    else clauses.push(`${clauses.length ? "the" : "The"} ${name} is ${describeValue(best, pairsUp)}${condition}`);
  }
  const isExtreme = !targetOf(question) && !solution.spectrum && solution.method !== "kronecker";
  const rough = solution.pairs.filter(
    ({ value, error, localScale }) => error > 1e-6 * cx.abs(value) + 1e-12 * localScale,
  );
  if (rough.length && !lack)
    clauses.push(`errors are up to ${formatNumber(largest(rough.map(({ error }) => error)), 1)}`);
  if (lack) clauses.push(`incomplete, as ${lack}`);
  else if (!solution.verified) clauses.push("it was not verified that none is better");
  else if (isExtreme) clauses.push("a search verified that none was missed");
  return `${clauses.join("; ")}.`;
}

function errorsOf({ pairs, isHermitian, bounds = [] }: EigenSolution): ErrorStatement[] {
  if (!pairs.length) return [];
  const worst = (part: (pair: Eigenpair) => number): number => largest(pairs.map(part));
  const statement = (
    kind: ErrorStatement["kind"],
    value: number,
    note: string,
    of = "eigenvalues",
  ): ErrorStatement => ({ of, kind, value, note });
  const hermitianBound = worst((pair) => pair.residual + 4 * Number.EPSILON * (cx.abs(pair.value) + pair.localScale));
  return [
    statement(
      "estimate",
      worst((pair) => pair.error),
      "The largest error to first order: condition number times residual, taken entry by entry.",
    ),
    ...(isHermitian
      ? [statement("bound", hermitianBound, "A is Hermitian, so an eigenvalue lies within the residual of each.")]
      : []),
    statement(
      "residual",
      worst((pair) => pair.backwardError),
      "The largest backward error: max(‖r‖, ‖s‖) / (‖A‖ + |λ| ‖E‖).",
    ),
    statement(
      "residual",
      worst((pair) => pair.residual),
      "The largest ‖r‖ = ‖A x − λ E x‖ of a unit vector.",
      "right vectors",
    ),
    statement(
      "residual",
      worst((pair) => pair.leftResidual),
      "The largest ‖s‖ = ‖y* A − λ y* E‖ of a unit vector.",
      "left vectors",
    ),
    ...bounds,
  ];
}

function searchFindings(solution: EigenSolution, question: Question, infiniteCount: number | undefined): Finding[] {
  const { pairs, hasSingularE, horizon, verified, converged, risk, supplied } = solution;
  const findings: Finding[] = [];
  if (hasSingularE) {
    const infinite =
      infiniteCount === undefined
        ? "some eigenvalues are"
        : `${counted(infiniteCount, "eigenvalue is", "eigenvalues are")}`;
    const reach = horizon ? ` A modulus beyond ${formatNumber(horizon, 2)} was taken for infinite.` : "";
    const message = `E is singular, so the system has algebraic constraints: ${infinite} infinite, which does not bear on stability.${reach}`;
    findings.push({ severity: "note", field: "E", message });
  }
  if (converged && verified && pairs.length < question.count) {
    const message = `${question.count} eigenvalues were asked for, and the system has only ${counted(pairs.length, "finite one")}.`;
    findings.push({ severity: "note", option: "count", message });
  }
  if (supplied) {
    const message = `The method passed over ${supplied
      .slice(0, 4)
      .map((value) => formatComplex(value))
      .join(", ")}${supplied.length > 4 ? " and more" : ""}; the list is that of the search which followed it.`;
    findings.push({ severity: "note", option: "method", message });
  }
  if (!converged) {
    const message =
      "The iteration did not converge. Raise maxRestarts or basisSize, give a target with near, or use the method auto.";
    findings.push({ severity: "warning", option: "method", message });
  } else if (!verified) {
    const message = `Not verified: the search could not rule out another ${nameOfBest(question)}.`;
    findings.push({
      severity: asks(question, "best-conditioned") ? "note" : "warning",
      option: question.near === undefined ? "which" : "near",
      message,
    });
  } else if (risk) {
    const message = `The search for missed eigenvalues is evidence, not proof: a random start overlooks a given one with probability about ${formatNumber(risk)} at most.`;
    findings.push({ severity: "note", message });
  }
  return findings;
}

function outputsOf({ pairs, schurForm }: EigenSolution): Output[] {
  if (!pairs[0]?.right.rows) return [];
  const [right, left] = [sideBySide(pairs.map((pair) => pair.right)), sideBySide(pairs.map((pair) => pair.left))];
  const matrices = { values: Dense.vector(pairs.map(({ value }) => value)), right, left };
  return [
    {
      name: "eigenvectors",
      description: "The eigenvalues, with unit right and left eigenvectors as columns.",
      matrices,
    },
    ...(schurForm
      ? [{ name: "schur", description: "The partial Schur form: A Q = Z S and E Q = Z T.", matrices: schurForm }]
      : []),
  ];
}

export function linearOutcome(
  system: LinearSystem | KroneckerSystem,
  solution: EigenSolution,
  question: Question,
): Outcome {
  const { pairs, converged, verified, spectrum, hasSingularE } = solution;
  const linear = system.type === "linear" ? system : undefined;
  const matrices = system.type === "linear" ? [system.A, system.E] : system.factors;
  const discrete = linear?.discrete ?? false;
  const subject = { discrete, isReal: !matrices.some((M) => M?.isComplex), field: linear ? "A" : "factors" };
  const isSettled = converged && verified;
  const isAll = isSettled && (pairs.length < question.count || pairs.length === orderOf(system));
  const whole = spectrum ?? (isAll ? pairs.map(({ value }) => value) : undefined);
  const mostUnstable = [...pairs].sort((a, b) => growthOf(b.value, discrete) - growthOf(a.value, discrete))[0];
  const critical =
    solution.watched ??
    (isAll || (isSettled && asks(question, discrete ? "largest" : "rightmost")) ? mostUnstable : undefined);
  const trusted = converged ? pairs : pairs.filter(({ backwardError }) => backwardError <= 1e-8);
  const verdict = pairs.length || !isSettled ? judge(trusted, critical, subject) : { stable: true };
  const extreme = (which: Which, size: (value: cx.Complex) => number): number | undefined => {
    const isCritical = critical && which === (discrete ? "largest" : "rightmost");
    if (isCritical) return size(critical.value);
    const known = isSettled && asks(question, which) ? pairs.map(({ value }) => value) : whole;
    return known?.length ? largest(known.map(size)) : undefined;
  };
  const infiniteCount = hasSingularE && whole ? orderOf(system) - whole.length : undefined;
  const brief = judge(trusted, critical, subject, 3).sentence;
  const instability: Finding[] =
    verdict.stable !== true && brief ? [{ severity: "warning", field: subject.field, message: `${brief}.` }] : [];
  return {
    status: shortfall(solution, question) ? "incomplete" : "converged",
    summary: summarize(solution, question, verdict, subject),
    values: {
      eigenvalues: pairs.map(({ value }) => cx.complex(value.re + 0, value.im + 0)),
      stable: verdict.stable,
      verified,
      conditionNumbers: pairs.map(({ condition }) => condition),
      errorEstimates: pairs.map(({ error }) => error),
      backwardErrors: pairs.map(({ backwardError }) => backwardError),
      multiplicities: pairs.map(({ multiplicity }) => multiplicity),
      spectralAbscissa: extreme("rightmost", cx.re),
      spectralRadius: extreme("largest", cx.abs),
      cayleyModuli: solution.cayley?.images.map(cx.abs).sort((a, b) => b - a),
      infiniteCount,
    },
    errors: errorsOf(solution),
    findings: [
      ...instability,
      ...conditionFindings(trusted, subject, linear?.E ? 1 / norm2Bound(linear.E) : 1),
      ...searchFindings(solution, question, infiniteCount),
    ],
    charts: eigenvalueCharts(
      system,
      solution,
      discrete,
      question.near === undefined ? undefined : cx.from(question.near),
    ),
    tables: [eigenvalueTable(pairs, discrete)],
    outputs: outputsOf(solution),
    counts: solution.counts,
  };
}
