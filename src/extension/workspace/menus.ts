// The lists of paths that the menus' conditions in scripts/manifest.mjs test. A menu cannot ask when it opens.
import * as vscode from "vscode";
import type { AnalysisInfo } from "../../report/catalogue";
import type { Outline } from "../outline";
import type { Services } from "../services";
import { partnersOfInput } from "./glance";

const BATCH_MILLISECONDS = 100;

export interface Facts {
  holdsMatrix?: boolean;
  applicable?: string[];
}

export class Menus implements vscode.Disposable {
  private readonly facts = new Map<string, Facts>();
  private readonly published = new Map<string, string>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly services: Services) {}

  /** Without facts, the file is gone. */
  learn(file: string, facts?: Facts): void {
    if (facts) this.facts.set(file, facts);
    else if (!this.facts.delete(file)) return;
    this.timer ??= setTimeout(() => this.publish(), BATCH_MILLISECONDS);
  }

  knows(file: string): boolean {
    return this.facts.has(file);
  }

  /** Forgets a file, or all in a folder, and returns their paths. */
  forgetUnder(folder: string): string[] {
    const gone = [...this.facts.keys()].filter(
      (file) => file.startsWith(folder) && /^([/\\]|$)/.test(file.slice(folder.length)),
    );
    for (const file of gone) this.learn(file);
    return gone;
  }

  learnOutline(file: string, { system }: Outline): void {
    const applies = ({ systems, needs }: AnalysisInfo): boolean =>
      systems.includes(system?.type ?? "") && (needs !== "ports" || system!.hasInputs);
    const applicable = this.services.catalogue.filter(applies).map(({ name }) => name);
    this.learn(file, { applicable: applicable.length > 0 ? applicable : undefined });
  }

  private publish(): void {
    this.timer = undefined;
    const { catalogue } = this.services;
    const where = (test: (facts: Facts) => unknown): string[] =>
      [...this.facts].filter(([, facts]) => test(facts)).map(([file]) => file);
    const needsInputs = (analysis: string): boolean =>
      catalogue.some(({ name, needs }) => name === analysis && needs === "ports");
    this.set(
      "matrices",
      where(({ holdsMatrix }) => holdsMatrix),
    );
    this.set(
      "unrelated",
      where(({ holdsMatrix }) => holdsMatrix === false),
    );
    this.set("withInputs", [
      ...where(({ applicable }) => applicable?.some(needsInputs)),
      ...where(({ holdsMatrix }) => holdsMatrix !== false).flatMap(partnersOfInput),
    ]);
    for (const { name } of catalogue)
      this.set(
        `unfit.${name}`,
        where(({ applicable }) => applicable && !applicable.includes(name)),
      );
  }

  /** A remote window knows a file by the path of its URI, which differs on Windows. */
  private set(key: string, files: string[]): void {
    const paths = [...new Set(files.flatMap((file) => [file, vscode.Uri.file(file).path]))];
    if ((this.published.get(key) ?? "") === paths.join("\n")) return;
    this.published.set(key, paths.join("\n"));
    void vscode.commands.executeCommand("setContext", `resolvent.${key}`, paths);
  }

  dispose(): void {
    clearTimeout(this.timer);
  }
}
