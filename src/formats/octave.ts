// The text that Octave's `save` writes: each value follows the lines "# name:" and "# type:", and its sizes.
import type { Complex } from "../report/types";
import { Dense } from "../linalg/dense/dense";
import type { Matrix } from "../linalg/matrix";
import { Triplets } from "../linalg/sparse/triplets";
import { type Budget, MAX_NESTING } from "./limits";
import { parseReal } from "./number";
import { Scanner } from "./scanner";
import { OPENING_BYTES, quote } from "./text";
import { arrayVariables, fieldName, flatSize, matrixVariable, textVariable, unusable, type Variable } from "./variable";

const [HASH, PERCENT, PARENTHESIS, LETTER_N] = [..."#%(N"].map((char) => char.charCodeAt(0));
const KEYWORD = /^[#%]\s*(\w+):(.*)$/;

export const isOctaveText = (opening: string): boolean => /^[#%] *name: .*\s+[#%] *type: /m.test(opening);

class OctaveReader {
  readonly variables: Variable[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly budget: Budget,
  ) {}

  private atComment(): boolean {
    const { scanner } = this;
    return scanner.skipBlank() && [HASH, PERCENT].includes(scanner.bytes[scanner.position]);
  }

  /** The value of the next "# key:" line if it has this key. Plain comments are passed over. */
  private optional(key: string): string | undefined {
    while (this.atComment()) {
      const match = KEYWORD.exec(this.scanner.line());
      if (match?.[1] === key) return match[2].trim();
      if (!match || (key === "name" && match[1] !== "type")) continue;
      this.scanner.position = this.scanner.start;
      break;
    }
    return undefined;
  }

  private required(key: string): string {
    const { scanner } = this;
    const value = this.optional(key);
    if (value !== undefined) return value;
    const found = scanner.bytesLeft > 0 ? `found ${quote(scanner.line())}` : "the file ends";
    return scanner.fail(`Expected a line "# ${key}:", but ${found}.`);
  }

  private size(key: string, text = this.required(key)): number {
    return /^\d{1,15}$/.test(text) ? Number(text) : this.scanner.fail(`${quote(text)} is no valid "${key}".`);
  }

  /** Arrays with "ndims" are listed by columns, those with "rows" and "columns" by rows. */
  private shape(): { shape: number[]; byRows: boolean } {
    const dimensions = this.optional("ndims");
    if (dimensions === undefined) return { shape: [this.size("rows"), this.size("columns")], byRows: true };
    this.scanner.skipBlank();
    const length = Math.min(this.size("ndims", dimensions), 64);
    return { shape: Array.from({ length }, () => this.scanner.count("a dimension")), byRows: false };
  }

  private reserve(rows: number, cols: number, nonzeros?: number): void {
    this.scanner.blame(this.scanner.start, () => this.budget.reserve(rows, cols, nonzeros));
  }

  /** A real number, NA, or a pair "(re,im)". */
  private entry(): Complex {
    const { scanner } = this;
    scanner.skipBlank();
    const first = scanner.bytes[scanner.position];
    if (first !== PARENTHESIS && first !== LETTER_N) return { re: scanner.number("an entry"), im: 0 };
    const word = scanner.word("an entry");
    const parts = /^\(([^,]*),([^,]*)\)$/.exec(word)?.slice(1) ?? [word, "0"];
    const [re, im] = parts.map((part) => (part === "NA" ? NaN : parseReal(part)));
    return re !== undefined && im !== undefined ? { re, im } : scanner.fail(`${quote(word)} is not a number.`);
  }

  readAll(): void {
    for (let name; (name = this.optional("name")) !== undefined;) this.readValue(name, 0);
    if (!this.scanner.skipBlank()) return;
    this.scanner.fail(
      `Unexpected ${quote(this.scanner.line())}: the variable above has all the entries that it declares.`,
    );
  }

  private readValue(name: string, depth: number, cellName = (k: number) => `${name}{${k + 1}}`): void {
    if (depth > MAX_NESTING) this.scanner.fail("Cells and structs are nested too deeply.");
    this.budget.countVariable();
    const type = this.required("type").replace(/^global /, "");
    const add = (matrix: Matrix): void => void this.variables.push(matrixVariable(name, matrix));
    if (type === "cell") this.readCell(cellName, depth);
    else if (type === "scalar struct" || type === "struct" || type === "class") this.readStruct(name, type, depth);
    else if (type.endsWith("string")) this.readString(name);
    else if (type.endsWith("scalar") || type === "bool") add(Dense.vector([this.entry()]));
    else if (type.endsWith("range")) add(this.readRange());
    else if (type.startsWith("sparse ")) add(this.readSparse());
    else if (type.endsWith("diagonal matrix")) add(this.readDiagonal());
    else if (type === "permutation matrix") add(this.readPermutation());
    else if (type.endsWith("matrix")) this.readArray(name);
    else this.skipValue(name, type, depth);
  }

  private readCell(cellName: (index: number) => string, depth: number): void {
    const [rows, cols] = flatSize(this.shape().shape);
    for (let k = 0; k < rows * cols; k++) {
      this.required("name");
      this.readValue(cellName(k), depth + 1);
    }
  }

  /** Each field of a struct array or an object is a cell, with one element for each of the array's. */
  private readStruct(name: string, type: string, depth: number): void {
    if (type === "class") this.required("classname");
    const [rows, cols] = type === "class" ? [1, 1] : flatSize(this.shape().shape);
    for (let fields = this.size("length"); fields > 0; fields--) {
      const field = this.required("name");
      const elementName = (k: number): string => fieldName(name, field, k, rows * cols);
      this.readValue(`${name}.${field}`, depth + 1, type === "scalar struct" ? undefined : elementName);
    }
  }

  /** Text is skipped by its length, since it may hold anything. Lengths count bytes as Octave wrote them. */
  private readString(name: string): void {
    const { scanner } = this;
    const skip = (length: number): void => {
      const end = Math.min(scanner.bytes.length, scanner.position + length);
      const piece = scanner.bytes.subarray(scanner.position, end);
      // An editor may have shortened the text, by another encoding: never run into the next value.
      const next = piece.indexOf("\n\n\n#");
      scanner.position = next < 0 ? end : scanner.position + next;
      while (scanner.bytesLeft > 0 && !this.atComment()) scanner.skipLine();
    };
    const elements = this.optional("elements");
    if (elements !== undefined) for (let k = this.size("elements", elements); k > 0; k--) skip(this.size("length"));
    else skip(this.shape().shape.reduce((product, size) => product * size, 1));
    this.variables.push(textVariable(name));
  }

  private readRange(): Matrix {
    this.scanner.skipBlank(HASH);
    const [base, limit, step] = ["base", "limit", "increment"].map((part) => this.scanner.number(`the ${part}`));
    const count = step === 0 ? limit : Math.max(0, Math.floor(((limit - base) / step) * (1 + 4 * Number.EPSILON)) + 1);
    this.reserve(1, count);
    const clamp = step === 0 ? (x: number) => x : step > 0 ? Math.min : Math.max;
    return Dense.from(1, count, (_, k) => clamp(base + k * step, limit));
  }

  private readArray(name: string): void {
    const { shape, byRows } = this.shape();
    const [rows, cols] = flatSize(shape);
    this.reserve(rows, cols);
    if (rows * cols > this.scanner.bytesLeft) this.scanner.fail(`The file ends before the entries of ${name} do.`);
    const A = Dense.zeros(rows, cols);
    for (let k = 0; k < rows * cols; k++) {
      if (byRows) A.set(Math.floor(k / cols), k % cols, this.entry());
      else A.set(k, 0, this.entry());
    }
    this.variables.push(...arrayVariables(name, shape, A.re, A.im));
  }

  private collect(rows: number, cols: number, count: number, next: (k: number) => [number, number, Complex]): Matrix {
    this.reserve(rows, cols, count);
    const entries = new Triplets(rows, cols, Math.min(count, this.scanner.bytesLeft >> 1));
    for (let k = 0; k < count; k++) {
      this.scanner.skipBlank();
      const [i, j, { re, im }] = next(k);
      entries.add(i, j, re, im);
    }
    return entries.build();
  }

  private readSparse(): Matrix {
    const { scanner } = this;
    const [count, rows, cols] = ["nnz", "rows", "columns"].map((key) => this.size(key));
    return this.collect(rows, cols, count, () => [
      scanner.index("a row index", rows),
      scanner.index("a column index", cols),
      this.entry(),
    ]);
  }

  private readDiagonal(): Matrix {
    const [rows, cols] = [this.size("rows"), this.size("columns")];
    return this.collect(rows, cols, Math.min(rows, cols), (k) => [k, k, this.entry()]);
  }

  private readPermutation(): Matrix {
    const size = this.size("size");
    const byColumns = this.required("orient") === "c";
    const one = { re: 1, im: 0 };
    return this.collect(size, size, size, (k) =>
      byColumns
        ? [this.scanner.index("a row index", size), k, one]
        : [k, this.scanner.index("a column index", size), one],
    );
  }

  /** Passes over a value of another type, and over the variables that a function handle has captured. */
  private skipValue(name: string, type: string, depth: number): void {
    const { scanner, variables } = this;
    const kept = variables.length;
    while (scanner.skipBlank()) {
      const [, key, value] = KEYWORD.exec(scanner.line()) ?? [];
      if (key === "name") {
        scanner.position = scanner.start;
        break;
      }
      if (key !== "length" || type !== "function handle") continue;
      for (let k = this.size(key, value.trim()); k > 0; k--) this.readValue(this.required("name"), depth + 1);
    }
    variables.length = kept;
    variables.push(unusable(name, `has the type ${quote(type)}, and is not a matrix.`));
  }
}

export function readOctaveText(text: Buffer, budget: Budget): Variable[] {
  const scanner = new Scanner(text);
  scanner.position = Math.max(0, text.toString("latin1", 0, OPENING_BYTES).search(/^[ \t]*[#%] *name: /m));
  const reader = new OctaveReader(scanner, budget);
  reader.readAll();
  return reader.variables;
}
