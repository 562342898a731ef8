// Activation only registers: no process starts until something has to be computed or checked.
import * as vscode from "vscode";
import { registerAnalysisCommands } from "./commands";
import { PANEL_TYPE } from "./panel/analysisPanel";
import { Panels } from "./panel/panels";
import { REPORT_EDITOR_TYPE, reportEditor } from "./panel/reportEditor";
import { Services } from "./services";

export interface ExtensionApi {
  /** The solver processes that are alive. */
  solverProcessIds(): number[];
}

export function activate(context: vscode.ExtensionContext): ExtensionApi {
  const services = new Services(context);
  const panels = new Panels(services);
  context.subscriptions.push(
    services,
    registerAnalysisCommands(services, panels),
    vscode.window.registerWebviewPanelSerializer(PANEL_TYPE, panels),
    vscode.window.registerCustomEditorProvider(REPORT_EDITOR_TYPE, reportEditor(services)),
  );
  return { solverProcessIds: () => services.solver.processIds };
}
