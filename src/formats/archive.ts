// The members of ZIP archives (PKWARE's APPNOTE, with ZIP64) and tar archives. Nothing is unpacked to disk.
import { crc32 } from "node:zlib";
import { InputError } from "../report/inputError";
import { ByteReader, corrupt, startsWith, zeroTerminated } from "./binary";
import { inflate } from "./inflate";
import type { Budget } from "./limits";
import { asBuffer } from "./text";

export interface Member {
  name: string;
  read: () => Uint8Array;
}

interface ZipEntry {
  name: string;
  isEncrypted: boolean;
  method: number;
  checksum: number;
  packedSize: number;
  size: number;
  offset: number;
}

const [STORED, DEFLATED] = [0, 8];
const IN_ZIP64 = 0xffffffff;
const TAR_BLOCK = 512;

export const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, "PK\x03\x04") || startsWith(bytes, "PK\x05\x06");
export const isTar = (bytes: Uint8Array): boolean => startsWith(bytes, "ustar", 257);

const fieldAt = (bytes: Uint8Array, offset: number, width: 2 | 4 | 8): number =>
  new ByteReader(bytes, true, offset).unsigned(width);

function findDirectory(bytes: Uint8Array): { count: number; offset: number } {
  const end = asBuffer(bytes).lastIndexOf("PK\x05\x06", undefined, "latin1");
  if (end < 0) throw corrupt("the archive has no table of contents");
  if (end < 20 || !startsWith(bytes, "PK\x06\x07", end - 20)) {
    return { count: fieldAt(bytes, end + 10, 2), offset: fieldAt(bytes, end + 16, 4) };
  }
  const record = fieldAt(bytes, end - 12, 8);
  return { count: fieldAt(bytes, record + 32, 8), offset: fieldAt(bytes, record + 48, 8) };
}

function readEntry(directory: ByteReader): ZipEntry {
  const head = directory.take(46);
  if (!startsWith(head, "PK\x01\x02")) throw corrupt("the archive's table of contents is invalid");
  const [name, extra] = [28, 30, 32].map((offset) => directory.take(head.readUInt16LE(offset)));
  let sizes = [24, 20, 42].map((offset) => head.readUInt32LE(offset));
  for (const fields = new ByteReader(extra); fields.bytesLeft >= 4 && sizes.includes(IN_ZIP64);) {
    const [tag, field] = [fields.unsigned(2), new ByteReader(fields.take(fields.unsigned(2)))];
    if (tag === 1) sizes = sizes.map((size) => (size === IN_ZIP64 ? field.unsigned(8) : size));
  }
  const [size, packedSize, offset] = sizes;
  const [isEncrypted, method, checksum] = [(head[8] & 1) === 1, head.readUInt16LE(10), head.readUInt32LE(16)];
  return { name: name.toString(), isEncrypted, method, checksum, packedSize, size, offset };
}

function unpack(bytes: Uint8Array, entry: ZipEntry, budget: Budget): Uint8Array {
  const { name, method, offset, size } = entry;
  if (entry.isEncrypted || (method !== STORED && method !== DEFLATED)) {
    throw new InputError(`${name} is encrypted, or compressed by a method other than deflate. Unpack it first.`);
  }
  const start = offset + 30 + fieldAt(bytes, offset + 26, 2) + fieldAt(bytes, offset + 28, 2);
  const packed = new ByteReader(bytes, true, start).take(entry.packedSize);
  if (method === STORED) budget.spendInflated(packed.length);
  const data = method === STORED ? packed : inflate(packed, "raw", budget, size);
  if (data.length !== size || (size > 0 && crc32(data) !== entry.checksum))
    throw corrupt(`the checksum of ${name} is wrong`);
  return data;
}

export function zipMembers(bytes: Uint8Array, budget: Budget): Member[] {
  const { count, offset } = findDirectory(bytes);
  const directory = new ByteReader(bytes, true, offset);
  const members: Member[] = [];
  for (let k = 0; k < count; k++) {
    budget.countVariable();
    const entry = readEntry(directory);
    members.push({ name: entry.name, read: () => unpack(bytes, entry, budget) });
  }
  return members;
}

export function tarMembers(bytes: Uint8Array, budget: Budget): Member[] {
  const reader = new ByteReader(bytes);
  const members: Member[] = [];
  while (reader.bytesLeft > 0 && bytes[reader.position] !== 0) {
    budget.countVariable();
    const head = reader.take(TAR_BLOCK);
    const data = reader.take(parseInt(head.toString("latin1", 124, 136), 8));
    reader.take(-data.length & (TAR_BLOCK - 1));
    const isFile = head[156] === 0 || startsWith(head, "0", 156);
    if (isFile) members.push({ name: zeroTerminated(head.subarray(0, 100)), read: () => data });
  }
  return members;
}
