// Activation only registers: no process starts until something has to be computed or checked.
import * as vscode from "vscode";
import { openExample } from "./authoring/examples";
import { newSystemFile } from "./authoring/newSystemFile";
import { registerReferences } from "./authoring/references";
import { Checker } from "./checks/checker";
import { registerLenses } from "./checks/lenses";
import { Problems } from "./checks/problems";
import { Results } from "./checks/results";
import { Tests } from "./checks/tests";
import { registerAnalysisCommands } from "./commands";
import { PANEL_TYPE } from "./panel/analysisPanel";
import { Panels } from "./panel/panels";
import { REPORT_EDITOR_TYPE, reportEditor } from "./panel/reportEditor";
import { analyseSelection } from "./selection";
import { Services } from "./services";
import { registerViewer } from "./viewer";
import { Menus } from "./workspace/menus";
import { Survey } from "./workspace/survey";

export interface ExtensionApi {
  /** The solver processes that are alive. */
  solverProcessIds(): number[];
  /** The tests in the Testing view, by file. */
  testItems(): vscode.TestItemCollection | undefined;
}

export function activate(context: vscode.ExtensionContext): ExtensionApi {
  const services = new Services(context);
  const panels = new Panels(services);
  const results = new Results();
  const menus = new Menus(services);
  const tests = new Tests(services, results);
  context.subscriptions.push(
    services,
    results,
    menus,
    tests,
    registerAnalysisCommands(services, panels),
    vscode.window.registerWebviewPanelSerializer(PANEL_TYPE, panels),
    vscode.window.registerCustomEditorProvider(REPORT_EDITOR_TYPE, reportEditor(services)),
    registerViewer({ services, panels, menus }),
    registerReferences(services),
    registerLenses(results),
    new Problems(services, results),
    new Checker(services, results),
    new Survey(menus, tests),
    services.command("analyseSelection", () => analyseSelection(services, panels)),
    services.command("openExample", (name?: unknown) => openExample(services, panels, name)),
    ...["newSystemFile", "newSystemFileFromMatrices"].map((name) =>
      services.command(name, (target?: unknown, selected?: unknown) => newSystemFile(services, target, selected)),
    ),
  );
  return { solverProcessIds: () => services.processIds, testItems: () => tests.controller?.items };
}
