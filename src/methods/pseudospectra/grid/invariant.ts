// σ_min(z I − T₁₁) in place of σ_min(z I − A), for the leading block of a Schur form that holds the eigenvalues in and
// around the region (Reddy, Schmid and Henningson 1993). It is never smaller, and close where the others are well apart.
import * as cx from "../../../linalg/complex";
import { Dense } from "../../../linalg/dense/dense";
import { reorderSchur } from "../../../linalg/dense/reorder";
import { startsBlock } from "../../../linalg/dense/schur";
import { Sparse } from "../../../linalg/sparse/sparse";
import type { Problem } from "../problem";
import { triangularForm } from "../triangularForm";
import { triangularSeconds } from "./engines";
import type { Engine } from "./singularValues";

/** Kept besides half as many again as the region holds. */
const SPARE = 80;

export function invariantEngine(
  problem: Problem,
  [left, right, low, high]: readonly number[],
  secondsPerPoint: number,
): Engine {
  const { order } = problem;
  const { matrices, values } = triangularForm(problem);
  const distance = ({ re, im }: cx.Complex): number =>
    Math.hypot(Math.max(left - re, re - right, 0), Math.max(low - im, im - high, 0));
  const affordable = order * Math.sqrt(secondsPerPoint / triangularSeconds(problem, order));
  const inside = values!.filter((z) => distance(z) === 0).length;
  const wanted = Math.floor(Math.min(order, Math.max(SPARE, affordable), 1.5 * inside + SPARE));
  // Among those inside, the outermost come first.
  const rank = (z: cx.Complex): number => distance(z) || -1 / (2 + Math.atan((right - z.re) / (right - left)));
  const { T } = reorderSchur({ T: matrices[0].toDense(), Q: Dense.zeros(1, order), values: values! }, rank, wanted);
  const size = startsBlock(T, wanted - 1) ? wanted + 1 : wanted;
  return {
    kind: "triangular",
    matrices: [T.block(0, 0, size, size), Sparse.identity(size)],
    seconds: triangularSeconds(problem, size),
  };
}
