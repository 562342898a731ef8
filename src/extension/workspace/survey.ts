// Keeps the menus and the Testing view in step with the workspace. It starts after the window has settled, looks at a
// bounded number of files, and in an untrusted workspace only at those that are open.
import { open, stat } from "node:fs/promises";
import * as vscode from "vscode";
import type { Tests } from "../checks/tests";
import { MAX_OUTLINED_LENGTH, outlineOf, outlineOfText } from "../outline";
import { isSystemFile, openDocument } from "../sources";
import { looksLikeMatrix, partnersOfInput } from "./glance";
import type { Menus } from "./menus";

const SETTLING_MILLISECONDS = 1000;
/** A build makes folders in bursts, so the search waits until they have stopped coming. */
const QUIET_MILLISECONDS = 5000;
const OPENING_LENGTH = 2048;
/** Of each search. */
const MAX_FILES = 500;
const SEARCHES = [
  "**/*.system.{json,jsonc}",
  "**/{[Bb].*,[Bb][_-]*,*[._-][Bb],*[._-][Bb][._-]*}",
  "**/*.{txt,dat,json,rb,mm}",
];
const SKIPPED = "**/{node_modules,site-packages,.git,.venv}/**";
const IS_SKIPPED = /[/\\](node_modules|site-packages|\.git|\.venv)[/\\]/;
/** Endings that matrices share with other things. */
const DOUBTFUL = /(?<!\.report)\.(txt|dat|json|rb|mm)$/i;

async function readOpening(file: string, most: number): Promise<string | undefined> {
  try {
    const status = await stat(file);
    if (!status.isFile()) return undefined;
    const handle = await open(file);
    const reading = handle.read(Buffer.alloc(Math.min(most, status.size)));
    const { buffer, bytesRead } = await reading.finally(() => handle.close());
    return new TextDecoder().decode(buffer.subarray(0, bytesRead));
  } catch {
    return undefined;
  }
}

export class Survey implements vscode.Disposable {
  private readonly subscriptions: vscode.Disposable[];
  private readonly due = new Set<string>();
  private timer?: NodeJS.Timeout;
  private folderTimer?: NodeJS.Timeout;
  private wantsSearch = true;

  constructor(
    private readonly menus: Menus,
    private readonly tests: Tests,
  ) {
    const { workspace } = vscode;
    const watcher = workspace.createFileSystemWatcher("**/*");
    const onDocument = ({ uri }: vscode.TextDocument): unknown => uri.scheme === "file" && this.note(uri.fsPath);
    const onDisk = ({ fsPath }: vscode.Uri): unknown => !IS_SKIPPED.test(fsPath) && this.note(fsPath);
    const searchAgain = (): void => {
      this.wantsSearch = true;
      this.wake();
    };
    this.subscriptions = [
      watcher,
      watcher.onDidChange(onDisk),
      watcher.onDidCreate((uri) => void this.onCreated(uri.fsPath, searchAgain)),
      watcher.onDidDelete(({ fsPath }) => this.remove(fsPath)),
      workspace.onDidOpenTextDocument(onDocument),
      workspace.onDidCloseTextDocument(onDocument),
      workspace.onDidChangeTextDocument(({ document }) => isSystemFile(document.fileName) && onDocument(document)),
      workspace.onDidGrantWorkspaceTrust(searchAgain),
      workspace.onDidChangeWorkspaceFolders(({ removed }) => {
        removed.forEach(({ uri }) => this.remove(uri.fsPath));
        searchAgain();
      }),
    ];
    workspace.textDocuments.forEach(onDocument);
    this.wake();
  }

  /** A folder that is moved or copied in comes as one event. */
  private async onCreated(file: string, onFolder: () => void): Promise<void> {
    if (IS_SKIPPED.test(file) || !vscode.workspace.isTrusted) return;
    if (!(await stat(file).catch(() => undefined))?.isDirectory()) return this.note(file);
    clearTimeout(this.folderTimer);
    this.folderTimer = setTimeout(onFolder, QUIET_MILLISECONDS);
  }

  private remove(place: string): void {
    for (const file of this.menus.forgetUnder(place)) this.tests.update(file);
  }

  private note(file: string): void {
    const isOfInterest = isSystemFile(file) || DOUBTFUL.test(file) || partnersOfInput(file).length > 0;
    if (!isOfInterest) return this.menus.learn(file);
    if (this.due.size < MAX_FILES) this.due.add(file);
    this.wake();
  }

  private wake(): void {
    this.timer ??= setTimeout(() => void this.catchUp(), SETTLING_MILLISECONDS);
  }

  private async catchUp(): Promise<void> {
    const { workspace } = vscode;
    const searches = this.wantsSearch && workspace.isTrusted ? SEARCHES : [];
    const due = [...this.due];
    this.wantsSearch = false;
    this.due.clear();
    try {
      for (const file of due) await this.look(file);
      for (const pattern of searches) {
        const found = await workspace.findFiles(pattern, SKIPPED, MAX_FILES);
        for (const { fsPath } of found) if (!this.menus.knows(fsPath)) await this.look(fsPath);
      }
    } finally {
      this.timer = undefined;
      if (this.due.size > 0 || this.wantsSearch) this.wake();
    }
  }

  private async look(file: string): Promise<void> {
    const document = openDocument(file);
    const isSystem = isSystemFile(file);
    if (!isSystem && !DOUBTFUL.test(file)) return this.menus.learn(file, {});
    const text = document
      ? document.getText(new vscode.Range(document.positionAt(0), document.positionAt(OPENING_LENGTH)))
      : vscode.workspace.isTrusted
        ? await readOpening(file, isSystem ? MAX_OUTLINED_LENGTH + 1 : OPENING_LENGTH)
        : undefined;
    if (text === undefined) return this.remove(file);
    if (!isSystem) return this.menus.learn(file, { holdsMatrix: looksLikeMatrix(text) });
    const outline = document ? outlineOf(document) : outlineOfText(text);
    this.menus.learnOutline(file, outline);
    this.tests.update(file, outline);
  }

  dispose(): void {
    clearTimeout(this.timer);
    clearTimeout(this.folderTimer);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }
}
