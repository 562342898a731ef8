// The analyses for programs, typed from their declarations.
import type { AbstractMatrix } from "ml-matrix";
import type { z } from "zod";
import type { Output } from "../analyses/analysis";
import type { declaredAnalyses } from "../analyses/registry";
import { runAnalysis } from "../analyses/run";
import type { Scalar } from "../linalg/complex";
import type { Matrix } from "../linalg/matrix";
import type { Progress, Report } from "../report/types";
import { analyseOpen } from "../solver/analyseFile";
import { DataFiles, splitReference } from "../systems/dataFiles";
import { buildSystem, type systemSchemas } from "../systems/description";
import type { Formula } from "../systems/formula/parse";
import type { MatrixSource } from "../systems/matrixSource";
import { openSystem } from "../systems/open";
import type { System } from "../systems/types";

type Entry = Scalar | string;
type MatrixInput =
  | Matrix
  | AbstractMatrix
  | readonly Entry[]
  | readonly (readonly Entry[])[]
  | string
  | number
  | Record<string, unknown>;

/** How a parsed value may be written. */
type Written<Parsed> = Parsed extends MatrixSource
  ? MatrixInput
  : Parsed extends Formula
    ? string | number
    : Parsed extends { re: number; im: number }
      ? Entry
      : Parsed extends number
        ? number
        : Parsed extends readonly (infer Item)[]
          ? readonly Written<Item>[] | Written<Item>
          : Parsed extends object
            ? { [Key in keyof Parsed]?: Written<Parsed[Key]> }
            : Parsed;

type Declared<Name extends AnalysisName> = Extract<(typeof declaredAnalyses)[number], { name: Name }>;

export type AnalysisName = (typeof declaredAnalyses)[number]["name"];
export type AnalysisOptions<Name extends AnalysisName> = Written<Parameters<Declared<Name>["run"]>[1]>;
export type AnalysisValues<Name extends AnalysisName> = ReturnType<Declared<Name>["run"]>["values"];

export interface AnalysisResult<Name extends AnalysisName> {
  report: Report<AnalysisValues<Name>>;
  /** The matrices and models that `report.outputs` names. */
  outputs: Output[];
}

/** The `system` object of a system file, in which a matrix may also be a Dense, a Sparse or an ml-matrix. */
export type SystemDescription = Written<z.output<(typeof systemSchemas)[keyof typeof systemSchemas]>>;

/** "file" or "file#variable", a system, its description, or just a matrix. */
export type SystemInput = string | System | SystemDescription | Matrix | AbstractMatrix | readonly (readonly Entry[])[];

const checked = new WeakSet<object>();

/** Checks a description and builds its system. Runs on that one object share their set-up, such as a Schur form. */
export async function createSystem(input: Exclude<SystemInput, string>): Promise<System> {
  if (checked.has(input)) return input as System;
  const { mesh, ...description } = ("type" in input ? input : { type: "linear", A: input }) as System;
  const system = await buildSystem(description, { files: new DataFiles(), folder: process.cwd(), place: {} });
  checked.add(Object.assign(system, mesh && { mesh }));
  return system;
}

/** The system in "file" or "file#variable". */
export async function readSystem(reference: string): Promise<System> {
  const { system } = await openSystem(splitReference(reference, process.cwd()));
  checked.add(system);
  return system;
}

/** Computes in the calling thread, with helper threads beside it. Rejects with an InputError for bad input. */
export async function analyse<Name extends AnalysisName>(
  name: Name,
  input: SystemInput,
  options?: AnalysisOptions<Name>,
  progress?: Progress,
): Promise<AnalysisResult<Name>> {
  const given = (options ?? {}) as Record<string, unknown>;
  const { report, outputs } =
    typeof input === "string"
      ? await analyseOpen(
          await openSystem(splitReference(input, process.cwd())),
          { analysis: name, options: given, folder: process.cwd() },
          { progress },
        )
      : await runAnalysis(name, await createSystem(input), given, { progress });
  return { report: report as unknown as Report<AnalysisValues<Name>>, outputs };
}
