// Test problems for eigensolvers. The first three follow the non-Hermitian collection of Bai, Day, Demmel and Dongarra.
import { addIdentity, multiply, scale, timesAdjoint, dot } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { combine, kroneckerProduct, type Matrix, sparseFromBlocks } from "../../linalg/matrix";
import { Sparse } from "../../linalg/sparse/sparse";
import { Triplets } from "../../linalg/sparse/triplets";
import * as fields from "../fields";
import { banded } from "./basic";
import { type GalleryEntry, galleryEntry, type GalleryMatrix } from "./entry";

const side = fields.integer(1, 2000).describe("The grid points a side.");
const secondDifference = (n: number): Sparse => banded(n, -1, 1, (_, offset) => (offset ? 1 : -2));

function variableConvection(points: number): GalleryMatrix {
  const h = 1 / (points + 1);
  const entries = new Triplets(points ** 2, points ** 2, 5 * points ** 2);
  const drift = (x: number, y: number): number => -20 * (x + y);
  for (let j = 0; j < points; j++) {
    for (let i = 0; i < points; i++) {
      const [x, y, row] = [(i + 1) * h, (j + 1) * h, i + j * points];
      let diagonal = h ** 2 / (1 + x + y);
      for (const step of [-1, 1]) {
        const [across, up] = [Math.exp(-(x + (step * h) / 2) * y), Math.exp(x * (y + (step * h) / 2))];
        const convection = ((step * h) / 2) * (drift(x, y) + drift(x + step * h, y));
        if (i + step >= 0 && i + step < points) entries.add(row, row + step, convection - across, 0);
        if (j + step >= 0 && j + step < points) entries.add(row, row + step * points, -up, 0);
        diagonal += across + up;
      }
      entries.add(row, row, diagonal, 0);
    }
  }
  const axis = Array.from({ length: points }, (_, k) => (k + 1) * h);
  return { matrix: entries.build(), mesh: { axes: [axis, axis] } };
}

/** weight · L ⊗ diffusion + I ⊗ reaction. */
function twoSpecies(L: Matrix, weight: number, diffusion: number[][], reaction: number[][]): Matrix {
  const terms = [
    kroneckerProduct(L, Dense.fromRows(diffusion)),
    kroneckerProduct(Sparse.identity(L.rows), Dense.fromRows(reaction)),
  ];
  return combine([weight, 1], terms);
}

function brusselator(points: number, diffusion: number): Matrix {
  const [D, I] = [secondDifference(points), Sparse.identity(points)];
  const L = combine([1, 1], [kroneckerProduct(I, D), kroneckerProduct(D, I)]);
  return twoSpecies(
    L,
    diffusion * (points + 1) ** 2,
    [
      [0.004, 0],
      [0, 0.008],
    ],
    [
      [4.45, 4],
      [-5.45, -4],
    ],
  );
}

const [STATES, CONSTRAINTS] = [60, 20];

/** [K C; Cᵀ 0], where a reflection hides a block F that holds the finite eigenvalues. */
function saddlePoint(farPair: boolean): Sparse {
  const free = STATES - CONSTRAINTS;
  const K = Dense.from(STATES, STATES, (i, j) => {
    if (i < free !== j < free) return (i < free ? 1 : -1) / STATES;
    return i !== j ? 0 : i < free ? (i - 2) / 10 : 1;
  });
  K.setBlock(
    0,
    0,
    Dense.fromRows([
      [0.03, 0, 0],
      [0, 0.06, 0.46],
      [0, -0.46, 0.06],
    ]),
  );
  if (farPair)
    K.setBlock(
      free - 2,
      free - 2,
      Dense.fromRows([
        [-0.01, 5],
        [-5, -0.01],
      ]),
    );
  const u = Dense.from(STATES, 1, (i) => i + 1);
  const P = addIdentity(scale(-2 / dot(u, u).re, timesAdjoint(u, u)), 1);
  const C = P.columns(free, STATES);
  return sparseFromBlocks([
    [multiply(P, K, P), C],
    [C.transpose(), null],
  ]);
}

export const eigenGallery: GalleryEntry[] = [
  galleryEntry({
    name: "pde",
    description: "Convection and diffusion with variable coefficients on the unit square; 30 points give PDE900.",
    parameters: { points: side.prefault(30) },
    build: ({ points }) => variableConvection(points),
  }),
  galleryEntry({
    name: "brusselator",
    description: "The Jacobian of the Brusselator on the unit square, of order 2 points²; the defaults give RDB800L.",
    parameters: {
      points: side.prefault(20),
      diffusion: fields.positive().prefault(1).describe("A factor on both diffusion coefficients."),
    },
    build: ({ points, diffusion }) => brusselator(points, diffusion),
  }),
  galleryEntry({
    name: "olmstead",
    description: "The Olmstead model of a viscoelastic fluid layer, of order 2 points; the default gives OLM1000.",
    parameters: { points: fields.integer(1, 1e6).prefault(500).describe("The grid points.") },
    build: ({ points }) =>
      twoSpecies(
        secondDifference(points),
        ((points + 1) / Math.PI) ** 2,
        [
          [0.1, 0.9],
          [0, 0],
        ],
        [
          [4.7, 0],
          [0.5, -0.5],
        ],
      ),
  }),
  galleryEntry({
    name: "cc",
    description: "Rommes' CC100: the diagonal −1 … −n, coupled so that the six rightmost eigenvalues are complex.",
    parameters: { n: fields.integer(6, 1e7).prefault(100).describe("The order.") },
    build: ({ n }) =>
      banded(n, -1, 1, (row, offset) =>
        offset === 0 ? -row - 1 : offset > 0 ? Number(row < 5) : -Number(row < 6 && row % 2 === 1),
      ),
  }),
  galleryEntry({
    name: "saddle-point",
    description:
      "A pencil of order 80 and index two, whose 40 finite eigenvalues are 0.03, 0.06 ± 0.46i and 0.1, 0.2, … 3.7.",
    parameters: {
      part: fields.choice("A", "E").prefault("A").describe("Which matrix."),
      farPair: fields.flag().prefault(false).describe("Replace 3.6 and 3.7 by −0.01 ± 5i."),
    },
    build: ({ part, farPair }) =>
      part === "A" ? saddlePoint(farPair) : banded(STATES + CONSTRAINTS, 0, 0, (row) => Number(row < STATES)),
  }),
];
