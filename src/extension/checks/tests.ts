// Each `expect` as a test in the Testing view, under its analysis and its file. The verdicts are those of `resolvent run`.
import path from "node:path";
import * as vscode from "vscode";
import { Cancellation, Refusal } from "../../solver/client";
import type { Outline, OutlineEntry } from "../outline";
import type { Services } from "../services";
import { plain } from "../text";
import { FileCheck } from "./fileCheck";
import type { Results } from "./results";

const childrenOf = (items: vscode.TestItemCollection): vscode.TestItem[] => [...items].map(([, item]) => item);
const lineageOf = (item?: vscode.TestItem): vscode.TestItem[] => (item ? [item, ...lineageOf(item.parent)] : []);

function messageAt({ uri, range }: vscode.TestItem, text: string): vscode.TestMessage {
  return Object.assign(new vscode.TestMessage(text), { location: new vscode.Location(uri!, range!) });
}

/** A file's id is its path, an entry's its index, and a test's the name of its value. */
export class Tests implements vscode.Disposable {
  /** Made with the first test, since it brings the Testing view with it. */
  controller?: vscode.TestController;

  constructor(
    private readonly services: Services,
    private readonly results: Results,
  ) {}

  private createController(): vscode.TestController {
    const controller = vscode.tests.createTestController("resolvent", "Resolvent");
    controller.createRunProfile(
      "Run",
      vscode.TestRunProfileKind.Run,
      (request, token) => this.run(request, token),
      true,
    );
    return controller;
  }

  /** Items that are still there are kept, so that a run under way can report on them. */
  private itemIn(items: vscode.TestItemCollection, id: string, label: string, uri: vscode.Uri): vscode.TestItem {
    return Object.assign(items.get(id) ?? this.controller!.createTestItem(id, label, uri), { label: plain(label) });
  }

  private entryItem(
    parent: vscode.TestItem,
    { index, run, title, range, expectations }: OutlineEntry,
  ): vscode.TestItem {
    const item = this.itemIn(parent.children, String(index), title ?? this.services.titleOf(run), parent.uri!);
    const tests = [...new Map(expectations.map((each) => [each.name || " ", each]))].map(([id, { condition, range }]) =>
      Object.assign(this.itemIn(item.children, id, `${id}: ${condition}`, parent.uri!), { range }),
    );
    item.children.replace(tests);
    return Object.assign(item, { range });
  }

  update(file: string, outline?: Outline): void {
    const entries = outline?.entries.filter(({ expectations }) => expectations.length > 0) ?? [];
    if (entries.length === 0) return this.controller?.items.delete(file);
    const { items } = (this.controller ??= this.createController());
    const item = this.itemIn(items, file, path.basename(file), vscode.Uri.file(file));
    item.description = outline?.title;
    item.children.replace(entries.map((entry) => this.entryItem(item, entry)));
    if (!items.get(file)) items.add(item);
    else this.controller.invalidateTestResults(item);
  }

  private async runEntry(
    run: vscode.TestRun,
    entry: vscode.TestItem,
    tests: vscode.TestItem[],
    signal: AbortSignal,
  ): Promise<void> {
    tests.forEach((test) => run.started(test));
    const check = new FileCheck(entry.uri!.fsPath, this.services.solver, this.results);
    const outcome = await check.runEntry(Number(entry.id), { signal }).catch((error: Error) => error);
    if (outcome instanceof Cancellation) return tests.forEach((test) => run.skipped(test));
    if (outcome instanceof Error) {
      if (!(outcome instanceof Refusal)) this.services.log(outcome);
      return tests.forEach((test) => run.errored(test, messageAt(test, outcome.message)));
    }
    const { summary, status, expectations = [], work } = outcome.report;
    run.appendOutput(`${`${entry.label}: ${summary}`.replace(/\p{Cc}/gu, " ")}\r\n`);
    if (status === "incomplete") run.failed(entry, messageAt(entry, summary));
    for (const test of tests) {
      const verdict = expectations.find(({ name }) => name === test.id);
      if (!verdict) run.skipped(test);
      else if (verdict.passed) run.passed(test, (1000 * work.seconds) / tests.length);
      else run.failed(test, messageAt(test, verdict.message), (1000 * work.seconds) / tests.length);
    }
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const { include, exclude = [] } = request;
    const isAmong = (test: vscode.TestItem, items: readonly vscode.TestItem[]): boolean =>
      lineageOf(test).some((item) => items.includes(item));
    const isChosen = (test: vscode.TestItem): boolean =>
      (!include || isAmong(test, include)) && !isAmong(test, exclude);
    const chosen = childrenOf(this.controller!.items)
      .flatMap((file) => childrenOf(file.children))
      .map((entry) => ({ entry, tests: childrenOf(entry.children).filter(isChosen) }))
      .filter(({ tests }) => tests.length > 0);
    const run = this.controller!.createTestRun(request);
    const controller = new AbortController();
    token.onCancellationRequested(() => controller.abort());
    for (const { tests } of chosen) tests.forEach((test) => run.enqueued(test));
    try {
      for (const { entry, tests } of chosen) await this.runEntry(run, entry, tests, controller.signal);
    } finally {
      run.end();
    }
  }

  dispose(): void {
    this.controller?.dispose();
  }
}
