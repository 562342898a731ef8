// The open panels: one for each file and analysis. They come back after a reload.
import * as vscode from "vscode";
import { fromJson } from "../../report/json";
import type { PanelModel } from "../../report/panelProtocol";
import type { Report } from "../../report/types";
import type { RunRequest } from "../../solver/analyseFile";
import type { Source } from "../../systems/open";
import type { Services } from "../services";
import { AnalysisPanel, type Memo, PANEL_TYPE } from "./analysisPanel";

export class Panels implements vscode.WebviewPanelSerializer<string | undefined> {
  private readonly open = new Set<AnalysisPanel>();

  constructor(private readonly services: Services) {}

  private track(panel: AnalysisPanel): AnalysisPanel {
    this.open.add(panel);
    panel.panel.onDidDispose(() => this.open.delete(panel));
    return panel;
  }

  /** With other panels; else beside the file if that is in view, and in the active group if not. */
  private column(file: string): vscode.ViewColumn {
    const isInView = vscode.window.visibleTextEditors.some(({ document }) => document.uri.fsPath === file);
    const joined = [...this.open].at(-1)?.panel.viewColumn;
    return joined ?? (isInView ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active);
  }

  /** Runs an analysis in its panel, which opens if it is not open. A `text` stands for the file's content. */
  show(source: Source, request: RunRequest): Promise<Report | undefined> {
    const isSame = ({ memo, analysis }: AnalysisPanel): boolean =>
      memo.source.file === source.file &&
      memo.source.variable === source.variable &&
      memo.source.text === source.text &&
      (request.analysis ?? analysis) === analysis;
    const existing = [...this.open].find(isSame);
    existing?.panel.reveal();
    if (existing) return existing.run(request);
    const panel = vscode.window.createWebviewPanel(PANEL_TYPE, "Resolvent", this.column(source.file), {
      retainContextWhenHidden: true,
    });
    return this.track(new AnalysisPanel(panel, this.services, { source, request, stamps: {} })).run(request);
  }

  async deserializeWebviewPanel(panel: vscode.WebviewPanel, state?: string): Promise<void> {
    const model = typeof state === "string" ? (fromJson(state) as PanelModel) : undefined;
    if (model?.memo) this.track(new AnalysisPanel(panel, this.services, model.memo as Memo, model));
    else panel.dispose();
  }
}
