// Classic nonnormal matrices and operators. See Trefethen and Embree, Spectra and Pseudospectra (2005).
import * as cx from "../../linalg/complex";
import { Dense } from "../../linalg/dense/dense";
import { Triplets } from "../../linalg/sparse/triplets";
import * as fields from "../fields";
import { banded, denseOrder, sparseOrder } from "./basic";
import { type GalleryEntry, galleryEntry } from "./entry";
import { orrSommerfeld } from "./orrSommerfeld";

const interiorPoints = (n: number, from: number, to: number): number[] =>
  Array.from({ length: n }, (_, k) => from + ((k + 1) * (to - from)) / (n + 1));

/** Fejér's first quadrature rule on [−1, 1]. */
function fejerRule(n: number): { node: number; weight: number }[] {
  return Array.from({ length: n }, (_, k) => {
    const angle = (Math.PI * (n - k - 0.5)) / n;
    let sum = 1;
    for (let j = 1; 2 * j <= n; j++) sum -= (2 * Math.cos(2 * j * angle)) / (4 * j * j - 1);
    return { node: Math.cos(angle), weight: (2 * sum) / n };
  });
}

const matrices = [
  galleryEntry({
    name: "grcar",
    description: "Grcar's Toeplitz matrix: −1 below the diagonal, 1 on it and on k diagonals above.",
    parameters: { n: sparseOrder, k: fields.integer(0, 1000).prefault(3).describe("The diagonals above.") },
    build: ({ n, k }) => banded(n, -1, k, (_, offset) => (offset < 0 ? -1 : 1)),
  }),
  galleryEntry({
    name: "demmel",
    description: "Demmel's triangular Toeplitz matrix, with entries −base^(j − i): its only eigenvalue is −1.",
    parameters: {
      n: fields.integer(1, 200).describe("The order."),
      base: fields.positive().prefault(5).describe("The base."),
    },
    build: ({ n, base }) => Dense.from(n, n, (i, j) => (j >= i ? -(base ** (j - i)) : 0)),
  }),
  galleryEntry({
    name: "kahan",
    description: "Kahan's triangular matrix: row k is s^(k − 1) times 1, −c, −c, …, with s² + c² = 1.",
    parameters: {
      n: denseOrder,
      angle: fields.real().optional().describe("The angle of sine s. By default the last entry is 0.1."),
    },
    build: ({ n, angle = Math.asin(0.1 ** (1 / Math.max(1, n - 1))) }) =>
      Dense.from(n, n, (i, j) => (j < i ? 0 : Math.sin(angle) ** i * (j === i ? 1 : -Math.cos(angle)))),
  }),
  galleryEntry({
    name: "frank",
    description: "Frank's Hessenberg matrix, of determinant 1, whose small eigenvalues are ill-conditioned.",
    parameters: { n: denseOrder },
    build: ({ n }) => Dense.from(n, n, (i, j) => (j >= i - 1 ? n - Math.max(i, j) : 0)),
  }),
  galleryEntry({
    name: "toeplitz",
    description: "A banded Toeplitz matrix.",
    parameters: {
      n: sparseOrder,
      lower: fields.list(fields.complex(), 0, 1000).prefault([]).describe("The diagonals below, nearest first."),
      diagonal: fields.complex().prefault(0).describe("The main diagonal."),
      upper: fields.list(fields.complex(), 0, 1000).prefault([]).describe("The diagonals above, nearest first."),
    },
    build: ({ n, lower, diagonal, upper }) =>
      banded(n, -lower.length, upper.length, (_, offset) =>
        offset < 0 ? lower[-offset - 1] : offset ? upper[offset - 1] : diagonal,
      ),
  }),
  galleryEntry({
    name: "twisted",
    description: "A twisted Toeplitz matrix: 2 sin(2πk/n) on the diagonal, 1 above and −1 below, periodically.",
    parameters: { n: sparseOrder },
    build({ n }) {
      const entries = new Triplets(n, n, 3 * n);
      for (let k = 0; k < n; k++) {
        entries.add(k, k, 2 * Math.sin((2 * Math.PI * k) / n), 0);
        entries.add(k, (k + 1) % n, 1, 0);
        entries.add((k + 1) % n, k, -1, 0);
      }
      return entries.build();
    },
  }),
  galleryEntry({
    name: "gauss-seidel",
    description: "The Gauss–Seidel iteration matrix for tridiag(−1, 2, −1).",
    parameters: { n: denseOrder },
    build: ({ n }) => Dense.from(n, n, (i, j) => (j > 0 && j <= i + 1 ? 2 ** (j - i - 2) : 0)),
  }),
];

const operators = [
  galleryEntry({
    name: "landau",
    description:
      "Landau's laser cavity: the kernel √(iF) exp(−iπF (x − y)²) on [−1, 1], in the L² norm. Take n ≥ 10 F.",
    parameters: { n: denseOrder, fresnel: fields.positive().prefault(12).describe("The Fresnel number F.") },
    build({ n, fresnel }) {
      const rule = fejerRule(n);
      const entry = (i: number, j: number): cx.Complex =>
        cx.polar(
          Math.sqrt(fresnel * rule[i].weight * rule[j].weight),
          Math.PI * (0.25 - fresnel * (rule[i].node - rule[j].node) ** 2),
        );
      return { matrix: Dense.from(n, n, entry), mesh: { axes: [rule.map(({ node }) => node)] } };
    },
  }),
  galleryEntry({
    name: "orr-sommerfeld",
    description: "The Orr–Sommerfeld operator of plane Poiseuille flow, in the energy norm.",
    parameters: {
      n: fields.integer(1, 1000).describe("The number of polynomials."),
      reynolds: fields.positive().prefault(5000).describe("The Reynolds number; the flow is stable below 5772."),
      wavenumber: fields.positive().prefault(1).describe("The streamwise wavenumber."),
    },
    build: ({ n, reynolds, wavenumber }) => orrSommerfeld(n, reynolds, wavenumber),
  }),
  galleryEntry({
    name: "convection-diffusion",
    description: "diffusion · u″ + velocity · u′ on (0, 1), zero at both ends, by central differences.",
    parameters: {
      n: sparseOrder,
      diffusion: fields.nonnegative().prefault(0.02).describe("The coefficient of u″."),
      velocity: fields.real().prefault(1).describe("The coefficient of u′."),
    },
    build: ({ n, diffusion, velocity }) => ({
      matrix: banded(
        n,
        -1,
        1,
        (_, offset) => (offset ? 1 : -2) * diffusion * (n + 1) ** 2 + (offset * velocity * (n + 1)) / 2,
      ),
      mesh: { axes: [interiorPoints(n, 0, 1)] },
    }),
  }),
  galleryEntry({
    name: "davies",
    description: "Davies' complex harmonic oscillator −u″ + i x² u on (−length, length), by central differences.",
    parameters: { n: sparseOrder, length: fields.positive().prefault(10).describe("Half the interval.") },
    build({ n, length }) {
      const [x, scale] = [interiorPoints(n, -length, length), ((n + 1) / (2 * length)) ** 2];
      return {
        matrix: banded(n, -1, 1, (row, offset) => (offset ? -scale : cx.complex(2 * scale, x[row] ** 2))),
        mesh: { axes: [x] },
      };
    },
  }),
];

export const classicGallery: GalleryEntry[] = [...matrices, ...operators];
