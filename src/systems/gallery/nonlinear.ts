// Coefficients of nonlinear eigenvalue problems.
import { Dense } from "../../linalg/dense/dense";
import type { Sparse } from "../../linalg/sparse/sparse";
import { Triplets } from "../../linalg/sparse/triplets";
import * as fields from "../fields";
import { banded, denseOrder, sparseOrder } from "./basic";
import { type GalleryEntry, galleryEntry } from "./entry";

function hadeler(n: number, term: number): Dense {
  return Dense.from(n, n, (row, col) => {
    const [i, j] = [row + 1, col + 1];
    if (term === 0) return i === j ? 100 : 0;
    return term === 1 ? (i === j ? n : 0) + 1 / (i + j) : (n + 1 - Math.max(i, j)) * i * j;
  });
}

function reflectedFeedback(x: number[]): Sparse {
  const entries = new Triplets(x.length, x.length, x.length);
  x.forEach((point, row) => entries.add(row, x.length - 1 - row, 2 * Math.sin(point), 0));
  return entries.build();
}

export const nonlinearGallery: GalleryEntry[] = [
  galleryEntry({
    name: "hadeler",
    description: "A coefficient of Hadeler's problem T(z) = −A₀ + z² A₁ + (exp(z) − 1) A₂.",
    parameters: { n: denseOrder, term: fields.integer(0, 2).describe("0, 1 or 2, for A₀, A₁ or A₂.") },
    build: ({ n, term }) => hadeler(n, term),
  }),
  galleryEntry({
    name: "delay-pde",
    description:
      "Central differences for uₜ = uₓₓ − 2 sin(x) u + 2 sin(x) u(π − x, t − τ) on (0, π), with u = 0 at both ends.",
    parameters: { n: sparseOrder, term: fields.integer(0, 1).describe("0 for the present state, 1 for the delayed.") },
    build({ n, term }) {
      const h = Math.PI / (n + 1);
      const x = Array.from({ length: n }, (_, k) => (k + 1) * h);
      const diffusion = (row: number, offset: number): number =>
        offset ? 1 / h ** 2 : -2 / h ** 2 - 2 * Math.sin(x[row]);
      return { matrix: term ? reflectedFeedback(x) : banded(n, -1, 1, diffusion), mesh: { axes: [x] } };
    },
  }),
];
