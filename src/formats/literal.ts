// A matrix literal as MATLAB, Python or Julia source has it. Entries are numbers joined by + − * / and parentheses;
// names, functions, powers and ranges would need the program to run, and are refused.
import * as cx from "../linalg/complex";
import { Dense } from "../linalg/dense/dense";
import { MAX_NESTING } from "./limits";
import { guessLanguage, type Language, type Token, Tokens } from "./literalTokens";
import { parseScalar } from "./number";
import { quote } from "./text";

export type { Language };

/** Calls and types that leave the entries as they are. */
const WRAPPER =
  /^((np|numpy|jnp|torch|sp|scipy|sparse)\.)*(array|asarray|matrix|mat|tensor|(csr|csc|coo)_(matrix|array)|sparse|full|double|Matrix)$/;
const ELEMENT_TYPE = /^(Float64|Float32|Int|Int64|ComplexF64|Complex|Rational|Real|@SMatrix|@SVector|SA)$/;
const NUMBER_TYPE = /^(float|double|complex|cdouble|int)(32|64|128|_)?$/;
const NAME = /^[@\p{L}_]/u;

interface Row {
  entries: cx.Complex[];
  start: Token;
}

class LiteralParser {
  private readonly tokens: Tokens;
  private depth = 0;

  constructor(
    source: string,
    private readonly language: Language,
  ) {
    this.tokens = new Tokens(source, language);
  }

  private refuse(token = this.tokens.current): never {
    const { text } = token;
    const evaluated = NAME.test(text) || [":", "^", "**", "...", "%", "//", "*", "'", "["].includes(text);
    if (text === "") this.tokens.fail("The matrix is not complete. Select it up to its closing bracket.", token);
    const remedy = "Write the numbers out, or save the matrix to a file and open that.";
    const message = evaluated
      ? `${quote(text)} would need evaluating. ${remedy}`
      : `Unexpected ${text === "\n" ? "line break" : quote(text)} in the matrix.`;
    return this.tokens.fail(message, token);
  }

  private expect(text: string): void {
    if (!this.tokens.accept(text)) this.refuse();
  }

  private skipPythonLineBreaks(): void {
    if (this.language === "python") this.tokens.skip("\n");
  }

  private factor(): cx.Complex {
    const { tokens } = this;
    let negative = false;
    while (tokens.is("+", "-")) negative = negative !== (tokens.next().text === "-");
    this.skipPythonLineBreaks();
    const value = tokens.is("(") ? this.parenthesised() : this.number();
    this.skipPythonLineBreaks();
    return negative ? cx.neg(value) : value;
  }

  private parenthesised(): cx.Complex {
    if (++this.depth > MAX_NESTING) this.tokens.fail("Parentheses are nested too deeply.");
    this.tokens.next();
    const value = this.sum(false);
    this.expect(")");
    this.depth--;
    return value;
  }

  private number(): cx.Complex {
    const token = this.tokens.next();
    const units = { matlab: ["i", "j"], julia: ["im"], python: [] as string[] }[this.language];
    if (/^(inf|nan)$/i.test(token.text))
      this.tokens.fail(`The entry ${quote(token.text)} is not a finite number.`, token);
    if (!/^\.?\d/.test(token.text) && !units.includes(token.text)) this.refuse(token);
    return parseScalar(token.text.replaceAll("_", "")) ?? this.refuse(token);
  }

  private product(): cx.Complex {
    const operators = this.language === "julia" ? ["*", "/", "//"] : ["*", "/"];
    let value = this.factor();
    while (this.tokens.is(...operators)) {
      const operator = this.tokens.next().text;
      // Julia's // binds more tightly than /, so 1/2//3 is not read from the left.
      const operand = this.factor();
      if (operator === "/" && this.tokens.is("//")) this.refuse();
      if (operator === "*") value = cx.mul(value, operand);
      else value = operand.im === 0 ? cx.complex(value.re / operand.re, value.im / operand.re) : cx.div(value, operand);
    }
    return value;
  }

  /** Where spaces part entries, a sign with a space before it and none after begins the next entry. */
  private sum(spacesPart: boolean): cx.Complex {
    const { tokens } = this;
    let value = this.product();
    while (tokens.is("+", "-") && !(spacesPart && tokens.current.spaceBefore && !tokens.peek().spaceBefore)) {
      const operation = tokens.next().text === "+" ? cx.add : cx.sub;
      value = operation(value, this.product());
    }
    return value;
  }

  private entry(): cx.Complex {
    const start = this.tokens.current;
    const value = this.sum(this.language !== "python");
    return cx.isFinite(value) ? value : this.tokens.fail("The entry is not a finite number.", start);
  }

  /** Python's list or tuple of what `item` reads. */
  private list<Item>(item: () => Item): Item[] {
    const { tokens } = this;
    const close = tokens.is("(") ? ")" : "]";
    if (!tokens.accept("[", "(")) this.refuse();
    const items: Item[] = [];
    for (tokens.skip("\n"); !tokens.accept(close); tokens.skip("\n")) {
      items.push(item());
      tokens.skip("\n");
      if (!tokens.is(close)) this.expect(",");
    }
    return items;
  }

  private pythonRows(isNested: boolean): Row[] {
    return this.list(() => ({
      start: this.tokens.current,
      entries: isNested ? this.list(() => this.entry()) : [this.entry()],
    }));
  }

