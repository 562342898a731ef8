// The two portrait jobs: Grcar's matrix of order 400 on 100 × 100 points, in dense storage as the peer has it.
import { runAnalysis } from "../src/analyses/run";
import { Dense } from "../src/linalg/dense/dense";

export const ORDER = 400;

export const grcar = (): Dense => Dense.from(ORDER, ORDER, (i, j) => (j === i - 1 ? -1 : j >= i && j <= i + 3 ? 1 : 0));

/** The mean of log₁₀ σ_min over the grid, with the peer's floor. */
export async function meanLogarithm(A: Dense): Promise<number> {
  const { report } = await runAnalysis(
    "pseudospectra",
    { type: "linear", A },
    { region: [-1, 3, -3.5, 3.5], points: 100 },
  );
  const values = (report.values.sigma as number[][]).flat();
  return values.reduce((sum, sigma) => sum + Math.log10(Math.max(sigma, 1e-12)), 0) / values.length;
}
