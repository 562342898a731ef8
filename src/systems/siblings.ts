// Finds the files that hold the rest of a system: model.A and model.B, model_A.mtx and model_B.mtx, K.mtx and M.mtx,
// or rail.mtx and rail_E.mtx. Their names differ from the opened file's only in the letter of the role.
import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { MATRIX_EXTENSION } from "../formats/decode";
import { selectVariable, type Variable } from "../formats/read";
import { unusable } from "../formats/variable";
import { InputError } from "../report/inputError";
import type { Candidate, Roles } from "./roles";

export type ReadVariables = (path: string) => Promise<Variable[]>;

/** A capital is preferred, and the last of them, as in model_B_2.A. */
const ROLE_IN_NAME = [/^(.*[._-])?([A-EKM])([._-].*)?$/, /^(.*[._-])?([a-ekm])([._-].*)?$/];
const COMPANIONS: Record<string, string> = { A: "BCDEMK", E: "ABCDMK", K: "MBCDE", M: "KBCDEA" };

export const referenceTo = (file: string, { name }: Variable): string => (name ? `${file}#${name}` : file);

async function readSibling(path: string, read: ReadVariables): Promise<Candidate> {
  const file = basename(path);
  try {
    const variable = selectVariable(await read(path), undefined, path);
    return { ...variable, name: file, reference: referenceTo(file, variable) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...unusable(file, `cannot be read. ${error.message}`), damaged: true, reference: file };
  }
}

/** The opened file's own role, and the names under which another role may be found. */
function namingOf(file: string): { role: string; namesFor(role: string): string[] } {
  const stem = file.replace(MATRIX_EXTENSION, "").replace(/\.gz$/i, "");
  const extension = file.slice(stem.length);
  const match = ROLE_IN_NAME[0].exec(stem) ?? ROLE_IN_NAME[1].exec(stem);
  if (!match) return { role: "A", namesFor: (role) => [`${stem}_${role}${extension}`] };
  const [, prefix = "", letter, suffix = ""] = match;
  const role = letter.toUpperCase();
  // Names such as b.csv and c.csv are often just the next letter.
  if (stem === letter && "bcde".includes(letter)) return { role, namesFor: () => [] };
  const spellings = (other: string): string[] => {
    const [same, flipped] = letter === role ? [other, other.toLowerCase()] : [other.toLowerCase(), other];
    // Beside model.A, the files model.c and model.m are programs.
    return extension || suffix ? [same, flipped] : [same];
  };
  return { role, namesFor: (other) => spellings(other).map((spelling) => prefix + spelling + suffix + extension) };
}

const filesBeside = async (path: string): Promise<string[]> => readdir(dirname(path)).catch(() => []);

/** The opened matrix and those beside it, by role. */
export async function findSiblings(path: string, opened: Candidate, read: ReadVariables): Promise<Roles> {
  const { role, namesFor } = namingOf(basename(path));
  const present = new Set(await filesBeside(path));
  const roles: Record<string, Candidate> = { [role]: opened };
  for (const other of COMPANIONS[role] ?? "ABCDEKM".replace(role, "")) {
    const file = namesFor(other).find((name) => present.has(name));
    if (file) roles[other] = await readSibling(join(dirname(path), file), read);
  }
  return roles;
}

/** Files of one family, whose parts no name settles: mhd416a and mhd416b, or A_0 and A_1. */
export async function findRelatives(path: string): Promise<string[]> {
  const file = basename(path);
  const familyOf = (name: string): string => name.replace(/(?<=\d)[ab](?=\.)|(?<=^[A-EKM]_?)\d{1,2}(?=\.)/, "*");
  return (await filesBeside(path)).filter((name) => name !== file && familyOf(name) === familyOf(file));
}
