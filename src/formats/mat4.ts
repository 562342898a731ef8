// MAT files of level 4: a row of matrices, each behind five integers. Only IEEE numbers are read.
import { fromCoordinates } from "./assemble";
import { ByteReader, corrupt, type NumberType, zeroTerminated } from "./binary";
import type { Budget } from "./limits";
import { arrayVariables, matrixVariable, textVariable, type Variable } from "./variable";

const PRECISIONS: NumberType[] = ["f8", "f4", "i4", "i2", "u2", "u1"];
const [TEXT, SPARSE] = [1, 2];

interface Header {
  type: NumberType;
  kind: number;
  rows: number;
  cols: number;
  isComplex: boolean;
  nameLength: number;
}

/** The decimal digits of the first integer give the byte order, a zero, the precision and the kind. */
function readHeader(reader: ByteReader): Header | undefined {
  const [code, rows, cols, imaginary, nameLength] = reader.numbers("u4", 5);
  const digits = code - (reader.littleEndian ? 0 : 1000);
  const [type, kind] = [PRECISIONS[Math.floor(digits / 10)], digits % 10];
  if (!type || kind > SPARSE || imaginary > 1 || nameLength < 1 || nameLength > 256) return undefined;
  return { type, kind, rows, cols, isComplex: imaginary === 1, nameLength };
}

const opensWithHeader = (bytes: Uint8Array, littleEndian: boolean): boolean =>
  bytes.length >= 20 && readHeader(new ByteReader(bytes, littleEndian)) !== undefined;

export const isMat4 = (bytes: Uint8Array): boolean => opensWithHeader(bytes, true) || opensWithHeader(bytes, false);

/** A sparse matrix is a table of rows, columns and values, whose last line gives the size. */
function sparseVariable(name: string, { rows, cols }: Header, table: Float64Array, budget: Budget): Variable {
  if (rows < 1 || (cols !== 3 && cols !== 4)) throw corrupt(`the sparse matrix ${name} is not a table of entries`);
  const column = (j: number): Float64Array => table.subarray(j * rows, (j + 1) * rows - 1);
  const size = [table[rows - 1], table[2 * rows - 1]];
  budget.reserve(size[0], size[1], rows - 1);
  const values = { re: column(2), im: cols === 4 ? column(3) : null };
  return matrixVariable(name, fromCoordinates(size, [column(0), column(1)], values, 1));
}

export function readMat4(bytes: Uint8Array, budget: Budget): Variable[] {
  const reader = new ByteReader(bytes, opensWithHeader(bytes, true));
  const variables: Variable[] = [];
  while (reader.bytesLeft > 0) {
    const header = readHeader(reader);
    if (!header) throw corrupt("the description of a variable is invalid");
    const { type, kind, rows, cols, isComplex, nameLength } = header;
    const name = zeroTerminated(reader.take(nameLength));
    budget.countVariable();
    budget.reserve(rows, cols);
    const re = reader.numbers(type, rows * cols);
    const im = isComplex && kind !== SPARSE ? reader.numbers(type, rows * cols) : null;
    if (kind === TEXT) variables.push(textVariable(name));
    else if (kind === SPARSE) variables.push(sparseVariable(name, header, re, budget));
    else variables.push(...arrayVariables(name, [rows, cols], re, im));
  }
  return variables;
}
