// Writing results to files. A file appears whole or not at all, and takes no existing file's place unasked.
import { randomUUID } from "node:crypto";
import { readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { InputError } from "../report/inputError";
import { reportPage } from "../report/page";
import type { Report } from "../report/types";

export type FileSet = Record<string, string | Uint8Array>;

/** The first of stem, stem-2, stem-3, … with which no file's name in the folder begins. */
export async function freshStem(folder: string, stem: string): Promise<string> {
  const taken = (await readdir(folder)).map((name) => name.toLowerCase());
  for (let copy = 1; ; copy++) {
    const candidate = copy === 1 ? stem : `${stem}-${copy}`;
    if (!taken.some((name) => name.startsWith(`${candidate.toLowerCase()}.`))) return candidate;
  }
}

/** Writes every file under a temporary name before any gets its own. Returns their paths. */
export async function writeFiles(folder: string, files: FileSet): Promise<string[]> {
  const plans = Object.entries(files).map(([name, content]) => ({
    target: path.join(folder, name),
    draft: path.join(folder, `.${randomUUID()}.tmp`),
    content,
  }));
  try {
    for (const { draft, content } of plans) await writeFile(draft, content, { flag: "wx" });
    for (const { draft, target } of plans) await rename(draft, target);
  } catch (error) {
    await Promise.allSettled(plans.map(({ draft }) => rm(draft, { force: true })));
    throw new InputError(
      `Nothing can be written here (${(error as NodeJS.ErrnoException).code}). Choose another folder, or free some space.`,
      { file: folder },
    );
  }
  return plans.map(({ target }) => target);
}

/** `built` is the folder of the built product. */
export async function selfContainedPage(title: string, reports: Report[], built: string): Promise<string> {
  const [script, style] = await Promise.all(
    ["panel.js", "panel.css"].map((name) => readFile(path.join(built, name), "utf8")),
  );
  return reportPage(title, reports, { script, style });
}

/** A file's name without its extensions, fit to start another name. */
export function stemOf(file: string): string {
  return (
    path
      .basename(file)
      .replace(/(\.system|\.report)?\.\w+(\.gz)?$/i, "")
      .replace(/[#<>:"/\\|?*]/g, "_") || "system"
  );
}
