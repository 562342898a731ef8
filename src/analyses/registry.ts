import { InputError } from "../report/inputError";
import type { System } from "../systems/types";
import type { Analysis } from "./analysis";
import { bivariateAnalyses } from "./bivariate";
import { eigenAnalyses } from "./eigen";
import { evolutionAnalyses } from "./evolution";
import { functionsAnalyses } from "./functions";
import { inspect } from "./inspect";
import { krylovAnalyses } from "./krylov";
import { polesAnalyses } from "./poles";
import { pseudospectraAnalyses } from "./pseudospectra";
import { reductionAnalyses } from "./reduction";
import { transient } from "./transient/transient";

/** In the order of the menus. */
export const declaredAnalyses = [
  ...pseudospectraAnalyses,
  ...eigenAnalyses,
  transient,
  ...functionsAnalyses,
  ...evolutionAnalyses,
  ...reductionAnalyses,
  ...polesAnalyses,
  ...bivariateAnalyses,
  ...krylovAnalyses,
  inspect,
] as const;

export const analyses = declaredAnalyses as readonly unknown[] as readonly Analysis[];

export function analysisNamed(name: string): Analysis {
  const found = analyses.find((analysis) => analysis.name === name);
  if (found) return found;
  throw new InputError(
    `There is no analysis "${name}". Use one of: ${analyses.map((analysis) => analysis.name).join(", ")}.`,
  );
}

/** Why the analysis does not apply to the system, if it does not. */
export function obstacleTo({ name, systems, needs }: Analysis, system: System): InputError | undefined {
  if (!systems.includes(system.type)) {
    return new InputError(
      `${name} applies to ${systems.join(", ")} systems, and this one is ${system.type}. Choose another analysis.`,
    );
  }
  if (needs !== "anyShape" && system.type === "linear" && (system.A.rows !== system.A.cols || system.A.rows === 0)) {
    return new InputError(
      `${name} needs a square matrix with entries, and this one is ${system.A.rows} × ${system.A.cols}. Choose another matrix.`,
      { field: "A" },
    );
  }
  if (needs === "ports" && !("B" in system && system.B)) {
    return new InputError(`${name} needs inputs and outputs, and this system has no B. Give B and C in a system file.`);
  }
  return undefined;
}
