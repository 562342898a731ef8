// Harwell-Boeing and Rutherford-Boeing files (Duff, Grimes and Lewis, TR/PA/92/86 and RAL-TR-97-031): compressed
// columns in Fortran fields. Right-hand sides are ignored, and unassembled finite-element matrices are refused.
import type { Matrix } from "../linalg/matrix";
import { deinterleave, expandSymmetry, fromCompressed, type Symmetry } from "./assemble";
import { plainDecimal } from "./decimal";
import { type Budget, grouped } from "./limits";
import { parseReal } from "./number";
import { Scanner } from "./scanner";
import { OPENING_BYTES, quote } from "./text";

/** The line with the type and the sizes, and the line of formats below it. */
const HEADER = /^[ \t]*([rcpiq])([suhzr])([ae])[ \t]+(\d+)[ \t]+(\d+)[ \t]+(\d+)[ \t\d]*[\r\n]\s*(?=\()/im;
const FORMAT = /^\((?:([+-]?\d+)P,?)?(?:(\d*)\((?:([+-]?\d+)P,?)?)?(\d*)(?:I|E[SN]?|D|F|G)(\d+)/;
const SYMMETRIES: Record<string, Symmetry> = { s: "symmetric", h: "hermitian", z: "skew-symmetric" };
const SPACE = 32;

interface Format {
  perLine: number;
  width: number;
  /** The k of kP, by which a number without an exponent was multiplied by 10ᵏ. */
  scale: number;
}

export const isHarwellBoeing = (opening: string): boolean => HEADER.test(opening);

function readFormats(scanner: Scanner, count: number): Format[] {
  const texts =
    scanner
      .line()
      .toUpperCase()
      .replace(/\s/g, "")
      .match(/\((?:[^()]|\([^()]*\))*\)/g) ?? [];
  return Array.from({ length: count }, (_, k) => {
    const [, outerScale, groups, innerScale, repeats, width] = FORMAT.exec(texts[k] ?? "") ?? [];
    const perLine = Number(groups || 1) * Number(repeats || 1);
    if (!(Number(width) > 0 && perLine > 0)) {
      scanner.fail(`Expected a Fortran format such as (16I5) or (4E20.12), but found ${quote(texts[k] ?? "")}.`);
    }
    return { perLine, width: Number(width), scale: Number(outerScale ?? innerScale ?? 0) };
  });
}

function fieldValue(scanner: Scanner, start: number, end: number, scale: number): number {
  const plain = scale === 0 ? plainDecimal(scanner.bytes, start, end) : NaN;
  if (Number.isFinite(plain)) return plain;
  const field = scanner.bytes.toString("utf8", start, end);
  // Fortran ignores blanks, and drops the letter before an exponent of three digits.
  const text = field.replaceAll(" ", "").replace(/([\d.])([+-]\d+)$/, "$1e$2");
  const value = parseReal(scale === 0 || /[edq]/i.test(text) ? text : `${text}e${-scale}`);
  if (value !== undefined && Number.isFinite(value)) return value;
  return scanner.fail(text ? `${quote(field.trim())} is not a finite number.` : "The line ends too soon.", start);
}

/** Where each of a line's `count` fields starts and ends. Some writers ignore their own widths, so spaces come first. */
function fieldBounds(bytes: Buffer, start: number, end: number, count: number, width: number): number[] {
  const bounds: number[] = [];
  for (let k = start; k < end; k++) {
    if (bytes[k] <= SPACE) continue;
    bounds.push(k);
    while (k < end && bytes[k] > SPACE) k++;
    bounds.push(k);
  }
  if (bounds.length === 2 * count) return bounds;
  bounds.length = 0;
  // SciPy writes its fields one character narrower than it declares.
  if (end - start === count * (width - 1) && count > 1) width--;
  for (let field = 0; field < count; field++) {
    let from = Math.min(end, start + field * width);
    const to = Math.min(end, from + width);
    while (from < to && bytes[from] <= SPACE) from++;
    bounds.push(from, to);
    if (from === end) break;
  }
  return bounds;
}

/** Reads `count` numbers. With `largest`, they are indices up to that, and are returned counting from 0. */
function readSection(scanner: Scanner, what: string, count: number, format: Format, largest?: number): Float64Array {
  const truncated = (): never =>
    scanner.fail(`The file ends before its ${grouped(count)} ${what} do: it is truncated.`, scanner.bytes.length);
  if (count > scanner.bytesLeft) truncated();
  const values = new Float64Array(count);
  for (let found = 0; found < count;) {
    if (scanner.bytesLeft === 0) truncated();
    const start = scanner.position;
    const isBlank = scanner.atLineEnd();
    const end = scanner.skipLine();
    if (isBlank) continue;
    const fields = Math.min(format.perLine, count - found);
    if (end === scanner.bytes.length && end - start < fields * (format.width - 1)) truncated();
    const bounds = fieldBounds(scanner.bytes, start, end, fields, format.width);
    for (let k = 0; k < bounds.length; k += 2) {
      const value = fieldValue(scanner, bounds[k], bounds[k + 1], format.scale);
      if (largest !== undefined && !(Number.isInteger(value) && value >= 1 && value <= largest)) {
        scanner.fail(`The ${what} must lie from 1 to ${largest}, but one is ${value}.`, bounds[k]);
      }
      values[found++] = largest === undefined ? value : value - 1;
    }
  }
  return values;
}

/** Harwell-Boeing files with right-hand sides describe them in a fifth line. */
function skipRightHandSideLine(scanner: Scanner): void {
  const start = scanner.position;
  scanner.skipBlank();
  if (!/^[fm]/i.test(scanner.line())) scanner.position = start;
}

export function readHarwellBoeing(text: Buffer, budget: Budget): Matrix {
  const scanner: Scanner = new Scanner(text);
  const header = HEADER.exec(text.toString("latin1", 0, OPENING_BYTES));
  if (!header)
    scanner.fail("The Harwell-Boeing header is invalid: its third line must give a type such as RUA, and sizes.");
  const [field, structure, assembly] = header.slice(1, 4).map((letter) => letter.toLowerCase());
  const [rows, cols, count] = header.slice(4).map(Number);
  const symmetry = SYMMETRIES[structure] ?? "general";
  scanner.start = header.index;
  if (assembly === "e") scanner.fail("This is an unassembled finite-element matrix. Save the assembled matrix.");
  if (symmetry !== "general" && rows !== cols) scanner.fail(`A ${symmetry} matrix cannot be ${rows} × ${cols}.`);
  scanner.blame(header.index, () => budget.reserve(rows, cols, count));
  scanner.position = header.index + header[0].length;
  const isPattern = field === "p" || field === "q";
  const formats = readFormats(scanner, isPattern ? 2 : 3);
  skipRightHandSideLine(scanner);
  const starts = readSection(scanner, "column pointers", cols + 1, formats[0], count + 1);
  if (starts[cols] !== count)
    scanner.fail(`The header declares ${count} entries, the pointers ${starts[cols]}.`, header.index);
  const indices = readSection(scanner, "row indices", count, formats[1], rows);
  const numbers = isPattern
    ? new Float64Array(count).fill(1)
    : readSection(scanner, "values", field === "c" ? 2 * count : count, formats[2]);
  const values = field === "c" ? deinterleave(numbers) : { re: numbers, im: null };
  return scanner.blame(header.index, () =>
    expandSymmetry(fromCompressed([rows, cols], starts, indices, values), symmetry),
  );
}
