// Bounds-checked reading of binary files in either byte order. The machine itself is taken to be little-endian.
import { InputError } from "../report/inputError";
import { asBuffer } from "./text";

const ARRAYS = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  f4: Float32Array,
  f8: Float64Array,
};

/** Signed, unsigned or floating, and the width in bytes, as NumPy spells it. */
export type NumberType = keyof typeof ARRAYS;

export const isNumberType = (name: string): name is NumberType => Object.hasOwn(ARRAYS, name);
export const widthOf = (type: NumberType): number => ARRAYS[type].BYTES_PER_ELEMENT;

export function corrupt(detail: string): InputError {
  return new InputError(`The file is truncated or corrupt: ${detail}. Save or download it again.`);
}

function toDoubles(values: ArrayLike<number> | BigInt64Array | BigUint64Array): Float64Array {
  if (values instanceof Float64Array) return values;
  if (!(values instanceof BigInt64Array || values instanceof BigUint64Array)) return new Float64Array(values);
  const result = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) result[k] = Number(values[k]);
  return result;
}

/** A fresh array of the numbers that `bytes` hold. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, littleEndian: boolean): Float64Array {
  const width = widthOf(type);
  if (bytes.length % width !== 0) throw corrupt("an array ends within a number");
  const aligned = new Uint8Array(bytes);
  if (!littleEndian && width > 1) asBuffer(aligned)[width === 2 ? "swap16" : width === 4 ? "swap32" : "swap64"]();
  return toDoubles(new ARRAYS[type](aligned.buffer));
}

export class ByteReader {
  private readonly bytes: Buffer;

  constructor(
    bytes: Uint8Array,
    readonly littleEndian = true,
    public position = 0,
  ) {
    this.bytes = asBuffer(bytes);
  }

  get bytesLeft(): number {
    return this.bytes.length - this.position;
  }

  /** A view of the next bytes. */
  take(length: number): Buffer {
    if (!(length >= 0 && this.position >= 0 && length <= this.bytesLeft)) throw corrupt("its data ends too soon");
    return this.bytes.subarray(this.position, (this.position += length));
  }

  unsigned(width: 1 | 2 | 4 | 8): number {
    const bytes = this.take(width);
    if (width === 8) return Number(this.littleEndian ? bytes.readBigUInt64LE() : bytes.readBigUInt64BE());
    return this.littleEndian ? bytes.readUIntLE(0, width) : bytes.readUIntBE(0, width);
  }

  numbers(type: NumberType, count: number): Float64Array {
    return decodeNumbers(this.take(count * widthOf(type)), type, this.littleEndian);
  }
}

/** The text before the first zero byte. */
export const zeroTerminated = (bytes: Buffer): string => bytes.toString("utf8", 0, 1024).split("\0")[0];

export function startsWith(bytes: Uint8Array, signature: string, offset = 0): boolean {
  return asBuffer(bytes).toString("latin1", offset, offset + signature.length) === signature;
}
