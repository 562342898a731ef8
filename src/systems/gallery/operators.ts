// Differential operators on a box in one, two or three dimensions, by second-order differences on an even grid or
// by linear finite elements on an uneven one.
import * as cx from "../../linalg/complex";
import { largestPart } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { combine } from "../../linalg/matrix";
import { Triplets } from "../../linalg/sparse/triplets";
import { InputError } from "../../report/inputError";
import * as fields from "../fields";
import type { Formula } from "../formula/parse";
import { vectorised } from "../formula/vectorised";
import { coordinatesOf } from "../mesh";
import { assembleKroneckerSum } from "../splitForm";
import { type GalleryEntry, galleryEntry, type GalleryMatrix } from "./entry";
import { finiteElements } from "./functions";

const MOST_UNKNOWNS = 1e7;

const gridParameters = {
  n: fields.integer(1, MOST_UNKNOWNS).describe("The unknowns along each axis."),
  dimensions: fields.integer(1, 3).prefault(1).describe("The number of axes."),
  boundary: fields
    .choice("dirichlet", "neumann", "periodic")
    .prefault("dirichlet")
    .describe("Zero values (n + 1 cells), no flux (n − 1 cells, with unknowns at the ends), or periodic (n cells)."),
  interval: fields.list(fields.real(), 2, 2).prefault([0, 1]).describe("The ends of each axis."),
};

interface Grid {
  n: number;
  dimensions: number;
  boundary: "dirichlet" | "neumann" | "periodic";
  interval: number[];
}

/** The operator ∇·(a∇u) − v·∇u + c u, with c = weight × reaction. */
interface Coefficients {
  diffusion: Formula | number;
  velocity: Formula[];
  reaction: Formula;
  weight: number;
}

function nodesOf({ n, dimensions, boundary, interval: [low, high] }: Grid): { nodes: number[]; spacing: number } {
  if (!(low < high)) throw new InputError("The interval must run upwards, as [0, 1] does.");
  if (n ** dimensions > MOST_UNKNOWNS) throw new InputError("The grid would have over 10⁷ unknowns. Lower n.");
  if (boundary === "neumann" && n < 2) throw new InputError("A Neumann grid has a node at each end. Raise n to 2.");
  const cells = { dirichlet: n + 1, neumann: n - 1, periodic: n }[boundary];
  const first = boundary === "dirichlet" ? 1 : 0;
  const nodes = Array.from({ length: n }, (_, k) => low + ((high - low) * (k + first)) / cells);
  return { nodes, spacing: (high - low) / cells };
}

function sample(formula: Formula | number, axes: number[][]): (index: number) => cx.Complex {
  if (typeof formula === "number") return () => cx.complex(formula);
  const size = axes.reduce((product, axis) => product * axis.length, 1);
  const values: Dense = vectorised(formula, size)(...coordinatesOf({ axes }));
  if (Number.isFinite(largestPart(values))) return (index) => values.get(index);
  const known = ["x", "y", "z"].slice(0, axes.length).join(", ");
  throw new InputError(`The formula "${formula.text}" is not finite on the grid. Here it may use ${known}.`);
}

function gridOperator(grid: Grid, { diffusion, velocity, reaction, weight }: Coefficients): GalleryMatrix {
  const { n, dimensions, boundary } = grid;
  if (velocity.length > dimensions) throw new InputError(`Give at most ${dimensions} components of the velocity.`);
  const { nodes, spacing } = nodesOf(grid);
  const [axes, size] = [Array<number[]>(dimensions).fill(nodes), n ** dimensions];
  const entries = new Triplets(size, size, size * (2 * dimensions + 1));
  const add = (row: number, col: number, value: cx.Complex): void => entries.add(row, col, value.re, value.im);
  // Face k lies before node k. Beyond a Neumann end lies the mirror image of the inside.
  const faces = Array.from({ length: n + 1 }, (_, k) => nodes[0] + (k - 0.5) * spacing);
  if (boundary === "neumann") [faces[0], faces[n]] = [faces[1], faces[n - 1]];
  if (boundary === "periodic") faces[0] = faces[n];
  const beyond = { dirichlet: [-1, -1], neumann: [1, n - 2], periodic: [n - 1, 0] }[boundary];
  const directions = axes.map((_, axis) => ({
    stride: n ** axis,
    conductance: sample(diffusion, axes.with(axis, faces)),
    speed: sample(velocity[axis] ?? 0, axes),
  }));
  const rate = sample(reaction, axes);
  for (let row = 0; row < size; row++) {
    let diagonal = cx.mul(weight, rate(row));
    for (const { stride, conductance, speed } of directions) {
      const k = Math.floor(row / stride) % n;
      for (const side of [0, 1]) {
        const face = row + stride * (Math.floor(row / (stride * n)) + side);
        const flux = cx.div(conductance(face), spacing ** 2);
        const neighbour = k === side * (n - 1) ? beyond[side] : k + 2 * side - 1;
        diagonal = cx.sub(diagonal, flux);
        if (neighbour >= 0)
          add(row, row + (neighbour - k) * stride, cx.add(flux, cx.mul((0.5 - side) / spacing, speed(row))));
      }
    }
    add(row, row, diagonal);
  }
  return { matrix: entries.build(), mesh: { axes } };
}

