// Excel workbooks: each sheet is a variable of its name. Formulas count with the values that Excel last stored.
import { InputError } from "../report/inputError";
import type { Member } from "./archive";
import { corrupt } from "./binary";
import { readGrid, type Row } from "./grid";
import { type Budget, grouped } from "./limits";
import { decodeText } from "./text";
import { readPart, textVariable, type Variable } from "./variable";

/** From A1 to the last cell in use, over all sheets: the library fills these rectangles. */
const MAX_CELLS = 25_000_000;

export const isWorkbook = (members: readonly Member[]): boolean =>
  members.some(({ name }) => name === "xl/workbook.xml");

const columnNumber = (letters: string): number =>
  [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
const columnLetters = (index: number): string =>
  (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));

function cellsSpanned(xml: string): number {
  let [rows, cols] = [0, 1];
  for (const [, letters, digits] of xml.matchAll(/\sr\s*=\s*["']([A-Z]*)(\d+)["']/g)) {
    rows = Math.max(rows, Number(digits));
    cols = Math.max(cols, columnNumber(letters));
  }
  return rows * cols;
}

/** The workbook's XML alone, unpacked within the budget and checked, as an archive that needs no inflating. */
async function checkedCopy(members: readonly Member[]): Promise<ArrayBuffer> {
  const parts: Record<string, Uint8Array> = {};
  let cells = 0;
  for (const { name, read } of members.filter((member) => /\.(xml|rels)$/.test(member.name))) {
    // The library reads an error such as #DIV/0! as an empty cell; as text, it is reported.
    const xml = decodeText(read()).replace(/(<(?:\w+:)?c\s[^<>]*\bt=")e"/g, '$1str"');
    if (xml.includes("sheetData")) cells += cellsSpanned(xml);
    parts[name] = Buffer.from(xml);
  }
  if (cells > MAX_CELLS) {
    throw new InputError(`The sheets span more than the limit of ${grouped(MAX_CELLS)} cells. Save the matrix as CSV.`);
  }
  const { zipSync } = await import("fflate");
  return zipSync(parts, { level: 0 }).slice().buffer;
}

function* rowsOf(data: unknown[][]): Generator<Row> {
  for (const [index, values] of data.entries()) {
    const cells = Array.from(values, (value) =>
      value instanceof Date ? (value.toJSON() ?? "").slice(0, 10) : String(value ?? "").trim(),
    );
    while (cells.at(-1) === "") cells.pop();
    const fail = (column: number, message: string): never => {
      throw new InputError(`Cell ${columnLetters(column)}${index + 1}: ${message}`);
    };
    if (cells.length > 0) yield { cells, fail };
  }
}

export async function readWorkbook(members: readonly Member[], budget: Budget): Promise<Variable[]> {
  const copy = await checkedCopy(members);
  const { default: readSheets } = await import("read-excel-file/universal");
  const sheets = await readSheets(copy).catch((error: Error) => {
    throw corrupt(`the workbook cannot be read (${error.message.slice(0, 200)})`);
  });
  const variables: Variable[] = [];
  for (const { sheet, data } of sheets) {
    if (data.length === 0) continue;
    variables.push(...(await readPart(sheet, () => [readGrid(sheet, rowsOf(data), budget) ?? textVariable(sheet)])));
  }
  return variables;
}
