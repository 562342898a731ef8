// Matrix Market files (Boisvert, Pozo and Remington, NISTIR 5935): coordinate or array; real, integer, complex or
// pattern; general, symmetric, skew-symmetric or Hermitian. Repeated coordinates are summed.
import { Dense } from "../linalg/dense/dense";
import type { Matrix } from "../linalg/matrix";
import { Triplets } from "../linalg/sparse/triplets";
import { expandSymmetry, mirrorSigns, type Symmetry } from "./assemble";
import { type Budget, grouped } from "./limits";
import { Scanner } from "./scanner";
import { OPENING_BYTES, quote } from "./text";
import { unlessZero } from "./variable";

const COMMENT = "%".charCodeAt(0);
const FIELDS = ["real", "double", "integer", "unsigned-integer", "complex", "pattern"] as const;
const SYMMETRIES = ["general", "symmetric", "skew-symmetric", "hermitian"] as const;

interface Header {
  isVector: boolean;
  isArray: boolean;
  field: (typeof FIELDS)[number];
  symmetry: Symmetry;
  rows: number;
  cols: number;
  /** The number of entries that must follow. */
  count: number;
  sizeLine: number;
}

export const isMatrixMarket = (opening: string): boolean =>
  /^[ \t]*%+[ \t]*MatrixMarket\s+(matrix|vector)\s/im.test(opening);

function keyword<Word extends string>(scanner: Scanner, choices: readonly Word[]): Word {
  const expected = `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`;
  const word = scanner.word(expected);
  const choice = choices.find((candidate) => candidate === word.toLowerCase());
  return choice ?? scanner.fail(`The header has ${quote(word)} where ${expected} should be.`);
}

/** Moves to the banner, past any title or comment above it. */
function findBanner(scanner: Scanner): void {
  const banner = /^[ \t]*%+[ \t]*MatrixMarket(?=\s)/im.exec(scanner.bytes.toString("latin1", 0, OPENING_BYTES));
  if (!banner) {
    scanner.fail('The header is missing. Begin with a line such as "%%MatrixMarket matrix coordinate real general".');
  }
  scanner.position = banner.index + banner[0].length;
}

function readHeader(scanner: Scanner): Header {
  findBanner(scanner);
  const isVector = keyword(scanner, ["matrix", "vector"]) === "vector";
  const isArray = keyword(scanner, ["coordinate", "array"]) === "array";
  const field = keyword(scanner, FIELDS);
  if (isArray && field === "pattern") scanner.fail("An array cannot be a pattern. Declare it real, or coordinate.");
  const symmetry = isVector && scanner.atLineEnd() ? "general" : keyword(scanner, SYMMETRIES);
  scanner.skipLine();
  scanner.skipBlank(COMMENT);
  const sizeLine = scanner.position;
  const rows = scanner.count("the number of rows");
  const cols = isVector ? 1 : scanner.count("the number of columns");
  if (symmetry !== "general" && rows !== cols) {
    scanner.fail(`A ${symmetry} matrix must be square, but this one is ${rows} × ${cols}.`, sizeLine);
  }
  const triangle = (rows * (symmetry === "skew-symmetric" ? rows - 1 : rows + 1)) / 2;
  const count = !isArray ? scanner.count("the number of entries") : symmetry === "general" ? rows * cols : triangle;
  endLine(scanner, isArray ? "The size line of an array has no number of entries." : "The size line is complete.");
  return { isVector, isArray, field, symmetry, rows, cols, count, sizeLine };
}

function endLine(scanner: Scanner, reason: string): void {
  if (scanner.atLineEnd() || scanner.bytes[scanner.position] === COMMENT) return;
  scanner.fail(`Unexpected ${quote(scanner.word("more"))}. ${reason}`);
}

function startEntry(scanner: Scanner, { count, sizeLine }: Header, found: number): void {
  if (scanner.skipBlank(COMMENT)) return;
  scanner.fail(
    `The header declares ${grouped(count)} entries, but the file has ${grouped(found)}. ` +
      "It is truncated, or the size line is wrong.",
    sizeLine,
  );
}

function readCoordinates(scanner: Scanner, header: Header): Matrix {
  const { rows, cols, count, field, isVector } = header;
  const entries = new Triplets(rows, cols, Math.min(count, scanner.bytesLeft >> 2));
  const complete = `The header declares ${field} entries, so this one is complete.`;
  for (let k = 0; k < count; k++) {
    startEntry(scanner, header, k);
    const row = scanner.index("a row index", rows);
    const col = isVector ? 0 : scanner.index("a column index", cols);
    const re = field === "pattern" ? 1 : scanner.finite("a value");
    entries.add(row, col, re, field === "complex" ? scanner.finite("an imaginary part") : 0);
    endLine(scanner, complete);
  }
  return scanner.blame(0, () => expandSymmetry(entries.build(), header.symmetry));
}

function readArray(scanner: Scanner, header: Header): Matrix {
  const { rows, cols, count, field, symmetry } = header;
  if (count > scanner.bytesLeft) {
    scanner.fail(`The file is too short for the ${grouped(count)} entries that it declares.`, header.sizeLine);
  }
  const { re, im } = Dense.zeros(rows, cols, field === "complex");
  const [signRe, signIm] = mirrorSigns(symmetry);
  for (let j = 0, found = 0; found < count; j++) {
    for (let i = symmetry === "general" ? 0 : symmetry === "skew-symmetric" ? j + 1 : j; i < rows; i++) {
      startEntry(scanner, header, found++);
      re[i + j * rows] = scanner.finite("a value");
      if (im) im[i + j * rows] = scanner.finite("an imaginary part");
      // Rows typed across the page would otherwise be read as columns.
      endLine(scanner, "An array lists one entry a line, column after column.");
      if (symmetry === "general" || i === j) continue;
      re[j + i * rows] = signRe * re[i + j * rows] + 0;
      if (im) im[j + i * rows] = signIm * im[i + j * rows] + 0;
    }
  }
  return new Dense(rows, cols, re, unlessZero(im));
}

export function readMatrixMarket(text: Buffer, budget: Budget): Matrix {
  const scanner = new Scanner(text);
  const header = readHeader(scanner);
  const { rows, cols, count, isArray, sizeLine } = header;
  scanner.blame(sizeLine, () => budget.reserve(rows, cols, isArray ? undefined : count));
  const matrix = isArray ? readArray(scanner, header) : readCoordinates(scanner, header);
  if (scanner.skipBlank(COMMENT)) {
    scanner.fail(
      `The header declares ${grouped(count)} entries, but more follow. Correct the size line.`,
      scanner.position,
    );
  }
  return matrix;
}
