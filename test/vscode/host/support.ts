import path from "node:path";
import * as vscode from "vscode";
import { until } from "../support/until";

export const inWorkspace = (...names) =>
  vscode.Uri.file(path.join(vscode.workspace.workspaceFolders[0].uri.fsPath, ...names));

export async function writeInWorkspace(name, content) {
  await vscode.workspace.fs.writeFile(
    inWorkspace(name),
    Buffer.from(typeof content === "string" ? content : JSON.stringify(content, null, 2)),
  );
  return inWorkspace(name);
}

export const extensionApi = () => vscode.extensions.getExtension("resolvent.resolvent").activate();
export const closeEditors = () => vscode.commands.executeCommand("workbench.action.closeAllEditors");
export const execute = (command, ...given) => vscode.commands.executeCommand(command, ...given);

export const openText = async (name, content) => vscode.window.showTextDocument(await writeInWorkspace(name, content));
export const rangeOfText = (document, text) => {
  const offset = document.getText().indexOf(text);
  return new vscode.Range(document.positionAt(offset), document.positionAt(offset + text.length));
};
export const replaceText = (editor, text, by) =>
  editor.edit((edit) => edit.replace(rangeOfText(editor.document, text), by));

/** Makes an edit that changes nothing, and saves. */
export async function touchAndSave(editor) {
  await editor.edit((edit) => edit.insert(editor.document.positionAt(Infinity), "\n"));
  await editor.document.save();
}

export const ownDiagnostics = (uri) =>
  vscode.languages.getDiagnostics(uri).filter(({ source }) => source === "Resolvent");
export const diagnosticLike = (uri, pattern) =>
  until(() => ownDiagnostics(uri).find(({ message }) => pattern.test(message)), `a diagnostic like ${pattern}`);
export const noDiagnostics = (uri) => until(() => ownDiagnostics(uri).length === 0, "the diagnostics to clear");
export const setSetting = (name, value) =>
  vscode.workspace.getConfiguration("resolvent.diagnostics").update(name, value, vscode.ConfigurationTarget.Workspace);

/** Runs a command, and accepts the first item of the list that it shows. */
export async function acceptingFirst(command, ...given) {
  let outcome;
  void execute(command, ...given).then((result) => (outcome = { result }));
  await until(async () => (await execute("workbench.action.acceptSelectedQuickOpenItem"), outcome), command);
  return outcome.result;
}
