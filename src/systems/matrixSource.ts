// A matrix as the user wrote it: rows, a file, "identity", "zero", a gallery entry, blocks, or a scaled matrix.
import * as cx from "../linalg/complex";
import { largestPart } from "../linalg/dense/arithmetic";
import { Dense } from "../linalg/dense/dense";
import { combine, type Matrix, sparseFromBlocks } from "../linalg/matrix";
import { Sparse } from "../linalg/sparse/sparse";
import { Triplets } from "../linalg/sparse/triplets";
import { at, InputError, type Place } from "../report/inputError";
import type { DataFiles } from "./dataFiles";
import * as fields from "./fields";
import { gallery } from "./gallery";
import type { GalleryMatrix } from "./gallery/entry";
import type { Mesh } from "./types";

export interface Origin {
  files: DataFiles;
  /** File names are relative to this folder. */
  folder: string;
  place: Place;
}

const inside = (origin: Origin, ...path: PropertyKey[]): Origin => ({
  ...origin,
  place: fields.within(origin.place, ...path),
});
/** The matrices that take their size from the system. */
export const isSizeless = (written: unknown): boolean => written === "identity" || written === "zero";
const OPEN_ORDER = 'Its order is open here. Write { "gallery": "identity", "n": … } or { "gallery": "zeros", "n": … }.';
export const shapeOf = ({ rows, cols }: Matrix): string => `${rows} × ${cols}`;

/** Rows; a flat list is a column. */
function fromLists(lists: readonly unknown[], place: Place): Dense {
  const isFlat = !Array.isArray(lists[0]);
  const rows = lists.map((row) => (isFlat ? [row] : row)) as unknown[][];
  if (!rows[0]?.length) throw new InputError("The matrix is empty. Write its rows, as in [[1, 2], [3, 4]].", place);
  const ragged = rows.findIndex((row) => !Array.isArray(row) || row.length !== rows[0].length);
  if (ragged >= 0) {
    throw new InputError(
      `Row ${ragged + 1} must be a list of ${rows[0].length} entries, like the first.`,
      fields.within(place, ragged),
    );
  }
  return Dense.from(rows.length, rows[0].length, (i, j) => {
    const value = fields.toScalar(rows[i][j]);
    if (value && cx.isFinite(value)) return value;
    const message = `${fields.quote(rows[i][j])} is not a finite number. Write a number, or a string such as "1-2.5i".`;
    throw new InputError(message, isFlat ? fields.within(place, i) : fields.within(place, i, j));
  });
}

function fromGallery({ gallery: name, ...parameters }: Record<string, unknown>, place: Place): GalleryMatrix {
  const entry = gallery.find((candidate) => candidate.name === name);
  if (!entry) {
    const names = gallery.map((candidate) => candidate.name).join(", ");
    throw new InputError(
      `The gallery has no ${fields.quote(name)}. It has: ${names}.`,
      fields.within(place, "gallery"),
    );
  }
  const built = entry.build(fields.parseWith(fields.record(entry.parameters), parameters, place));
  return "matrix" in built ? built : { matrix: built };
}

async function fromBlocks(blocks: unknown, origin: Origin): Promise<Matrix> {
  const lines = blocks as unknown[][];
  const isTable =
    Array.isArray(lines) &&
    lines.length > 0 &&
    lines.every((line) => Array.isArray(line) && line.length > 0 && line.length === lines[0].length);
  if (!isTable)
    throw new InputError("Write the blocks as rows of equal length, with null for a zero block.", origin.place);
  const table: (Matrix | null)[][] = lines.map(() => []);
  for (const [p, line] of lines.entries()) {
    for (const [q, block] of line.entries())
      table[p][q] = block === null ? null : (await resolve(block, inside(origin, p, q))).matrix;
  }
  table.forEach((line, p) =>
    line.forEach((block, q) => {
      const [rows, cols] = [line.find(Boolean)?.rows, table.find((other) => other[q])?.[q]?.cols];
      const { place } = inside(origin, p, q);
      if (rows === undefined || cols === undefined)
        throw new InputError('The size of this block is open. Use { "gallery": "zeros", "n": … }.', place);
      if (block && (block.rows !== rows || block.cols !== cols))
        throw new InputError(`This block is ${shapeOf(block)}, but its neighbours need ${rows} × ${cols}.`, place);
    }),
  );
  return sparseFromBlocks(table);
}

