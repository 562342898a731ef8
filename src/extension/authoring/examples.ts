// Open Example. The user gets a copy, so the installed examples stay as they are.
import { mkdir, readdir, readFile } from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import type { Report } from "../../report/types";
import { stemOf } from "../../solver/exports";
import { outlineOfText } from "../outline";
import type { Panels } from "../panel/panels";
import type { Services } from "../services";
import { allowedFolders, isSystemFile } from "../sources";
import { createSystemFile } from "./systemText";

interface Example extends vscode.QuickPickItem {
  /** Such as "pseudospectra/grcar". */
  name: string;
  text: string;
}

/** The subject that a newcomer should see first. */
const FIRST_SUBJECT = "pseudospectra";

async function installedExamples({ context }: Services): Promise<Example[]> {
  const root = context.asAbsolutePath("examples");
  const files = (await readdir(root, { recursive: true })).filter(isSystemFile).sort();
  const examples = files.map(async (file) => {
    const text = await readFile(path.join(root, file), "utf8");
    const { title, description } = outlineOfText(text);
    const name = path.posix.join(path.dirname(file), stemOf(file));
    return { name, text, label: title ?? name, description: name, detail: description };
  });
  const rank = ({ name }: Example): number => (name.startsWith(FIRST_SUBJECT) ? 0 : 1);
  return (await Promise.all(examples)).sort((a, b) => rank(a) - rank(b));
}

/** In the extension's storage, or in the workspace if nothing else may be read. A copy that was edited is left alone. */
async function copyOf({ context }: Services, { name, text }: Example): Promise<string> {
  const folder = allowedFolders()?.[0] ?? path.join(context.globalStorageUri.fsPath, "examples");
  const stem = path.posix.basename(name);
  await mkdir(folder, { recursive: true });
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const file = path.join(folder, entry.name);
    const isCandidate = entry.isFile() && entry.name.startsWith(stem) && isSystemFile(file);
    if (isCandidate && (await readFile(file, "utf8")) === text) return file;
  }
  return createSystemFile(folder, stem, text);
}

/** Opens the named example, or the one that the user picks, and runs its first analysis. */
export async function openExample(services: Services, panels: Panels, name?: unknown): Promise<Report | undefined> {
  const examples = await installedExamples(services);
  const picking = { title: "Open Example", matchOnDescription: true, matchOnDetail: true };
  const chosen =
    examples.find((example) => example.name === name) ?? (await vscode.window.showQuickPick(examples, picking));
  if (!chosen) return undefined;
  const uri = vscode.Uri.file(await copyOf(services, chosen));
  await vscode.window.showTextDocument(uri, { preview: false, viewColumn: vscode.ViewColumn.One });
  return panels.show({ file: uri.fsPath }, {});
}
