// Tables in text, with entries parted by tabs, semicolons, bars, commas or spaces, and a decimal point or comma.
import { InputError } from "../report/inputError";
import { cellValue, readGrid, type Row } from "./grid";
import type { Budget } from "./limits";
import { quote } from "./text";
import type { Variable } from "./variable";

/** In order of preference. The space stands for any run of spaces and tabs. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
const SAMPLE_LINES = 60;
const SAMPLE_CHARACTERS = 4000;
const COMMENT = /^\s*(%|```|\/\/|#(?![A-Z/0]+[!?]|N\/A|##+[,;\t]))/;
const RULE = /^(?=[\s|:=+-]*$).*(---|===)/;
/** Between spaces, "1 + 2i" is still one entry. */
const SPACED_CELL = /"[^"]*"|[^ \t]+(?: +[+-] +[^ \t]+(?:[ij]|im)\)?(?![^ \t]))?/g;
const GROUPED_BY_COMMAS = /^[+−-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;
const GROUPED_BY_POINTS = /^[+−-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/;
const GROUPED_BY_GAPS = /^[+−-]?\d{1,3}([ '’\u00a0\u2009\u202f]\d{3})+([.,]\d+)?$/;

interface Line {
  text: string;
  number: number;
}

function* linesOf(text: string): Generator<Line> {
  const lineBreak = /\r\n?|\n/g;
  for (let start = 0, number = 1; start < text.length; number++) {
    const match = lineBreak.exec(text);
    const line = text.slice(start, match?.index);
    start = match ? lineBreak.lastIndex : text.length;
    if (/\S/.test(line) && !COMMENT.test(line) && !RULE.test(line)) yield { text: line, number };
  }
}

/** The cells as they are written, quotes and all. */
function rawCells(line: string, delimiter: string): string[] {
  if (delimiter === " ") return line.match(SPACED_CELL) ?? [];
  if (!line.includes('"')) return line.split(delimiter);
  const cell = new RegExp(`[${delimiter}]( *(?:"[^"]*")+ *(?![^${delimiter}])|[^${delimiter}]*)`, "g");
  return Array.from((delimiter + line).matchAll(cell), (match) => match[1]);
}

function cleanCell(raw: string): string {
  const cell = raw.trim();
  return cell.length > 1 && cell.startsWith('"') && cell.endsWith('"') ? cell.slice(1, -1).trim() : cell;
}

class TextRow implements Row {
  readonly cells: string[];

  constructor(
    private readonly line: Line,
    private readonly delimiter: string,
  ) {
    this.cells = rawCells(line.text, delimiter).map(cleanCell);
    while (this.cells.at(-1) === "") this.cells.pop();
  }

  fail(index: number, message: string): never {
    const { text, number } = this.line;
    const gap = this.delimiter === " " ? 0 : 1;
    let [start, end] = [0, -gap];
    for (const raw of rawCells(text, this.delimiter).slice(0, index + 1)) {
      start = text.indexOf(raw, end + gap);
      end = start + raw.length;
      start += raw.length - raw.trimStart().length;
    }
    throw new InputError(message, { line: number, column: start + 1, endLine: number, endColumn: end + 1 });
  }
}

function* rowsOf(text: string, delimiter: string, rewrite?: (cell: string) => string): Generator<Row> {
  for (const line of linesOf(text)) {
    const row = new TextRow(line, delimiter);
    if (rewrite) row.cells.forEach((cell, k) => (row.cells[k] = rewrite(cell)));
    if (row.cells.length > 0) yield row;
  }
}

const withPoint = (cell: string): string => cell.replaceAll(",", ".");
const withoutGaps = (cell: string): string => (GROUPED_BY_GAPS.test(cell) ? cell.replace(/[^\d.,+−-]/g, "") : cell);

function couldBeNumber(cell: string): boolean {
  if (GROUPED_BY_COMMAS.test(cell) || GROUPED_BY_POINTS.test(cell)) return true;
  return !/^,|,$/.test(cell) && cellValue(withPoint(withoutGaps(cell))) !== undefined;
}

/** The delimiter that gives the most numbers. */
function chooseDelimiter(text: string): string {
  const sample: string[] = [];
  for (const line of linesOf(text)) {
    if (/\d/.test(line.text) && sample.push(line.text.slice(0, SAMPLE_CHARACTERS)) >= SAMPLE_LINES) break;
  }
  const scores = DELIMITERS.map((delimiter) => {
    const lines = sample.map((line) => rawCells(line, delimiter).map(cleanCell));
    // Labels with spaces, as in "mode 1,5", give numbers by the wrong delimiter too: whole rows decide first.
    const whole = lines.filter(
      (cells) => cells.length > 1 && cells.slice(1).every((cell) => !cell || couldBeNumber(cell)),
    );
    const isSure = delimiter !== " " && delimiter !== "," && 2 * whole.length > lines.length;
    return isSure ? Infinity : lines.flat().filter(couldBeNumber).length;
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** "1,234" and "1.234" say nothing by themselves, but "1,5", "0.25" and "1,234.5" do. */
function markShownBy(cell: string): "point" | "comma" | "grouped point" | "grouped comma" | "either" | undefined {
  const [hasPoint, hasComma] = [cell.includes("."), cell.includes(",")];
  if ((!hasPoint && !hasComma) || !couldBeNumber(cell)) return undefined;
  if (GROUPED_BY_COMMAS.test(cell)) return hasPoint || /,.*,/.test(cell) ? "grouped point" : "either";
  if (GROUPED_BY_POINTS.test(cell)) return hasComma || /\..*\./.test(cell) ? "grouped comma" : "either";
  return hasComma ? "comma" : "point";
}

/** How to rewrite each cell with a decimal point and no grouping. Throws if the table leaves that open. */
function chooseDecimalMark(text: string, delimiter: string, notes: string[]): (cell: string) => string {
  const seen = new Map<string, { row: Row; index: number }>();
  for (const row of rowsOf(text, delimiter, withoutGaps)) {
    if (row.cells.filter((cell) => /^\p{L}/u.test(cell) && !couldBeNumber(cell)).length > 1) continue;
    row.cells.forEach((cell, index) => {
      const mark = markShownBy(cell);
      const key = mark === "either" ? (cell.includes(",") ? "open comma" : "open point") : mark;
      if (key && !seen.has(key)) seen.set(key, { row, index });
    });
  }
  const refuse = (key: string, reason: string): void => {
    const place = seen.get(key);
    place?.row.fail(place.index, `${quote(place.row.cells[place.index])} ${reason}`);
  };
  const open =
    "is ambiguous: its mark may be decimal, or part thousands. Save with decimal points and no thousands separators.";
  if (seen.has("comma") || seen.has("grouped comma")) {
    for (const key of ["point", "grouped point"])
      refuse(key, "has a decimal point, but other entries have decimal commas.");
    if (!seen.has("grouped comma")) refuse("open point", open);
    return (cell) =>
      couldBeNumber(cell)
        ? withPoint(withoutGaps(GROUPED_BY_POINTS.test(cell) ? cell.replaceAll(".", "") : cell))
        : cell;
  }
  if (seen.has("open comma") && !seen.has("grouped point")) {
    if (delimiter !== ";" || seen.size > 1) refuse("open comma", open);
    notes.push("Commas were read as decimal marks, as is usual between semicolons.");
    return (cell) => (couldBeNumber(cell) ? withPoint(withoutGaps(cell)) : cell);
  }
  return (cell) => (GROUPED_BY_COMMAS.test(cell) ? cell.replaceAll(",", "") : withoutGaps(cell));
}

export function readTable(text: string, budget: Budget): Variable {
  const delimiter = chooseDelimiter(text);
  const notes: string[] = [];
  const hasCommasInCells = text.includes(",") && (delimiter !== "," || /"[^"\n,]*\d,\d/.test(text));
  const hasGaps = delimiter !== " " && /\d[ '’\u00a0\u2009\u202f]\d{3}/.test(text);
  const rewrite = hasCommasInCells ? chooseDecimalMark(text, delimiter, notes) : hasGaps ? withoutGaps : undefined;
  const variable = readGrid("", rowsOf(text, delimiter, rewrite), budget);
  if (variable) return notes.length > 0 ? { ...variable, notes: [...notes, ...(variable.notes ?? [])] } : variable;
  const [first] = linesOf(text);
  if (!first) throw new InputError("The file is empty, or holds only comments.");
  throw new InputError(`The file holds no table of numbers: it begins with ${quote(first.text)}.`, {
    line: first.number,
    column: 1,
  });
}
