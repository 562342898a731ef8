// What the editor can ask of the solver process.
import type { Output } from "../analyses/analysis";
import type { MatrixFormat } from "../formats/write";
import { InputError } from "../report/inputError";
import type { Report } from "../report/types";
import type { Source } from "../systems/open";
import { analyseOpen, applicableAnalyses, planOf, type RunRequest } from "./analyseFile";
import { validate, validateMatrix } from "./check";
import { type Diagnostic, reportDiagnostics } from "./diagnostics";
import { draftSystems, readLiteral } from "./drafts";
import { freshStem, stemOf, writeFiles } from "./exports";
import { type Examination, examineRobustness, examineSpectrum } from "./mathematics";
import { largestEntry, listVariables, viewEntries, viewFile, viewVariable } from "./matrixView";
import { openCached } from "./openCache";
import { outputFiles } from "./outputFiles";
import type { JobHooks } from "./protocol";

interface AnalyseRequest {
  source: Source;
  run: RunRequest;
}

export interface Plan {
  analysis: string;
  /** The options that the system file's entry and the request give, without the defaults. */
  given: Record<string, unknown>;
  /** The analyses that apply to this system. */
  applicable: string[];
  /** The `system` object for a system file beside the source. */
  description: unknown;
}

/** The files that a result stands on, and whether one of them changed during the run. */
export interface Footing {
  files: string[];
  isStale: boolean;
}

export interface Analysed extends Footing {
  report: Report;
  entry?: number;
  diagnostics: Diagnostic[];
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
  /** Reads the system, which the process then keeps, and says what the request would run. */
  async plan({ source, run }: AnalyseRequest): Promise<Plan> {
    const open = await openCached(source);
    const { analysis, entry, overrides } = planOf(open, run);
    return {
      analysis,
      given: { ...entry?.options, ...overrides },
      applicable: applicableAnalyses(open),
      description: open.description,
    };
  },

  async analyse({ source, run }: AnalyseRequest, hooks: JobHooks): Promise<Analysed> {
    const open = await openCached(source);
    const { report, outputs, entry } = await analyseOpen(open, run, hooks);
    if (outputs.length > 0) kept = { system: new WeakRef(open), run: runKey(report), outputs };
    return {
      report,
      entry,
      diagnostics: reportDiagnostics(open, report, entry),
      files: open.files.paths,
      isStale: open.files.haveChanged,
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

  async examine(
    { source, step }: { source: Source; step: "spectrum" | "robustness" },
    { progress }: JobHooks,
  ): Promise<Examination & Footing> {
    const open = await openCached(source);
    const found = await (step === "spectrum" ? examineSpectrum : examineRobustness)(open, progress);
    return { ...found, files: open.files.paths, isStale: open.files.haveChanged };
  },

  validate,
  validateMatrix,
  readLiteral,
  draftSystems,
  listVariables,
  viewFile,
  viewVariable,
  viewEntries,
  largestEntry,
};
