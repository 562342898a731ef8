// Opens a saved *.report.json in the panel.
import path from "node:path";
import * as vscode from "vscode";
import { parseReports } from "../../report/json";
import type { PanelModel } from "../../report/panelProtocol";
import type { Services } from "../services";
import { PanelView } from "./panelView";

export const REPORT_EDITOR_TYPE = "resolvent.report";

/** A list of Reports of one analysis is overlaid; the panel offers a choice between those of different ones. */
function contentOf(document: vscode.TextDocument, analysis?: string): Partial<PanelModel> {
  try {
    const reports = parseReports(document.getText(), document.uri.fsPath);
    const applicable = [...new Set(reports.map((report) => report.analysis))];
    const shown = analysis !== undefined && applicable.includes(analysis) ? analysis : applicable[0];
    const runs = reports.filter((report) => report.analysis === shown);
    return { analysis: shown, applicable, report: runs.at(-1), compared: runs.slice(0, -1), failure: undefined };
  } catch (error) {
    return { report: undefined, failure: { message: (error as Error).message } };
  }
}

export function reportEditor(services: Services): vscode.CustomTextEditorProvider {
  return {
    resolveCustomTextEditor(document, panel) {
      const file = document.uri.fsPath;
      const model = {
        subject: path.basename(file),
        canRun: false,
        applicable: [],
        typed: {},
        compared: [],
        isRunning: false,
        ...contentOf(document),
      };
      const view: PanelView = new PanelView(
        panel,
        services,
        file,
        model,
        (message) => message.kind === "switch" && view.update(contentOf(document, message.analysis)),
      );
      const edits = vscode.workspace.onDidChangeTextDocument(
        (event) => event.document === document && view.update(contentOf(document, view.model.analysis)),
      );
      panel.onDidDispose(() => edits.dispose());
    },
  };
}
