// One run of an analysis on a system: options in, Report out.
import { withoutLeaks } from "../linalg/kernels/workspace";
import { NoConvergenceError, SingularMatrixError } from "../linalg/operator";
import { helperPool, threadCount } from "../linalg/parallel/threads";
import { takeWork } from "../linalg/work";
import { InputError } from "../report/inputError";
import { type Progress, type Report, REPORT_VERSION, type Value } from "../report/types";
import { DataFiles } from "../systems/dataFiles";
import * as fields from "../systems/fields";
import { loadSources, MatrixSource } from "../systems/matrixSource";
import { orderOf } from "../systems/splitForm";
import type { System } from "../systems/types";
import {
  type Analysis,
  commonOptions,
  type Context,
  type OptionsOf,
  type Outcome,
  type Output,
  type Values,
} from "./analysis";
import { analysisNamed, obstacleTo } from "./registry";

export interface RunSettings {
  progress?: Progress;
  preview?: (report: Report) => void;
  /** Where the files that options name are found; by default the working directory. */
  folder?: string;
  /** Another folder for single options. */
  folders?: Record<string, string>;
  files?: DataFiles;
}

export interface Result {
  report: Report;
  outputs: Output[];
}

type Options = OptionsOf<Analysis["options"]>;

const THREADED_ORDER = 200;

const keptBySystem = new WeakMap<System, Map<string, unknown>>();

/** Checks the options, fills in the defaults and loads the files that they name. */
export async function prepareOptions(analysis: Analysis, given: unknown, settings: RunSettings): Promise<Options> {
  const place = { option: "" };
  const options = fields.parseWith(fields.record({ ...analysis.options, ...commonOptions }), given, place);
  const { files = new DataFiles(), folder = process.cwd(), folders } = settings;
  for (const [option, value] of Object.entries(options)) {
    await loadSources(value, { files, folder: folders?.[option] ?? folder, place: { option } });
  }
  return options;
}

/** An option as a system file would have it. */
function asWritten(value: unknown): Value {
  if (value instanceof MatrixSource) {
    const isPlain =
      typeof value.written !== "object" ||
      [Array.prototype, Object.prototype, null].includes(Object.getPrototypeOf(value.written));
    return isPlain ? asWritten(value.written) : "(given in memory)";
  }
  if (typeof value !== "object" || value === null) return value as Value;
  if (Array.isArray(value)) return value.map(asWritten);
  if ("root" in value && "text" in value) return value.text as string;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, inner]) => (inner === undefined ? [] : [[key, asWritten(inner)]])),
  );
}

function hasNaN(value: Value | undefined): boolean {
  return typeof value === "object" && value !== null ? Object.values(value).some(hasNaN) : Number.isNaN(value);
}

/** The last line of defence: a result with NaN in it is never called converged. */
function withoutSilentNaN(outcome: Outcome): Outcome {
  const spoilt = Object.keys(outcome.values).filter((name) => hasNaN(outcome.values[name]));
  if (spoilt.length === 0 || outcome.status === "incomplete") return outcome;
  return {
    ...outcome,
    status: "incomplete",
    summary: `Incomplete: ${spoilt.join(", ")} could not be computed in double precision. Try scaling the data.`,
  };
}

/** Failures of the numerical core that an analysis did not explain itself. */
function explain(error: unknown): unknown {
  if (error instanceof SingularMatrixError)
    return new InputError(`${error.message} Check the system, or move the shift.`);
  if (error instanceof NoConvergenceError)
    return new InputError(`${error.message} Try scaling the data, or another method.`);
  if (!(error instanceof RangeError)) return error;
  if (/overflowed/.test(error.message))
    return new InputError("The computation overflowed. Scale the data nearer to 1.");
  return /allocation failed|Invalid (typed )?array (buffer )?length/.test(error.message)
    ? new InputError("There is not enough memory for this. Ask for fewer results, or choose a sparse method.")
    : error;
}

export async function runAnalysis(
  name: string,
  system: System,
  given: unknown = {},
  settings: RunSettings = {},
): Promise<Result> {
  const analysis = analysisNamed(name);
  const obstacle = obstacleTo(analysis, system);
  if (obstacle) throw obstacle;
  // A helper takes a moment to start, which the first serial steps of the run can hide.
  if (threadCount() > 1 && orderOf(system) >= THREADED_ORDER && analysis.needs !== "anyShape") helperPool();
  const options = await prepareOptions(analysis, given, settings);
  const kept = keptBySystem.get(system) ?? keptBySystem.set(system, new Map()).get(system)!;
  const began = performance.now();
  const toReport = (outcome: Partial<Outcome>, counts = { products: 0, factorizations: 0, solves: 0 }): Report => ({
    version: REPORT_VERSION,
    analysis: name,
    options: asWritten({ ...options, ...outcome.chosen }) as Values,
    status: outcome.status ?? "incomplete",
    summary: outcome.summary ?? "",
    values: outcome.values ?? {},
    errors: outcome.errors ?? [],
    findings: outcome.findings ?? [],
    charts: outcome.charts ?? [],
    tables: outcome.tables ?? [],
    work: { ...counts, ...outcome.counts, seconds: (performance.now() - began) / 1000 },
    outputs: (outcome.outputs ?? []).map(({ name, description }) => ({ name, description })),
  });
  const { preview, progress = () => {} } = settings;
  const context: Context = {
    progress,
    preview: preview && ((partial) => preview(toReport(partial))),
    cached: <Kept>(key: string, compute: () => Kept) =>
      (kept.has(key) ? kept : kept.set(key, compute())).get(key) as Kept,
  };
  try {
    takeWork();
    const outcome = withoutSilentNaN(withoutLeaks(() => analysis.run(system, options, context)));
    return { report: toReport(outcome, takeWork()), outputs: outcome.outputs ?? [] };
  } catch (error) {
    throw explain(error);
  }
}
