// What the parts of the extension share. Nothing here does any work until it is asked to.
import { readFileSync } from "node:fs";
import * as vscode from "vscode";
import type { AnalysisInfo } from "../report/catalogue";
import { Cancellation, Refusal, SolverClient } from "../solver/client";
import type { Analysed } from "../solver/jobs";
import type { Source } from "../systems/open";
import { plain } from "./text";

export class Services implements vscode.Disposable {
  readonly solver: SolverClient;
  /** Fires when a panel's run has finished. */
  readonly analysed = new vscode.EventEmitter<{ source: Source; result: Analysed }>();
  private readonly clients = new Set<SolverClient>();
  private loaded?: AnalysisInfo[];
  private channel?: vscode.LogOutputChannel;

  constructor(readonly context: vscode.ExtensionContext) {
    this.solver = this.newClient();
  }

  /** With processes of its own, whose cached data no other work displaces. */
  newClient(maxIdleBytes?: number): SolverClient {
    const client = new SolverClient(this.built("solver.mjs").fsPath, maxIdleBytes);
    this.clients.add(client);
    return client;
  }

  release(client: SolverClient): void {
    client.dispose();
    this.clients.delete(client);
  }

  get processIds(): number[] {
    return [...this.clients].flatMap(({ processIds }) => processIds);
  }

  titleOf(analysis: string): string {
    return this.catalogue.find(({ name }) => name === analysis)?.title ?? analysis;
  }

  built(...names: string[]): vscode.Uri {
    return vscode.Uri.joinPath(this.context.extensionUri, "dist", ...names);
  }

  get catalogue(): AnalysisInfo[] {
    return (this.loaded ??= JSON.parse(readFileSync(this.built("catalogue.json").fsPath, "utf8")) as AnalysisInfo[]);
  }

  /** Keeps the details of an unexpected failure in the Output view. */
  log(error: unknown): void {
    this.channel ??= vscode.window.createOutputChannel("Resolvent", { log: true });
    this.channel.error(String((error as Error).cause ?? (error as Error).stack ?? error));
  }

  /** Tells the user why something that they asked for failed. */
  report(error: unknown): void {
    if (error instanceof Cancellation) return;
    if (!(error instanceof Refusal)) this.log(error);
    void vscode.window.showErrorMessage(plain(`Resolvent: ${(error as Error).message}`));
  }

  /** Registers `resolvent.NAME`. A failure is reported, and the command then resolves to nothing. */
  command<Arguments extends unknown[]>(name: string, action: (...given: Arguments) => unknown): vscode.Disposable {
    return vscode.commands.registerCommand(`resolvent.${name}`, async (...given: Arguments) => {
      try {
        return await action(...given);
      } catch (error) {
        return this.report(error);
      }
    });
  }

  dispose(): void {
    for (const client of this.clients) this.release(client);
    this.analysed.dispose();
    this.channel?.dispose();
  }
}
