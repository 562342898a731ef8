// Reports and diagnostics for a terminal.
import path from "node:path";
import { describePlace, type Place } from "../report/inputError";
import { formatNumber } from "../report/numbers";
import type { Report, Table } from "../report/types";
import { formatCell, formatNamedValue, formatWork } from "../report/values";
import type { Diagnostic } from "../solver/diagnostics";

const MAX_ROWS = 30;

/** Control characters in a user's names must not reach the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");

function aligned(rows: string[][]): string[] {
  const widths = rows[0]?.map((_, k) => Math.max(...rows.map((row) => row[k]?.length ?? 0)));
  return rows.map((row) => `  ${row.map((cell, k) => cell.padEnd(widths[k])).join("  ")}`.trimEnd());
}

function tableLines({ title, columns, rows }: Table): string[] {
  const shown = rows.slice(0, MAX_ROWS).map((row) => row.map((cell, k) => formatCell(columns[k], cell)));
  const rest =
    rows.length > MAX_ROWS ? [`  … and ${rows.length - MAX_ROWS} more rows; --json and --out give them all.`] : [];
  return [title, ...aligned([columns, ...shown]), ...rest];
}

export function reportText(report: Report): string {
  const { summary, status, values, errors, findings, tables, expectations = [], options } = report;
  const titled = (title: string, lines: string[]): string[] => (lines.length > 0 ? [title, ...lines] : []);
  const method = typeof options.method === "string" ? ` by ${options.method}` : "";
  const sections = [
    [summary],
    aligned(
      Object.entries(values).flatMap(([name, value]) =>
        value === undefined ? [] : [[name, formatNamedValue(name, value)]],
      ),
    ),
    ...tables.map(tableLines),
    titled("Errors", aligned(errors.map(({ of, kind, value, note }) => [of, kind, formatNumber(value, 3), note]))),
    findings.map(({ severity, message }) => `${severity}: ${message}`),
    expectations.map(({ passed, message }) => `${passed ? "ok" : "FAILED"}: ${message}`),
    [`${report.analysis}${method}: ${status}; ${formatWork(report.work)}`],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}

/** Files under the working directory are named relative to it. */
export function placeText(place: Place): string {
  const relative = place.file && path.relative(process.cwd(), place.file);
  return describePlace({ ...place, file: relative && !relative.startsWith("..") ? relative : place.file });
}

export function diagnosticText({ place, severity, message }: Diagnostic): string {
  return `${placeText({ ...place, line: place.line ?? 1, column: place.column ?? 1 })}: ${severity}: ${message}`;
}
