// What one file may ask of memory. Sizes are checked here before anything is allocated; docs/formats.md lists them.
import { InputError } from "../report/inputError";

export const MAX_FILE_BYTES = 2 ** 31 - 1;
/** Tables, JSON and sheets are held as one string, which the runtime limits. */
export const MAX_TEXT_BYTES = 500 * 2 ** 20;
const MAX_INFLATED_BYTES = 2 ** 30;
export const MAX_NESTING = 32;
/** Of a three-dimensional array, to be offered one by one. */
export const MAX_PAGES = 100;
const MAX_ORDER = 50_000_000;
const MAX_ENTRIES = 200_000_000;
const MAX_VARIABLES = 100_000;

export const grouped = (count: number): string => count.toLocaleString("en-US");

export function tooMuchInflated(): InputError {
  return new InputError("The compressed data expands beyond the limit of 1 GiB. Save only the matrices that you need.");
}

/** The running totals of one file, its archive members included. */
export class Budget {
  inflatedBytesLeft = MAX_INFLATED_BYTES;
  private entries = 0;
  private variables = 0;

  /** Accounts for a dense matrix, or for a sparse one if `nonzeros` is given. */
  reserve(rows: number, cols: number, nonzeros?: number): void {
    if (![rows, cols, nonzeros ?? 0].every((size) => Number.isInteger(size) && size >= 0)) {
      throw new InputError(`The size ${rows} × ${cols} or its number of entries is invalid: the file is corrupt.`);
    }
    if (Math.max(rows, cols) > MAX_ORDER) {
      throw new InputError(
        `A ${grouped(rows)} × ${grouped(cols)} matrix is beyond the limit of ${grouped(MAX_ORDER)} rows or columns.`,
      );
    }
    const needed = nonzeros === undefined ? rows * cols : nonzeros + Math.max(rows, cols);
    if (this.entries + needed > MAX_ENTRIES) {
      const remedy = nonzeros === undefined ? "Save it as a sparse matrix." : "Save only the matrices that you need.";
      throw new InputError(
        `A ${grouped(rows)} × ${grouped(cols)} matrix with ${grouped(nonzeros ?? needed)} entries takes the file ` +
          `beyond the limit of ${grouped(MAX_ENTRIES)} stored entries. ${remedy}`,
      );
    }
    this.entries += needed;
  }

  countVariable(): void {
    if (++this.variables <= MAX_VARIABLES) return;
    throw new InputError(
      `The file holds more than ${grouped(MAX_VARIABLES)} variables, fields and cells. Save only those that you need.`,
    );
  }

  spendInflated(bytes: number): void {
    if (bytes > this.inflatedBytesLeft) throw tooMuchInflated();
    this.inflatedBytesLeft -= bytes;
  }
}
