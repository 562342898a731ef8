// The messages between the extension host and the solver process, which works on one job at a time.
import type { Place } from "../report/inputError";
import type { Progress, Report } from "../report/types";
import type { Diagnostic } from "./diagnostics";
import type { jobs } from "./jobs";

export type JobName = keyof typeof jobs;
export type JobInput<Name extends JobName> = Parameters<(typeof jobs)[Name]>[0];
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof jobs)[Name]>>;

export interface JobHooks {
  progress: Progress;
  preview: (report: Report) => void;
}

export type ToSolver = { kind: "job"; name: JobName; input: unknown; wantsPreview: boolean } | { kind: "cancel" };

export interface Fault {
  message: string;
  place: Place;
  diagnostics: Diagnostic[];
  /** The variables to choose from, when a file is ambiguous. */
  choices?: { variable: string; detail: string }[];
}

export type FromSolver =
  | { kind: "progress"; message: string; fraction?: number }
  | { kind: "preview"; report: Report }
  | { kind: "done"; result: unknown; residentBytes: number }
  | { kind: "refused"; fault: Fault }
  | { kind: "cancelled" }
  | { kind: "crashed"; message: string };
