// What is worth saying about a system unasked: whether it is stable, and if so, whether only just.
import { norm2Bound } from "../linalg/structure";
import { InputError } from "../report/inputError";
import { formatNumber } from "../report/numbers";
import type { Finding, Progress, Report } from "../report/types";
import type { OpenSystem } from "../systems/open";
import { splitForm } from "../systems/splitForm";
import type { System } from "../systems/types";
import { analyseOpen, applicableAnalyses } from "./analyseFile";
import { type Diagnostic, findingDiagnostic, reportDiagnostics } from "./diagnostics";

/** A stability radius below this share of the data's norm is reported. */
const SMALL_RADIUS = 1e-3;
/** A normal matrix has a radius equal to the margin of its eigenvalues. Below this share, they mislead. */
const MISLEADING = 0.1;

export interface Examination {
  /** The verdict, if there is one. */
  summary?: string;
  isStable: boolean;
  diagnostics: Diagnostic[];
}

/** The Report, or why there is none. */
async function attempt(
  open: OpenSystem,
  analysis: string,
  options: Record<string, unknown>,
  progress?: Progress,
): Promise<Report | InputError | undefined> {
  if (!applicableAnalyses(open).includes(analysis)) return undefined;
  try {
    return (await analyseOpen(open, { analysis, entry: null, options }, { progress })).report;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

export async function examineSpectrum(open: OpenSystem, progress?: Progress): Promise<Examination> {
  const evidence = { analysis: "eigenvalues", entry: null };
  const report = await attempt(open, evidence.analysis, {}, progress);
  if (!report) return { isStable: false, diagnostics: [] };
  if (report instanceof InputError) {
    // A refusal that blames a matrix, as of a singular pencil, is a fact about the system.
    const { field } = report.place;
    const findings: Finding[] = field ? [{ severity: "warning", message: report.message, field }] : [];
    const diagnostics = findings.map((finding) => findingDiagnostic(open, finding, evidence));
    return { summary: report.message, isStable: false, diagnostics };
  }
  const diagnostics = reportDiagnostics(open, report).map((found): Diagnostic => ({ ...found, evidence }));
  if (report.status === "incomplete" && report.values.stable === null)
    diagnostics.push(findingDiagnostic(open, { severity: "note", message: report.summary }, evidence));
  return { summary: report.summary, isStable: report.values.stable === true, diagnostics };
}

/** The matrix to measure a perturbation by. Coefficients differ in units, so of those the smallest is taken. */
function yardstick(system: System): { field?: string; norm: number } {
  const sizes = splitForm(system)
    .filter(({ defaultWeight }) => defaultWeight < Infinity)
    .map(({ field, matrix }) => ({ field, norm: norm2Bound(matrix) }))
    .filter(({ norm }) => norm > 0)
    .sort((a, b) => a.norm - b.norm);
  if (system.type === "polynomial") return { field: "coefficients", norm: sizes[0].norm };
  return sizes.at(-1) ?? { norm: 0 };
}

function fragility(system: System, { values, summary }: Report): Finding | undefined {
  const { radius, stable, spectralAbscissa } = values as { radius: number; stable: boolean; spectralAbscissa: number };
  const { field, norm } = yardstick(system);
  if (!stable || !(radius < SMALL_RADIUS * norm)) return undefined;
  if (radius === 0) return { severity: "warning", field, message: summary };
  const isMatrix = system.type === "kronecker" || (system.type === "linear" && !system.E);
  const margin = system.type === "linear" && system.discrete ? 1 - spectralAbscissa : -spectralAbscissa;
  return {
    severity: isMatrix && radius > MISLEADING * margin ? "note" : "warning",
    field,
    message: `Stable, but a perturbation of norm ${formatNumber(radius, 2)} destabilises it.`,
  };
}

/** For a system that is known to be stable. */
export async function examineRobustness(open: OpenSystem, progress?: Progress): Promise<Examination> {
  const evidence = { analysis: "stability-radius", entry: null };
  const report = await attempt(open, evidence.analysis, { points: 0 }, progress);
  if (!report || report instanceof InputError) return { isStable: true, diagnostics: [] };
  const finding = fragility(open.system, report);
  const diagnostics = finding ? [findingDiagnostic(open, finding, evidence)] : [];
  return { summary: report.summary, isStable: true, diagnostics };
}
