// The Report: what every analysis returns, and all that the panel, the terminal and the exports know.
import type { Chart } from "./charts";

export const REPORT_VERSION = 1;

export interface Complex {
  re: number;
  im: number;
}

export type Value = number | string | boolean | null | Complex | Value[] | { [name: string]: Value | undefined };

export interface ErrorStatement {
  /** The value that it concerns, by its name in `values` where it has one. */
  of: string;
  /** `bound`: by a theorem whose assumptions were checked. `residual`: recomputed from the original data. */
  kind: "bound" | "estimate" | "residual";
  value: number;
  note: string;
}

export interface Finding {
  severity: "error" | "warning" | "note";
  message: string;
  /** The field of the system that it concerns, such as `A` or `coefficients.2`. */
  field?: string;
  /** The option that it concerns. */
  option?: string;
}

export type Cell = number | string | boolean | Complex | null;

export interface Table {
  id: string;
  title: string;
  columns: string[];
  rows: Cell[][];
  /** One for each row. Rows and chart points with the same key light up together. */
  keys?: string[];
}

export interface Work {
  products: number;
  factorizations: number;
  solves: number;
  seconds: number;
  [count: string]: number;
}

/** The verdict on one `expect` entry. */
export interface Expectation {
  name: string;
  passed: boolean;
  message: string;
}

export interface Report<Values = Record<string, Value | undefined>> {
  version: number;
  analysis: string;
  /** Every option with the value that was used: enough to repeat the run. */
  options: Record<string, Value | undefined>;
  status: "converged" | "incomplete";
  summary: string;
  values: Values;
  errors: ErrorStatement[];
  findings: Finding[];
  charts: Chart[];
  tables: Table[];
  work: Work;
  /** The matrices and models that can be exported with this result. */
  outputs: { name: string; description: string }[];
  expectations?: Expectation[];
}

/** How a long computation says where it is. The call throws when the run has been cancelled. */
export type Progress = (message: string, fraction?: number) => void;
