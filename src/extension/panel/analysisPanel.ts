// The panel of one analysis of one file: it starts the runs, and knows when their result has gone stale.
import path from "node:path";
import * as vscode from "vscode";
import { describePlace, type Place } from "../../report/inputError";
import type { FromPanel, Gesture, PanelModel } from "../../report/panelProtocol";
import type { Report, Value } from "../../report/types";
import { optionText } from "../../report/values";
import type { RunRequest } from "../../solver/analyseFile";
import { Cancellation, Refusal } from "../../solver/client";
import type { Plan } from "../../solver/jobs";
import type { Source } from "../../systems/open";
import { saveToSystemFile } from "../saveToSystemFile";
import type { Services } from "../services";
import { currentSource, rangeOf } from "../sources";
import { type Stamps, stampsOf, watchFiles } from "./fileWatch";
import { announceExport, PanelView } from "./panelView";

export const PANEL_TYPE = "resolvent.panel";

const FORMATS = [
  { label: "MATLAB (.mat)", format: "mat" },
  { label: "Matrix Market (.mtx)", format: "mtx" },
  { label: "NumPy (.npy)", format: "npy" },
  { label: "CSV (.csv)", format: "csv" },
] as const;

/** What the host needs to take a panel up again after a reload. */
export interface Memo {
  source: Source;
  request: RunRequest;
  stamps: Stamps;
}

export class AnalysisPanel {
  private readonly view: PanelView;
  private readonly runs = new Map<Gesture | "main", AbortController>();
  private watch?: vscode.Disposable;
  private failedAt?: Place;

  constructor(
    readonly panel: vscode.WebviewPanel,
    private readonly services: Services,
    public memo: Memo,
    restored?: PanelModel,
  ) {
    const model = restored ?? {
      subject: this.subject,
      canRun: true,
      applicable: [],
      typed: {},
      compared: [],
      isRunning: false,
    };
    this.view = new PanelView(panel, services, memo.source.file, model, (message) => this.handle(message));
    panel.iconPath = vscode.Uri.joinPath(services.context.extensionUri, "media", "icon.png");
    panel.onDidDispose(() => {
      this.watch?.dispose();
      this.cancel();
    });
    if (restored?.isRunning)
      this.update({ isRunning: false, stale: "The window was reloaded before this run finished." });
    if (restored) this.watchForChanges();
  }

  get analysis(): string | undefined {
    return this.view.model.analysis;
  }

  private get subject(): string {
    const { file, variable, text } = this.memo.source;
    return `${text === undefined ? "" : "Selection in "}${path.basename(file)}${variable ? `#${variable}` : ""}`;
  }

  private update(changes: Partial<PanelModel>): void {
    this.view.update({ ...changes, subject: this.subject, memo: this.memo });
  }

  private cancel(): void {
    for (const run of this.runs.values()) run.abort();
  }

  private begin(kind: Gesture | "main"): AbortSignal {
    this.runs.get(kind)?.abort();
    return this.runs.set(kind, new AbortController()).get(kind)!.signal;
  }

  private watchForChanges(): void {
    this.watch?.dispose();
    this.watch = watchFiles(this.memo.stamps, (file) => {
      if (!this.view.model.stale)
        this.update({ stale: `${path.basename(file)} has changed since this result was computed.` });
    });
  }

  /** Asks which variable is meant when a file holds several. */
  private async plan(run: RunRequest, signal: AbortSignal): Promise<Plan> {
    try {
      return await this.services.solver.run("plan", { source: currentSource(this.memo.source), run }, { signal });
    } catch (error) {
      const choices = error instanceof Refusal && error.fault.choices;
      if (!choices) throw error;
      const items = choices.map(({ variable, detail }) => ({ label: variable, description: detail }));
      const chosen = await vscode.window.showQuickPick(items, {
        title: `What in ${this.subject} should be analysed?`,
        ignoreFocusOut: true,
      });
      if (!chosen) throw error;
      this.memo.source = { ...this.memo.source, variable: chosen.label };
      return this.plan(run, signal);
    }
  }

