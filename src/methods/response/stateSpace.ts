// Small dense models H(s) = C (sI − A)⁻¹ B + D, and the changes of state that keep H or take it apart.
import * as cx from "../../linalg/complex";
import {
  add,
  addIdentity,
  adjointTimes,
  multiply,
  norm,
  scale,
  scaleColumns,
  subtract,
} from "../../linalg/dense/arithmetic";
import { blockDiagonal, sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { inverse } from "../../linalg/dense/lu";
import { reorderSchur } from "../../linalg/dense/reorder";
import { schur, type SchurForm } from "../../linalg/dense/schur";
import { solveTriangularSylvester } from "../../linalg/dense/sylvester";
import { Basis } from "../../linalg/krylov/basis";

export interface StateSpace {
  A: Dense;
  B: Dense;
  C: Dense;
  D: Dense;
  discrete: boolean;
}

export const isRealModel = ({ A, B, C }: StateSpace): boolean => ![A, B, C].some((M) => M.isComplex);
export const zerosLike = (M: Dense): Dense => Dense.zeros(M.rows, M.cols);
export const scaleRows = (M: Dense, factors: ArrayLike<number>): Dense =>
  scaleColumns(M.transpose(), factors).transpose();

/** A pole in the s-plane: log z in discrete time. */
export const inHalfPlane = (pole: cx.Complex, discrete: boolean): cx.Complex => (discrete ? cx.log(pole) : pole);

/** The model of the sum of the transfer functions. */
export function sumOf(models: readonly StateSpace[]): StateSpace {
  return {
    A: blockDiagonal(models.map(({ A }) => A)),
    B: Dense.fromBlocks(models.map(({ B }) => [B])),
    C: sideBySide(models.map(({ C }) => C)),
    D: models.map(({ D }) => D).reduce((sum, D) => add(sum, D)),
    discrete: models[0].discrete,
  };
}

export function constantModel(D: Dense, discrete: boolean): StateSpace {
  return { A: Dense.zeros(0, 0), B: Dense.zeros(0, D.cols), C: Dense.zeros(D.rows, 0), D, discrete };
}

export function dualOf({ A, B, C, D, discrete }: StateSpace): StateSpace {
  return { A: A.adjoint(), B: C.adjoint(), C: B.adjoint(), D: D.adjoint(), discrete };
}

/** (W* A V, W* B, C V), for W* V = I. */
export function projected(model: StateSpace, V: Dense, W = V): StateSpace {
  const { A, B, C } = model;
  return { ...model, A: adjointTimes(W, multiply(A, V)), B: adjointTimes(W, B), C: multiply(C, V) };
}

export function keepStates(model: StateSpace, states: readonly number[]): StateSpace {
  const rowsOf = (M: Dense): Dense => M.transpose().selectColumns(states).transpose();
  return { ...model, A: rowsOf(model.A.selectColumns(states)), B: rowsOf(model.B), C: model.C.selectColumns(states) };
}

export const firstStates = (model: StateSpace, count: number): StateSpace =>
  keepStates(model, [...Array(Math.min(count, model.A.rows)).keys()]);

/** The continuous-time model under z = (1 + s)/(1 − s). It has the same Gramians, and ω turns into tan(ω/2). */
export function asContinuous(model: StateSpace): StateSpace {
  if (!model.discrete) return model;
  const { A, B, C, D } = model;
  const resolvent = inverse(addIdentity(A, 1));
  return {
    A: addIdentity(scale(-2, resolvent), 1),
    B: scale(Math.SQRT2, multiply(resolvent, B)),
    C: scale(Math.SQRT2, multiply(C, resolvent)),
    D: subtract(D, multiply(C, resolvent, B)),
    discrete: false,
  };
}

/** The part that the inputs reach, by a block Krylov space; directions below these lengths do not count. */
export function reachablePart(model: StateSpace, levels: { input: number; coupling: number }): StateSpace {
  const { A, B } = model;
  if (A.rows === 0) return model;
  using basis = new Basis(A.rows, A.rows + 1, A.isComplex || B.isComplex);
  const offer = (vector: Dense, level: number): void => {
    if (basis.count === A.rows) return;
    const { length } = basis.append(vector);
    if (length > 0 && length <= level) basis.count--;
  };
  for (let j = 0; j < B.cols; j++) offer(B.column(j), levels.input);
  for (let j = 0; j < basis.count && basis.count < A.rows; j++) offer(multiply(A, basis.column(j)), levels.coupling);
  return basis.count === A.rows ? model : projected(model, basis.columns().clone());
}

/** The part that the inputs reach and the outputs see, to `tolerance` times the sizes of `whole`. */
export function visiblePart(model: StateSpace, tolerance: number, whole = model): StateSpace {
  const coupling = tolerance * norm(model.A);
  const reached = reachablePart(model, { input: tolerance * norm(whole.B), coupling });
  return dualOf(reachablePart(dualOf(reached), { input: tolerance * norm(whole.C), coupling }));
}

/** H as the sum of the part with the chosen poles and the rest, which keeps D. Both have A in Schur form. */
export function splitPoles(
  model: StateSpace,
  isChosen: (pole: cx.Complex) => boolean,
  form: SchurForm = schur(model.A),
): { chosen: StateSpace; rest: StateSpace } {
  const count = form.values.filter(isChosen).length;
  const { T, Q } = count ? reorderSchur(form, (pole) => (isChosen(pole) ? 0 : 1), count) : form;
  const others = T.rows - count;
  const [B, C] = [adjointTimes(Q, model.B), multiply(model.C, Q)];
  const [first, second] = [T.block(0, 0, count, count), T.block(count, count, others, others)];
  const coupling = T.block(0, count, count, others);
  const X = count && others ? solveTriangularSylvester(scale(-1, first), second, coupling) : coupling;
  const [lower, left] = [B.block(count, 0, others, B.cols), C.block(0, 0, C.rows, count)];
  const upper = subtract(B.block(0, 0, count, B.cols), multiply(X, lower));
  return {
    chosen: { ...model, A: first, B: upper, C: left, D: zerosLike(model.D) },
    rest: { ...model, A: second, B: lower, C: add(C.columns(count, T.rows), multiply(left, X)) },
  };
}
