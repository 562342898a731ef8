// Writers whose output SciPy and Octave read back exactly. Sparse matrices stay sparse in .mtx and .mat.
import { deflateSync } from "node:zlib";
import type { Dense } from "../linalg/dense/dense";
import { countNonzeros, forEachNonzero, type Matrix } from "../linalg/matrix";
import { InputError } from "../report/inputError";
import { ArrayClass, COMPLEX_FLAG, ElementType, HEADER_BYTES } from "./mat5";
import { exactDecimal } from "./number";
import type { Variable } from "./variable";

export type MatrixFormat = "mtx" | "mat" | "npy" | "csv";

const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** Gathers lines in pieces, so that no string grows with the matrix. */
function encodeLines(produce: (write: (line: string) => void) => void): Uint8Array {
  const pieces: Buffer[] = [];
  let pending = "";
  produce((line) => {
    pending += `${line}\n`;
    if (pending.length < 2 ** 16) return;
    pieces.push(Buffer.from(pending));
    pending = "";
  });
  return Buffer.concat([...pieces, Buffer.from(pending)]);
}

function encodeMatrixMarket(A: Matrix): Uint8Array {
  const value = (re: number, im: number): string => exactDecimal(re) + (A.im ? ` ${exactDecimal(im)}` : "");
  return encodeLines((write) => {
    const layout = A.storage === "dense" ? "array" : "coordinate";
    write(`%%MatrixMarket matrix ${layout} ${A.im ? "complex" : "real"} general`);
    if (A.storage === "dense") {
      write(`${A.rows} ${A.cols}`);
      A.re.forEach((re, k) => write(value(re, A.im?.[k] ?? 0)));
    } else {
      write(`${A.rows} ${A.cols} ${countNonzeros(A)}`);
      forEachNonzero(A, (i, j, re, im) => write(`${i + 1} ${j + 1} ${value(re, im)}`));
    }
  });
}

/** Complex entries are written as 1+2j, the one spelling that NumPy, MATLAB and Octave all read. */
function encodeCsv({ rows, cols, re, im }: Dense): Uint8Array {
  const imaginary = (text: string): string => `${text.startsWith("-") ? "" : "+"}${text}j`;
  const entry = (k: number): string => exactDecimal(re[k]) + (im ? imaginary(exactDecimal(im[k])) : "");
  return encodeLines((write) => {
    for (let i = 0; i < rows; i++) write(Array.from({ length: cols }, (_, j) => entry(i + j * rows)).join(","));
  });
}

function encodeNpy({ rows, cols, re, im }: Dense): Uint8Array {
  const description = `{'descr': '${im ? "<c16" : "<f8"}', 'fortran_order': True, 'shape': (${rows}, ${cols}), }`;
  const header = Buffer.from(`${`\x93NUMPY\x01\0\0\0${description}`.padEnd(127)}\n`, "latin1");
  header.writeUInt16LE(header.length - 10, 8);
  const data = im ? new Float64Array(2 * re.length).map((_, k) => (k % 2 === 0 ? re : im)[k >> 1]) : re;
  return Buffer.concat([header, bytesOf(data)]);
}

function matElement(type: number, data: ArrayBufferView): Uint8Array[] {
  const padding = type === ElementType.compressed ? 0 : -data.byteLength & 7;
  return [bytesOf(Uint32Array.of(type, data.byteLength)), bytesOf(data), new Uint8Array(padding)];
}

function encodeMatVariable(name: string, A: Matrix): Uint8Array[] {
  const isSparse = A.storage === "sparse";
  const flags = (isSparse ? ArrayClass.sparse : ArrayClass.double) | (A.im ? COMPLEX_FLAG : 0);
  const contents = [
    matElement(ElementType.uint32, Uint32Array.of(flags, isSparse ? Math.max(1, A.re.length) : 0)),
    matElement(ElementType.int32, Int32Array.of(A.rows, A.cols)),
    matElement(ElementType.int8, Buffer.from(name)),
    ...(isSparse ? [A.rowIndex, A.colStart] : []).map((indices) => matElement(ElementType.int32, indices)),
    ...A.parts.map((part) => matElement(ElementType.double, part)),
  ];
  const array = Buffer.concat(matElement(ElementType.matrix, Buffer.concat(contents.flat())));
  return matElement(ElementType.compressed, deflateSync(array, { level: 1 }));
}

/** The nearest name that MATLAB allows and that is not yet taken. */
function matlabName(name: string, taken: Set<string>): string {
  const words = name.replace(/\W+/g, "_").replace(/^_+|_+$/g, "") || "A";
  const stem = (/^\d/.test(words) ? `x${words}` : words).slice(0, 63);
  let result = stem;
  for (let copy = 2; taken.has(result); copy++) result = `${stem.slice(0, 56)}_${copy}`;
  taken.add(result);
  return result;
}

function encodeMat(variables: readonly Variable[]): Uint8Array {
  const text = "MATLAB 5.0 MAT-file, written by Resolvent".padEnd(HEADER_BYTES - 12);
  const taken = new Set<string>();
  return Buffer.concat([
    Buffer.from(`${text}${"\0".repeat(8)}\0\x01IM`),
    ...variables.flatMap(({ name, matrix }) => encodeMatVariable(matlabName(name, taken), matrix)),
  ]);
}

/** The bytes of a file. Only "mat" holds several variables, and their names. */
export function encodeMatrices(format: MatrixFormat, variables: readonly Variable[]): Uint8Array {
  if (format === "mat") return encodeMat(variables);
  if (variables.length !== 1) {
    throw new InputError(`A .${format} file holds one matrix, not ${variables.length}. Save as .mat instead.`);
  }
  const [{ matrix }] = variables;
  if (format === "mtx") return encodeMatrixMarket(matrix);
  return format === "npy" ? encodeNpy(matrix.toDense()) : encodeCsv(matrix.toDense());
}
