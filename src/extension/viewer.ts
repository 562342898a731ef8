// The matrix viewer: a read-only editor whose file lives in a solver process of its own, and is asked for by range.
import path from "node:path";
import * as vscode from "vscode";
import { describePlace } from "../report/inputError";
import { fromJson, toJson } from "../report/json";
import type { FromViewer, ToViewer } from "../report/viewerProtocol";
import { Cancellation, Refusal, type SolverClient } from "../solver/client";
import { freshStem, stemOf } from "../solver/exports";
import type { Source } from "../systems/open";
import { chooseFile } from "./commands";
import { stampsOf, watchFiles } from "./panel/fileWatch";
import type { Panels } from "./panel/panels";
import type { Services } from "./services";
import { currentSource } from "./sources";
import { loadPage } from "./webviewPage";
import type { Menus } from "./workspace/menus";

/** The default editor of binary files, and the same on request for any other. */
const VIEW_TYPES = ["resolvent.matrix", "resolvent.textMatrix"];
const BINARY = /\.(mat|npy|npz|xlsx|gz)$/i;
/** A file is often written in several steps. */
const SETTLING_MILLISECONDS = 300;
/** A viewer that is out of sight gives up its process if the file was quicker to read than this. */
const QUICK_MILLISECONDS = 2000;

interface Parts {
  services: Services;
  panels: Panels;
  menus: Menus;
}

class Viewer {
  private readonly solver: SolverClient;
  private queue: Promise<unknown> = Promise.resolve();
  private watch?: vscode.Disposable;
  private timer?: NodeJS.Timeout;
  private readingTime = 0;
  private isDisposed = false;

  /** `variable` is the one on show, or to be shown. */
  constructor(
    readonly file: string,
    private readonly panel: vscode.WebviewPanel,
    private readonly parts: Parts,
    private variable?: string,
  ) {
    const { services } = parts;
    this.solver = services.newClient(Infinity);
    panel.webview.onDidReceiveMessage((text: string) =>
      this.handle(fromJson(text) as FromViewer).catch((error: unknown) => services.report(error)),
    );
    panel.onDidChangeViewState(() => !panel.visible && this.readingTime < QUICK_MILLISECONDS && this.solver.rest());
    panel.onDidDispose(() => {
      this.isDisposed = true;
      this.watch?.dispose();
      clearTimeout(this.timer);
      services.release(this.solver);
    });
    loadPage(panel.webview, services, "viewer");
  }

  private post(message: ToViewer): void {
    if (!this.isDisposed) void this.panel.webview.postMessage(toJson(message));
  }

  /** One job at a time, so that one process serves them all. */
  private enqueue(job: (source: Source) => Promise<void>, variable?: string): void {
    this.queue = this.queue
      .then(() => job(currentSource({ file: this.file, variable })))
      .catch((error: Error) => {
        if (error instanceof Cancellation) return;
        if (!(error instanceof Refusal)) this.parts.services.log(error);
        const place = error instanceof Refusal && error.fault.place.line ? error.fault.place : undefined;
        const prefix = place ? `${describePlace({ ...place, file: path.basename(this.file) })}: ` : "";
        this.post({ kind: "failed", message: prefix + error.message });
      });
  }

  private async showVariable(source: Source): Promise<void> {
    this.post({ kind: "variable", variable: await this.solver.run("viewVariable", { source }) });
  }

  choose(variable: string): void {
    this.variable = variable;
    if (this.watch) this.enqueue((source) => this.showVariable(source), variable);
  }

