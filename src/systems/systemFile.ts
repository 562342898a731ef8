// The text of a *.system.json: JSON with comments, and the place of everything in it.
import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { InputError, type Place } from "../report/inputError";

export const SYSTEM_FILE_VERSION = 1;
const TOP_LEVEL = ["version", "system", "analyses", "title", "description", "$schema"];

const SYNTAX_REMEDIES: Record<string, string> = {
  CommaExpected: "A comma is missing before this.",
  ColonExpected: "A colon is missing before this.",
  CloseBraceExpected: "A closing } is missing.",
  CloseBracketExpected: "A closing ] is missing.",
  ValueExpected: "A value is missing here.",
  PropertyNameExpected: "A name in double quotes is missing here.",
  UnexpectedEndOfString: "This string has no closing quote.",
  InvalidEscapeCharacter: "This string has a stray backslash. Write paths with /.",
  EndOfFileExpected: "This comes after the end of the JSON. Remove it, or check the brackets.",
};

/** One entry of `analyses`. */
export interface Entry {
  index: number;
  run: string;
  title?: string;
  options: Record<string, unknown>;
  expect: Record<string, unknown>;
}

type Path = readonly (string | number)[];

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export class SystemFile {
  readonly description: unknown;
  readonly entries: Entry[];
  private readonly tree: Node;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {
    this.tree = this.parse();
    const content: unknown = getNodeValue(this.tree);
    if (!isObject(content) || !isObject(content.system)) {
      this.refuse(
        'A system file needs a "system", as in { "version": 1, "system": { "type": "linear", "A": [[-1]] } }.',
        ["system"],
      );
    }
    const { version = SYSTEM_FILE_VERSION, analyses = [] } = content;
    if (version !== SYSTEM_FILE_VERSION) {
      this.refuse(
        `This release reads version ${SYSTEM_FILE_VERSION} of the format. Correct the number, or update Resolvent.`,
        ["version"],
      );
    }
    const stray = Object.keys(content).find((key) => !TOP_LEVEL.includes(key));
    if (stray !== undefined) this.refuse(`"${stray}" is unknown here. Use one of: ${TOP_LEVEL.join(", ")}.`, [stray]);
    if (!Array.isArray(analyses)) this.refuse('Expected a list, as in [{ "run": "abscissa" }].', ["analyses"]);
    this.description = content.system;
    this.entries = analyses.map((entry, index) => this.readEntry(entry, index));
  }

  private parse(): Node {
    const errors: ParseError[] = [];
    let tree: Node | undefined;
    try {
      tree = parseTree(this.text, errors, { allowTrailingComma: true });
    } catch {
      throw new InputError("The brackets are nested too deeply for a system file.", this.span(0, 1));
    }
    if (tree && errors.length === 0) return tree;
    const { error, offset, length } = errors[0];
    const remedy =
      SYNTAX_REMEDIES[printParseErrorCode(error)] ?? 'Put text, "Infinity" and complex numbers in double quotes.';
    throw new InputError(`This is not valid JSON. ${remedy}`, this.span(offset, length));
  }

  private readEntry(entry: unknown, index: number): Entry {
    if (!isObject(entry) || typeof entry.run !== "string")
      this.refuse('Name the analysis, as in { "run": "abscissa" }.', ["analyses", index]);
    const { run, title, expect = {}, ...options } = entry;
    if (!isObject(expect))
      this.refuse('Expected an object, as in { "abscissa": "< 0" }.', ["analyses", index, "expect"]);
    return { index, run, title: title === undefined ? undefined : String(title), options, expect };
  }

  private refuse(message: string, path: Path): never {
    throw new InputError(message, this.locate(path));
  }

  private span(offset: number, length: number): Place {
    const position = (end: number): number[] => {
      const lines = this.text.slice(0, end).split(/\r\n|\r|\n/);
      return [lines.length, lines.at(-1)!.length + 1];
    };
    const [[line, column], [endLine, endColumn]] = [position(offset), position(offset + length)];
    return { file: this.file, line, column, endLine, endColumn };
  }

  /** The place of the value at `path`, or of the nearest one around it. For a value of several lines, its name. */
  locate(path: Path): Place {
    let node = this.tree;
    for (const step of path) {
      const inner = findNodeAtLocation(node, [node.type === "array" ? Number(step) : String(step)]);
      if (!inner) break;
      node = inner;
    }
    const isLong = this.text.slice(node.offset, node.offset + node.length).includes("\n");
    if (isLong && node.parent?.type === "property") node = node.parent.children![0];
    else if (isLong) return this.span(node.offset, 1);
    return this.span(node.offset, node.length);
  }

  /** Where a field of the system, or an option of an entry, stands. With neither: the entry's name, or the system. */
  placeOf({ field, option }: Place, entry?: number): Place {
    if (entry === undefined || (field !== undefined && option === undefined))
      return this.locate(["system", ...(field?.split(".") ?? [])]);
    // The name of an expectation may itself hold dots.
    const path = option?.startsWith("expect.")
      ? ["expect", option.slice("expect.".length)]
      : (option?.split(".") ?? []);
    const isWritten = findNodeAtLocation(this.tree, ["analyses", entry, path[0] ?? "run"]);
    return this.locate(["analyses", entry, ...(isWritten && option ? path : ["run"])]);
  }
}
