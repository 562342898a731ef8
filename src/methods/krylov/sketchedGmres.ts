// Sketched GMRES (Nakatsukasa and Tropp): x = V y, with y minimizing ‖S (A V y − b)‖. Its residual is near that of
// GMRES only with high probability and while V is not too ill-conditioned, so every residual is recomputed from A.
import { adjointTimes, multiply, norm, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { qr } from "../../linalg/dense/qr";
import { solveTriangular } from "../../linalg/dense/triangular";
import type { Operator } from "../../linalg/operator";
import { sampledSteps } from "./leading";
import type { Sketch } from "./sketch";
import type { SketchedBasis } from "./sketchedArnoldi";

const MAX_SAMPLES = 100;

export interface SolveHistory {
  /** The iterate with the least residual, and ‖b − A x‖/‖b‖. */
  x: Dense;
  residual: number;
  dimensions: number[];
  residuals: number[];
}

/** Uses the first `count` basis vectors. */
export function sketchedGmres(
  A: Operator,
  b: Dense,
  { V, SAV }: SketchedBasis,
  sketch: Sketch,
  count = V.cols,
): SolveHistory {
  const { Q, R } = qr(SAV.columns(0, count));
  const target = adjointTimes(Q, sketch.apply(b));
  const singularAt = R.diagonalEntries().findIndex(({ re, im }) => re === 0 && im === 0);
  const dimensions = sampledSteps(singularAt < 0 ? count : singularAt, MAX_SAMPLES);
  const Y = Dense.zeros(count, dimensions.length);
  dimensions.forEach((size, j) =>
    Y.setBlock(0, j, solveTriangular(R.block(0, 0, size, size), target.block(0, 0, size, 1))),
  );
  const X = multiply(V.columns(0, count), Y);
  const history = { x: Dense.zeros(A.size), residual: 1, dimensions: [0, ...dimensions], residuals: [1] };
  for (let j = 0; j < X.cols; j++) {
    const residual = norm(subtract(b, A.apply(X.column(j)))) / norm(b);
    history.residuals.push(residual);
    if (residual < history.residual) Object.assign(history, { x: X.column(j).clone(), residual });
  }
  return history;
}
