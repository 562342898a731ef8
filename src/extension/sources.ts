// From what the user pointed at to a source that the solver can read.
import { realpath } from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import type { Place } from "../report/inputError";
import type { Source } from "../systems/open";

export const isSystemFile = (file: string): boolean => /\.system\.jsonc?$/i.test(file);

export const SYSTEM_FILES: vscode.DocumentFilter = { scheme: "file", pattern: "**/*.system.{json,jsonc}" };

/** The file in the active tab, whether its editor is a text editor or not. */
export function activeFile(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input as { uri?: vscode.Uri } | undefined;
  return (
    input?.uri ?? vscode.window.visibleTextEditors.find(({ document }) => document.uri.scheme === "file")?.document.uri
  );
}

export function openDocument(file: string): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find(({ uri }) => uri.scheme === "file" && uri.fsPath === file);
}

export const workspaceFolders = (): string[] => (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);

/** In an untrusted workspace, nothing outside it may be read. */
export const allowedFolders = (): string[] | undefined => (vscode.workspace.isTrusted ? undefined : workspaceFolders());

/** Whether the path exists and may be read. One that is plainly outside an untrusted workspace is not even looked up. */
export async function isReadable(file: string): Promise<boolean> {
  const isWithin = (target: string, folders?: string[]): boolean =>
    folders
      ?.map((folder) => path.relative(folder, target))
      .some((way) => way.split(path.sep)[0] !== ".." && !path.isAbsolute(way)) ?? true;
  const allowed = allowedFolders();
  try {
    return (
      isWithin(file, allowed) &&
      isWithin(await realpath(file), allowed && (await Promise.all(allowed.map((folder) => realpath(folder)))))
    );
  } catch {
    return false;
  }
}

/** A system file's unsaved text counts. */
export function currentSource({ file, variable, text }: Source): Source {
  const document = isSystemFile(file) ? openDocument(file) : undefined;
  const allowed = allowedFolders();
  return { file, variable, text: text ?? (document?.isDirty ? document.getText() : undefined), allowed };
}

/** A place without an end runs to the end of its line. */
export function rangeOf({
  line = 1,
  column = 1,
  endLine = line,
  endColumn = Number.MAX_SAFE_INTEGER,
}: Place): vscode.Range {
  return new vscode.Range(line - 1, column - 1, endLine - 1, Math.min(2 ** 30, endColumn) - 1);
}
