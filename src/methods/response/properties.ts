// Dissipativity, passivity, controllability and observability.
import * as cx from "../../linalg/complex";
import { add, multiply, norm } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { hermitianEigenvalues } from "../../linalg/dense/hermitian";
import { schurEigenvectors } from "../../linalg/dense/eigen";
import { reorderSchur } from "../../linalg/dense/reorder";
import { adjointSchur, complexSchur, type SchurForm } from "../../linalg/dense/schur";
import { isPositiveDefinite } from "../../linalg/factorize";
import { combine, type Matrix, toSparse } from "../../linalg/matrix";
import { Triplets } from "../../linalg/sparse/triplets";
import { norm1 } from "../../linalg/structure";
import { asLinear } from "../../systems/splitForm";
import type { Samples } from "./grid";
import type { RationalSystem } from "./realization";
import { evenlyScaled } from "./stateScaling";
import { dualOf, reachablePart, type StateSpace } from "./stateSpace";

const UNSEEN = 1e-12;
const CLUSTER = 1e-7;

function isSemidefinite(M: Matrix): boolean {
  const floor = 1e-15 * norm1(M);
  const slack = new Triplets(M.rows, M.rows, M.rows);
  for (let k = 0; k < M.rows; k++) slack.add(k, k, 1e-11 * cx.abs(M.get(k, k)) + floor, 0);
  return floor === 0 || isPositiveDefinite(combine([1, 1], [toSparse(M), slack.build()]));
}

/**
 * Whether the energy cannot grow, to rounding: E ⪰ 0 and A + A* ⪯ 0, or M ⪰ 0, K ⪰ 0 and D + D* ⪰ 0 in second order.
 * One-sided projection keeps this, and so gives no pole in the open right half-plane.
 */
export function isDissipative(system: RationalSystem): boolean {
  const damps = (M: Matrix, sign: number): boolean => isSemidefinite(combine([sign, sign], [M, M.adjoint()]));
  if (system.type === "polynomial") {
    const [K, damping, M] = system.coefficients;
    return system.coefficients.length === 3 && isSemidefinite(M) && isSemidefinite(K) && damps(damping, 1);
  }
  const { A, E, discrete } = asLinear(system);
  return !discrete && (!E || isSemidefinite(E)) && damps(A, -1);
}

/** A sampled frequency at which the square H + H* is clearly indefinite, so that the system gives out energy. */
export function activeFrequency({ frequencies, values, gains }: Samples): number | undefined {
  const floor = 1e-12 * Math.max(...gains.filter(Number.isFinite));
  return frequencies.find(
    (_, k) =>
      Number.isFinite(gains[k]) &&
      hermitianEigenvalues(add(values[k], values[k].adjoint()))[0] < -1e-6 * gains[k] - floor,
  );
}

/** The number of modes that C does not see, by the test of Popov, Belevitch and Hautus on each cluster of poles. */
function unseenModes(form: SchurForm, C: Dense): number {
  const outputs = { ...form, Q: multiply(C, form.Q) };
  const levels = { input: UNSEEN * norm(C), coupling: UNSEEN * norm(form.T) };
  const seen = multiply(C, schurEigenvectors(form).right);
  const waiting = new Set(form.values.keys());
  let count = 0;
  for (const first of waiting) {
    const centre = form.values[first];
    const isNear = (value: cx.Complex): boolean =>
      cx.distance(value, centre) <= CLUSTER * cx.abs(centre) + levels.coupling / 100;
    const cluster = [...waiting].filter((k) => isNear(form.values[k]));
    for (const k of cluster) waiting.delete(k);
    const size = cluster.length;
    if (size === 1) {
      if (norm(seen.column(first)) <= levels.input) count++;
      continue;
    }
    const { T, Q } = reorderSchur(outputs, (value) => cx.distance(value, centre), size);
    const part = {
      A: T.block(0, 0, size, size),
      B: Dense.zeros(size, 0),
      C: Q.columns(0, size),
      D: Dense.zeros(C.rows, 0),
    };
    count += size - reachablePart(dualOf({ ...part, discrete: false }), levels).A.rows;
  }
  return count;
}

/** How many modes the inputs do not reach and the outputs do not see, to about 1e-12 of B and C. */
export function hiddenModes(given: StateSpace): { uncontrollable: number; unobservable: number } {
  const { A, B, C } = evenlyScaled(given);
  const form = complexSchur(A);
  return { uncontrollable: unseenModes(adjointSchur(form), B.adjoint()), unobservable: unseenModes(form, C) };
}
