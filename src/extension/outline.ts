// Where things stand in the text of a system file, even one that is half written. No matrix is read.
import { findNodeAtLocation, type Node, parseTree } from "jsonc-parser";
import * as vscode from "vscode";

/** Longer files are left without an outline, to keep the extension host responsive. */
export const MAX_OUTLINED_LENGTH = 4 * 2 ** 20;
const MAX_REFERENCES = 200;
/** The names whose values are never files. */
export const NOT_DATA = new Set("type run title expect method f formula tau gallery scale re im".split(" "));

export interface OutlineEntry {
  index: number;
  run: string;
  title?: string;
  range: vscode.Range;
  expectations: { name: string; condition: string; range: vscode.Range }[];
}

export interface Outline {
  title?: string;
  description?: string;
  system?: { type?: string; hasInputs: boolean; range: vscode.Range };
  entries: OutlineEntry[];
  /** The strings that may name a file, without their quotes. */
  references: { text: string; range: vscode.Range }[];
}

function treeOf(text: string): Node | undefined {
  try {
    return text.length > MAX_OUTLINED_LENGTH ? undefined : parseTree(text, [], { allowTrailingComma: true });
  } catch {
    return undefined; // Brackets nested too deeply.
  }
}

function positionsIn(text: string): (offset: number) => vscode.Position {
  const starts = [0, ...[...text.matchAll(/\r\n|\r|\n/g)].map((match) => match.index + match[0].length)];
  return (offset) => {
    const line = starts.findLastIndex((start) => start <= offset);
    return new vscode.Position(line, offset - starts[line]);
  };
}

const child = (node: Node | undefined, key: string): Node | undefined => node && findNodeAtLocation(node, [key]);
const textOf = (node?: Node): string | undefined => (node?.type === "string" ? node.value : undefined);

function collectNames(node: Node | undefined, found: Node[]): Node[] {
  if (!node || found.length >= MAX_REFERENCES) return found;
  if (node.type === "string" && /[^\d\s.eij()+−-]/.test(node.value)) found.push(node);
  else if (node.type !== "property") node.children?.forEach((inner) => collectNames(inner, found));
  else if (!NOT_DATA.has(node.children![0].value)) collectNames(node.children![1], found);
  return found;
}

export function outlineOfText(text: string): Outline {
  const tree = treeOf(text);
  if (!tree) return { entries: [], references: [] };
  const at = positionsIn(text);
  const rangeOf = ({ offset, length }: Node, inset = 0): vscode.Range =>
    new vscode.Range(at(offset + inset), at(offset + length - inset));
  const [system, analyses] = [child(tree, "system"), child(tree, "analyses")];
  const entries = (analyses?.type === "array" ? analyses.children! : []).flatMap((entry, index) => {
    const [run, expect] = [textOf(child(entry, "run")), child(entry, "expect")];
    const expectations = (expect?.type === "object" ? expect.children! : []).map((property) => {
      const [name, value] = property.children!;
      const condition = textOf(value) ?? (value ? text.slice(value.offset, value.offset + value.length) : "");
      return { name: name.value as string, condition, range: rangeOf(property) };
    });
    return run ? [{ index, run, title: textOf(child(entry, "title")), range: rangeOf(entry), expectations }] : [];
  });
  return {
    title: textOf(child(tree, "title")),
    description: textOf(child(tree, "description")),
    system: system && {
      type: textOf(child(system, "type")),
      hasInputs: Boolean(child(system, "B")),
      range: rangeOf(system.parent!),
    },
    entries,
    references: collectNames(analyses, collectNames(system, [])).map((node) => ({
      text: node.value,
      range: rangeOf(node, 1),
    })),
  };
}

const outlines = new WeakMap<vscode.TextDocument, { version: number; outline: Outline }>();

export function outlineOf(document: vscode.TextDocument): Outline {
  const { version } = document;
  if (outlines.get(document)?.version !== version)
    outlines.set(document, { version, outline: outlineOfText(document.getText()) });
  return outlines.get(document)!.outline;
}
