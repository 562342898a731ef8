// Finds the system that a bare matrix file stands for.
import { basename } from "node:path";
import { selectVariable, type Variable } from "../formats/read";
import { InputError } from "../report/inputError";
import type { Finding } from "../report/types";

interface Ports {
  B?: string;
  C?: string;
  D?: string;
}

/** The `system` of a system file in the same folder. */
export type Description =
  | ({ type: "linear"; A: string; E?: string; discrete?: boolean } & Ports)
  | ({ type: "polynomial"; coefficients: string[] } & Ports);

export interface Recognition {
  description: Description;
  findings: Finding[];
}

/** The file can be read in several ways. Each choice is a `variable` to try again with. */
export class AmbiguousInputError extends InputError {
  constructor(
    message: string,
    file: string,
    readonly choices: { variable: string; detail: string }[],
  ) {
    super(message, { file });
  }
}

export async function recogniseSystem(
  path: string,
  variable: string | undefined,
  read: (path: string) => Promise<Variable[]>,
): Promise<Recognition> {
  const variables = await read(path);
  const reference = (name: string): string => basename(path) + (name && `#${name}`);
  const roles = variables.filter(({ name }) => /^[A-E]$/i.test(name));
  if (variable === undefined && roles.some(({ name }) => name === "A")) {
    const fields = Object.fromEntries(roles.map(({ name }) => [name.toUpperCase(), reference(name)]));
    return { description: { type: "linear", A: reference("A"), ...fields }, findings: [] };
  }
  return {
    description: { type: "linear", A: reference(selectVariable(variables, variable, path).name) },
    findings: [],
  };
}
