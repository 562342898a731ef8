// Writing system files the way people do: a line for each matrix and for each analysis.
import { writeFile } from "node:fs/promises";
import path from "node:path";
import { findNodeAtLocation, type Node, parseTree, stripComments } from "jsonc-parser";

export interface Insertion {
  offset: number;
  text: string;
}

const members = (value: object): string[] =>
  Object.entries(value).flatMap(([key, inner]) =>
    inner === undefined ? [] : `${JSON.stringify(key)}: ${inline(inner)}`,
  );

/** JSON on one line. */
export function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (typeof value === "object" && value !== null) return `{ ${members(value).join(", ")} }`;
  return JSON.stringify(typeof value === "number" && !Number.isFinite(value) ? String(value) : value);
}

export function systemFileText(system: object, analyses: object[], comment?: string): string {
  const indented = (lines: string[]): string => lines.map((line) => `    ${line}`).join(",\n");
  return `{
  "version": 1,${comment ? `\n  // ${comment}` : ""}
  "system": {
${indented(members(system))}
  },
  "analyses": [
${indented(analyses.map(inline))}
  ]
}
`;
}

/** Writes STEM.system.json, or STEM-2.system.json and so on: never over a file. Returns its path. */
export async function createSystemFile(folder: string, stem: string, text: string | Uint8Array): Promise<string> {
  for (let copy = 1; ; copy++) {
    const file = path.join(folder, `${stem}${copy > 1 ? `-${copy}` : ""}.system.json`);
    try {
      await writeFile(file, text, { flag: "wx" });
      return file;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
  }
}

/** Adds lines at the end of a list or an object, after any comment there. */
function append(text: string, container: Node, lines: string[]): Insertion[] {
  const last = container.children!.at(-1);
  const [from, to] = [last ? last.offset + last.length : container.offset + 1, container.offset + container.length - 1];
  const tail = text.slice(from, to);
  const outer = /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", container.offset) + 1))![0];
  const step = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const added = lines.map((line) => `\n${outer}${step}${line.replace(/^\t/, step)}`).join("");
  const comma = last && !stripComments(tail).includes(",") ? [{ offset: from, text: "," }] : [];
  return [...comma, { offset: from + tail.trimEnd().length, text: /\n\s*$/.test(tail) ? added : `${added}\n${outer}` }];
}

/** Adds an entry to the analyses of a valid system file, and leaves the rest of it as it is. */
export function entryInsertions(text: string, entry: object): Insertion[] {
  const tree = parseTree(text, [], { allowTrailingComma: true })!;
  const analyses = findNodeAtLocation(tree, ["analyses"]);
  return analyses
    ? append(text, analyses, [inline(entry)])
    : append(text, tree, ['"analyses": [', `\t${inline(entry)}`, "]"]);
}