  private read(): void {
    const stamps = stampsOf([this.file]);
    this.watch?.dispose();
    this.watch = watchFiles(stamps, () => {
      // Unsaved edits of the text change nothing on disk.
      if (stampsOf([this.file])[this.file] === stamps[this.file]) return;
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.read(), SETTLING_MILLISECONDS);
    });
    this.enqueue(async (source) => {
      const began = performance.now();
      this.post({ kind: "reading" });
      const file = await this.solver.run("viewFile", { source });
      this.readingTime = performance.now() - began;
      this.parts.menus.learn(this.file, { holdsMatrix: true, applicable: file.system?.applicable });
      this.post({ kind: "file", file });
      const variable = file.variables.find(({ name }) => name === this.variable)?.name ?? file.main;
      await this.showVariable({ ...source, variable });
    });
  }

  private async export(request: Extract<FromViewer, { kind: "export" }>): Promise<void> {
    const folder = path.dirname(this.file);
    const name = `${await freshStem(folder, `${stemOf(this.file)}-${request.name}`)}.${request.what}`;
    const target = await vscode.window.showSaveDialog({ defaultUri: vscode.Uri.file(path.join(folder, name)) });
    const content = request.what === "csv" ? Buffer.from(request.text) : Buffer.from(request.base64, "base64");
    if (target) await vscode.workspace.fs.writeFile(target, content);
  }

  private async handle(message: FromViewer): Promise<unknown> {
    const { file, solver, parts } = this;
    switch (message.kind) {
      case "ready": {
        const titles = Object.fromEntries(parts.services.catalogue.map(({ name, title }) => [name, title]));
        this.post({ kind: "start", subject: path.basename(file), titles });
        return vscode.workspace.isTrusted || this.watch ? this.read() : this.post({ kind: "untrusted" });
      }
      case "read":
        return this.read();
      case "choose":
        return this.choose(message.variable);
      case "entries":
      case "largest": {
        const { kind, variable, block } = message;
        return this.enqueue(async (source) => {
          if (kind === "largest")
            this.post({ kind, variable, ...(await solver.run("largestEntry", { source, block })) });
          else this.post({ kind, variable, block, rows: await solver.run("viewEntries", { source, block }) });
        }, variable);
      }
      case "analyse":
        return parts.panels.show({ file, variable: message.variable }, { analysis: message.analysis });
      case "newSystemFile":
        return vscode.commands.executeCommand("resolvent.newSystemFile", vscode.Uri.file(file));
      case "openAsText":
        return vscode.commands.executeCommand("vscode.openWith", vscode.Uri.file(file), "default");
      case "export":
        return this.export(message);
    }
  }
}

export function registerViewer(parts: Parts): vscode.Disposable {
  const open = new Set<Viewer>();
  /** The variables that links ask for, by file, until the viewer has opened. */
  const wanted = new Map<string, string>();
  const provider: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: (uri) => ({ uri, dispose() {} }),
    resolveCustomEditor({ uri }, panel) {
      // The old side of a comparison is not the file on disk.
      if (uri.scheme !== "file")
        return void (panel.webview.html = "<p>The matrix viewer shows files on disk only.</p>");
      const viewer = new Viewer(uri.fsPath, panel, parts, wanted.get(uri.fsPath));
      wanted.delete(uri.fsPath);
      open.add(viewer);
      panel.onDidDispose(() => open.delete(viewer));
    },
  };
  async function view({ file, variable }: Source): Promise<void> {
    const viewers = [...open].filter((viewer) => viewer.file === file);
    if (variable && viewers.length === 0) wanted.set(file, variable);
    if (variable) viewers.forEach((viewer) => viewer.choose(variable));
    await vscode.commands.executeCommand(
      "vscode.openWith",
      vscode.Uri.file(file),
      VIEW_TYPES[BINARY.test(file) ? 0 : 1],
    );
  }
  const options = { webviewOptions: { retainContextWhenHidden: true }, supportsMultipleEditorsPerDocument: true };
  return vscode.Disposable.from(
    ...VIEW_TYPES.map((type) => vscode.window.registerCustomEditorProvider(type, provider, options)),
    parts.services.command("viewVariable", view),
    parts.services.command("view", async (target?: unknown) => {
      const uri = await chooseFile(target);
      if (uri) await view({ file: uri.fsPath, variable: uri.fragment });
    }),
  );
}
