// The diagnostics of a file: faults in the input, then what running its analyses shows.
import { parseExpectations } from "../analyses/expect";
import { analysisNamed, obstacleTo } from "../analyses/registry";
import { prepareOptions } from "../analyses/run";
import path from "node:path";
import { InputError } from "../report/inputError";
import { locateError, type OpenSystem, type Source } from "../systems/open";
import type { Entry } from "../systems/systemFile";
import { analyseOpen } from "./analyseFile";
import { type Diagnostic, faultDiagnostics, reportDiagnostics } from "./diagnostics";
import { openCached } from "./openCache";
import type { JobHooks } from "./protocol";

export interface CheckRequest {
  source: Source;
  /** Whether to compute; otherwise only the input is checked. */
  run: boolean;
}

async function orFault(action: () => Promise<Diagnostic[]>): Promise<Diagnostic[]> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof InputError) return faultDiagnostics(error);
    throw error;
  }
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
    throw locateError(error, source.file, systemFile, entry.index);
  }
}

export function checkFile({ source, run }: CheckRequest, { progress }: Partial<JobHooks> = {}): Promise<Diagnostic[]> {
  return orFault(async () => {
    const open = await openCached(source);
    const diagnostics: Diagnostic[] = [];
    for (const entry of open.systemFile?.entries ?? []) {
      const found = await orFault(async () => {
        if (!run) return validateEntry(open, entry);
        return reportDiagnostics(
          open,
          (await analyseOpen(open, { entry: entry.index }, { progress })).report,
          entry.index,
        );
      });
      diagnostics.push(...found);
    }
    return diagnostics;
  });
}
