// The analyses as plain data, for the parts that never load them: the editor's menus and the panel's form.
export interface OptionInfo {
  name: string;
  description: string;
  /** What it takes, in words. */
  expects: string;
  choices?: string[];
  /** As typed; empty when the run chooses. */
  defaultText: string;
}

export interface AnalysisInfo {
  name: string;
  title: string;
  description: string;
  systems: readonly string[];
  needs?: "ports" | "anyShape";
  hidden?: boolean;
  options: OptionInfo[];
  values: Record<string, string>;
}
