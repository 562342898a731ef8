// What is known about each file: its faults, and the answers of runs for as long as the files behind them stand.
import * as vscode from "vscode";
import type { Diagnostic } from "../../solver/diagnostics";
import type { Analysed, Footing } from "../../solver/jobs";
import type { Source } from "../../systems/open";
import { type Stamps, stampsOf, watchFiles } from "../panel/fileWatch";
import { currentSource, isSystemFile, openDocument } from "../sources";

export interface Answer {
  summary?: string;
  /** `failed`: it was refused, or an expectation does not hold. */
  status: "converged" | "incomplete" | "failed";
  diagnostics: Diagnostic[];
}

/** The number of an entry, a step of the mathematical check, or the name of another run. */
type Question = number | string;

export type Owned = Diagnostic & { source: Source };

interface Known {
  faults: Diagnostic[];
  answers: Map<Question, Answer & { source: Source }>;
  stamps: Stamps;
  watch?: vscode.Disposable;
}

export class Results implements vscode.Disposable {
  readonly changed = new vscode.EventEmitter<void>();
  /** Fires with a file when something that it stands on has changed. */
  readonly outdated = new vscode.EventEmitter<string>();
  private readonly known = new Map<string, Known>();

  answer(file: string, question: Question): Answer | undefined {
    return this.known.get(file)?.answers.get(question);
  }

  get diagnostics(): Owned[] {
    return [...this.known].flatMap(([file, { faults, answers }]) =>
      [{ source: { file }, diagnostics: faults }, ...answers.values()].flatMap(({ source, diagnostics }) =>
        diagnostics.map((diagnostic) => ({ ...diagnostic, source })),
      ),
    );
  }

  /** The file's record, from now on watching these files too. */
  private standingOn(file: string, files: string[]): Known {
    const known: Known = this.known.get(file) ?? { faults: [], answers: new Map(), stamps: {} };
    this.known.set(file, known);
    const stamps = stampsOf([file, ...Object.keys(known.stamps), ...files]);
    if (Object.entries(known.stamps).some(([name, stamp]) => stamps[name] !== stamp)) known.answers.clear();
    else if (Object.keys(stamps).every((name) => name in known.stamps)) return known;
    known.watch?.dispose();
    known.stamps = stamps;
    known.watch = watchFiles(stamps, () => {
      this.expire(file);
      this.outdated.fire(file);
    });
    return known;
  }

  setFaults(file: string, faults: Diagnostic[], files: string[]): void {
    this.standingOn(file, files).faults = faults;
    this.changed.fire();
  }

  /** An answer is dropped if its input changed while it was computed. */
  record(source: Source, question: Question, answer: Answer, { files, isStale }: Footing): void {
    const { file, variable, text } = source;
    if (isStale || currentSource({ file }).text !== text) return;
    this.standingOn(file, files).answers.set(question, { ...answer, source: { file, variable } });
    this.changed.fire();
  }

  recordRun(source: Source, { report, entry, diagnostics, ...footing }: Analysed): void {
    // A selected literal, or a data file that is not open as text, has no place to mark: the panel says it all.
    if (!isSystemFile(source.file) && (source.text !== undefined || !openDocument(source.file))) return;
    const status = report.expectations?.some(({ passed }) => !passed) ? "failed" : report.status;
    const question = entry ?? `${report.analysis}#${source.variable ?? ""}`;
    this.record(source, question, { summary: report.summary, status, diagnostics }, footing);
  }

  /** Drops the answers. Faults stay until they have been looked for again, so that they do not flicker. */
  expire(file: string): void {
    const known = this.known.get(file);
    if (!known?.watch) return;
    known.watch.dispose();
    this.known.set(file, { faults: known.faults, answers: new Map(), stamps: {} });
    this.changed.fire();
  }

  forget(file: string): void {
    this.known.get(file)?.watch?.dispose();
    if (this.known.delete(file)) this.changed.fire();
  }

  dispose(): void {
    for (const { watch } of this.known.values()) watch?.dispose();
    this.changed.dispose();
    this.outdated.dispose();
  }
}
