// NumPy's .npy arrays (numpy.lib.format, versions 1 to 3). Pickled objects are never opened.
import { Dense } from "../linalg/dense/dense";
import { InputError } from "../report/inputError";
import { deinterleave, type Values } from "./assemble";
import { ByteReader, corrupt, decodeNumbers, isNumberType, startsWith } from "./binary";
import { type Budget, MAX_PAGES } from "./limits";
import { quote } from "./text";
import { flatSize, matrixVariable, textVariable, unlessZero, unusable, type Variable, withPages } from "./variable";

export interface NpyArray {
  /** Such as "<f8". */
  type: string;
  shape: number[];
  byColumns: boolean;
  data: Buffer;
}

export const isNpy = (bytes: Uint8Array): boolean => startsWith(bytes, "\x93NUMPY");

export function parseNpy(bytes: Uint8Array): NpyArray {
  if (!isNpy(bytes)) throw corrupt("an array lacks NumPy's signature");
  const reader = new ByteReader(bytes, true, 8);
  const header = reader.take(reader.unsigned(bytes[6] === 1 ? 2 : 4)).toString("latin1", 0, 10_000);
  const type = /['"]descr['"]: *(?:['"]([^'"]*)['"]|\[)/.exec(header);
  const order = /['"]fortran_order['"]: *(True|False)/.exec(header);
  const sizes = /['"]shape['"]: *\(([\dL, ]*)\)/.exec(header);
  if (!type || !order || !sizes) throw corrupt("the description of an array is invalid");
  const shape = (sizes[1].match(/\d+/g) ?? []).map(Number);
  return { type: type[1] ?? "record", shape, byColumns: order[1] === "True", data: reader.take(reader.bytesLeft) };
}

function fromHalfPrecision(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const special = fraction === 0 ? Infinity : NaN;
  const size = exponent === 31 ? special : exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

const isNumberArray = (type: string): boolean => /^[<>|=]?(b1|[iu][1248]|f[248]|c8|c16)$/.test(type);

/** The entries in the order of the file. */
export function npyValues({ type, shape, data }: NpyArray): Values {
  const code = type.replace(/^[<>|=]/, "");
  const stored = { b1: "u1", f2: "u2", c8: "f4", c16: "f8" }[code] ?? code;
  if (!isNumberArray(type) || !isNumberType(stored)) throw new InputError(`${quote(type)} is no type of number.`);
  const [rows, cols] = flatSize(shape);
  const size = rows * cols * Number(code.slice(1));
  // Further arrays may follow, when a file was saved to more than once.
  if (data.length !== size && !isNpy(data.subarray(size))) {
    throw corrupt(`${data.length} bytes of data stand for an array of ${size}`);
  }
  const numbers = decodeNumbers(data.subarray(0, size), stored, !type.startsWith(">"));
  if (code.startsWith("c")) return deinterleave(numbers);
  return { re: code === "f2" ? numbers.map(fromHalfPrecision) : numbers, im: null };
}

function otherType(name: string, type: string): Variable {
  if (/^.?[SU]/.test(type)) return textVariable(name);
  const problem = /^.?O/.test(type)
    ? "holds pickled Python objects, which are not opened. Save a sparse matrix with scipy.sparse.save_npz."
    : `has the type ${quote(type)}. Convert it with astype(float) or astype(complex).`;
  return { ...unusable(name, problem), damaged: true };
}

/** A stack of matrices is no matrix, but its pages `X[k]` are. */
function stackVariables(name: string, { shape, byColumns }: NpyArray, { re, im }: Values): Variable[] {
  const [count, rows, cols] = shape;
  const offered = shape.length === 3 && count <= MAX_PAGES ? count : 0;
  const pages = Array.from({ length: re.length > 0 ? offered : 0 }, (_, k) => {
    const page = Dense.from(rows, cols, (i, j) => {
      const index = byColumns ? k + count * (i + rows * j) : j + cols * (i + rows * k);
      return im ? { re: re[index], im: im[index] } : re[index];
    });
    return matrixVariable(`${name}[${k}]`, page);
  });
  return withPages({ name, matrix: new Dense(...flatSize(shape), re, im), shape }, pages);
}

/** An array of one dimension is a column. */
export function npyVariables(name: string, array: NpyArray, budget: Budget): Variable[] {
  if (!isNumberArray(array.type)) return [otherType(name, array.type)];
  const [rows, cols] = flatSize(array.shape);
  budget.reserve(rows, cols);
  const { re, im } = npyValues(array);
  if (array.shape.length > 2) return stackVariables(name, array, { re, im });
  const inOrder = array.byColumns || rows === 1 || cols === 1;
  const matrix = inOrder
    ? new Dense(rows, cols, re, unlessZero(im))
    : new Dense(cols, rows, re, unlessZero(im)).transpose();
  return [matrixVariable(name, matrix)];
}
