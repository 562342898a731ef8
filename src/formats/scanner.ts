// Reads words and numbers straight from the bytes of a text file. Lines are counted only when an error needs one.
import { at, InputError } from "../report/inputError";
import { plainDecimal } from "./decimal";
import { parseReal } from "./number";
import { placeAt, quote } from "./text";

const [LF, CR, SPACE] = [10, 13, 32];

export class Scanner {
  position = 0;
  /** Where the word or line last read begins: errors point there. */
  start = 0;

  constructor(readonly bytes: Buffer) {}

  get bytesLeft(): number {
    return this.bytes.length - this.position;
  }

  /** Skips spaces, and tells whether the line has nothing more. */
  atLineEnd(): boolean {
    const { bytes } = this;
    let k = this.position;
    while (k < bytes.length && bytes[k] <= SPACE && bytes[k] !== LF && bytes[k] !== CR) k++;
    this.position = k;
    return k >= bytes.length || bytes[k] <= SPACE;
  }

  /** Skips spaces, line breaks and comments that open with the given byte, and tells whether anything is left. */
  skipBlank(comment = -1): boolean {
    const { bytes } = this;
    while (this.position < bytes.length) {
      const byte = bytes[this.position];
      if (byte === comment) this.skipLine();
      else if (byte <= SPACE) this.position++;
      else return true;
    }
    return false;
  }

  /** Moves to the start of the next line, and returns where this one ends. */
  skipLine(): number {
    const { bytes } = this;
    let end = this.position;
    while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
    this.position = Math.min(bytes.length, end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1));
    return end;
  }

  /** The rest of the line, or its first thousand bytes. */
  line(): string {
    this.start = this.position;
    return this.bytes.toString("utf8", this.start, Math.min(this.skipLine(), this.start + 1000));
  }

  private skipWord(what: string): void {
    const missing = this.atLineEnd();
    const { bytes } = this;
    let k = (this.start = this.position);
    if (missing) this.fail(`The ${this.bytesLeft > 0 ? "line" : "file"} ends where ${what} should be.`);
    while (k < bytes.length && bytes[k] > SPACE) k++;
    this.position = k;
  }

  private lastWord(): string {
    return this.bytes.toString("utf8", this.start, Math.min(this.position, this.start + 2000));
  }

  /** The next word on this line; `what` names it in an error. */
  word(what: string): string {
    this.skipWord(what);
    return this.lastWord();
  }

  /** The next number on this line. It may be NaN or infinite. */
  number(what: string): number {
    this.skipWord(what);
    const value = plainDecimal(this.bytes, this.start, this.position);
    if (!Number.isNaN(value)) return value;
    const word = this.lastWord();
    const remedy = /^[+-]?\d*,\d/.test(word) ? " Use a decimal point, and spaces between numbers." : "";
    return parseReal(word) ?? this.fail(`Expected ${what}, but found ${quote(word)}.${remedy}`);
  }

  finite(what: string): number {
    const value = this.number(what);
    return Number.isFinite(value) ? value : this.fail(`The entry ${quote(this.lastWord())} is not a finite number.`);
  }

  count(what: string): number {
    const value = this.number(what);
    if (Number.isInteger(value) && value >= 0) return value;
    return this.fail(`Expected ${what}, a whole number, but found ${quote(this.lastWord())}.`);
  }

  /** Reads an index that counts from 1, and returns it counting from 0. */
  index(what: "a row index" | "a column index", size: number): number {
    const value = this.number(what);
    if (value >= 1 && value <= size && Number.isInteger(value)) return value - 1;
    const remedy = value === 0 ? " Indices count from 1." : "";
    return this.fail(`Expected ${what} from 1 to ${size}, but found ${quote(this.lastWord())}.${remedy}`);
  }

  fail(message: string, offset = this.start): never {
    throw new InputError(message, placeAt(this.bytes, offset));
  }

  /** Runs `action`, placing an input error from it at `offset`. */
  blame<Result>(offset: number, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      return at(placeAt(this.bytes, offset), () => {
        throw error;
      });
    }
  }
}
