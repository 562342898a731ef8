// New System File: from a template, or from the matrix files that are selected.
import { stat } from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import { stemOf } from "../../solver/exports";
import type { Services } from "../services";
import { activeFile, allowedFolders, workspaceFolders } from "../sources";
import { plain } from "../text";
import { createSystemFile, inline, systemFileText } from "./systemText";
import { TEMPLATES } from "./templates";

const MATRIX_HELP = 'A matrix is rows, "file#variable", "identity" or { "gallery": "grcar", "n": 100 }.';
const FIRST_ANALYSES = ["eigenvalues", "response", "inspect"];

async function defaultFolder(): Promise<string | undefined> {
  const active = activeFile();
  if (active?.scheme === "file" && vscode.workspace.getWorkspaceFolder(active)) return path.dirname(active.fsPath);
  const asking = { title: "Choose the folder of the system file", canSelectFolders: true, canSelectFiles: false };
  return workspaceFolders()[0] ?? (await vscode.window.showOpenDialog(asking))?.[0].fsPath;
}

async function fromTemplate(given?: string): Promise<string | undefined> {
  const items = TEMPLATES.map((template) => ({ ...template, description: template.equation }));
  const chosen = await vscode.window.showQuickPick(items, {
    title: "New System File",
    placeHolder: "The type of system",
  });
  const folder = chosen && (given ?? (await defaultFolder()));
  if (!folder) return undefined;
  const { system, analyses, equation } = chosen;
  return createSystemFile(folder, system.type, systemFileText(system, analyses, `${equation}. ${MATRIX_HELP}`));
}

/** What the names share, as "model" for model_A.mtx and model_B.mtx. */
function commonStem(files: string[]): string {
  const stems = files.map(stemOf);
  let length = stems[0].length;
  while (!stems.every((stem) => stem.startsWith(stems[0].slice(0, length)))) length--;
  return stems[0].slice(0, length).replace(/[ ._-]+$/, "") || "model";
}

async function fromMatrices(services: Services, files: string[]): Promise<string | undefined> {
  const chosen = files.toSorted(new Intl.Collator("en", { numeric: true }).compare);
  const drafts = await vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title: "Reading" }, () =>
    services.solver.run("draftSystems", { chosen, allowed: allowedFolders() }),
  );
  const items = drafts.map((draft) => {
    const { type, ...fields } = draft.description;
    const { label, equation } = TEMPLATES.find(({ system }) => system.type === type)!;
    return { label, description: equation, detail: plain(inline(fields).slice(2, -2)), draft };
  });
  const item =
    items.length === 1 ? items[0] : await vscode.window.showQuickPick(items, { title: "What do these matrices make?" });
  if (!item) return undefined;
  const analyses = FIRST_ANALYSES.filter((name) => item.draft.applicable.includes(name)).map((run) => ({ run }));
  const text = systemFileText(item.draft.description, analyses, `${item.description}.`);
  return createSystemFile(path.dirname(chosen[0]), commonStem(chosen), text);
}

/** The explorer passes what was clicked, and all that is selected. Resolves to the new file. */
export async function newSystemFile(
  services: Services,
  target?: unknown,
  selected?: unknown,
): Promise<vscode.Uri | undefined> {
  const given = (Array.isArray(selected) && selected.length > 0 ? selected : [target])
    .filter((uri) => uri instanceof vscode.Uri)
    .map(({ fsPath }) => fsPath);
  const isFolder = await Promise.all(given.map(async (file) => (await stat(file)).isDirectory()));
  const files = given.filter((_, k) => !isFolder[k]);
  const created = await (files.length > 0 ? fromMatrices(services, files) : fromTemplate(given[0]));
  if (!created) return undefined;
  return (await vscode.window.showTextDocument(vscode.Uri.file(created), { preview: false })).document.uri;
}
