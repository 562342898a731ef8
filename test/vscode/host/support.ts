import path from "node:path";
import * as vscode from "vscode";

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
