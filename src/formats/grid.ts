// Finds the matrix in rows of cells, from a text table or a sheet. Titles, a header, row labels and closing remarks
// are left out; a missing or mistyped entry is an error, never a zero and never a label.
import { Dense } from "../linalg/dense/dense";
import { InputError } from "../report/inputError";
import type { Complex } from "../report/types";
import type { Budget } from "./limits";
import { parseEntry } from "./number";
import { quote } from "./text";
import { unlessZero, type Variable } from "./variable";

export interface Row {
  /** Trimmed, with no empty cell at the end. */
  cells: string[];
  /** Throws an input error that points to a cell. */
  fail(index: number, message: string): never;
}

/** Which cells of a row are entries. */
interface Layout {
  start: number;
  end: number;
  labels?: "words" | "indices";
}

const SAMPLE_ROWS = 60;
const MISSING = /^(na|n\/a|null|none|missing|#[\w/]+[!?]|#n\/a|##+|-+|\?)$/i;
const DATE = /^(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4})(?!\d)/;
const INDEX_TITLE = /^(|#|id|idx|index|row|no\.?|nr\.?|unnamed: 0)$/i;

/** The value of a cell, NaN for a missing-value mark, and undefined for text. A lone i or j is a name. */
export function cellValue(cell: string): Complex | undefined {
  if (/^(i|j|im)$/i.test(cell)) return undefined;
  if (/^(true|false)$/i.test(cell)) return { re: cell.length === 4 ? 1 : 0, im: 0 };
  return parseEntry(cell) ?? (MISSING.test(cell) ? { re: NaN, im: 0 } : undefined);
}

const isNumber = (cell: string): boolean => cellValue(cell) !== undefined;
/** Text that is no attempt at a number. */
const isWord = (cell: string): boolean => !isNumber(cell) && /^[^\p{L}\d]*\p{L}/u.test(cell);
const isLabel = (cell: string): boolean => isWord(cell) || DATE.test(cell) || /^\[\d+,\]$/.test(cell);
const firstFilled = ({ cells }: Row): number => cells.findIndex(Boolean);
const counts = (cells: string[], first = Number(cells[0])): boolean =>
  (first === 0 || first === 1) && cells.every((cell, k) => cell === String(first + k));

function commonest(values: number[]): number {
  const times = (value: number): number => values.filter((other) => other === value).length;
  return values.reduce((best, value) => (times(value) > times(best) ? value : best));
}

function guessLayout(rows: Row[]): Layout | undefined {
  const full = rows.filter(({ cells }) => cells.some(isNumber) && cells.filter(isWord).length <= 1);
  const some = full.length > 0 ? full : rows.filter(({ cells }) => cells.some(isNumber));
  if (some.length === 0) return undefined;
  const labelled = some.filter((row) => isLabel(row.cells[firstFilled(row)]));
  const hasLabels = 2 * labelled.length > some.length;
  const typical = hasLabels ? labelled : some.filter((row) => !labelled.includes(row));
  const start = Math.min(...typical.map(firstFilled));
  const end = commonest(typical.map(({ cells }) => cells.length));
  return hasLabels ? { start: start + 1, end, labels: "words" } : { start, end };
}

/** Whether a row above or below the numbers is a title or remark, and not a faulty row of the matrix. */
function isRemark({ cells }: Row, { start, end, labels }: Layout): boolean {
  const words = cells.filter(isWord).length;
  // Among words, as in a row of units, a dash is no missing entry.
  const numbers = cells.filter((cell) => isNumber(cell) && !(words > (labels ? 1 : 0) && /^-+$/.test(cell))).length;
  if (numbers === 0 && words === 0)
    return cells.every((cell) => !/\d/.test(cell) || DATE.test(cell) || /^\[,\d+\]$/.test(cell));
  if (numbers === 0) return !labels || cells.length !== end || words > 1 || cells[start - 1] === "";
  if (labels) return words > numbers + 1;
  return isWord(cells.find(Boolean)!) && (words > numbers || (cells.length !== end && (words > 1 || numbers === 1)));
}

/** pandas and R head the columns with names or with 0, 1, 2, …, and may number the rows under an empty corner. */
function applyHeader(layout: Layout, above: Row | undefined, body: Row[]): Layout {
  const { start, end, labels } = layout;
  const countsRows = (rows: Row[]): boolean => rows.length > 0 && counts(rows.map(({ cells }) => cells[start]));
  const names = body[0].cells.filter(Boolean);
  const numbered = names.length === end - start - (labels ? 0 : 1) && counts(names);
  if (numbered && (labels || countsRows(body.slice(1)))) {
    const hasCorner = body[0].cells.length === end;
    if (labels || hasCorner || names[0] === "0") {
      body.shift();
      return labels ? layout : { start: start + 1, end, labels: "indices" };
    }
  }
  if (labels || !above || end - start < 2) return layout;
  const titled = above.cells.length === end && above.cells.slice(start + 1).every(Boolean);
  const indexed = titled
    ? above.cells[start] === "" || (INDEX_TITLE.test(above.cells[start]) && countsRows(body))
    : above.cells.length === end - 1 && end > 2 && body.length === end - 1 && countsRows(body);
  return indexed ? { start: start + 1, end, labels: "indices" } : layout;
}

/** The entries, row after row. */
class Entries {
  private re: Float64Array = new Float64Array(1024);
  private im: Float64Array | null = null;
  private count = 0;

  constructor(
    private readonly layout: Layout,
    private readonly budget: Budget,
  ) {}

  add(row: Row): void {
    const { start, end, labels } = this.layout;
    const { cells } = row;
    const first = firstFilled(row);
    if (first < start - (labels ? 1 : 0))
      row.fail(first, `${quote(cells[first])} stands to the left of the other rows.`);
    if (labels === "words") this.checkLabel(row, start - 1);
    for (let k = start; k < Math.min(end, cells.length); k++) this.push(row, k);
    if (cells.length !== end) {
      const message = `This row has ${Math.max(0, cells.length - start)} entries, but the others have ${end - start}.`;
      row.fail(Math.min(end, cells.length - 1), `${message} Fill every row, writing 0 for a zero.`);
    }
    this.budget.reserve(0, 0, end - start);
  }

  private checkLabel(row: Row, index: number): void {
    const label = row.cells[index] ?? "";
    if (!isLabel(label)) row.fail(index, `Other rows begin with a label, but this one with ${quote(label)}.`);
    if (/^(grand )?(total|sum)s?:?$/i.test(label)) row.fail(index, "Totals are no part of a matrix. Delete this row.");
  }

  private push(row: Row, index: number): void {
    const cell = row.cells[index];
    const plain = cell === "" || cell.charCodeAt(1) > 57 ? NaN : Number(cell);
    const value = Number.isNaN(plain) ? cellValue(cell) : { re: plain, im: 0 };
    if (!value) row.fail(index, cell ? `${quote(cell)} is not a number.` : "An entry is missing. Write 0 for a zero.");
    if (!Number.isFinite(value.re) || !Number.isFinite(value.im)) {
      row.fail(index, `The entry ${quote(cell)} is not a finite number.`);
    }
    if (this.count === this.re.length) this.grow();
    if (value.im !== 0) (this.im ??= new Float64Array(this.re.length))[this.count] = value.im;
    this.re[this.count++] = value.re;
  }

  private grow(): void {
    const doubled = (values: Float64Array): Float64Array => {
      const result = new Float64Array(2 * values.length);
      result.set(values);
      return result;
    };
    this.re = doubled(this.re);
    this.im &&= doubled(this.im);
  }

  build(): Dense {
    const { count } = this;
    const cols = this.layout.end - this.layout.start;
    return new Dense(
      cols,
      count / cols,
      this.re.subarray(0, count),
      unlessZero(this.im && this.im.subarray(0, count)),
    ).transpose();
  }
}

/** pandas without an index writes 0, 1, 2, … above a square matrix, which looks like one more row. */
function withoutColumnNumbers(A: Dense, first: Row, notes: string[]): Dense {
  if (A.cols < 2 || A.rows !== A.cols + 1 || !counts(first.cells, 0)) return A;
  if (A.re.every(Number.isInteger) || A.cols < 3) {
    notes.push("The first row, 0, 1, …, was taken as entries. If it numbers the columns, delete it.");
    return A;
  }
  notes.push("The first row, 0, 1, 2, …, was taken as column numbers and left out.");
  return A.block(1, 0, A.cols, A.cols);
}

/** The matrix in the rows, none of which is blank; undefined if they hold only text. */
export function readGrid(name: string, rows: IterableIterator<Row>, budget: Budget): Variable | undefined {
  const body: Row[] = [];
  for (let withNumbers = 0, next; withNumbers < SAMPLE_ROWS && !(next = rows.next()).done;) {
    if (body.push(next.value) > 1e4) throw new InputError("The first 10,000 lines hold no table of numbers.");
    if (next.value.cells.some(isNumber)) withNumbers++;
  }
  const guess = guessLayout(body);
  if (!guess) return undefined;
  const firstRow = body.findIndex((row) => !isRemark(row, guess));
  if (firstRow < 0) return undefined;
  const above = body.splice(0, firstRow).at(-1);
  const layout = applyHeader(guess, above, body);
  const entries = new Entries(layout, budget);
  let remark: Row | undefined;
  for (const part of [body, rows]) {
    for (const row of part) {
      const mayBeRemark = row.cells.length !== layout.end && isWord(row.cells[firstFilled(row)]);
      if (mayBeRemark && isRemark(row, layout)) remark ??= row;
      else if (remark)
        remark.fail(firstFilled(remark), "Text stands between rows of numbers. Keep one matrix in a table.");
      else entries.add(row);
    }
  }
  const leftOut = [
    above && `the text above the numbers (${quote(above.cells.join(" ").trim())})`,
    layout.labels && "the first column, as row labels",
    remark && `the text below the numbers (${quote(remark.cells.join(" ").trim())})`,
  ].filter(Boolean);
  const notes = leftOut.length > 0 ? [`Left out: ${leftOut.join("; ")}.`] : [];
  if (above && above.cells.length === layout.end + 1 && layout.end > 1) {
    notes.push(`No entries stand under ${quote(above.cells[layout.end])}. If that heads a column, fill it with zeros.`);
  }
  const matrix = above || layout.labels ? entries.build() : withoutColumnNumbers(entries.build(), body[0], notes);
  return notes.length > 0 ? { name, matrix, notes } : { name, matrix };
}
