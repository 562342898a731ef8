// MAT files of level 5, which MATLAB's -v6 and -v7 write (MathWorks, "MAT-File Format"). Structs and cells are
// flattened into named variables. Objects of classdef classes, such as ss, have no published layout.
import { fromCompressed, type Values } from "./assemble";
import { ByteReader, corrupt, decodeNumbers, type NumberType, startsWith, widthOf, zeroTerminated } from "./binary";
import { inflate } from "./inflate";
import { type Budget, MAX_NESTING } from "./limits";
import {
  arrayVariables,
  fieldName,
  flatSize,
  matrixVariable,
  objectVariable,
  textVariable,
  unusable,
  type Variable,
} from "./variable";

export const HEADER_BYTES = 128;
export const ElementType = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14, compressed: 15 };
export const ArrayClass = { cell: 1, struct: 2, object: 3, char: 4, sparse: 5, double: 6, uint64: 15, opaque: 17 };
export const COMPLEX_FLAG = 0x800;
const LOGICAL_FLAG = 0x200;

// prettier-ignore
const NUMBER_TYPES: Record<number, NumberType | undefined> = {
  1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8",
};

interface Element {
  type: number;
  data: Buffer;
}

interface ArrayHead {
  name: string;
  flags: number;
  shape: number[];
}

export function isMat5(bytes: Uint8Array): boolean {
  return startsWith(bytes, "\0\x01IM", 124) || startsWith(bytes, "\x01\0MI", 124);
}

function nextElement(reader: ByteReader): Element {
  const tag = reader.unsigned(4);
  if (tag >>> 16 !== 0) return { type: tag & 0xffff, data: reader.take(4).subarray(0, tag >>> 16) };
  const data = reader.take(reader.unsigned(4));
  if (tag !== ElementType.compressed) reader.take(Math.min(reader.bytesLeft, -data.length & 7));
  return { type: tag, data };
}

function numberType({ type }: Element): NumberType {
  const result = NUMBER_TYPES[type];
  if (!result) throw corrupt(`numbers are stored with the unknown type ${type}`);
  return result;
}

const lengthOf = (element: Element): number => element.data.length / widthOf(numberType(element));

class Mat5Reader {
  readonly variables: Variable[] = [];

  constructor(
    private readonly littleEndian: boolean,
    private readonly budget: Budget,
  ) {}

  private numbers(element: Element): Float64Array {
    return decodeNumbers(element.data, numberType(element), this.littleEndian);
  }

  /** Flags, dimensions and the like. */
  private fewNumbers(reader: ByteReader): number[] {
    const element = nextElement(reader);
    const values = lengthOf(element) <= 64 ? [...this.numbers(element)] : [];
    if (values.length > 0 && values.every((value) => Number.isInteger(value) && value >= 0)) return values;
    throw corrupt("the description of a variable is invalid");
  }

  /** `path` names a field or a cell; a variable at the top carries its own name. */
  readArray({ type, data }: Element, path?: string, depth = 0): void {
    if (type !== ElementType.matrix) throw corrupt(`an element of type ${type} stands where a variable should be`);
    if (depth > MAX_NESTING) return void this.variables.push(unusable(path!, "is nested too deeply to be read."));
    this.budget.countVariable();
    if (data.length === 0) {
      if (path) this.variables.push(...arrayVariables(path, [0, 0], new Float64Array(0), null));
      return;
    }
    const reader = new ByteReader(data, this.littleEndian);
    const [flags] = this.fewNumbers(reader);
    const shape = (flags & 0xff) === ArrayClass.opaque ? [] : this.fewNumbers(reader);
    const ownName = zeroTerminated(nextElement(reader).data);
    const name = path ?? ownName;
    // The one variable without a name is MATLAB's private store of objects.
    if (name !== "") this.readContents(reader, { name, flags, shape }, depth);
  }

