// How an analysis is declared. Commands, flags, the JSON Schema, the form and the reference page derive from this.
import type { z } from "zod";
import type { Matrix } from "../linalg/matrix";
import type { Chart } from "../report/charts";
import type { ErrorStatement, Finding, Progress, Report, Table, Value } from "../report/types";
import * as fields from "../systems/fields";
import type { System, SystemOf, SystemType } from "../systems/types";

export type Values = Record<string, Value | undefined>;

/** Something to export: matrices by name, or a whole system, which gets a system file. */
export type Output = { name: string; description: string } & (
  { matrices: Record<string, Matrix> } | { system: System }
);

/** What `run` returns; the rest of the Report is filled in around it. */
export interface Outcome<Results extends Values = Values> {
  status: Report["status"];
  summary: string;
  values: Results;
  errors?: ErrorStatement[];
  findings?: Finding[];
  /** The most telling chart first. */
  charts?: Chart[];
  tables?: Table[];
  outputs?: Output[];
  /** The options that the run chose for itself, such as the method. Given back, they must repeat the run. */
  chosen?: Values;
  /** Counts beside the products, factorizations and solves, which count themselves. */
  counts?: Record<string, number>;
}

export interface Context {
  progress: Progress;
  /** Shows an early picture. Present only when somebody is watching, so skip extra work without it. */
  preview?: (partial: Partial<Outcome>) => void;
  /** Keeps ordinary heap data for later runs on the same system, such as a Schur form for the next zoom. */
  cached<Kept>(key: string, compute: () => Kept): Kept;
}

export const commonOptions = {
  seed: fields
    .integer(0, 2 ** 32 - 1)
    .prefault(1)
    .describe("The seed of all random choices."),
};

export type OptionsOf<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>> & { seed: number };

export interface Analysis<
  Name extends string = string,
  Type extends SystemType = SystemType,
  Shape extends z.ZodRawShape = z.ZodRawShape,
  Results extends Values = Values,
> {
  name: Name;
  /** The menu entry, in users' words. */
  title: string;
  description: string;
  systems: readonly Type[];
  /** `ports`: it needs B. `anyShape`: A need not be square. */
  needs?: "ports" | "anyShape";
  /** Left out of menus, as one that only a gesture in the panel starts. */
  hidden?: boolean;
  /** The most used first: the form shows the first four, and folds the rest. */
  options: Shape;
  /** What each entry of `values` is, the main ones first. */
  values: Record<keyof Results & string, string>;
  run(system: SystemOf<Type>, options: OptionsOf<Shape>, context: Context): Outcome<Results>;
}

export function defineAnalysis<
  const Name extends string,
  Type extends SystemType,
  Shape extends z.ZodRawShape,
  Results extends Values,
>(
  analysis: Omit<Analysis<Name, Type, Shape, Results>, "values"> & {
    values: NoInfer<Analysis<Name, Type, Shape, Results>["values"]>;
  },
): Analysis<Name, Type, Shape, Results> {
  return analysis;
}
