// The messages between the extension host and the matrix viewer, as `toJson` text. Replies come in the order asked.
import type { HeatMapChart } from "./charts";
import type { ExportRequest } from "./panelProtocol";

/** Rows top … bottom − 1 and columns left … right − 1, counted from 0. */
export interface Block {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export interface VariableInfo {
  name: string;
  /** Such as "48 × 48 sparse". */
  detail: string;
  isUsable: boolean;
}

export interface FileView {
  variables: VariableInfo[];
  /** How many more there are than are listed. */
  unlisted: number;
  /** The variable to show first. */
  main: string;
  /** What the file is read as, if anything. `parts` names its matrices when there are several. */
  system?: { parts?: string; applicable: string[] };
}

export interface VariableView {
  name: string;
  rows: number;
  cols: number;
  /** What it is, or why it cannot be analysed. */
  summary: string;
  notes: string[];
  facts: { label: string; text: string }[];
  /** Alternative pictures, the most telling first. */
  pictures: HeatMapChart[];
  applicable: string[];
}

export type ToViewer =
  | { kind: "start"; subject: string; titles: Record<string, string> }
  | { kind: "reading" | "untrusted" }
  | { kind: "failed"; message: string }
  | { kind: "file"; file: FileView }
  | { kind: "variable"; variable: VariableView }
  | { kind: "entries"; variable: string; block: Block; rows: string[][] }
  | { kind: "largest"; variable: string; row: number; col: number };

export type FromViewer =
  | { kind: "ready" | "read" | "openAsText" | "newSystemFile" }
  | { kind: "choose"; variable: string }
  | { kind: "entries" | "largest"; variable: string; block: Block }
  | { kind: "analyse"; analysis: string; variable?: string }
  | ({ kind: "export" } & Extract<ExportRequest, { what: "csv" | "png" }>);
