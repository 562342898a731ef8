// Analyses the matrix literal that is selected in MATLAB, Python or Julia source. No code is run.
import { homedir } from "node:os";
import path from "node:path";
import * as vscode from "vscode";
import type { Language } from "../formats/literal";
import type { Place } from "../report/inputError";
import type { Report } from "../report/types";
import { Refusal } from "../solver/client";
import type { Panels } from "./panel/panels";
import type { Services } from "./services";
import { workspaceFolders } from "./sources";

const LANGUAGES: Record<string, Language | undefined> = {
  matlab: "matlab",
  octave: "matlab",
  python: "python",
  julia: "julia",
};

/** Without a MATLAB extension, the editor takes a .m file for Objective-C. */
const languageOf = ({ languageId, uri }: vscode.TextDocument): Language | undefined =>
  LANGUAGES[languageId] ?? (uri.path.endsWith(".m") ? "matlab" : undefined);

/** A place within the selection, in the document. */
function positionOf({ line = 1, column = 1 }: Place, start: vscode.Position): vscode.Position {
  return line === 1 ? start.translate(0, column - 1) : new vscode.Position(start.line + line - 1, column - 1);
}

export async function analyseSelection(services: Services, panels: Panels): Promise<Report | undefined> {
  const editor = vscode.window.activeTextEditor;
  if (!editor || editor.selection.isEmpty) {
    void vscode.window.showInformationMessage("Select a matrix first, such as [1 2; 3 4] or [[1, 2], [3, 4]].");
    return undefined;
  }
  const { document, selection } = editor;
  try {
    const input = { text: document.getText(selection), language: languageOf(document) };
    const text = await services.solver.run("readLiteral", input);
    // An untitled document has no folder for exports.
    const file = path.resolve(workspaceFolders()[0] ?? homedir(), document.uri.fsPath);
    return await panels.show({ file, text }, {});
  } catch (error) {
    if (!(error instanceof Refusal) || !error.fault.place.line) throw error;
    const { line, character } = positionOf(error.fault.place, selection.start);
    throw new Refusal({ ...error.fault, message: `Line ${line + 1}, column ${character + 1}: ${error.message}` });
  }
}
