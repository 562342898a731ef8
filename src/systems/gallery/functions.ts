// Factors of Kronecker sums: finite elements in one dimension, and graphs.
import { Random } from "../../linalg/random";
import { Triplets } from "../../linalg/sparse/triplets";
import { InputError } from "../../report/inputError";
import * as fields from "../fields";
import { evaluate } from "../formula/evaluate";
import type { Formula } from "../formula/parse";
import { banded, sparseOrder } from "./basic";
import { galleryEntry } from "./entry";

const boundary = fields.choice("dirichlet", "neumann").prefault("dirichlet");

function elementLengths(points: number[]): number[] {
  const lengths = points.slice(1).map((x, k) => x - points[k]);
  if (!lengths.every((length) => length > 0 && length < Infinity))
    throw new InputError("The nodes must be finite and increase with s. Change their formula.");
  // A uniform mesh gets exactly equal lengths, so that a symmetric operator has a symmetric matrix.
  const mean = (points.at(-1)! - points[0]) / lengths.length;
  const rounding = 4 * Number.EPSILON * Math.max(-points[0], points.at(-1)!);
  return lengths.every((length) => Math.abs(length - mean) <= rounding) ? lengths.map(() => mean) : lengths;
}

const meshPoints = (nodes: Formula, elements: number): number[] =>
  Array.from({ length: elements + 1 }, (_, k) => evaluate(nodes, k / elements).re);

export const finiteElements = galleryEntry({
  name: "finite-elements",
  description:
    "M⁻¹(β R + ε K + α M) for β u′ − ε u″ + α u, by linear elements with a lumped mass (Muñoz-Matute, Pardo and Calo). " +
    "The solution evolves by exp(−tA).",
  parameters: {
    elements: fields.integer(2, 1e6).describe("The number of elements."),
    nodes: fields.formula("s").prefault("s").describe("The nodes, as s goes from 0 to 1 in equal steps."),
    diffusion: fields.real().prefault(1).describe("ε."),
    velocity: fields.real().prefault(0).describe("β."),
    reaction: fields.real().prefault(0).describe("α; in a Kronecker sum those of the factors add up."),
    left: boundary.describe("The condition at the first node."),
    right: boundary.describe("The condition at the last node."),
  },
  build({ elements, nodes, diffusion, velocity, reaction, left, right }) {
    const points = meshPoints(nodes, elements);
    const lengths = elementLengths(points);
    const first = left === "dirichlet" ? 1 : 0;
    const unknowns = points.slice(first, right === "dirichlet" ? -1 : undefined);
    const matrix = banded(unknowns.length, -1, 1, (row, offset) => {
      const [before = 0, after = 0] = [lengths[row + first - 1], lengths[row + first]];
      const coupling = (length: number, side: number): number =>
        length && ((side * velocity) / 2 - diffusion / length) / ((before + after) / 2);
      const [lower, upper] = [coupling(before, -1), coupling(after, 1)];
      return [lower, reaction - lower - upper, upper][offset + 1];
    });
    return { matrix, mesh: { axes: [unknowns] } };
  },
});

const barabasiAlbert = galleryEntry({
  name: "barabasi-albert",
  description: "The adjacency matrix of a graph whose new nodes prefer to join those of high degree.",
  parameters: {
    n: sparseOrder,
    edges: fields.integer(1, 8).prefault(2).describe("The edges that each new node brings."),
    seed: fields
      .integer(0, 2 ** 32 - 1)
      .prefault(1)
      .describe("The seed."),
  },
  build({ n, edges, seed }) {
    const [random, entries] = [new Random(seed), new Triplets(n, n)];
    // Each node is listed once for each of its edges.
    const ends: number[] = [];
    for (let node = 1; node < n; node++) {
      const chosen = new Set<number>();
      while (chosen.size < Math.min(edges, node))
        chosen.add(node <= edges ? chosen.size : ends[random.integer(ends.length)]);
      for (const other of chosen) {
        entries.add(node, other, 1);
        entries.add(other, node, 1);
        ends.push(node, other);
      }
    }
    return entries.build();
  },
});

export const functionsGallery = [finiteElements, barabasiAlbert];
