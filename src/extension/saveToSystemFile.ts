// Adds the panel's run to the system file, or starts one beside a data file. The edit is left unsaved, to be undone.
import path from "node:path";
import * as vscode from "vscode";
import { stemOf } from "../solver/exports";
import type { Source } from "../systems/open";
import { createSystemFile, entryInsertions, systemFileText } from "./authoring/systemText";
import { outlineOf } from "./outline";
import type { Services } from "./services";
import { currentSource, isSystemFile } from "./sources";

/** Typed numbers, and lists of them, are written as such. */
function asWritten(value: unknown): unknown {
  const words = typeof value === "string" ? value.split(",").map((word) => word.trim()) : [""];
  if (words.some((word) => word === "" || Number.isNaN(Number(word)))) return value;
  return words.length === 1 ? Number(words[0]) : words.map(Number);
}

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
  const { options } = services.catalogue.find(({ name }) => name === analysis)!;
  const isChoice = (option: string): boolean => options.some(({ name, choices }) => name === option && choices);
  const written = Object.entries(given).map(([name, value]) => [name, isChoice(name) ? value : asWritten(value)]);
  const entry = { run: analysis, ...Object.fromEntries(written) };
  const viewColumn = vscode.ViewColumn.One;
  if (!isSystemFile(source.file) || source.text !== undefined) {
    const text = systemFileText(description as object, [entry]);
    const file = await createSystemFile(path.dirname(source.file), stemOf(source.file), text);
    return void (await vscode.window.showTextDocument(vscode.Uri.file(file), { viewColumn }));
  }
  const document = await vscode.workspace.openTextDocument(source.file);
  const edit = new vscode.WorkspaceEdit();
  for (const { offset, text } of entryInsertions(document.getText(), entry))
    edit.insert(document.uri, document.positionAt(offset), text);
  await vscode.workspace.applyEdit(edit);
  await vscode.window.showTextDocument(document, { viewColumn, selection: outlineOf(document).entries.at(-1)?.range });
}
