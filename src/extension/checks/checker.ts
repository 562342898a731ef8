// When files are checked: the input as it is typed, the mathematics on save within a time budget, and all on request.
// Unasked checks take turns in a process of their own, and never run in an untrusted workspace.
import path from "node:path";
import * as vscode from "vscode";
import { Cancellation, Refusal, type SolverClient } from "../../solver/client";
import { chooseFile } from "../commands";
import type { Services } from "../services";
import { isSystemFile, openDocument } from "../sources";
import { plain } from "../text";
import { FileCheck, MATRIX_MARKET } from "./fileCheck";
import { diagnosticSettings } from "./problems";
import type { Results } from "./results";

const TYPING_MILLISECONDS = 400;
/** A system that takes longer to read is not checked unasked. */
const READING_MILLISECONDS = 30_000;

const isChecked = ({ uri, languageId }: vscode.TextDocument): boolean =>
  uri.scheme === "file" && (isSystemFile(uri.fsPath) || languageId === MATRIX_MARKET);

export class Checker implements vscode.Disposable {
  private readonly background: SolverClient;
  private readonly pending = new Map<string, AbortController>();
  private readonly subscriptions: vscode.Disposable;
  private queue = Promise.resolve();

  constructor(
    private readonly services: Services,
    private readonly results: Results,
  ) {
    const { workspace } = vscode;
    const checkOpenFiles = (): void => workspace.textDocuments.forEach((document) => this.schedule(document));
    this.background = services.newClient();
    this.subscriptions = vscode.Disposable.from(
      workspace.onDidOpenTextDocument((document) => this.schedule(document)),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) this.schedule(document);
      }),
      workspace.onDidSaveTextDocument((document) => this.schedule(document, true)),
      workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === "file" && this.drop(uri.fsPath)),
      workspace.onDidGrantWorkspaceTrust(checkOpenFiles),
      results.outdated.event((file) => this.schedule(openDocument(file)) || this.drop(file)),
      services.analysed.event(({ source, result }) => results.recordRun(source, result)),
      services.command("check", (target?: unknown) => this.checkAsAsked(target)),
    );
    checkOpenFiles();
  }

  private drop(file: string): void {
    this.pending.get(file)?.abort();
    this.pending.delete(file);
    this.results.forget(file);
  }

  /** Takes the place of the file's earlier check. Returns whether the file is one that is checked unasked. */
  private schedule(document?: vscode.TextDocument, isSaved = false): boolean {
    if (!document || !isChecked(document) || !vscode.workspace.isTrusted) return false;
    const file = document.uri.fsPath;
    const controller = new AbortController();
    this.pending.get(file)?.abort();
    this.pending.set(file, controller);
    if (isSaved) this.results.expire(file);
    const computes = isSaved && diagnosticSettings(document.uri).mathematics;
    const check = (): Promise<void> =>
      this.checkUnasked(file, computes, controller.signal).catch((error: unknown) => {
        if (!(error instanceof Cancellation || error instanceof Refusal)) this.services.log(error);
      });
    setTimeout(() => (this.queue = this.queue.then(check)), isSaved ? 0 : TYPING_MILLISECONDS);
    return true;
  }

  private async checkUnasked(file: string, computes: boolean, superseded: AbortSignal): Promise<void> {
    if (superseded.aborted) return;
    const check = new FileCheck(file, this.background, this.results);
    // Reading cannot be interrupted without losing the process, so it runs on even when it is superseded.
    const reading = { signal: AbortSignal.timeout(READING_MILLISECONDS) };
    const { entries } = await check.validate(reading, () => !superseded.aborted);
    if (!entries || !computes || superseded.aborted) return;
    const { timeBudget } = diagnosticSettings(vscode.Uri.file(file));
    const limit = new AbortController();
    superseded.addEventListener("abort", () => limit.abort());
    const timer = setTimeout(() => {
      limit.abort();
      const notice = `${path.basename(file)} was not fully checked in ${timeBudget} s. Check File has no time limit.`;
      vscode.window.setStatusBarMessage(`$(watch) ${plain(notice)}`, 15_000);
    }, 1000 * timeBudget);
    try {
      await check.examine(limit);
      for (const entry of entries) await check.runEntry(entry, limit);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Resolves to the verdict. */
  private async checkAsAsked(target: unknown): Promise<string | undefined> {
    const file = (await chooseFile(target))?.fsPath;
    if (!file) return undefined;
    const name = path.basename(file);
    const look = {
      location: vscode.ProgressLocation.Notification,
      title: plain(`Checking ${name}`),
      cancellable: true,
    };
    const verdict = await vscode.window.withProgress(look, async (bar, token) => {
      const controller = new AbortController();
      token.onCancellationRequested(() => controller.abort());
      const settings = { signal: controller.signal, progress: (text: string) => bar.report({ message: plain(text) }) };
      const check = new FileCheck(file, this.services.solver, this.results);
      const { entries, diagnostics } = await check.validate(settings);
      if (!entries) return diagnostics[0].message;
      const summary = await check.examine(settings);
      for (const entry of entries) await check.runEntry(entry, settings);
      return summary ?? "It can be read, and has no stability to examine.";
    });
    void vscode.window.showInformationMessage(plain(`${name}: ${verdict}`));
    return verdict;
  }

  dispose(): void {
    for (const controller of this.pending.values()) controller.abort();
    this.subscriptions.dispose();
  }
}
