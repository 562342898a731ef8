// What the commands do. Each returns its exit status.
import type { MatrixFormat } from "../formats/write";
import { toJson } from "../report/json";
import { counted } from "../report/numbers";
import type { Progress, Report } from "../report/types";
import { analyseOpen, type RunRequest } from "../solver/analyseFile";
import { checkFile } from "../solver/check";
import type { Diagnostic } from "../solver/diagnostics";
import { splitReference } from "../systems/dataFiles";
import { type OpenSystem, openSystem, type Source } from "../systems/open";
import { prepareFolder, writeResult } from "./outFolder";
import { diagnosticText, printable, reportText } from "./text";

export const Exit = { done: 0, failed: 1, badInput: 2, internal: 3 } as const;

export interface OutputFlags {
  json?: boolean;
  out?: string;
  format: MatrixFormat;
}

const print = (text: string): void => void process.stdout.write(`${printable(text)}\n`);
const sourceOf = (reference: string): Source => splitReference(reference, process.cwd());
const hasFailed = ({ status, expectations }: Report): boolean =>
  status === "incomplete" || Boolean(expectations?.some(({ passed }) => !passed));

/** Shows progress on one line of a terminal while `action` runs. */
async function withProgress<Result>(action: (progress?: Progress) => Promise<Result>): Promise<Result> {
  const { stderr } = process;
  if (!stderr.isTTY) return action();
  let lastShown = performance.now();
  try {
    return await action((message, fraction) => {
      if (performance.now() - lastShown < 200) return;
      lastShown = performance.now();
      const line = fraction === undefined ? message : `${message} (${Math.round(100 * fraction)}%)`;
      stderr.write(`\r\x1b[K${printable(line).slice(0, (stderr.columns || 80) - 1)}`);
    });
  } finally {
    stderr.write("\r\x1b[K");
  }
}

async function runOne(open: OpenSystem, request: RunRequest, { json, out, format }: OutputFlags): Promise<Report> {
  if (out !== undefined) await prepareFolder(out);
  const result = await withProgress((progress) => analyseOpen(open, request, { progress }));
  if (!json) print(reportText(result.report));
  if (out !== undefined) {
    const written = await writeResult(result, open.source.file, out, format);
    process.stderr.write(printable(`Wrote ${counted(written.length, "file")}, among them ${written[0]}\n`));
  }
  return result.report;
}

export async function analyseCommand(
  analysis: string,
  file: string,
  typed: Record<string, string>,
  flags: OutputFlags,
): Promise<number> {
  const report = await runOne(await openSystem(sourceOf(file)), { analysis, typed, folder: process.cwd() }, flags);
  if (flags.json) process.stdout.write(`${toJson(report)}\n`);
  return hasFailed(report) ? Exit.failed : Exit.done;
}

export async function runCommand(file: string, flags: OutputFlags): Promise<number> {
  const open = await openSystem(sourceOf(file));
  const entries = open.systemFile?.entries ?? [];
  const reports: Report[] = [];
  for (const entry of entries.length > 0 ? entries : [undefined]) {
    if (!flags.json && entry && entries.length > 1)
      print(`${entry.index ? "\n" : ""}── ${entry.index + 1}. ${entry.title ?? entry.run} ──\n`);
    reports.push(await runOne(open, { entry: entry?.index }, flags));
  }
  if (flags.json) process.stdout.write(`${toJson(reports)}\n`);
  return reports.some(hasFailed) ? Exit.failed : Exit.done;
}

export async function checkCommand(files: string[], { json }: { json?: boolean }): Promise<number> {
  const all: Diagnostic[] = [];
  for (const file of files) {
    const diagnostics = await withProgress((progress) => checkFile(sourceOf(file), progress));
    if (!json) diagnostics.forEach((diagnostic) => print(diagnosticText(diagnostic)));
    all.push(...diagnostics);
  }
  if (json) process.stdout.write(`${toJson(all)}\n`);
  if (all.some(({ kind }) => kind === "input")) return Exit.badInput;
  return all.some(({ kind }) => kind === "expectation" || kind === "incomplete") ? Exit.failed : Exit.done;
}
