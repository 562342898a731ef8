// What the parts of the extension share. Nothing here does any work until it is asked to.
import { readFileSync } from "node:fs";
import * as vscode from "vscode";
import type { AnalysisInfo } from "../report/catalogue";
import { SolverClient } from "../solver/client";
import type { Analysed } from "../solver/jobs";
import type { Source } from "../systems/open";

export class Services implements vscode.Disposable {
  readonly solver: SolverClient;
  /** Fires when a panel's run has finished. */
  readonly analysed = new vscode.EventEmitter<{ source: Source; result: Analysed }>();
  private loaded?: AnalysisInfo[];
  private channel?: vscode.LogOutputChannel;

  constructor(readonly context: vscode.ExtensionContext) {
    this.solver = new SolverClient(this.built("solver.mjs").fsPath);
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

  dispose(): void {
    this.solver.dispose();
    this.analysed.dispose();
    this.channel?.dispose();
  }
}
