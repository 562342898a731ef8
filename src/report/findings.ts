import type { Finding } from "./types";

/** A function that adds a finding to the list: a note, unless `more` gives another severity. */
export function noteWriter(findings: Finding[]): (message: string, more?: Partial<Finding>) => void {
  return (message, more) => {
    findings.push({ severity: "note", message, ...more });
  };
}
