// The commands that run an analysis. From a script: executeCommand("resolvent.abscissa", uri, { epsilon: 0.1 }).
import * as vscode from "vscode";
import type { Report } from "../report/types";
import type { RunRequest } from "../solver/analyseFile";
import type { Source } from "../systems/open";
import type { Panels } from "./panel/panels";
import type { Services } from "./services";
import { activeFile } from "./sources";

export async function chooseFile(given: unknown): Promise<vscode.Uri | undefined> {
  const uri =
    given instanceof vscode.Uri
      ? given
      : (activeFile() ?? (await vscode.window.showOpenDialog({ title: "Choose a matrix or a system file" }))?.[0]);
  if (!uri || uri.scheme === "file") return uri;
  void vscode.window.showErrorMessage("Resolvent analyses files on disk. Save this one first.");
  return undefined;
}

export function registerAnalysisCommands(services: Services, panels: Panels): vscode.Disposable {
  const register = (command: string, analysis?: string): vscode.Disposable =>
    vscode.commands.registerCommand(
      `resolvent.${command}`,
      async (target?: unknown, extra?: unknown): Promise<Report | undefined> => {
        const uri = await chooseFile(target);
        // Menus pass the other selected files, or the editor's group, where a script passes options.
        const isOptions = typeof extra === "object" && extra !== null && !Array.isArray(extra) && !("groupId" in extra);
        const options = isOptions ? (extra as Record<string, unknown>) : undefined;
        return uri && panels.show({ file: uri.fsPath, variable: uri.fragment || undefined }, { analysis, options });
      },
    );
  const named = services.catalogue.filter(({ hidden }) => !hidden).map(({ name }) => register(name, name));
  // For lenses and quick fixes, which know the whole request.
  const show = services.command("show", (source: Source, request: RunRequest) => panels.show(source, request));
  return vscode.Disposable.from(register("analyse"), show, ...named);
}