  /** Entries up to the end of a row. A row in its own brackets may run over lines, as NumPy prints it. */
  private row(inBrackets: boolean): Row & { hasCommas: boolean } {
    const { tokens } = this;
    const row = { start: tokens.current, entries: [] as cx.Complex[], hasCommas: false };
    while (!tokens.is("]", ";", "\n", "")) {
      row.entries.push(this.entry());
      const comma = tokens.accept(",");
      row.hasCommas ||= comma;
      if (!comma && !tokens.current.spaceBefore && !tokens.is("]", ";", "\n", "")) this.refuse();
      if (inBrackets || (comma && this.language === "julia")) tokens.skip("\n");
    }
    return row;
  }

  private bracketedRow(): Row {
    const { tokens } = this;
    const blocks = "Matrices built from blocks are not read. Write all the entries inside one pair of brackets.";
    tokens.next();
    const row = this.row(true);
    if (tokens.is(";") || (row.hasCommas && this.language === "julia")) tokens.fail(blocks);
    this.expect("]");
    if (!tokens.is(";", "\n", "]", "")) tokens.fail(blocks);
    return row;
  }

  /** MATLAB's and Julia's rows, parted by semicolons or line breaks. In Julia, commas make a column. */
  private spacedRows(): Row[] {
    const { tokens } = this;
    const rows: Row[] = [];
    for (tokens.skip(";", "\n"); !tokens.is("]", ""); tokens.skip(";", "\n")) {
      if (tokens.is("[")) rows.push(this.bracketedRow());
      else {
        const row = this.row(false);
        const isColumn = row.hasCommas && this.language === "julia" && rows.length === 0 && tokens.is("]");
        if (isColumn) return row.entries.map((entry) => ({ start: row.start, entries: [entry] }));
        rows.push(row);
      }
      if (this.language === "julia" && tokens.is(";") && tokens.peek().text === ";") {
        tokens.fail('";;" joins columns, which is not read. Write the matrix by rows.');
      }
    }
    return rows;
  }

  private toMatrix(rows: Row[]): Dense {
    const cols = rows[0]?.entries.length ?? 0;
    if (cols === 0) this.tokens.fail("There are no entries. Select a matrix such as [1 2; 3 4] or [[1, 2], [3, 4]].");
    const uneven = rows.find(({ entries }) => entries.length !== cols);
    if (uneven)
      this.tokens.fail(`This row has ${uneven.entries.length} entries, but the first has ${cols}.`, uneven.start);
    return Dense.fromRows(rows.map(({ entries }) => entries));
  }

  private transposed(A: Dense, isFlat: boolean): Dense {
    const { tokens } = this;
    for (;;) {
      if (tokens.accept("'")) A = A.adjoint();
      else if (tokens.accept(".'")) A = A.transpose();
      else if (tokens.is(".") && tokens.peek().text === "T") {
        tokens.next();
        tokens.next();
        if (!isFlat) A = A.transpose();
      } else return A;
    }
  }

  private dottedName(): string {
    let name = this.tokens.next().text;
    while (this.tokens.accept(".")) name += `.${this.tokens.next().text}`;
    return name;
  }

  /** NumPy's `dtype`, unless it would change the entries by more than rounding. */
  private skipElementType(A: Dense): void {
    const { tokens } = this;
    tokens.skip("\n", ",");
    if (tokens.accept("dtype")) this.expect("=");
    if (tokens.is(")")) return;
    tokens.skip("'", '"');
    const start = tokens.current;
    const type = this.dottedName().replace(/^.*\./, "");
    if (!NUMBER_TYPE.test(type) || (type.startsWith("int") && !A.re.every(Number.isInteger))) this.refuse(start);
    tokens.skip("'", '"', ",", "\n");
  }

  private value(): { matrix: Dense; isFlat: boolean } {
    const { tokens } = this;
    const start = tokens.current;
    if (NAME.test(start.text)) {
      const name = this.dottedName();
      if (tokens.is("{")) while (!tokens.is("") && tokens.next().text !== "}");
      if (WRAPPER.test(name) && tokens.accept("(")) return this.wrapped();
      if (!ELEMENT_TYPE.test(name)) this.refuse({ ...start, text: name });
    }
    if (this.language === "python") {
      const isFlat = !tokens.nextOpensList();
      return { matrix: this.toMatrix(this.pythonRows(!isFlat)), isFlat };
    }
    const hasBrackets = tokens.accept("[");
    const rows = this.spacedRows();
    if (hasBrackets) this.expect("]");
    return { matrix: this.transposed(this.toMatrix(rows), false), isFlat: false };
  }

  private wrapped(): { matrix: Dense; isFlat: boolean } {
    if (++this.depth > MAX_NESTING) this.tokens.fail("Calls are nested too deeply.");
    this.tokens.skip("\n");
    const { matrix, isFlat } = this.value();
    this.skipElementType(matrix);
    this.expect(")");
    return { matrix: this.transposed(matrix, isFlat), isFlat };
  }

  parse(): Dense {
    this.tokens.skip("\n");
    this.tokens.skipAssignment();
    const { matrix } = this.value();
    this.tokens.skip(";", ",", "\n");
    if (this.tokens.is("")) return matrix;
    return this.tokens.fail(
      `${quote(this.tokens.current.text)} follows the matrix, and would need evaluating. Select only the literal.`,
    );
  }
}

/** The matrix in a selection such as `A = [1 -2; 1/3 4i];` or `np.array([[1, 2], [3, 4]])`. Places count within `text`. */
export function parseMatrixLiteral(text: string, language = guessLanguage(text)): Dense {
  return new LiteralParser(text, language).parse();
}
