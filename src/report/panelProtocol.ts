// The messages between the extension host and the panel. They travel as `toJson` text, so that ∞ and NaN survive.
import type { AnalysisInfo } from "./catalogue";
import type { Report, Value } from "./types";

/** All that the panel shows. The panel stores it, and hands it back after a reload. */
export interface PanelModel {
  /** The name of the file. */
  subject: string;
  /** False for a saved Report, which has no system to run on. */
  canRun: boolean;
  applicable: string[];
  analysis?: string;
  /** The options that the user or the system file gave, as typed. */
  typed: Record<string, string>;
  report?: Report;
  /** Earlier runs, overlaid on the charts. */
  compared: Report[];
  isRunning: boolean;
  /** Why the result no longer stands for the files. */
  stale?: string;
  failure?: { message: string; place?: string };
  /** For the host alone. */
  memo?: unknown;
}

export type Gesture = "zoom" | "click";

export type ToPanel =
  | { kind: "catalogue"; catalogue: AnalysisInfo[] }
  | { kind: "model"; model: PanelModel }
  | { kind: "progress"; message: string; fraction?: number }
  | { kind: "preview"; report: Report }
  | { kind: "followedUp"; id: number; report?: Report; message?: string; isFinal: boolean };

export type ExportRequest =
  | { what: "report" | "page" }
  | { what: "output"; name: string }
  | { what: "csv"; name: string; text: string }
  | { what: "png"; name: string; base64: string };

export type FromPanel =
  | { kind: "ready" | "rerun" | "cancel" | "clearCompared" | "revealFailure" }
  | { kind: "switch"; analysis: string }
  | { kind: "run" | "compare" | "saveToSystemFile"; analysis: string; typed: Record<string, string> }
  | { kind: "followUp"; id: number; gesture: Gesture; analysis: string; options: Record<string, Value | undefined> }
  | ({ kind: "export" } & ExportRequest);
