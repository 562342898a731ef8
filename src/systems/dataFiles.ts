// The data files of one run: each is read once, and remembered so that a result can be known to be stale.
import { existsSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { readMatrixFile, selectVariable, type Variable } from "../formats/read";
import type { Matrix } from "../linalg/matrix";
import { InputError } from "../report/inputError";

/** Splits "file#variable". A file whose own name has a # is taken whole. */
export function splitReference(reference: string, folder: string): { file: string; variable?: string } {
  const whole = path.resolve(folder, reference);
  const hash = reference.lastIndexOf("#");
  if (hash < 0 || existsSync(whole)) return { file: whole };
  return { file: path.resolve(folder, reference.slice(0, hash)), variable: reference.slice(hash + 1) };
}

function stampOf(file: string): string {
  const status = existsSync(file) ? statSync(file) : undefined;
  return status ? `${status.size} ${status.mtimeMs} ${status.ctimeMs}` : "missing";
}

function isInside(file: string, folder: string): boolean {
  const relative = path.relative(realpathSync(folder), realpathSync(file));
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

export class DataFiles {
  private readonly contents = new Map<string, Promise<Variable[]>>();
  private readonly stamps = new Map<string, string>();

  /** With `allowed`, nothing outside those folders is read, not even through a link. */
  constructor(private readonly allowed?: readonly string[]) {}

  /** Checks that the file may be read, and notes its state. */
  admit(file: string): void {
    this.stamps.set(file, stampOf(file));
    if (!existsSync(file)) throw new InputError(`The file ${file} does not exist. Check its name and folder.`);
    if (this.allowed && !this.allowed.some((folder) => isInside(file, folder))) {
      throw new InputError(
        `${file} lies outside this untrusted workspace, so it is not read. Trust the workspace, or move the file into it.`,
      );
    }
  }

  readonly variables = async (file: string): Promise<Variable[]> => {
    if (!this.contents.has(file)) {
      this.admit(file);
      this.contents.set(file, readMatrixFile(file));
    }
    return this.contents.get(file)!;
  };

  async matrix(reference: string, folder: string): Promise<Matrix> {
    const { file, variable } = splitReference(reference, folder);
    return selectVariable(await this.variables(file), variable || undefined, file).matrix;
  }

  get paths(): string[] {
    return [...this.stamps.keys()];
  }

  get haveChanged(): boolean {
    return [...this.stamps].some(([file, stamp]) => stampOf(file) !== stamp);
  }
}
