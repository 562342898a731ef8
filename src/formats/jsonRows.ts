// JSON, with or without comments: a list of rows, a flat list (a column), or an object of those by name.
// An entry is a number, a string such as "1-2i", or { "re": 1, "im": -2 }.
import {
  findNodeAtLocation,
  type JSONPath,
  parse,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { Dense } from "../linalg/dense/dense";
import { InputError } from "../report/inputError";
import type { Complex } from "../report/types";
import { type Budget, MAX_NESTING } from "./limits";
import { parseScalar } from "./number";
import { placeAt, quote } from "./text";
import { readPart, textVariable, type Variable } from "./variable";

const OPTIONS = { allowTrailingComma: true };

/** The text is not JSON at all. */
export class JsonSyntaxError extends InputError {}

function requireShallow(text: string): void {
  for (let k = 0, depth = 0; k < text.length; k++) {
    if (text[k] === "]" || text[k] === "}") depth = Math.max(0, depth - 1);
    else if ((text[k] === "[" || text[k] === "{") && ++depth > MAX_NESTING) {
      throw new InputError("Lists and objects are nested too deeply.", placeAt(text, k));
    }
  }
}

function parseJson(text: string): unknown {
  requireShallow(text);
  try {
    return JSON.parse(text);
  } catch {
    const errors: ParseError[] = [];
    const value: unknown = parse(text, errors, OPTIONS);
    if (errors.length === 0) return value;
    const [{ error, offset, length }] = errors;
    const found = length > 0 ? `at ${quote(text.slice(offset, offset + length))}` : "where it ends";
    const reason = printParseErrorCode(error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    throw new JsonSyntaxError(`The JSON is invalid ${found}: ${reason}.`, placeAt(text, offset));
  }
}

function entryOf(value: unknown): Complex | undefined {
  if (typeof value === "number" || typeof value === "boolean") return { re: Number(value), im: 0 };
  if (typeof value === "string") return parseScalar(value);
  const { re, im = 0 } = (value ?? {}) as Record<string, unknown>;
  return typeof re === "number" && typeof im === "number" ? { re, im } : undefined;
}

class JsonReader {
  constructor(
    private readonly text: string,
    private readonly budget: Budget,
    /** Finding a place means parsing again, so a file with many faults gets only its first ones placed. */
    private placesLeft = 3,
  ) {}

  private fail(path: JSONPath, message: string): never {
    const tree = this.placesLeft-- > 0 && this.text.length < 2 ** 24 ? parseTree(this.text, [], OPTIONS) : undefined;
    const node = tree && findNodeAtLocation(tree, path);
    throw new InputError(message, node && placeAt(this.text, node.offset));
  }

  matrix(list: unknown[], path: JSONPath): Dense {
    const isNested = Array.isArray(list[0]);
    const cols = isNested ? (list[0] as unknown[]).length : 1;
    const uneven = isNested ? list.findIndex((row) => !Array.isArray(row) || row.length !== cols) : -1;
    if (uneven >= 0)
      this.fail([...path, uneven], `Row ${uneven + 1} is not a list of ${cols} entries, as the first is.`);
    this.budget.reserve(list.length, cols);
    return Dense.from(list.length, cols, (i, j) => {
      const value = isNested ? (list[i] as unknown[])[j] : list[i];
      const entry = entryOf(value);
      if (entry && Number.isFinite(entry.re) && Number.isFinite(entry.im)) return entry;
      const shown = typeof value === "object" ? JSON.stringify(value) : String(value);
      return this.fail(
        [...path, ...(isNested ? [i, j] : [i])],
        `${quote(shown)} in row ${i + 1} is not a finite number.`,
      );
    });
  }

  async variables(value: unknown, path: string[]): Promise<Variable[]> {
    const name = path.join(".");
    this.budget.countVariable();
    if (typeof value === "string" || (Array.isArray(value) && typeof value[0] === "string" && !entryOf(value[0]))) {
      return [textVariable(name)];
    }
    if (Array.isArray(value) || entryOf(value)) {
      const read = (): Variable[] => [{ name, matrix: this.matrix(Array.isArray(value) ? value : [value], path) }];
      return path.length === 0 ? read() : readPart(name, read);
    }
    const members: Variable[][] = [];
    for (const [key, member] of Object.entries(value ?? {})) members.push(await this.variables(member, [...path, key]));
    return members.flat();
  }
}

export async function readJsonRows(text: string, budget: Budget): Promise<Variable[]> {
  return new JsonReader(text, budget).variables(parseJson(text), []);
}
