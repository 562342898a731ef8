// Approximate eigenvalues of x′ = A x + Σ Aᵢ x(t − τᵢ), by Chebyshev collocation of d/dθ on [−τ, 0] (Breda, Maset and
// Vermiglio, SIAM J. Sci. Comput. 27, 2005). Degree N resolves the eigenvalues with |Im z| τ up to about N.
import * as cx from "../../linalg/complex";
import { Dense } from "../../linalg/dense/dense";
import { eigenvalues } from "../../linalg/dense/eigen";
import { combine, kroneckerProduct } from "../../linalg/matrix";
import { Sparse } from "../../linalg/sparse/sparse";
import type { DelaySystem } from "../../systems/types";

export const longestDelay = ({ delays }: DelaySystem): number => Math.max(0, ...delays.map(({ tau }) => tau));

/** The Lagrange polynomials of the nodes at a point, by the barycentric formula. */
function interpolationWeights(nodes: number[], weights: number[], point: number): number[] {
  if (nodes.includes(point)) return nodes.map((node) => Number(node === point));
  const terms = nodes.map((node, k) => weights[k] / (point - node));
  const sum = terms.reduce((total, term) => total + term);
  return terms.map((term) => term / sum);
}

/** Rightmost first, without those that the degree cannot resolve. */
export function collocationEigenvalues(system: DelaySystem, degree: number): cx.Complex[] {
  const [tau, order] = [longestDelay(system), system.A.rows];
  const nodes = Array.from({ length: degree + 1 }, (_, k) => (tau * (Math.cos((Math.PI * k) / degree) - 1)) / 2);
  const weights = nodes.map((_, k) => (k % 2 ? -1 : 1) * (k % degree ? 1 : 0.5));
  const slope = (row: number, col: number): number =>
    row === col ? 0 : weights[col] / weights[row] / (nodes[row] - nodes[col]);
  const derivative = Dense.from(degree + 1, degree + 1, (row, col) =>
    row === 0 ? 0 : row === col ? -nodes.reduce((sum, _, k) => sum + slope(row, k), 0) : slope(row, col),
  );
  const generator = kroneckerProduct(derivative, Sparse.identity(order)).toDense();
  const terms = [{ tau: 0, A: system.A }, ...system.delays];
  const samples = terms.map((term) => interpolationWeights(nodes, weights, -term.tau));
  nodes.forEach((_, k) => {
    const block = combine(
      samples.map((sample) => sample[k]),
      terms.map(({ A }) => A),
    );
    generator.setBlock(0, k * order, block.toDense());
  });
  // Undelayed modes may oscillate at any rate; far to the left, only the discretization has eigenvalues.
  return eigenvalues(generator)
    .filter((value) => value.re * tau > -Math.min(degree, 30))
    .sort((a, b) => b.re - a.re);
}
