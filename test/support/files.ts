import assert from "node:assert/strict";
import { decodeMatrices, selectVariable } from "../../src/formats/read";
import { InputError } from "../../src/report/inputError";

export const decode = (content, file = "matrix") => decodeMatrices(Buffer.from(content), file);

/** The entries by rows: numbers where they are real, else [re, im]. */
export function rowsOf(matrix) {
  const entry = ({ re, im }) => (im === 0 ? re + 0 : [re + 0, im]);
  return Array.from({ length: matrix.rows }, (_, i) =>
    Array.from({ length: matrix.cols }, (_, j) => entry(matrix.get(i, j))),
  );
}

export async function readRows(content, file = "matrix", variable = undefined) {
  return rowsOf(selectVariable(await decode(content, file), variable, file).matrix);
}

/** Expects an input error with this message and, if `place` is [line, column], at that place. */
export async function assertRefused(
  content,
  pattern,
  { file = "matrix", place = undefined, variable = undefined } = {},
) {
  await assert.rejects(readRows(content, file, variable), (error) => {
    assert.ok(error instanceof InputError, error.stack);
    assert.match(error.message, pattern);
    assert.equal(error.place.file, file);
    if (place) assert.deepEqual([error.place.line, error.place.column], place);
    return true;
  });
}