const field = (): fields.Field<Formula> => fields.formula("x", "y", "z");

const advectionDiffusion = galleryEntry({
  name: "advection-diffusion",
  description: "ε Δu − β·∇u − α u on a box, by linear elements with a lumped mass on an uneven mesh.",
  parameters: {
    elements: fields.integer(2, 1e6).describe("The elements along each axis."),
    nodes: fields
      .list(fields.formula("s"), 1, 3)
      .prefault(["s"])
      .describe("For each of up to three axes, its nodes as s goes from 0 to 1."),
    diffusion: fields.real().prefault(1).describe("ε."),
    velocity: fields.list(fields.real(), 0, 3).prefault([]).describe("The components of β."),
    reaction: fields.real().prefault(0).describe("α."),
    boundary: fields
      .list(fields.choice("dirichlet", "neumann"), 1, 6)
      .prefault(["dirichlet"])
      .describe("The conditions at the two ends of x, then of y and z; the last one given holds for the rest."),
  },
  build({ elements, nodes, diffusion, velocity, reaction, boundary }) {
    if (velocity.length > nodes.length || boundary.length > 2 * nodes.length)
      throw new InputError("The velocity or the boundary names more axes than the nodes do. Give nodes for each.");
    const lines = nodes.map((formula, axis) => {
      const [left, right] = [0, 1].map((side) => boundary[2 * axis + side] ?? boundary.at(-1));
      const coefficients = { diffusion, velocity: velocity[axis] ?? 0, reaction: reaction / nodes.length };
      return finiteElements.build({ elements, nodes: formula, left, right, ...coefficients }) as GalleryMatrix;
    });
    const matrix = assembleKroneckerSum(lines.map((line) => combine([-1], [line.matrix])));
    return { matrix, mesh: { axes: lines.flatMap(({ mesh }) => mesh!.axes) } };
  },
});

export const operatorsGallery: GalleryEntry[] = [
  advectionDiffusion,
  galleryEntry({
    name: "diffusion",
    description:
      "∇·(a∇u) − v·∇u + c u on a line, a square or a cube, by central differences; by default the Laplacian.",
    parameters: {
      ...gridParameters,
      coefficient: field().prefault("1").describe("The diffusion coefficient a."),
      velocity: fields.list(field(), 0, 3).prefault([]).describe("The components of v."),
      reaction: field().prefault("0").describe("The rate c."),
    },
    build: ({ coefficient, velocity, reaction, ...grid }) =>
      gridOperator(grid, { diffusion: coefficient, velocity, reaction, weight: 1 }),
  }),
  galleryEntry({
    name: "schrodinger",
    description: "i (ε Δu − V u) on a line, a square or a cube, so that u′ = A u is Schrödinger's equation.",
    parameters: {
      ...gridParameters,
      epsilon: fields.real().prefault(1).describe("The coefficient ε."),
      potential: field().prefault("0").describe("The potential V."),
    },
    build({ epsilon, potential, ...grid }) {
      const { matrix, mesh } = gridOperator(grid, {
        diffusion: epsilon,
        velocity: [],
        reaction: potential,
        weight: -1,
      });
      return { matrix: combine([cx.I], [matrix]), mesh };
    },
  }),
];
