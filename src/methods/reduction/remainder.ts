// The exact error of rational Krylov projection with one input and one output (Lin 2024, Theorems 2.15 and 3.1):
// e(s) = c* G(F) (sE − A)⁻¹ b / G(s), F = E⁻¹A, where G has the shifts as poles and the Ritz values as zeros, doubled
// if the projection is two-sided. G overflows easily, so it is held by its logarithm. Only infinite shifts need E⁻¹.
import * as cx from "../../linalg/complex";
import { add, dot, norm, normalize, scale } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { applyAdjoint } from "../../linalg/matrix";
import { SingularMatrixError } from "../../linalg/operator";
import type { Progress } from "../../report/types";
import { denseDescriptor } from "../response/realization";
import { TransferEvaluator } from "../response/transfer";
import { TriangularModel } from "../response/triangularModel";
import type { Interpolation } from "./family";

/** The function G. */
export interface Nodes {
  zeros: cx.Complex[];
  shifts: cx.Complex[];
}

export function nodesOf(
  ritzValues: readonly cx.Complex[],
  right: readonly cx.Complex[],
  left: readonly cx.Complex[],
): Nodes {
  return { zeros: [...ritzValues, ...(left.length ? ritzValues : [])], shifts: [...right, ...left] };
}

/** log |1/G(s)|, over the finite nodes. */
export function logWeight({ zeros, shifts }: Nodes, s: cx.Complex): number {
  let sum = 0;
  for (const shift of shifts) if (cx.isFinite(shift)) sum += Math.log(cx.distance(s, shift));
  if (sum === -Infinity) return sum;
  for (const zero of zeros) if (cx.isFinite(zero)) sum -= Math.log(cx.distance(s, zero));
  return sum;
}

function phaseOfWeight({ zeros, shifts }: Nodes, s: cx.Complex): number {
  const turn = (nodes: cx.Complex[]): number =>
    nodes.filter(cx.isFinite).reduce((sum, z) => sum + cx.arg(cx.sub(s, z)), 0);
  return turn(shifts) - turn(zeros);
}

/** The logarithms of Approximations 1 and 2 (Remark 4.1): the shape of |e|, from the reduced model alone. */
export function logEstimates(
  model: TriangularModel,
  nodes: Nodes,
  points: readonly cx.Complex[],
): [number[], number[]] {
  const first = points.map((s) => logWeight(nodes, s));
  return [first, model.mapStates(points, norm).map((length, k) => first[k] + Math.log(length))];
}

/** G(F)* c as a unit vector and the logarithm of its length, a factor at a time, each shift with the nearest zero. */
function filteredOutput(
  evaluator: TransferEvaluator,
  nodes: Nodes,
  progress?: Progress,
): { unit: Dense; logLength: number } {
  const { terms, C } = evaluator.transfer;
  const [A, E] = terms.map(({ matrix }) => matrix);
  const zeros = [...nodes.zeros];
  let [unit, logLength] = [normalize(C.adjoint()), Math.log(norm(C))];
  for (const shift of nodes.shifts) {
    progress?.("Evaluating the remainder formula");
    const distances = zeros.map((zero) => cx.distance(zero, shift));
    const [zero] = zeros.splice(distances.indexOf(Math.min(...distances)), 1);
    using factors = cx.isFinite(shift) ? evaluator.factorize(shift) : evaluator.family.factorize([0, 1]);
    const solved = factors.solveAdjoint(unit);
    const next = cx.isFinite(shift)
      ? add(unit, applyAdjoint(E, solved), cx.conj(cx.sub(zero, shift)))
      : add(scale(cx.neg(cx.conj(zero)), unit), applyAdjoint(A, solved));
    [unit, logLength] = [normalize(next), logLength + Math.log(norm(next))];
  }
  return { unit, logLength };
}

export interface Remainder {
  nodes: Nodes;
  ritzValues: cx.Complex[];
  /** e(s) by the formula; NaN at an eigenvalue. */
  errors: cx.Complex[];
  /** ‖c* G(F)‖ ‖(sE − A)⁻¹ b‖/|G(s)| ≥ |e(s)|. */
  bounds: number[];
  logEstimates: [number[], number[]];
}

/** Undefined where the formula does not apply: several channels, higher order, or spaces that lost a dimension. */
export function remainderAt(
  interpolation: Interpolation,
  points: readonly cx.Complex[],
  progress?: Progress,
): Remainder | undefined {
  const { transfer, right, left, projected } = interpolation;
  if (transfer.D.re.length > 1 || projected.type !== "linear") return undefined;
  const model = new TriangularModel(denseDescriptor(projected));
  const ritzValues = model.poles;
  const nodes = nodesOf(ritzValues, right, left);
  if (nodes.zeros.length !== nodes.shifts.length || !ritzValues.every(cx.isFinite)) return undefined;
  using evaluator = new TransferEvaluator(transfer);
  const { unit, logLength } = filteredOutput(evaluator, nodes, progress);
  const values = points.map((s, k) => {
    progress?.("Evaluating the remainder formula", k / points.length);
    try {
      using factors = evaluator.factorize(s);
      const state = factors.solve(transfer.B);
      const size = Math.exp(logLength + logWeight(nodes, s));
      return { error: cx.mul(dot(unit, state), cx.polar(size, phaseOfWeight(nodes, s))), bound: size * norm(state) };
    } catch (error) {
      if (error instanceof SingularMatrixError) return { error: cx.complex(NaN), bound: NaN };
      throw error;
    }
  });
  return {
    nodes,
    ritzValues,
    errors: values.map(({ error }) => error),
    bounds: values.map(({ bound }) => bound),
    logEstimates: logEstimates(model, nodes, points),
  };
}
