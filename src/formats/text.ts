// Text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252.
import { isAscii, isUtf8 } from "node:buffer";
import { InputError, type Place } from "../report/inputError";
import { MAX_TEXT_BYTES } from "./limits";
import { plainMinus } from "./number";

type WideEncoding = "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

export const OPENING_BYTES = 4096;

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** By the byte-order mark or, without one, by where the zero bytes of Latin text fall. */
function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? "utf-32le" : "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return "utf-32be";
  const pairs = Math.min(bytes.length >> 1, 256);
  let [little, big] = [0, 0];
  for (let k = 0; k < pairs; k++) {
    if (bytes[2 * k] !== 0 && bytes[2 * k + 1] === 0) little++;
    if (bytes[2 * k] === 0 && bytes[2 * k + 1] !== 0) big++;
  }
  return little > 0.6 * pairs ? "utf-16le" : big > 0.6 * pairs ? "utf-16be" : undefined;
}

function decodeWide(buffer: Buffer, encoding: WideEncoding): string {
  if (encoding === "utf-16le") return buffer.toString("utf16le");
  if (encoding === "utf-16be") {
    const wholePairs = Buffer.from(buffer.subarray(0, buffer.length & ~1));
    return wholePairs.swap16().toString("utf16le");
  }
  const narrow = Buffer.alloc(2 * (buffer.length >> 2));
  for (let k = 0; k < buffer.length >> 2; k++) {
    const code = encoding === "utf-32le" ? buffer.readUInt32LE(4 * k) : buffer.readUInt32BE(4 * k);
    narrow.writeUInt16LE(code > 0xffff ? 0xfffd : code, 2 * k);
  }
  return narrow.toString("utf16le");
}

/** The text without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes.length > MAX_TEXT_BYTES) {
    throw new InputError("Text of this kind is limited to 500 MiB. Save the matrix as .mat, .npy or plain .mtx.");
  }
  const buffer = asBuffer(bytes);
  const wide = wideEncoding(bytes);
  if (wide) return decodeWide(buffer, wide).replace(/^\ufeff+/, "");
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  if (marked || isUtf8(bytes)) return buffer.toString("utf8").replace(/^\ufeff+/, "");
  // Of the places where Windows-1252 departs from Latin-1, only the dash can be part of a number.
  return buffer.toString("latin1").replaceAll("\x96", "\u2013");
}

/** As much of a text as it takes to tell its format. */
export const decodeOpening = (bytes: Uint8Array): string => decodeText(bytes.subarray(0, OPENING_BYTES));

/** UTF-8 with plain spaces and minus signs, for readers that scan bytes. ASCII is not copied. */
export function plainBytes(bytes: Uint8Array): Buffer {
  if (!wideEncoding(bytes) && isAscii(bytes)) return asBuffer(bytes);
  return Buffer.from(plainMinus(decodeText(bytes)).replace(/[\u00a0\u2000-\u200a\u202f\u3000]/g, " "));
}

/** The line and column of an offset. LF, CRLF and CR each end a line. */
export function placeAt(text: string | Uint8Array, offset: number): Place {
  const codeAt = typeof text === "string" ? (k: number) => text.charCodeAt(k) : (k: number) => text[k];
  let [line, lineStart] = [1, 0];
  for (let k = 0; k < offset; k++) {
    const code = codeAt(k);
    if (code !== 10 && (code !== 13 || codeAt(k + 1) === 10)) continue;
    line++;
    lineStart = k + 1;
  }
  return { line, column: offset - lineStart + 1 };
}

/** A piece of the input, made short and printable for a message. */
export function quote(text: string): string {
  const printable = text.slice(0, 40).replace(/\p{Cc}/gu, "?");
  return `"${printable}${text.length > 40 ? "…" : ""}"`;
}