async function fromObject(
  { scale, transpose, ...rest }: Record<string, unknown>,
  origin: Origin,
): Promise<GalleryMatrix> {
  const modifiers = fields.record({ scale: fields.complex().optional(), transpose: fields.flag().optional() });
  const { scale: factor, transpose: isTransposed } = fields.parseWith(modifiers, { scale, transpose }, origin.place);
  const only = Object.keys(rest).join();
  let built: GalleryMatrix;
  if ("gallery" in rest) built = at(origin.place, () => fromGallery(rest, origin.place));
  else if (only === "blocks") built = { matrix: await fromBlocks(rest.blocks, inside(origin, "blocks")) };
  else if (only === "matrix") built = await resolve(rest.matrix, inside(origin, "matrix"));
  else
    throw new InputError(
      'Expected "gallery", "blocks" or "matrix", with "scale" and "transpose" if wanted.',
      origin.place,
    );
  const scaled = factor ? combine([factor], [built.matrix]) : built.matrix;
  return { ...built, matrix: isTransposed ? scaled.transpose() : scaled };
}

async function resolve(written: unknown, origin: Origin): Promise<GalleryMatrix> {
  if (written instanceof Dense || written instanceof Sparse) return { matrix: written };
  if (Array.isArray(written)) return { matrix: fromLists(written, origin.place) };
  if (typeof written === "number") return { matrix: Dense.vector([written]) };
  if (isSizeless(written)) throw new InputError(OPEN_ORDER, origin.place);
  if (typeof written === "string") {
    const matrix = await origin.files.matrix(written, origin.folder).catch((error: unknown) =>
      at(origin.place, () => {
        throw error;
      }),
    );
    return { matrix };
  }
  if (typeof written !== "object" || written === null) {
    throw new InputError('Expected a matrix: rows, "file#variable", "identity" or { "gallery": … }.', origin.place);
  }
  // An ml-matrix, as the library accepts.
  const { to2DArray } = written as { to2DArray?: unknown };
  if (typeof to2DArray === "function") return { matrix: fromLists(to2DArray.call(written) as unknown[], origin.place) };
  return fromObject(written as Record<string, unknown>, origin);
}

/** It is loaded before the analysis runs, and takes its final size from the system. */
export class MatrixSource {
  place: Place = {};
  loaded?: Matrix;
  mesh?: Mesh;

  constructor(readonly written: unknown) {}

  async load(origin: Origin): Promise<void> {
    this.place = origin.place;
    if (isSizeless(this.written)) return;
    ({ matrix: this.loaded, mesh: this.mesh } = await resolve(this.written, origin));
    if (!Number.isFinite(largestPart(this.loaded)))
      this.refuse("The matrix has entries that are not finite. Mend or scale them.");
  }

  refuse(message: string): never {
    throw new InputError(message, this.place);
  }

  /** The matrix, checked against the sizes that are given. A vector is turned to fit. */
  matrix(rows?: number, cols?: number): Matrix {
    const sized = (size = rows ?? cols ?? this.refuse(OPEN_ORDER)): Matrix =>
      this.written === "zero" ? new Triplets(size, cols ?? size).build() : Sparse.identity(size);
    const A = this.loaded ?? sized();
    const fits = (height: number, width: number): boolean => (rows ?? height) === height && (cols ?? width) === width;
    if (fits(A.rows, A.cols)) return A;
    if (Math.min(A.rows, A.cols) === 1 && fits(A.cols, A.rows)) return A.transpose();
    const needed =
      rows === undefined ? `have ${cols} columns` : cols === undefined ? `have ${rows} rows` : `be ${rows} × ${cols}`;
    return this.refuse(`The matrix is ${shapeOf(A)}, but must ${needed} to fit the system.`);
  }
}

export const matrixField = (): fields.Field<MatrixSource> =>
  fields.field(
    { allOf: [{ $ref: "#/definitions/matrix" }], expects: "a matrix", isData: true },
    (written) => new MatrixSource(written),
  );

/** Loads every source inside a parsed value, each knowing its own place. */
export async function loadSources(value: unknown, origin: Origin): Promise<void> {
  if (value instanceof MatrixSource) return value.load(origin);
  if (typeof value !== "object" || value === null) return;
  for (const [key, inner] of Object.entries(value)) await loadSources(inner, inside(origin, key));
}