  private readContents(reader: ByteReader, head: ArrayHead, depth: number): void {
    const { name, flags, shape } = head;
    const arrayClass = flags & 0xff;
    const [rows, cols] = flatSize(shape);
    if (arrayClass >= ArrayClass.double && arrayClass <= ArrayClass.uint64) this.readDense(reader, head);
    else if (arrayClass === ArrayClass.sparse) this.readSparse(reader, head);
    else if (arrayClass === ArrayClass.char) this.variables.push(textVariable(name));
    else if (arrayClass === ArrayClass.cell) {
      for (let k = 0; k < rows * cols; k++) this.readArray(nextElement(reader), `${name}{${k + 1}}`, depth + 1);
    } else if (arrayClass === ArrayClass.struct || arrayClass === ArrayClass.object) {
      if (arrayClass === ArrayClass.object) nextElement(reader);
      this.readStruct(reader, name, rows * cols, depth);
    } else if (arrayClass === ArrayClass.opaque) {
      nextElement(reader);
      this.variables.push(objectVariable(name, zeroTerminated(nextElement(reader).data)));
    } else this.variables.push(unusable(name, "is a function or an object, not a matrix."));
  }

  private readStruct(reader: ByteReader, name: string, count: number, depth: number): void {
    const [width] = this.fewNumbers(reader);
    const names = nextElement(reader).data;
    if (names.length === 0) return;
    if (width === 0) throw corrupt(`the fields of ${name} have no names`);
    for (let index = 0; index < count; index++) {
      for (let start = 0; start < names.length; start += width) {
        const field = zeroTerminated(names.subarray(start, start + width));
        this.readArray(nextElement(reader), fieldName(name, field, index, count), depth + 1);
      }
    }
  }

  private readDense(reader: ByteReader, { name, flags, shape }: ArrayHead): void {
    const [rows, cols] = flatSize(shape);
    this.budget.reserve(rows, cols);
    const part = (): Float64Array => {
      const element = nextElement(reader);
      if (lengthOf(element) === rows * cols) return this.numbers(element);
      throw corrupt(`${name} is ${shape.join(" × ")} but has ${lengthOf(element)} entries`);
    };
    this.variables.push(...arrayVariables(name, shape, part(), flags & COMPLEX_FLAG ? part() : null));
  }

  private readSparse(reader: ByteReader, { name, flags, shape }: ArrayHead): void {
    if (shape.length !== 2) throw corrupt(`the sparse matrix ${name} has ${shape.length} dimensions`);
    const [indices, starts, real] = [nextElement(reader), nextElement(reader), nextElement(reader)];
    const imaginary = flags & COMPLEX_FLAG ? nextElement(reader) : undefined;
    // MATLAB labels the bytes of a logical sparse matrix as doubles.
    if (flags & LOGICAL_FLAG && real.data.length < 8 * lengthOf(indices)) {
      if (real.type === ElementType.double) real.type = ElementType.int8;
    }
    this.budget.reserve(shape[0], shape[1], Math.ceil(Math.max(...[indices, real, imaginary ?? real].map(lengthOf))));
    if (lengthOf(starts) !== shape[1] + 1) throw corrupt(`the column pointers of ${name} do not match its size`);
    const values: Values = { re: this.numbers(real), im: imaginary ? this.numbers(imaginary) : null };
    this.variables.push(
      matrixVariable(name, fromCompressed(shape, this.numbers(starts), this.numbers(indices), values)),
    );
  }
}

export function readMat5(bytes: Uint8Array, budget: Budget): Variable[] {
  const littleEndian = startsWith(bytes, "IM", 126);
  const file = new ByteReader(bytes, littleEndian, HEADER_BYTES);
  const contents = new Mat5Reader(littleEndian, budget);
  while (file.bytesLeft > 0) {
    const element = nextElement(file);
    if (element.type !== ElementType.compressed) contents.readArray(element);
    else contents.readArray(nextElement(new ByteReader(inflate(element.data, "zlib", budget), littleEndian)));
  }
  return contents.variables;
}
