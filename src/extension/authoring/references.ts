// In a system file, paths and #variables complete, and lead to their files.
import { readdir, stat } from "node:fs/promises";
import path from "node:path";
import { getLocation, type Location } from "jsonc-parser";
import * as vscode from "vscode";
import { MAX_OUTLINED_LENGTH, NOT_DATA, outlineOf } from "../outline";
import type { Services } from "../services";
import { currentSource, isReadable, SYSTEM_FILES } from "../sources";

/** Files that are surely no matrices. Any other may be one, whatever its name. */
const UNRELATED = /^\.|\.(system\.jsonc?|report\.json|md|pdf|png|jpe?g|svg|html|tex|py|jl|m|c|cpp|h|js|ts|ipynb)$/;

/** Whether a string at this place may name a file. */
function takesFile(services: Services, document: vscode.TextDocument, steps: Location["path"]): boolean {
  const names = steps.filter((step) => typeof step === "string");
  const isEntryOfRow = steps.slice(-2).every((step) => typeof step === "number") && names.at(-1) !== "blocks";
  if (isEntryOfRow || names.length < 2 || names.some((name) => NOT_DATA.has(name))) return false;
  if (steps[0] === "system") return /^([A-E]|matrix|blocks|coefficients|factors)$/.test(names.at(-1)!);
  const run = outlineOf(document).entries.find(({ index }) => steps[0] === "analyses" && index === steps[1])?.run;
  const option = services.catalogue.find(({ name }) => name === run)?.options.find(({ name }) => name === steps[2]);
  return option !== undefined && !option.choices && /matrix|vector/.test(option.expects);
}

async function fileItems(folder: string): Promise<vscode.CompletionItem[]> {
  const listed = (await isReadable(folder)) ? await readdir(folder, { withFileTypes: true }).catch(() => []) : [];
  return listed
    .filter(({ name }) => !UNRELATED.test(name))
    .map((entry) => {
      if (!entry.isDirectory()) return new vscode.CompletionItem(entry.name, vscode.CompletionItemKind.File);
      const item = new vscode.CompletionItem(`${entry.name}/`, vscode.CompletionItemKind.Folder);
      return Object.assign(item, { command: { title: "", command: "editor.action.triggerSuggest" } });
    });
}

/** Typing asks for no file to be read, so an untrusted workspace gets none. */
async function variableItems(services: Services, file: string): Promise<vscode.CompletionItem[]> {
  if (!vscode.workspace.isTrusted) return [];
  const variables = await services.solver.run("listVariables", { source: currentSource({ file }) }).catch(() => []);
  return variables
    .filter(({ name, isUsable }) => name && isUsable)
    .map(({ name, detail }) => {
      const item = new vscode.CompletionItem({ label: name, description: detail }, vscode.CompletionItemKind.Variable);
      return Object.assign(item, { detail });
    });
}

async function complete(
  services: Services,
  document: vscode.TextDocument,
  position: vscode.Position,
): Promise<vscode.CompletionItem[]> {
  const [text, offset] = [document.getText(), document.offsetAt(position)];
  if (text.length > MAX_OUTLINED_LENGTH) return [];
  const { path: steps, previousNode: node, isAtPropertyKey } = getLocation(text, offset);
  if (isAtPropertyKey || node?.type !== "string" || !takesFile(services, document, steps)) return [];
  const typed = text.slice(node.offset + 1, offset);
  if (offset <= node.offset || typed.includes('"')) return [];
  const hash = typed.lastIndexOf("#");
  const cut = hash >= 0 ? hash : typed.lastIndexOf("/");
  const place = path.resolve(path.dirname(document.uri.fsPath), typed.slice(0, hash >= 0 ? cut : cut + 1));
  const items = await (hash >= 0 ? variableItems(services, place) : fileItems(place));
  const rest = /^[^"#/]*/.exec(text.slice(offset, node.offset + node.length))![0];
  const start = document.positionAt(node.offset + cut + 2);
  const range = {
    inserting: new vscode.Range(start, position),
    replacing: new vscode.Range(start, position.translate(0, rest.length)),
  };
  return items.map((item) => {
    const name = typeof item.label === "string" ? item.label : item.label.label;
    return Object.assign(item, { range, insertText: JSON.stringify(name).slice(1, -1) });
  });
}

const isFile = async (file: string): Promise<boolean> => (await isReadable(file)) && (await stat(file)).isFile();

/** A file opens in its usual editor, and a variable in the matrix viewer. */
async function targetOf(reference: string, folder: string): Promise<vscode.Uri | undefined> {
  const whole = path.resolve(folder, reference);
  if (await isFile(whole)) return vscode.Uri.file(whole);
  const hash = reference.lastIndexOf("#");
  const file = path.resolve(folder, reference.slice(0, hash));
  if (hash < 0 || !(await isFile(file))) return undefined;
  const query = encodeURIComponent(JSON.stringify([{ file, variable: reference.slice(hash + 1) }]));
  return vscode.Uri.from({ scheme: "command", path: "resolvent.viewVariable", query });
}

async function linksOf(document: vscode.TextDocument): Promise<vscode.DocumentLink[]> {
  const links = outlineOf(document).references.map(async ({ text, range }) => {
    const target = await targetOf(text, path.dirname(document.uri.fsPath));
    return target ? [Object.assign(new vscode.DocumentLink(range, target), { tooltip: "Open the matrix" })] : [];
  });
  return (await Promise.all(links)).flat();
}

export function registerReferences(services: Services): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.languages.registerCompletionItemProvider(
      SYSTEM_FILES,
      { provideCompletionItems: (document, position) => complete(services, document, position) },
      '"',
      "/",
      "#",
    ),
    vscode.languages.registerDocumentLinkProvider(SYSTEM_FILES, { provideDocumentLinks: linksOf }),
  );
}
