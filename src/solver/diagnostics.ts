// Input errors, findings and expectations as diagnostics: messages with a line and a column.
import path from "node:path";
import { describeFault, describePlace, type InputError, type Place } from "../report/inputError";
import type { Finding, Report } from "../report/types";
import type { OpenSystem } from "../systems/open";
import type { RunRequest } from "./analyseFile";

export interface Diagnostic {
  kind: "input" | "expectation" | "incomplete" | "finding";
  severity: Finding["severity"];
  message: string;
  place: Place;
  /** The run that shows why. */
  evidence?: RunRequest;
}

/** A fault inside a data file is shown there, and also where a system file names that file. */
export function faultDiagnostics(error: InputError): Diagnostic[] {
  const own: Diagnostic = { kind: "input", severity: "error", message: describeFault(error), place: error.place };
  if (!error.referredFrom) return [own];
  const inner = describePlace({ ...error.place, file: path.basename(error.place.file ?? "") });
  return [{ ...own, message: `${inner}: ${error.message}`, place: error.referredFrom }, own];
}

/** Of a system that was read from data files, the one that holds the field. */
function holderOf({ source, description, files }: OpenSystem, field = ""): string {
  const step = (value: unknown, key: string): unknown => (value as Record<string, unknown> | undefined)?.[key];
  const reference = `${field.split(".").reduce(step, description)}#`;
  return files.paths.find((file) => reference.startsWith(`${path.basename(file)}#`)) ?? source.file;
}

export function findingDiagnostic(open: OpenSystem, finding: Finding, evidence: RunRequest): Diagnostic {
  const { severity, message, field, option } = finding;
  const place = open.systemFile?.placeOf({ field, option }, evidence.entry ?? undefined);
  return {
    kind: "finding",
    severity,
    message,
    place: place ?? { file: holderOf(open, field), line: 1, column: 1 },
    evidence,
  };
}

/** Of a run that is no entry of the file, only the findings about the system: its options stand nowhere. */
export function reportDiagnostics(open: OpenSystem, report: Report, entry?: number): Diagnostic[] {
  if (entry === undefined) {
    const evidence = { analysis: report.analysis, entry: null, options: report.options };
    return report.findings
      .filter((finding) => finding.field !== undefined || open.findings.includes(finding))
      .map((finding) => findingDiagnostic(open, finding, evidence));
  }
  const diagnostic = (kind: Diagnostic["kind"], finding: Finding): Diagnostic => ({
    ...findingDiagnostic(open, finding, { entry }),
    kind,
  });
  const failures = (report.expectations ?? []).filter(({ passed }) => !passed);
  return [
    ...failures.map(({ name, message }) =>
      diagnostic("expectation", { severity: "error", message, option: `expect.${name}` }),
    ),
    ...(report.status === "incomplete"
      ? [diagnostic("incomplete", { severity: "warning", message: report.summary })]
      : []),
    ...report.findings.map((finding) => diagnostic("finding", finding)),
  ];
}

/** Several runs often find the same thing, and several files can lead to one fault. */
export function distinct<Item extends Diagnostic>(diagnostics: Item[]): Item[] {
  const seen = new Set<string>();
  return diagnostics.filter(({ kind, place, message }) => {
    const key = `${describePlace(place)} ${kind === "input" ? kind : message}`;
    return !seen.has(key) && seen.add(key);
  });
}
