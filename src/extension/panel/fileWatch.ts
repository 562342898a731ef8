import { statSync } from "node:fs";
import path from "node:path";
import * as vscode from "vscode";

/** The size and time of each file, by its path. */
export type Stamps = Record<string, string>;

function stampOf(file: string): string {
  try {
    const { size, mtimeMs } = statSync(file);
    return `${size} ${mtimeMs}`;
  } catch {
    return "missing";
  }
}

export const stampsOf = (files: string[]): Stamps => Object.fromEntries(files.map((file) => [file, stampOf(file)]));

/** Calls back when one of the files is edited, or no longer has its stamp; at once if that is so already. */
export function watchFiles(stamps: Stamps, onChange: (file: string) => void): vscode.Disposable {
  const files = Object.keys(stamps);
  const compare = (): void => files.filter((file) => stampOf(file) !== stamps[file]).forEach(onChange);
  const watchers = [...new Set(files.map((file) => path.dirname(file)))].map((folder) => {
    const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(vscode.Uri.file(folder), "*"));
    for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) event(compare);
    return watcher;
  });
  const edits = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (contentChanges.length > 0 && document.uri.scheme === "file" && files.includes(document.uri.fsPath))
      onChange(document.uri.fsPath);
  });
  compare();
  return vscode.Disposable.from(edits, ...watchers);
}
