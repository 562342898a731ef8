// A first-fit allocator for kernel memory. Use it through Workspace.
import { InputError } from "../../report/inputError";
import { kernelMemory } from "./loader";

const PAGE = 65536;
const ALIGNMENT = 64;
/** The last page stays free, so that no end pointer wraps round to zero. */
const LIMIT = 2 ** 32 - PAGE;

export interface Block {
  address: number;
  bytes: number;
}

const gaps: Block[] = [{ address: PAGE, bytes: LIMIT - PAGE }];
const buffers = new WeakSet<ArrayBufferLike>();
let buffer: ArrayBufferLike | undefined;
let highWater = PAGE;
let bytesInUse = 0;

function outOfMemory(bytes: number): InputError {
  const gigabytes = ((bytes + bytesInUse) / 2 ** 30).toPrecision(3);
  return new InputError(
    `This needs at least ${gigabytes} GB of working memory, more than is available (the limit is 4 GB). ` +
      "Ask for fewer results, or choose a sparse method.",
  );
}

function growTo(end: number): void {
  if (buffer && end <= buffer.byteLength) return;
  const memory = kernelMemory();
  const size = memory.buffer.byteLength;
  if (end > size) memory.grow(Math.ceil((Math.min(LIMIT, Math.max(end, 1.25 * size)) - size) / PAGE));
  buffers.add((buffer = memory.buffer));
}

/** `dirtyBytes` of the block were used before; the rest is zero, and takes no physical memory until touched. */
export function allocate(size: number): Block & { buffer: ArrayBufferLike; dirtyBytes: number } {
  const bytes = Math.max(1, Math.ceil(size / ALIGNMENT)) * ALIGNMENT;
  const index = gaps.findIndex((gap) => gap.bytes >= bytes);
  if (index < 0) throw outOfMemory(bytes);
  const gap = gaps[index];
  const { address } = gap;
  try {
    growTo(address + bytes);
  } catch {
    throw outOfMemory(bytes);
  }
  gap.address += bytes;
  gap.bytes -= bytes;
  if (gap.bytes === 0) gaps.splice(index, 1);
  const dirtyBytes = Math.max(0, Math.min(bytes, highWater - address));
  highWater = Math.max(highWater, address + bytes);
  bytesInUse += bytes;
  return { address, bytes, buffer: buffer!, dirtyBytes };
}

export function release({ address, bytes }: Block): void {
  bytesInUse -= bytes;
  let index = gaps.findIndex((gap) => gap.address > address);
  if (index < 0) index = gaps.length;
  gaps.splice(index, 0, { address, bytes });
  for (const left of [index, index - 1]) {
    if (!gaps[left] || gaps[left].address + gaps[left].bytes !== gaps[left + 1]?.address) continue;
    gaps[left].bytes += gaps[left + 1].bytes;
    gaps.splice(left + 1, 1);
  }
}

/** Whether kernels can work on this array in place; its address is then its `byteOffset`. */
export function isResident(array: ArrayBufferView): boolean {
  return array.byteOffset >= PAGE && buffers.has(array.buffer);
}

export function kernelBytesInUse(): number {
  return bytesInUse;
}
