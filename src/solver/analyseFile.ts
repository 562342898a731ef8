// Runs an analysis on a file, as the terminal and the editor both do.
import path from "node:path";
import { parseExpectations } from "../analyses/expect";
import { parseOptionText } from "../analyses/optionText";
import { analyses, analysisNamed, obstacleTo } from "../analyses/registry";
import { type Result, runAnalysis, type RunSettings } from "../analyses/run";
import { InputError } from "../report/inputError";
import { locateError, type OpenSystem } from "../systems/open";
import type { Entry } from "../systems/systemFile";

export interface RunRequest {
  /** By default the system file's first, or the one that suits the data. */
  analysis?: string;
  /** The entry of the system file that gives the other options: by default the first for this analysis; null for none. */
  entry?: number | null;
  options?: Record<string, unknown>;
  /** Options as typed; empty text is left out. */
  typed?: Record<string, string>;
  /** Where files named by `options` and `typed` are; by default beside the source. */
  folder?: string;
}

export interface FileResult extends Result {
  /** The entry that was run, if it was run unchanged. */
  entry?: number;
}

export function applicableAnalyses({ system }: Pick<OpenSystem, "system">): string[] {
  return analyses.filter((analysis) => !analysis.hidden && !obstacleTo(analysis, system)).map(({ name }) => name);
}

/** For a data file with inputs, the frequency response; else the abscissa; for a rectangular matrix, its structure. */
function defaultAnalysis(open: OpenSystem): string {
  const applicable = applicableAnalyses(open);
  const preferred = open.systemFile ? ["abscissa"] : ["response", "abscissa"];
  return preferred.find((name) => applicable.includes(name)) ?? "inspect";
}

function chooseEntry({ systemFile }: OpenSystem, { analysis, entry }: RunRequest): Entry | undefined {
  if (entry === null) return undefined;
  if (entry === undefined) return systemFile?.entries.find(({ run }) => run === (analysis ?? run));
  const chosen = systemFile?.entries[entry];
  if (!chosen) throw new InputError(`The file has no analysis number ${entry + 1}. Run it again from the file.`);
  return chosen;
}

/** What a request would run, known before it does, so that the panel can show the form at once. */
export function planOf(
  open: OpenSystem,
  request: RunRequest,
): { analysis: string; entry?: Entry; overrides: Record<string, unknown> } {
  const typed = Object.entries(request.typed ?? {}).filter(([, text]) => text.trim());
  const overrides = {
    ...request.options,
    ...Object.fromEntries(typed.map(([name, text]) => [name, parseOptionText(text)])),
  };
  const entry = chooseEntry(open, request);
  return { analysis: entry?.run ?? request.analysis ?? defaultAnalysis(open), entry, overrides };
}

export async function analyseOpen(
  open: OpenSystem,
  request: RunRequest,
  settings: RunSettings = {},
): Promise<FileResult> {
  const { source, system, systemFile, files } = open;
  const { analysis: name, entry, overrides } = planOf(open, request);
  try {
    const unchanged = Object.keys(overrides).length === 0 ? entry : undefined;
    const judge = parseExpectations(analysisNamed(name), unchanged?.expect ?? {});
    const folder = path.dirname(source.file);
    const folders = Object.fromEntries(Object.keys(overrides).map((option) => [option, request.folder ?? folder]));
    const given = { ...entry?.options, ...overrides };
    const { report, outputs } = await runAnalysis(name, system, given, { ...settings, files, folder, folders });
    const expectations = judge(report);
    report.findings.unshift(...open.findings);
    if (expectations.length > 0) report.expectations = expectations;
    return { report, outputs, entry: unchanged?.index };
  } catch (error) {
    // How a data file was read often explains why an analysis cannot use it.
    if (error instanceof InputError && error.place.option === undefined) {
      error.message = [error.message, ...open.findings.map(({ message }) => message)].join(" ");
    }
    const isOverride = error instanceof InputError && Object.hasOwn(overrides, error.place.option?.split(".")[0] ?? "");
    throw locateError(error, source.file, systemFile, isOverride ? undefined : entry?.index);
  }
}
