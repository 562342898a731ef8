// Systems with inputs and outputs, one matrix at a time.
import { combine, type Matrix, sparseFromBlocks } from "../../linalg/matrix";
import { Sparse } from "../../linalg/sparse/sparse";
import { Triplets } from "../../linalg/sparse/triplets";
import { InputError } from "../../report/inputError";
import * as fields from "../fields";
import { banded, sparseOrder } from "./basic";
import { type GalleryEntry, galleryEntry } from "./entry";

const PENZL_RESONANCES = [100, 200, 400];

function unitColumns(n: number, positions: number[]): Sparse {
  if (positions.some((position) => position > n))
    throw new InputError(`A position lies beyond n = ${n}. Positions count from 1 to n.`);
  const entries = new Triplets(n, positions.length);
  positions.forEach((position, col) => entries.add(position - 1, col, 1));
  return entries.build();
}

function penzl(n: number, part: "A" | "B" | "C"): Matrix {
  const oscillating = 2 * PENZL_RESONANCES.length;
  if (part === "A") {
    return banded(n, -1, 1, (row, offset) => {
      if (offset === 0) return row < oscillating ? -1 : oscillating - 1 - row;
      return row < oscillating && row + offset === (row ^ 1) ? offset * PENZL_RESONANCES[row >> 1] : 0;
    });
  }
  const entries = new Triplets(n, 1, n);
  for (let row = 0; row < n; row++) entries.add(row, 0, row < oscillating ? 10 : 1);
  return part === "B" ? entries.build() : entries.build().transpose();
}

/** Each section has the current through its coil, the voltage between coil and resistor, and that of its capacitor. */
function ladder(sections: number, resistance: number, leakage: number): { E: Sparse; A: Sparse } {
  const n = 3 * sections;
  const entries = new Triplets(n, n);
  for (let current = 0; current < n; current += 3) {
    const [inner, node] = [current + 1, current + 2];
    entries.add(current, inner, -1);
    entries.add(inner, current, 1);
    entries.add(inner, inner, -1 / resistance);
    entries.add(inner, node, 1 / resistance);
    entries.add(node, inner, 1 / resistance);
    entries.add(node, node, -1 / resistance - leakage);
    if (current === 0) continue;
    entries.add(current, current - 1, 1);
    entries.add(current - 1, current, -1);
  }
  return { E: banded(n, 0, 0, (row) => (row % 3 === 1 ? 0 : 1)), A: entries.build() };
}

export const controlGallery: GalleryEntry[] = [
  galleryEntry({
    name: "ports",
    description: "Unit vectors: the columns of a B that drives single states, or the rows of a C that reads them.",
    parameters: {
      n: sparseOrder,
      at: fields.list(fields.integer(1, 1e7), 1, 1000).describe("The states, counted from 1."),
      part: fields.choice("B", "C").prefault("B").describe("B for columns, C for rows."),
    },
    build: ({ n, at, part }) => (part === "B" ? unitColumns(n, at) : unitColumns(n, at).transpose()),
  }),
  galleryEntry({
    name: "mass-chain",
    description:
      "n unit masses joined by springs between two walls: x″ + D x′ + K x = force, with K = stiffness · tridiag(−1, 2, −1) and D = drag · I + friction · K.",
    parameters: {
      n: sparseOrder,
      part: fields.choice("K", "D", "A").describe("K, D, or the first-order A = [0 I; −K −D] of order 2n."),
      stiffness: fields.positive().prefault(1e4).describe("The stiffness of a spring."),
      drag: fields.nonnegative().prefault(0.1).describe("The damping in proportion to mass."),
      friction: fields.nonnegative().prefault(1e-4).describe("The damping in proportion to stiffness."),
    },
    build({ n, part, stiffness, drag, friction }) {
      const K = banded(n, -1, 1, (_, offset) => (offset ? -stiffness : 2 * stiffness));
      if (part === "K") return K;
      const D = combine([drag, friction], [Sparse.identity(n), K]);
      if (part === "D") return D;
      return sparseFromBlocks([
        [null, Sparse.identity(n)],
        [combine([-1], [K]), combine([-1], [D])],
      ]);
    },
  }),
  galleryEntry({
    name: "penzl",
    description: "Penzl's model: resonances at −1 ± 100i, −1 ± 200i and −1 ± 400i over the real poles −1, −2, …",
    parameters: {
      n: fields.integer(6, 1e7).prefault(1006).describe("The order."),
      part: fields.choice("A", "B", "C").describe("The matrix."),
    },
    build: ({ n, part }) => penzl(n, part),
  }),
  galleryEntry({
    name: "rlc-ladder",
    description:
      "A line of unit coils and capacitors, open at its far end: a descriptor system with singular E and three unknowns a section. The input is the voltage at the near end.",
    parameters: {
      sections: fields.integer(1, 1e6).describe("The number of sections."),
      part: fields.choice("E", "A", "B", "C").describe("The matrix. C reads the current drawn from the source."),
      resistance: fields.positive().prefault(0.01).describe("The resistance in series with each coil."),
      leakage: fields.nonnegative().prefault(0.001).describe("The conductance across each capacitor."),
    },
    build({ sections, part, resistance, leakage }) {
      if (part === "E" || part === "A") return ladder(sections, resistance, leakage)[part];
      const B = unitColumns(3 * sections, [1]);
      return part === "B" ? B : B.transpose();
    },
  }),
];
