// Shows what is known as squiggles and in the Problems view, with a quick fix that opens the evidence.
import * as vscode from "vscode";
import { distinct } from "../../solver/diagnostics";
import { outlineOf } from "../outline";
import type { Services } from "../services";
import { isSystemFile, openDocument, rangeOf } from "../sources";
import type { Owned, Results } from "./results";

const SOURCE = "Resolvent";
const SEVERITIES = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  note: vscode.DiagnosticSeverity.Information,
};

export function diagnosticSettings(uri: vscode.Uri): { mathematics: boolean; timeBudget: number } {
  const settings = vscode.workspace.getConfiguration("resolvent.diagnostics", uri);
  const timeBudget = Math.min(3600, Math.max(0.1, Number(settings.get("timeBudget")) || 0));
  return { mathematics: settings.get("mathematics") !== false, timeBudget };
}

/** Whether the JSON language service, with the schema, already marks this line or this entry of a system file. */
function isMarkedAlready({ place }: Owned): boolean {
  const document = isSystemFile(place.file!) ? openDocument(place.file!) : undefined;
  if (!document) return false;
  const { start } = rangeOf(place);
  const entry = outlineOf(document).entries.find(({ range }) => range.contains(start));
  return vscode.languages
    .getDiagnostics(document.uri)
    .filter(({ source = "json", severity }) => /^jsonc?$/.test(source) && severity <= SEVERITIES.warning)
    .some(({ range }) => range.start.line === start.line || entry?.range.contains(range.start));
}

function isShown(diagnostic: Owned): boolean {
  const { kind, place, source } = diagnostic;
  if (!place.file) return false;
  if (kind === "finding") return diagnosticSettings(vscode.Uri.file(source.file)).mathematics;
  // A fault with no line in a data file is shown only where the file is named.
  return kind !== "input" || ((place.line !== undefined || place.file === source.file) && !isMarkedAlready(diagnostic));
}

function toEditor({ place, message, severity }: Owned): vscode.Diagnostic {
  return Object.assign(new vscode.Diagnostic(rangeOf(place), message, SEVERITIES[severity]), { source: SOURCE });
}

export class Problems implements vscode.CodeActionProvider, vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection("resolvent");
  private readonly subscriptions: vscode.Disposable;
  private shown = new Map<string, Owned[]>();

  constructor(
    private readonly services: Services,
    private readonly results: Results,
  ) {
    const publish = (): void => this.publish();
    this.subscriptions = vscode.Disposable.from(
      this.collection,
      results.changed.event(publish),
      vscode.languages.onDidChangeDiagnostics(({ uris }) => uris.some(({ path }) => isSystemFile(path)) && publish()),
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("resolvent") && publish()),
      vscode.languages.registerCodeActionsProvider({ scheme: "file" }, this, {
        providedCodeActionKinds: [vscode.CodeActionKind.QuickFix],
      }),
    );
  }

  /** Only changes are published, since each one comes back as an event. */
  private publish(): void {
    const earlier = this.shown;
    this.shown = new Map();
    for (const diagnostic of distinct(this.results.diagnostics).filter(isShown)) {
      const file = diagnostic.place.file!;
      this.shown.set(file, [...(this.shown.get(file) ?? []), diagnostic]);
    }
    for (const file of new Set([...earlier.keys(), ...this.shown.keys()])) {
      if (JSON.stringify(earlier.get(file)) !== JSON.stringify(this.shown.get(file)))
        this.collection.set(vscode.Uri.file(file), this.shown.get(file)?.map(toEditor));
    }
  }

  provideCodeActions(document: vscode.TextDocument, range: vscode.Range): vscode.CodeAction[] {
    const actions = new Map<string, vscode.CodeAction>();
    for (const diagnostic of this.shown.get(document.uri.fsPath) ?? []) {
      const { evidence, source, place } = diagnostic;
      if (!evidence || !rangeOf(place).intersection(range)) continue;
      const entry = evidence.analysis
        ? undefined
        : outlineOf(document).entries.find(({ index }) => index === evidence.entry);
      const title = `Show the evidence: ${this.services.titleOf(evidence.analysis ?? entry?.run ?? "the run")}`;
      const action = actions.get(title) ?? new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
      action.command ??= { title, command: "resolvent.show", arguments: [source, evidence] };
      action.diagnostics = [...(action.diagnostics ?? []), toEditor(diagnostic)];
      actions.set(title, action);
    }
    return [...actions.values()];
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
