// The diagnostics of a file: faults in the input, then its mathematics, then what running its analyses shows.
// The editor takes these steps one job at a time, so that a time limit keeps what was found before it.
import path from "node:path";
import { parseExpectations } from "../analyses/expect";
import { analysisNamed, obstacleTo } from "../analyses/registry";
import { prepareOptions } from "../analyses/run";
import { decodeMatrices, selectVariable } from "../formats/read";
import { InputError } from "../report/inputError";
import type { Progress } from "../report/types";
import { DataFiles } from "../systems/dataFiles";
import { locateError, type OpenSystem, type Source } from "../systems/open";
import type { Entry } from "../systems/systemFile";
import { analyseOpen } from "./analyseFile";
import { type Diagnostic, distinct, faultDiagnostics, reportDiagnostics } from "./diagnostics";
import { examineRobustness, examineSpectrum } from "./mathematics";
import { openCached } from "./openCache";

export interface Validation {
  diagnostics: Diagnostic[];
  /** The entries that can run, those with expectations first. Missing when the system cannot be read. */
  entries?: number[];
  files: string[];
}

function asDiagnostics(error: unknown): Diagnostic[] {
  if (error instanceof InputError) return faultDiagnostics(error);
  throw error;
}

async function validateEntry({ source, system, systemFile, files }: OpenSystem, entry: Entry): Promise<Diagnostic[]> {
  try {
    const analysis = analysisNamed(entry.run);
    const obstacle = obstacleTo(analysis, system);
    if (obstacle) throw obstacle;
    await prepareOptions(analysis, entry.options, { files, folder: path.dirname(source.file) });
    parseExpectations(analysis, entry.expect);
    return [];
  } catch (error) {
    return asDiagnostics(locateError(error, source.file, systemFile, entry.index));
  }
}

/** Reads the system and the options, and computes nothing. */
export async function validate({ source }: { source: Source }): Promise<Validation> {
  try {
    const open = await openCached(source);
    const [diagnostics, sound]: [Diagnostic[], Entry[]] = [[], []];
    for (const entry of open.systemFile?.entries ?? []) {
      const faults = await validateEntry(open, entry);
      diagnostics.push(...faults);
      if (faults.length === 0) sound.push(entry);
    }
    const expects = ({ expect }: Entry): number => Math.sign(Object.keys(expect).length);
    const entries = sound.sort((a, b) => expects(b) - expects(a)).map(({ index }) => index);
    return { diagnostics, entries, files: open.files.paths };
  } catch (error) {
    return { diagnostics: asDiagnostics(error), files: [source.file] };
  }
}

/** Of one matrix file by itself, or of its unsaved text. */
export async function validateMatrix({ source, unsaved }: { source: Source; unsaved?: string }): Promise<Validation> {
  const { file, allowed } = source;
  try {
    const read = unsaved === undefined ? new DataFiles(allowed).variables(file) : undefined;
    selectVariable(await (read ?? decodeMatrices(Buffer.from(unsaved!), file)), undefined, file);
    return { diagnostics: [], entries: [], files: [file] };
  } catch (error) {
    return { diagnostics: asDiagnostics(locateError(error, file)), files: [file] };
  }
}

/** Every step, with no time limit. */
export async function checkFile(source: Source, progress?: Progress): Promise<Diagnostic[]> {
  const { diagnostics, entries } = await validate({ source });
  if (!entries) return diagnostics;
  const open = await openCached(source);
  const spectrum = await examineSpectrum(open, progress);
  diagnostics.push(...spectrum.diagnostics);
  if (spectrum.isStable) diagnostics.push(...(await examineRobustness(open, progress)).diagnostics);
  for (const entry of entries.toSorted((a, b) => a - b)) {
    const found = await analyseOpen(open, { entry }, { progress }).then(
      ({ report }) => reportDiagnostics(open, report, entry),
      asDiagnostics,
    );
    diagnostics.push(...found);
  }
  return distinct(diagnostics);
}
