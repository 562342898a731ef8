// Above each analysis of a system file, a lens that runs it and then shows its answer; above the system, its stability.
import * as vscode from "vscode";
import { outlineOf } from "../outline";
import { SYSTEM_FILES } from "../sources";
import { plain } from "../text";
import type { Results } from "./results";

const MAX_TITLE_LENGTH = 140;
const ICONS = { converged: "pass", incomplete: "warning", failed: "error" };

function lens(range: vscode.Range, icon: string, text: string, command: string, ...given: unknown[]): vscode.CodeLens {
  const short = text.length > MAX_TITLE_LENGTH ? `${text.slice(0, MAX_TITLE_LENGTH - 1)}…` : text;
  const title = `$(${icon})\u00a0${plain(short)}`;
  return new vscode.CodeLens(range, { title, tooltip: text, command: `resolvent.${command}`, arguments: given });
}

function lensesOf(document: vscode.TextDocument, results: Results): vscode.CodeLens[] {
  const { system, entries } = outlineOf(document);
  const file = document.uri.fsPath;
  const lenses = entries.flatMap(({ index: entry, range }) => {
    const answer = results.answer(file, entry);
    const run = (icon: string, text: string): vscode.CodeLens => lens(range, icon, text, "show", { file }, { entry });
    return [run("play", "Run"), ...(answer?.summary ? [run(ICONS[answer.status], answer.summary)] : [])];
  });
  if (!system) return lenses;
  const robustness = results.answer(file, "robustness")?.summary;
  const verdict = robustness ?? results.answer(file, "spectrum")?.summary;
  const evidence = { analysis: robustness ? "stability-radius" : "eigenvalues", entry: null };
  return [
    lens(system.range, "checklist", "Check", "check", document.uri),
    ...(entries.length === 0 ? [lens(system.range, "play", "Analyse", "analyse", document.uri)] : []),
    ...(verdict ? [lens(system.range, "pulse", verdict, "show", { file }, evidence)] : []),
    ...lenses,
  ];
}

export function registerLenses(results: Results): vscode.Disposable {
  return vscode.languages.registerCodeLensProvider(SYSTEM_FILES, {
    onDidChangeCodeLenses: results.changed.event,
    provideCodeLenses: (document) => lensesOf(document, results),
  });
}
