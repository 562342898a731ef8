import path from "node:path";
import { runAnalysis } from "../../src/analyses/run";
import { DataFiles } from "../../src/systems/dataFiles";
import { buildSystem } from "../../src/systems/description";
import { openSystem } from "../../src/systems/open";

export const examplePath = (...parts) => path.resolve(__dirname, "../../examples", ...parts);

/** A System from a file's path, or from the `system` object of a system file, in which matrices may be in memory. */
export async function systemOf(input) {
  if (typeof input === "string") return (await openSystem({ file: input })).system;
  return buildSystem(input, { files: new DataFiles(), folder: process.cwd(), place: {} });
}

/** The Report of an analysis, by the path that users take. */
export async function analyse(name, input, options = {}) {
  return (await runAnalysis(name, await systemOf(input), options)).report;
}
