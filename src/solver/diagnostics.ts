// Input errors, findings and expectations as diagnostics: messages with a line and a column.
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
  return [{ ...own, message: `${describePlace(error.place)}: ${error.message}`, place: error.referredFrom }, own];
}

export function placeIn({ source, systemFile }: OpenSystem, { field, option }: Place, entry?: number): Place {
  return systemFile?.placeOf({ field, option }, entry) ?? { file: source.file, line: 1, column: 1 };
}

export function reportDiagnostics(open: OpenSystem, report: Report, entry?: number): Diagnostic[] {
  const evidence: RunRequest =
    entry === undefined ? { analysis: report.analysis, entry: null, options: report.options } : { entry };
  const diagnostic = (kind: Diagnostic["kind"], { severity, message, ...place }: Finding): Diagnostic => ({
    kind,
    severity,
    message,
    place: placeIn(open, place, entry),
    evidence,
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
