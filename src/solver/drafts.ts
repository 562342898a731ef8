// Systems made from what the user selected: a matrix literal, or matrix files.
import path from "node:path";
import { type Language, parseMatrixLiteral } from "../formats/literal";
import { isScalar, isUsable } from "../formats/variable";
import type { Matrix } from "../linalg/matrix";
import { InputError } from "../report/inputError";
import { optionText } from "../report/values";
import { DataFiles } from "../systems/dataFiles";
import { buildSystem } from "../systems/description";
import { AmbiguousInputError, recogniseSystem } from "../systems/recognise";
import { applicableAnalyses } from "./analyseFile";

const MAX_CHOICES = 30;

/** The text of a system file that holds the literal. */
export function readLiteral({ text, language }: { text: string; language?: Language }): string {
  const A = parseMatrixLiteral(text, language);
  const entry = (i: number, j: number): number | string => (A.get(i, j).im ? optionText(A.get(i, j)) : A.get(i, j).re);
  const rows = Array.from({ length: A.rows }, (_, i) => Array.from({ length: A.cols }, (_, j) => entry(i, j)));
  return JSON.stringify({ system: { type: "linear", A: rows } });
}

export interface Draft {
  /** The `system` of a system file beside the first of the files. */
  description: { type: string };
  applicable: string[];
}

interface Part {
  reference: string;
  matrix: Matrix;
}

/** Each type of system that the square matrices could make in their order, with the others as B and C. */
function arrangements(parts: Part[]): object[] {
  const where = (test: (A: Matrix) => boolean): string[] =>
    parts.filter(({ matrix }) => test(matrix)).map(({ reference }) => reference);
  const squares = where(({ rows, cols }) => rows === cols);
  const ports = { B: where(({ rows, cols }) => rows > cols)[0], C: where(({ rows, cols }) => rows < cols)[0] };
  const [A, ...others] = squares;
  const linear = others.length > 1 ? [] : [{ type: "linear", A, E: others[0], ...ports }];
  if (others.length === 0) return linear;
  const terms = squares.map((matrix, k) => ({ matrix, f: ["1", "-z"][k] ?? `exp(-${k - 1}*z)` }));
  return [
    ...linear,
    { type: "polynomial", coefficients: squares, ...ports },
    { type: "delay", A, delays: others.map((delayed, k) => ({ tau: k + 1, A: delayed })), ...ports },
    { type: "nonlinear", terms },
    { type: "kronecker", factors: squares, ...ports },
  ];
}

/** What the names say; where they leave a choice, each of the choices. */
async function readingsOf(file: string, files: DataFiles): Promise<object[]> {
  const read = async (variable?: string): Promise<object> =>
    (await recogniseSystem(file, variable, files.variables)).description;
  try {
    return [await read()];
  } catch (error) {
    if (!(error instanceof AmbiguousInputError)) throw error;
    const settled = await Promise.allSettled(error.choices.slice(0, MAX_CHOICES).map(({ variable }) => read(variable)));
    return settled.flatMap((outcome) => (outcome.status === "fulfilled" ? [outcome.value] : []));
  }
}

async function partsOf(chosen: string[], files: DataFiles): Promise<Part[]> {
  const parts: Part[] = [];
  for (const file of chosen) {
    const relative = path.relative(path.dirname(chosen[0]), file).split(path.sep).join("/");
    const usable = (await files.variables(file)).filter(isUsable);
    for (const { name, matrix } of usable.filter((variable) => usable.length === 1 || !isScalar(variable)))
      parts.push({ reference: name ? `${relative}#${name}` : relative, matrix });
  }
  return parts;
}

/** The systems that these files can make, the likeliest first. A reading by names counts if it uses every file. */
export async function draftSystems({ chosen, allowed }: { chosen: string[]; allowed?: string[] }): Promise<Draft[]> {
  const files = new DataFiles(allowed);
  const parts = await partsOf(chosen, files);
  const usesAll = (reading: object): boolean =>
    chosen.every((file) => JSON.stringify(reading).includes(JSON.stringify(path.basename(file)).slice(0, -1)));
  const named = (await readingsOf(chosen[0], files)).filter(usesAll);
  const candidates = chosen.length === 1 && named.length === 1 ? named : [...named, ...arrangements(parts)];
  const drafts: Draft[] = [];
  for (const text of new Set(candidates.map((candidate) => JSON.stringify(candidate)))) {
    const description = JSON.parse(text) as Draft["description"];
    try {
      const system = await buildSystem(description, { files, folder: path.dirname(chosen[0]), place: {} });
      drafts.push({ description, applicable: applicableAnalyses({ system }) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  if (drafts.length > 0) return drafts;
  throw new InputError("The sizes of these matrices fit no system. Choose square ones of one order, and B and C.");
}
