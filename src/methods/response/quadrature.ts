// The H₂ norm of a continuous-time system as an integral, ‖H‖₂² = ∫ ‖H(iω)‖²_F dω/2π, for those that have no Gramians.
// Each interval of an adaptive grid gets Boole's rule; beyond the grid ‖H‖ is taken to fall like 1/ω.
import { norm } from "../../linalg/dense/arithmetic";
import { logSpaced } from "./grid";
import type { Sampler } from "./transfer";

const TAIL_POINTS = 33;

/** `grid` ascends and is positive. The error is estimated by Simpson's rule on the same points. */
export function h2ByQuadrature(
  sample: Sampler,
  grid: readonly number[],
  isReal: boolean,
): { value: number; error: number } {
  const top = grid.at(-1)!;
  const knots = [0, ...grid, ...logSpaced(top, 1e4 * top, TAIL_POINTS).slice(1)];
  const nodes = [
    0,
    ...knots.slice(1).flatMap((to, k) => [1, 2, 3, 4].map((j) => knots[k] + (j * (to - knots[k])) / 4)),
  ];
  const sides = (isReal ? [1] : [1, -1]).map((sign) => sample(nodes.map((x) => sign * x)).map(norm));
  const unit = Math.max(...sides.flat()) || 1;
  const heights = nodes.map((_, k) => sides.reduce((sum, side) => sum + (side[k] / unit) ** 2, 0) / sides.length);
  let [integral, error] = [heights.at(-1)! * nodes.at(-1)!, 0];
  for (let k = 0; k + 4 < nodes.length; k += 4) {
    const [a, b, c, d, e] = heights.slice(k, k + 5);
    const width = nodes[k + 4] - nodes[k];
    const boole = (width * (7 * (a + e) + 32 * (b + d) + 12 * c)) / 90;
    integral += boole;
    error += Math.abs(boole - (width * (a + 4 * c + e)) / 6);
  }
  const value = unit * Math.sqrt(integral / Math.PI);
  return { value, error: integral && (value * error) / (2 * integral) };
}
