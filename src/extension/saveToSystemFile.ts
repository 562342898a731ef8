// Adds the panel's run to the system file, or starts one beside a data file. The edit is left unsaved, to be undone.
import path from "node:path";
import { modify } from "jsonc-parser";
import * as vscode from "vscode";
import { toJson } from "../report/json";
import { freshStem, stemOf, writeFiles } from "../solver/exports";
import type { Source } from "../systems/open";
import type { Services } from "./services";
import { currentSource, isSystemFile } from "./sources";

export async function saveToSystemFile(
  services: Services,
  source: Source,
  analysis: string,
  typed: Record<string, string>,
): Promise<void> {
  const { given, description } = await services.solver.run("plan", {
    source: currentSource(source),
    run: { analysis, typed, entry: null },
  });
  const entry = JSON.parse(toJson({ run: analysis, ...given })) as unknown;
  if (!isSystemFile(source.file) || source.text !== undefined) {
    const folder = path.dirname(source.file);
    const name = `${await freshStem(folder, `${stemOf(source.file)}.system`)}.json`;
    const [file] = await writeFiles(folder, {
      [name]: `${toJson({ version: 1, system: description, analyses: [entry] }, 2)}\n`,
    });
    return void (await vscode.window.showTextDocument(vscode.Uri.file(file), { viewColumn: vscode.ViewColumn.Beside }));
  }
  const document = await vscode.workspace.openTextDocument(source.file);
  const edit = new vscode.WorkspaceEdit();
  for (const { offset, length, content } of modify(document.getText(), ["analyses", -1], entry, {
    formattingOptions: { insertSpaces: true, tabSize: 2 },
  })) {
    edit.replace(
      document.uri,
      new vscode.Range(document.positionAt(offset), document.positionAt(offset + length)),
      content,
    );
  }
  await vscode.workspace.applyEdit(edit);
  await vscode.window.showTextDocument(document, { viewColumn: vscode.ViewColumn.One });
}
