// Pseudospectra of a large matrix from restarted Krylov spaces, which need only products with it: (17) and (18) of
// Zwaan and Hochstenbach (2017). The one-sided values are upper bounds; the two-sided ones are mostly nearer, but no bounds.
import type { Complex } from "../../../linalg/complex";
import { Dense } from "../../../linalg/dense/dense";
import { matrixOperator } from "../../../linalg/matrixOperator";
import { Random } from "../../../linalg/random";
import { oneSidedProjection, twoSidedProjection } from "../../eigen";
import type { Problem } from "../problem";
import { bandEngine } from "./engines";
import type { Engine } from "./singularValues";

export interface KrylovSettings {
  /** The bases keep the Ritz values nearest to it; by default the middle of the region. */
  target?: Complex;
  harmonic?: boolean;
  restarts?: number;
  /** The size at which they restart, keeping half. */
  basisSize?: number;
}

/** The level is the least of these engines' values. */
export function krylovEngines(
  problem: Problem,
  sides: 1 | 2,
  region: readonly number[],
  settings: KrylovSettings,
): Engine[] {
  const {
    target = { re: (region[0] + region[1]) / 2, im: (region[2] + region[3]) / 2 },
    harmonic,
    restarts = 50,
  } = settings;
  const options = {
    target,
    harmonic,
    restarts,
    dimension: settings.basisSize,
    random: new Random(problem.seed),
    progress: problem.progress,
  };
  using operator = matrixOperator(problem.terms[0].matrix);
  if (sides === 1) {
    const { H } = oneSidedProjection(operator, options);
    return [bandEngine([H, Dense.identity(H.rows, H.cols)])];
  }
  const { WAV, WV, isExact } = twoSidedProjection(operator, options);
  if (isExact) return [bandEngine([WAV, WV])];
  // Dropping a row of the pencil is dropping a column of its transpose.
  const narrowed = (pencil: Dense[]): Engine => bandEngine(pencil.map((M) => M.columns(0, M.cols - 1)));
  return [narrowed([WAV, WV]), narrowed([WAV.transpose(), WV.transpose()])];
}
