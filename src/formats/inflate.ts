// Decompression that stops at the file's budget, whatever the data claims.
import { gunzipSync, inflateRawSync, inflateSync } from "node:zlib";
import { corrupt } from "./binary";
import { type Budget, tooMuchInflated } from "./limits";

const DECODERS = { gzip: gunzipSync, zlib: inflateSync, raw: inflateRawSync };

/** Deflate expands by at most this factor. */
const MAX_RATIO = 1032;

/** `expectedBytes`, where the container states it, lets the output be written in one piece. */
export function inflate(bytes: Uint8Array, wrapper: keyof typeof DECODERS, budget: Budget, expectedBytes = 0): Buffer {
  const plausible = expectedBytes <= MAX_RATIO * bytes.length ? expectedBytes : 0;
  if (plausible > budget.inflatedBytesLeft) throw tooMuchInflated();
  let result: Buffer;
  try {
    result = DECODERS[wrapper](bytes, {
      maxOutputLength: Math.max(1, budget.inflatedBytesLeft),
      chunkSize: Math.max(plausible + 64, Math.min(4 * bytes.length + 1024, 2 ** 22)),
    });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code === "ERR_BUFFER_TOO_LARGE" ? tooMuchInflated() : corrupt(`it cannot be decompressed (${message})`);
  }
  budget.spendInflated(result.length);
  return result;
}
