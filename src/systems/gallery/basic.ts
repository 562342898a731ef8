// Building blocks.
import * as cx from "../../linalg/complex";
import { Random } from "../../linalg/random";
import { Sparse } from "../../linalg/sparse/sparse";
import { Triplets } from "../../linalg/sparse/triplets";
import { InputError } from "../../report/inputError";
import * as fields from "../fields";
import { evaluate } from "../formula/evaluate";
import { galleryEntry } from "./entry";

export const sparseOrder = fields.integer(1, 1e7).describe("The order.");
export const denseOrder = fields.integer(1, 5000).describe("The order.");

/** The matrix with entry(row, offset) on the diagonals `lowest` … `highest`; the main diagonal is 0. */
export function banded(
  n: number,
  lowest: number,
  highest: number,
  entry: (row: number, offset: number) => cx.Scalar,
): Sparse {
  if (n * (highest - lowest + 1) > 1e8)
    throw new InputError("The matrix would have over 10⁸ entries. Lower its order.");
  const entries = new Triplets(n, n, n * (highest - lowest + 1));
  for (let row = 0; row < n; row++) {
    for (let offset = Math.max(lowest, -row); offset <= Math.min(highest, n - 1 - row); offset++) {
      const value = entry(row, offset);
      entries.add(row, row + offset, cx.re(value), cx.im(value));
    }
  }
  return entries.build();
}

export const basicGallery = [
  galleryEntry({
    name: "identity",
    description: "The identity.",
    parameters: { n: sparseOrder },
    build: ({ n }) => Sparse.identity(n),
  }),
  galleryEntry({
    name: "zeros",
    description: "The zero matrix.",
    parameters: { n: sparseOrder, cols: sparseOrder.optional().describe("The columns, if not n.") },
    build: ({ n, cols = n }) => new Triplets(n, cols).build(),
  }),
  galleryEntry({
    name: "diagonal",
    description: "The diagonal matrix with entries f(k), k = 1 … n.",
    parameters: { n: sparseOrder, f: fields.formula("k", "n").describe("The entries.") },
    build: ({ n, f }) => banded(n, 0, 0, (row) => evaluate(f, row + 1, n)),
  }),
  galleryEntry({
    name: "tridiagonal",
    description: "The tridiagonal matrix whose entries in row k are given by formulas.",
    parameters: {
      n: sparseOrder,
      lower: fields.formula("k", "n").prefault("1").describe("Below the diagonal."),
      diagonal: fields.formula("k", "n").prefault("-2").describe("On the diagonal."),
      upper: fields.formula("k", "n").prefault("1").describe("Above the diagonal."),
    },
    build: ({ n, lower, diagonal, upper }) =>
      banded(n, -1, 1, (row, offset) => evaluate([lower, diagonal, upper][offset + 1], row + 1, n)),
  }),
  galleryEntry({
    name: "jordan",
    description: "A Jordan block.",
    parameters: { n: sparseOrder, eigenvalue: fields.complex().prefault(0).describe("Its eigenvalue.") },
    build: ({ n, eigenvalue }) => banded(n, 0, 1, (_, offset) => (offset ? 1 : eigenvalue)),
  }),
  galleryEntry({
    name: "random",
    description: "Independent standard normal entries.",
    parameters: {
      n: denseOrder,
      cols: denseOrder.optional().describe("The columns, if not n."),
      seed: fields
        .integer(0, 2 ** 32 - 1)
        .prefault(1)
        .describe("The seed."),
      complex: fields.flag().prefault(false).describe("Whether the entries are complex."),
    },
    build: ({ n, cols = n, seed, complex }) => new Random(seed).matrix(n, cols, complex),
  }),
];
