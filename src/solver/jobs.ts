// What the editor can ask of the solver process.
import type { Output } from "../analyses/analysis";
import type { MatrixFormat } from "../formats/write";
import { InputError } from "../report/inputError";
import type { Report } from "../report/types";
import type { Source } from "../systems/open";
import { analyseOpen, applicableAnalyses, type RunRequest } from "./analyseFile";
import { checkFile } from "./check";
import { type Diagnostic, reportDiagnostics } from "./diagnostics";
import { freshStem, stemOf, writeFiles } from "./exports";
import { openCached } from "./openCache";
import { outputFiles } from "./outputFiles";
import type { JobHooks } from "./protocol";

export interface Analysed {
  report: Report;
  entry?: number;
  diagnostics: Diagnostic[];
  /** The analyses that apply to this system. */
  applicable: string[];
  /** The `system` object for a system file beside the source. */
  description: unknown;
  /** The files that the result stands on, and whether one of them changed during the run. */
  files: string[];
  isStale: boolean;
}

interface OutputRequest {
  source: Source;
  report: Pick<Report, "analysis" | "options">;
  output: string;
  format: MatrixFormat;
  folder: string;
}

/** The outputs of the latest run that had any. Those of another run are computed again, which is repeatable. */
let kept: { system: WeakRef<object>; run: string; outputs: Output[] } | undefined;
const runKey = ({ analysis, options }: OutputRequest["report"]): string => JSON.stringify([analysis, options]);

export const jobs = {
  async analyse({ source, run }: { source: Source; run: RunRequest }, hooks: JobHooks): Promise<Analysed> {
    hooks.progress("Reading the system");
    const open = await openCached(source);
    const { report, outputs, entry } = await analyseOpen(open, run, hooks);
    if (outputs.length > 0) kept = { system: new WeakRef(open), run: runKey(report), outputs };
    const { description, files } = open;
    const diagnostics = reportDiagnostics(open, report, entry);
    return {
      report,
      entry,
      diagnostics,
      applicable: applicableAnalyses(open),
      description,
      files: files.paths,
      isStale: files.haveChanged,
    };
  },

  async writeOutput(
    { source, report, output, format, folder }: OutputRequest,
    { progress }: JobHooks,
  ): Promise<string[]> {
    const open = await openCached(source);
    const { analysis, options } = report;
    const { outputs } =
      kept?.system.deref() === open && kept.run === runKey(report)
        ? kept
        : await analyseOpen(open, { analysis, options, entry: null }, { progress });
    const chosen = outputs.find(({ name }) => name === output);
    if (!chosen) throw new InputError(`The result no longer has a ${output}. Run the analysis again.`);
    return writeFiles(folder, outputFiles(chosen, await freshStem(folder, `${stemOf(source.file)}-${output}`), format));
  },

  check: checkFile,
};
