// Reports as JSON, in which a number that is not finite is the string "Infinity", "-Infinity" or "NaN".
import { InputError } from "./inputError";
import { type Report, REPORT_VERSION } from "./types";

const NOT_FINITE = new Set(["Infinity", "-Infinity", "NaN"]);
const TEXT_FIELDS = new Set(["label", "title", "caption", "summary", "message", "note", "name", "id", "of", "group"]);

export function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(
    value,
    (_, inner: unknown) => (typeof inner === "number" && !Number.isFinite(inner) ? String(inner) : inner),
    indent,
  );
}

export function fromJson(text: string): unknown {
  return JSON.parse(text, (key, value: unknown) =>
    typeof value === "string" && NOT_FINITE.has(value) && !TEXT_FIELDS.has(key) ? Number(value) : value,
  );
}

function isReport(value: unknown): value is Report {
  const report = (value ?? {}) as Report;
  const hasLists = [report.errors, report.findings, report.charts, report.tables].every(Array.isArray);
  const hasRecords = [report.options, report.values, report.work].every(
    (part) => typeof part === "object" && part !== null,
  );
  return hasLists && hasRecords && typeof report.analysis === "string" && typeof report.summary === "string";
}

/** The Report, or the list of Reports, in a saved file. */
export function parseReports(text: string, file?: string): Report[] {
  let content: unknown;
  try {
    content = fromJson(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    throw new InputError(`This is not valid JSON (${(error as Error).message}). Export the Report again.`, { file });
  }
  const reports: unknown[] = Array.isArray(content) ? content : [content];
  if (reports.some((report) => Number((report as Report | null)?.version) > REPORT_VERSION)) {
    throw new InputError("This Report comes from a newer release. Update Resolvent to open it.", { file });
  }
  if (reports.length === 0 || !reports.every(isReport))
    throw new InputError("This is not a Resolvent Report. Export the Report again.", { file });
  return reports.map((report) => ({ ...report, outputs: report.outputs ?? [] }));
}
