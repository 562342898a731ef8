// A webview that shows a PanelModel. It serves a live analysis and a saved Report alike.
import path from "node:path";
import * as vscode from "vscode";
import { fromJson, toJson } from "../../report/json";
import type { ExportRequest, FromPanel, PanelModel, ToPanel } from "../../report/panelProtocol";
import { freshStem, selfContainedPage, stemOf, writeFiles } from "../../solver/exports";
import type { Services } from "../services";
import { loadPage } from "../webviewPage";

const FILE_TYPES = {
  report: { extension: "report.json", filters: { Report: ["json"] } },
  page: { extension: "html", filters: { "Web page": ["html"] } },
  csv: { extension: "csv", filters: { CSV: ["csv"] } },
  png: { extension: "png", filters: { "PNG image": ["png"] } },
};

export function announceExport(files: string[]): void {
  const main = files.find((file) => file.endsWith(".system.json")) ?? files[0];
  // Notifications render links, so a name's brackets are shown as parentheses.
  const names = files.map((file) => path.basename(file).replaceAll("[", "(").replaceAll("]", ")"));
  void vscode.window
    .showInformationMessage(`Exported ${names.join(", ")}.`, "Open")
    .then((choice) => choice && vscode.commands.executeCommand("vscode.open", vscode.Uri.file(main)));
}

export class PanelView {
  private isDisposed = false;

  constructor(
    readonly panel: vscode.WebviewPanel,
    private readonly services: Services,
    private readonly file: string,
    public model: PanelModel,
    handle: (message: FromPanel) => unknown = () => {},
  ) {
    panel.onDidDispose(() => (this.isDisposed = true));
    panel.webview.onDidReceiveMessage(async (text: string) => {
      const message = fromJson(text) as FromPanel;
      try {
        if (message.kind === "ready") {
          this.post({ kind: "catalogue", catalogue: services.catalogue });
          this.update({});
        } else if (message.kind === "export" && message.what !== "output") await this.export(message);
        else await handle(message);
      } catch (error) {
        void vscode.window.showErrorMessage(`Resolvent: ${(error as Error).message}`);
      }
    });
    loadPage(panel.webview, services, "panel");
  }

  post(message: ToPanel): void {
    if (!this.isDisposed) void this.panel.webview.postMessage(toJson(message));
  }

  update(changes: Partial<PanelModel>): void {
    this.model = { ...this.model, ...changes };
    this.post({ kind: "model", model: this.model });
  }

  private async export(request: Exclude<ExportRequest, { what: "output" }>): Promise<void> {
    const { report, compared, subject } = this.model;
    const { extension, filters } = FILE_TYPES[request.what];
    const name = "name" in request ? request.name : (report?.analysis ?? "");
    const folder = path.dirname(this.file);
    const stem = await freshStem(folder, `${stemOf(this.file)}-${name.replace(/[^\w-]+/g, "-")}`);
    const target = await vscode.window.showSaveDialog({
      defaultUri: vscode.Uri.file(path.join(folder, `${stem}.${extension}`)),
      filters,
    });
    if (!target) return;
    const reports = report ? [...compared, report] : [];
    let content: string | Uint8Array;
    if (request.what === "csv") content = request.text;
    else if (request.what === "png") content = Buffer.from(request.base64, "base64");
    else if (request.what === "page") content = await selfContainedPage(subject, reports, this.services.built().fsPath);
    else content = `${toJson(reports.length > 1 ? reports : report)}\n`;
    // With a remote workspace the dialog can also choose a place on the user's own computer.
    if (target.scheme !== "file") return vscode.workspace.fs.writeFile(target, Buffer.from(content));
    announceExport(await writeFiles(path.dirname(target.fsPath), { [path.basename(target.fsPath)]: content }));
  }
}
