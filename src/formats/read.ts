// The way in for every matrix file: read its variables, then choose one.
import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import { InputError } from "../report/inputError";
import { decodeFile } from "./decode";
import { MAX_FILE_BYTES } from "./limits";
import { isNumeric, isScalar, isUsable, listVariables, type Variable } from "./variable";

export type { Variable };

const REASONS: Record<string, string | undefined> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
};

async function readBytes(path: string): Promise<Uint8Array> {
  const refusal = (reason: string): InputError =>
    new InputError(`Cannot read ${basename(path)}: ${reason}.`, { file: path });
  const refuse = (error: NodeJS.ErrnoException): never => {
    throw refusal(REASONS[error.code ?? ""] ?? error.message);
  };
  const status = await stat(path).catch(refuse);
  if (!status.isFile()) throw refusal(status.isDirectory() ? "it is a folder, not a file" : "it is not a regular file");
  if (status.size > MAX_FILE_BYTES) throw refusal("it is larger than the limit of 2 GiB");
  return readFile(path).catch(refuse);
}

/** The variables in the bytes of a file, such as an editor's unsaved text. `path` is a hint and the place of errors. */
export async function decodeMatrices(bytes: Uint8Array, path: string): Promise<Variable[]> {
  try {
    return await decodeFile(bytes, basename(path));
  } catch (error) {
    if (error instanceof InputError) error.place.file = path;
    throw error;
  }
}

/** All the variables of a file, those with a `problem` included. Take matrices from them with `selectVariable`. */
export async function readMatrixFile(path: string): Promise<Variable[]> {
  return decodeMatrices(await readBytes(path), path);
}

function findNamed(variables: readonly Variable[], name: string, path: string): Variable {
  const found = variables.find((variable) => variable.name === name);
  if (found) return found;
  const members = variables.filter((variable) => [".", "{", "("].some((mark) => variable.name.startsWith(name + mark)));
  const usable = variables.filter(isUsable);
  const message =
    members.length > 0
      ? `${name} in ${basename(path)} is not itself a matrix. Choose one of ${listVariables(members)}.`
      : `${basename(path)} has no variable ${name}. It holds ${listVariables(usable) || "no matrix"}.`;
  throw new InputError(message, { file: path });
}

function findOnly(variables: readonly Variable[], path: string): Variable {
  const file = basename(path);
  const numeric = variables.filter(isNumeric);
  const arrays = numeric.filter((variable) => !isScalar(variable));
  const candidates = arrays.length > 0 ? arrays : numeric.length > 0 ? numeric : variables.slice(0, 1);
  if (candidates.length === 1) return candidates[0];
  if (candidates.length === 0) throw new InputError(`${file} holds no matrix.`, { file: path });
  const example = (candidates.find(isUsable) ?? candidates[0]).name;
  throw new InputError(`${file} holds ${listVariables(numeric)}. Name one, as in ${file}#${example}.`, { file: path });
}

/** The named variable or, without a name, the file's only matrix. Throws if it cannot be analysed. */
export function selectVariable(variables: readonly Variable[], name: string | undefined, path: string): Variable {
  const variable = name ? findNamed(variables, name, path) : findOnly(variables, path);
  if (isUsable(variable)) return variable;
  const subject = `${variable.name || "The matrix"} in ${basename(path)}`;
  const problem = variable.problem ?? `is empty (${variable.matrix.rows} × ${variable.matrix.cols}).`;
  throw new InputError(`${subject} ${problem}`, { file: path });
}