  /** Resolves to the Report, or to nothing when the run failed or was cancelled; the panel then says why. */
  async run(request: RunRequest, keepsLast = false): Promise<Report | undefined> {
    const { solver, catalogue } = this.services;
    this.cancel();
    this.watch?.dispose();
    const signal = this.begin("main");
    const last = this.view.model;
    this.memo.request = request;
    this.update({ isRunning: true, failure: undefined });
    try {
      this.view.post({ kind: "progress", message: "Reading the system" });
      const { analysis, given, applicable } = await this.plan(request, signal);
      const title = catalogue.find(({ name }) => name === analysis)?.title ?? analysis;
      this.panel.title = `${title}: ${this.subject}`;
      const typed = Object.fromEntries(
        Object.entries(given).map(([name, value]) => [name, optionText(value as Value)]),
      );
      const report = last.report?.analysis === analysis ? last.report : undefined;
      this.update({ analysis, applicable, typed, report, compared: report ? last.compared : [] });
      const source = currentSource(this.memo.source);
      const result = await solver.run(
        "analyse",
        { source, run: request },
        {
          signal,
          progress: (message, fraction) => this.view.post({ kind: "progress", message, fraction }),
          preview: (partial) => this.view.post({ kind: "preview", report: partial }),
        },
      );
      const isStale = result.isStale || source.text !== currentSource(this.memo.source).text;
      this.memo.stamps = stampsOf(this.memo.source.text === undefined ? [source.file, ...result.files] : result.files);
      const compared = keepsLast && report ? [...last.compared, report] : [];
      this.update({
        isRunning: false,
        report: result.report,
        compared,
        stale: isStale ? "A file changed while this result was computed." : undefined,
      });
      this.watchForChanges();
      if (!isStale) this.services.analysed.fire({ source, result });
      return result.report;
    } catch (error) {
      if (this.runs.get("main")!.signal === signal) this.showFailure(error as Error);
      return undefined;
    }
  }

  private showFailure(error: Error): void {
    if (error instanceof Cancellation) return this.update({ isRunning: false, stale: "The run was cancelled." });
    this.failedAt = error instanceof Refusal && error.fault.place.line ? error.fault.place : undefined;
    const place = this.failedAt && describePlace({ ...this.failedAt, file: path.basename(this.failedAt.file ?? "") });
    if (!(error instanceof Refusal)) this.services.log(error);
    this.update({ isRunning: false, failure: { message: error.message, place } });
  }

  private async followUp({ id, gesture, analysis, options }: Extract<FromPanel, { kind: "followUp" }>): Promise<void> {
    const reply = (isFinal: boolean, report?: Report, message?: string): void =>
      this.view.post({ kind: "followedUp", id, report, message, isFinal });
    const input = { source: currentSource(this.memo.source), run: { analysis, options, entry: null } };
    try {
      const { report } = await this.services.solver.run("analyse", input, {
        signal: this.begin(gesture),
        preview: (partial) => reply(false, partial),
      });
      reply(true, report);
    } catch (error) {
      reply(true, undefined, error instanceof Cancellation ? "Cancelled." : (error as Error).message);
    }
  }

  private async exportOutput(output: string): Promise<void> {
    const { analysis, options } = this.view.model.report!;
    const chosen = await vscode.window.showQuickPick(FORMATS, { title: `Export beside ${this.subject} as` });
    if (!chosen) return;
    const source = currentSource(this.memo.source);
    const input = {
      source,
      report: { analysis, options },
      output,
      format: chosen.format,
      folder: path.dirname(source.file),
    };
    const progress = { location: vscode.ProgressLocation.Window, title: "Exporting" };
    announceExport(await vscode.window.withProgress(progress, () => this.services.solver.run("writeOutput", input)));
  }

  private handle(message: FromPanel): unknown {
    switch (message.kind) {
      case "run":
      case "compare":
        return this.run({ analysis: message.analysis, typed: message.typed, entry: null }, message.kind === "compare");
      case "switch":
        return this.run({ analysis: message.analysis });
      case "rerun":
        return this.run(this.memo.request);
      case "cancel":
        return this.cancel();
      case "clearCompared":
        return this.update({ compared: [] });
      case "followUp":
        return this.followUp(message);
      case "saveToSystemFile":
        return saveToSystemFile(this.services, this.memo.source, message.analysis, message.typed);
      case "revealFailure":
        return vscode.window.showTextDocument(vscode.Uri.file(this.failedAt?.file ?? this.memo.source.file), {
          selection: this.failedAt && rangeOf(this.failedAt),
          viewColumn: vscode.ViewColumn.One,
        });
      case "export":
        return message.what === "output" && this.exportOutput(message.name);
    }
  }
}
