// One check of one file, a job at a time. Whatever a step finds is recorded before the next begins.
import path from "node:path";
import type { Validation } from "../../solver/check";
import { type JobSettings, Refusal, type SolverClient } from "../../solver/client";
import type { Analysed } from "../../solver/jobs";
import type { Source } from "../../systems/open";
import { outlineOf } from "../outline";
import { currentSource, isReadable, isSystemFile, openDocument } from "../sources";
import type { Results } from "./results";

export const MATRIX_MARKET = "matrix-market";

export class FileCheck {
  readonly source: Source;

  constructor(
    file: string,
    private readonly solver: SolverClient,
    private readonly results: Results,
  ) {
    this.source = currentSource({ file });
  }

  /** The files that a system file names, so that its faults are looked at again when one is mended or appears. */
  private async namedFiles(): Promise<string[]> {
    const { file } = this.source;
    const document = isSystemFile(file) ? openDocument(file) : undefined;
    const named = (document ? outlineOf(document).references : []).map(({ text }) =>
      path.resolve(path.dirname(file), text.replace(/#[^#]*$/, "")),
    );
    const isWatchable = await Promise.all(named.map((name) => isReadable(path.dirname(name))));
    return named.filter((_, k) => isWatchable[k]);
  }

  /** `isWanted` says whether the text is still the one that was checked. */
  async validate(settings: JobSettings, isWanted = (): boolean => true): Promise<Validation> {
    const { source, solver } = this;
    const document = openDocument(source.file);
    const unsaved = document?.isDirty ? document.getText() : undefined;
    const found = await (document?.languageId === MATRIX_MARKET
      ? solver.run("validateMatrix", { source, unsaved }, settings)
      : solver.run("validate", { source }, settings));
    const named = found.entries ? [] : await this.namedFiles();
    if (isWanted()) this.results.setFaults(source.file, found.diagnostics, [...found.files, ...named]);
    return found;
  }

  /** Resolves to the verdict on stability, if there is one. */
  async examine(settings: JobSettings): Promise<string | undefined> {
    const { source, solver, results } = this;
    let verdict: string | undefined;
    for (const step of ["spectrum", "robustness"] as const) {
      const { summary, diagnostics, isStable, ...footing } = await solver.run("examine", { source, step }, settings);
      results.record(source, step, { summary, diagnostics, status: "converged" }, footing);
      verdict = summary ?? verdict;
      if (!isStable) break;
    }
    return verdict;
  }

  async runEntry(entry: number, settings: JobSettings): Promise<Analysed | Refusal> {
    const { source, solver, results } = this;
    try {
      const result = await solver.run("analyse", { source, run: { entry } }, settings);
      results.recordRun(source, result);
      return result;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { message: summary, diagnostics } = error.fault;
      const footing = { files: await this.namedFiles(), isStale: false };
      results.record(source, entry, { summary, diagnostics, status: "failed" }, footing);
      return error;
    }
  }
}
