// From a file of any kind to a System.
import { readFile, stat } from "node:fs/promises";
import path from "node:path";
import { decodeText } from "../formats/text";
import { InputError } from "../report/inputError";
import type { Finding } from "../report/types";
import { DataFiles } from "./dataFiles";
import { buildSystem } from "./description";
import { recogniseSystem } from "./recognise";
import { SystemFile } from "./systemFile";
import type { System } from "./types";

const MAX_SYSTEM_FILE_BYTES = 64 * 2 ** 20;

export interface Source {
  file: string;
  variable?: string;
  /** The text of a system file, to be used in place of what is on disk. */
  text?: string;
  /** Read nothing outside these folders. */
  allowed?: string[];
}

export interface OpenSystem {
  source: Source;
  system: System;
  /** The `system` object of a system file in the same folder. */
  description: unknown;
  systemFile?: SystemFile;
  /** What was assumed in reading a data file. */
  findings: Finding[];
  files: DataFiles;
}

/** The system file that a source is, or undefined for a data file. Other JSON counts if it has a "system". */
export async function readSystemFile({ file, text }: Source, files: DataFiles): Promise<SystemFile | undefined> {
  if (text !== undefined) return new SystemFile(file, text);
  files.admit(file);
  if (!/\.jsonc?$/i.test(file)) return undefined;
  const isNamed = /\.system\.jsonc?$/i.test(file);
  const status = await stat(file);
  if (!status.isFile() || status.size > MAX_SYSTEM_FILE_BYTES) {
    if (isNamed)
      throw new InputError(
        "A system file must be a file of at most 64 MB. Keep large matrices in files of their own.",
        { file },
      );
    return undefined;
  }
  const bytes = await readFile(file).catch((error: Error) => {
    throw new InputError(`The file cannot be read (${error.message}). Check its permissions.`, { file });
  });
  const content = decodeText(bytes);
  return isNamed || /"system"\s*:\s*\{/.test(content) ? new SystemFile(file, content) : undefined;
}

/** Gives an input error its line in the system file. A fault inside a data file keeps its own place too. */
export function locateError(error: unknown, file: string, systemFile?: SystemFile, entry?: number): unknown {
  if (!(error instanceof InputError)) return error;
  const { place } = error;
  if (!systemFile || (place.file === file && place.line)) place.file ??= file;
  else if (place.file && place.file !== file) error.referredFrom = systemFile.placeOf(place, entry);
  else if (place.option === undefined || entry !== undefined) Object.assign(place, systemFile.placeOf(place, entry));
  else place.file = file;
  return error;
}

export async function openSystem(source: Source): Promise<OpenSystem> {
  const files = new DataFiles(source.allowed);
  let systemFile: SystemFile | undefined;
  try {
    systemFile = await readSystemFile(source, files);
    const { description, findings } = systemFile
      ? { description: systemFile.description, findings: [] }
      : await recogniseSystem(source.file, source.variable, files.variables);
    const system = await buildSystem(description, { files, folder: path.dirname(source.file), place: {} });
    return { source, system, description, systemFile, findings, files };
  } catch (error) {
    throw locateError(error, source.file, systemFile);
  }
}
