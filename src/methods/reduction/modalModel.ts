// Models from poles and residues, with real 2 × 2 blocks for conjugate pairs, and systems from models.
import * as cx from "../../linalg/complex";
import { addIdentity, norm, scale, scaleColumns, subtract } from "../../linalg/dense/arithmetic";
import { blockDiagonal, sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { leastSquares } from "../../linalg/dense/qr";
import { svd } from "../../linalg/dense/svd";
import { kroneckerProduct } from "../../linalg/matrix";
import { constantModel, type StateSpace, sumOf, visiblePart, zerosLike } from "../response/stateSpace";
import type { Reduction } from "./family";

const NUMERICAL_RANK = 1e-10;

export interface Mode {
  value: cx.Complex;
  /** Whether the conjugate term belongs to it too. */
  paired: boolean;
  residue: Dense;
  /** The coefficients of (s − λ)⁻², (s − λ)⁻³, …. */
  higher?: readonly Dense[];
}

/** M = left · right, with as few columns in `left` as its rank. */
function thinFactors(M: Dense): { left: Dense; right: Dense } {
  const { U, values, V } = svd(M);
  const roots = values.filter((value) => value > NUMERICAL_RANK * values[0]).map(Math.sqrt);
  const [left, right] = [U, V].map((vectors) => scaleColumns(vectors.columns(0, roots.length), roots));
  return { left, right: right.adjoint() };
}

/** Ones just above the diagonal, in `count` × `count` blocks of order `width`. */
const chain = (count: number, width: number): Dense =>
  kroneckerProduct(
    Dense.from(count, count, (i, j) => Number(j === i + 1)),
    Dense.identity(width),
  ).toDense();

/** The model of H plus its conjugate. */
function withConjugate({ A, B, C, ...rest }: StateSpace): StateSpace {
  return {
    ...rest,
    A: Dense.fromBlocks([
      [A.realPart(), scale(-1, A.imaginaryPart())],
      [A.imaginaryPart(), A.realPart()],
    ]),
    B: scale(Math.SQRT2, Dense.fromBlocks([[B.realPart()], [B.imaginaryPart()]])),
    C: scale(Math.SQRT2, Dense.fromBlocks([[C.realPart(), scale(-1, C.imaginaryPart())]])),
  };
}

export function modelOfMode(
  { value, paired, residue, higher = [] }: Mode,
  discrete: boolean,
  real: boolean,
): StateSpace {
  const terms = [residue, ...higher].map((R) => (real && !paired ? R.realPart() : R));
  const pole = real && !paired ? value.re : value;
  const D = zerosLike(residue);
  let model: StateSpace;
  if (terms.length === 1) {
    const { left, right } = thinFactors(terms[0]);
    model = { A: scale(pole, Dense.identity(left.cols)), B: right, C: left, D, discrete };
  } else {
    const [A, size] = [addIdentity(chain(terms.length, D.cols), pole), terms.length * D.cols];
    const B = Dense.zeros(size, D.cols).setBlock(size - D.cols, 0, Dense.identity(D.cols));
    model = visiblePart({ A, B, C: sideBySide(terms.toReversed()), D, discrete }, 1e-13);
  }
  return paired ? withConjugate(model) : model;
}

/** Poles that are nearly real or in nearly conjugate pairs, made exactly so; of a pair, the upper one. */
function symmetrized(poles: readonly cx.Complex[]): Pick<Mode, "value" | "paired">[] {
  const matches = poles.flatMap((a, i) =>
    poles.slice(0, i + 1).map((b, j) => ({ i, j, gap: cx.distance(a, cx.conj(b)) / (cx.abs(a) + cx.abs(b)) || 0 })),
  );
  const taken = new Set<number>();
  return matches
    .sort((a, b) => a.gap - b.gap || Math.abs(a.i - a.j) - Math.abs(b.i - b.j))
    .flatMap(({ i, j }) => {
      if (taken.has(i) || taken.has(j)) return [];
      taken.add(i).add(j);
      const mean = cx.div(cx.add(poles[i], cx.conj(poles[j])), 2);
      return [{ value: cx.complex(mean.re, Math.abs(mean.im)), paired: i !== j }];
    });
}

/**
 * The model with these poles that fits the values best. Its constant term is fitted too, unless D is given.
 * Poles that contribute less than the share `idle` are dropped, and the rest fitted again.
 */
export function fittedModel(
  poles: readonly cx.Complex[],
  data: { points: readonly cx.Complex[]; values: readonly Dense[] },
  options: { real: boolean; discrete: boolean; D?: Dense; idle?: number },
): StateSpace {
  const { real, discrete, D, idle } = options;
  const { points, values } = data;
  const modes = real ? symmetrized(poles) : poles.map((value) => ({ value, paired: false }));
  const columns = modes.flatMap(({ value, paired }) => {
    const [own, other] = [value, cx.conj(value)].map((pole) => points.map((s) => cx.div(1, cx.sub(s, pole))));
    if (!paired) return [own];
    return [own.map((z, k) => cx.add(z, other[k])), own.map((z, k) => cx.mul(cx.I, cx.sub(z, other[k])))];
  });
  if (!D) columns.push(points.map(() => cx.ONE));
  const { rows, cols } = values[0];
  const stacked = (M: Dense): Dense => (real ? Dense.fromBlocks([[M.realPart()], [M.imaginaryPart()]]) : M);
  const basis = stacked(Dense.from(points.length, columns.length, (i, j) => columns[j][i]));
  const targets = sideBySide(values.map((H) => (D ? subtract(H, D) : H).reshape(rows * cols, 1))).transpose();
  const units = columns.map((_, j) => 1 / (norm(basis.column(j)) || 1));
  const solution = leastSquares(scaleColumns(basis, units), stacked(targets), 1e-15);
  if (idle) {
    const owners = modes.flatMap((mode) => (mode.paired ? [mode, mode] : [mode]));
    const active = new Set(
      owners.filter((_, j) => norm(solution.block(j, 0, 1, solution.cols)) > idle * norm(targets)),
    );
    const kept = [...active].flatMap(({ value, paired }) => (paired ? [value, cx.conj(value)] : [value]));
    if (active.size < modes.length) return fittedModel(kept, data, { real, discrete, D });
  }
  const coefficients = scaleColumns(solution.transpose(), units);
  let used = 0;
  const next = (): Dense => coefficients.column(used++).reshape(rows, cols);
  const parts = modes.map((mode) => {
    const residue = mode.paired ? new Dense(rows, cols, next().re, next().re) : next();
    return modelOfMode({ ...mode, residue }, discrete, real);
  });
  return sumOf([constantModel(D ?? next().clone(), discrete), ...parts]);
}

/**
 * The system of model + P₁ s + P₂ s² + …. A polynomial takes a singular E, whose entries are 1/`rate`. A constant gets one
 * idle state, since a system cannot be empty.
 */
export function asReduction(model: StateSpace, polynomial: readonly Dense[] = [], rate = 1): Reduction {
  const { D, discrete } = model;
  const order = model.A.rows;
  const chains = polynomial.flatMap((P, k) => {
    const { left, right } = thinFactors(scale(rate ** (k + 1), P));
    const [width, size] = [left.cols, (k + 2) * left.cols];
    const B = Dense.zeros(size, D.cols).setBlock(size - width, 0, scale(-1, right));
    const C = Dense.zeros(D.rows, size).setBlock(0, 0, left);
    const E = scale(1 / rate, chain(k + 2, width));
    return width ? [{ A: Dense.identity(size), E, B, C, D: zerosLike(D), discrete }] : [];
  });
  const idle = { ...model, A: Dense.vector([discrete ? 0 : -1]), B: Dense.zeros(1, D.cols), C: Dense.zeros(D.rows, 1) };
  const whole = order + chains.length ? sumOf([model, ...chains]) : idle;
  const E = chains.length ? blockDiagonal([Dense.identity(order), ...chains.map((part) => part.E)]) : undefined;
  return { system: { type: "linear", ...whole, E }, order };
}

export const constantReduction = ({ D, discrete }: { D: Dense; discrete: boolean }): Reduction =>
  asReduction(constantModel(D, discrete));
